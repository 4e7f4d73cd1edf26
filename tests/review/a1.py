"""Homework 2: a rule-based agent that remembers where it has been.

The rules are tried from the top and the first one that gives an action wins.
Positions are relative to the cell where the current life began.
"""

import random

import arena
from arena import WALL, Action, Percept

chance = random.Random(arena.seed())

MAX_RANGE = 6  # further than this we mostly miss
LOW_HEALTH = 55
LOW_ARMOR = 50
DIRECTIONS = [(0, -1), (1, 0), (0, 1), (-1, 0)]

visited = {}
backpack = []
me = {"x": 0, "y": 0, "dir": 0, "bullets": 10, "last": Action.WAIT}


def neighbour(turn):
    """The cell next to me: 0 is in front, 1 is right, -1 is left."""
    dx, dy = DIRECTIONS[(me["dir"] + turn) % 4]
    return me["x"] + dx, me["y"] + dy


def remember(percept):
    """Update the memory with the result of the last action."""
    if percept.died:
        visited.clear()
        backpack.clear()
        me.update(x=0, y=0, dir=0, bullets=10)
        return
    if not percept.failed:
        if me["last"] == Action.FORWARD:
            me["x"], me["y"] = neighbour(0)
        elif me["last"] == Action.TURN_LEFT:
            me["dir"] = (me["dir"] - 1) % 4
        elif me["last"] == Action.TURN_RIGHT:
            me["dir"] = (me["dir"] + 1) % 4
        elif me["last"] == Action.SHOOT:
            me["bullets"] -= 1
    # after a teleport the old cells mean nothing
    if percept.trap == "T":
        visited.clear()
    if percept.picked_up:
        backpack.append(percept.picked_up)
    here = (me["x"], me["y"])
    visited[here] = visited.get(here, 0) + 1


def rule_shoot(percept):
    """Rule 1: shoot at anybody who is close enough."""
    if percept.enemy and me["bullets"] > 0 and percept.enemy_distance <= MAX_RANGE:
        return Action.SHOOT
    return None


def rule_face_enemy(percept):
    """Rule 2: turn to somebody who stands next to me."""
    if me["bullets"] > 0:
        if percept.left.isdigit():
            return Action.TURN_LEFT
        if percept.right.isdigit():
            return Action.TURN_RIGHT
    return None


def rule_use_item(percept):
    """Rule 3: use an item, but do not waste the healing ones."""
    for item in backpack:
        if item == arena.FIRST_AID and percept.health > LOW_HEALTH:
            continue
        if item == arena.ARMOR_REPAIR and percept.armor > LOW_ARMOR:
            continue
        if item in "MRTC":
            continue
        backpack.remove(item)
        if item == arena.AMMO:
            me["bullets"] += 10
        return Action.use(item)
    return None


def rule_explore(percept):
    """Rule 4: go to the neighbour that I visited the least."""
    options = []
    for cell, turn, action in [
        (percept.ahead[0], 0, Action.FORWARD),
        (percept.left, -1, Action.TURN_LEFT),
        (percept.right, 1, Action.TURN_RIGHT),
    ]:
        if cell != WALL and not cell.isdigit():
            count = visited.get(neighbour(turn), 0)
            if cell in arena.ITEMS:
                count = -1
            options.append((count + abs(turn) * 0.5, action))
    if not options:
        return Action.TURN_RIGHT  # dead end
    fewest = min(count for count, _ in options)
    return chance.choice([action for count, action in options if count == fewest])


def act(percept: Percept) -> Action:
    """Called once a turn."""
    remember(percept)
    for rule in (rule_shoot, rule_face_enemy, rule_use_item, rule_explore):
        action = rule(percept)
        if action is not None:
            break
    me["last"] = action
    return action


if __name__ == "__main__":
    arena.run(act)
