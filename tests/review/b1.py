"""Homework 2: a rule-based hunter.

The rules are tried from top to bottom and the first one that gives an action wins.
I count how often I was in each cell, so that I don't walk in circles.
"""

import random
from collections import Counter

import arena
from arena import Action

rng = random.Random(arena.seed())

MAX_RANGE = 6
LOW_HEALTH = 55
LOW_ARMOR = 60

# Positions are complex numbers: multiplying by 1j is a left turn.
memory = {}


def forget_everything():
    memory["pos"] = 0j
    memory["dir"] = 1 + 0j
    memory["visits"] = Counter()
    memory["bag"] = []
    memory["bullets"] = 10
    memory["last"] = Action.WAIT


def remember(p):
    last = memory["last"]
    if not p.failed:
        if last == Action.FORWARD:
            memory["pos"] += memory["dir"]
        elif last == Action.TURN_LEFT:
            memory["dir"] *= 1j
        elif last == Action.TURN_RIGHT:
            memory["dir"] *= -1j
        elif last == Action.SHOOT:
            memory["bullets"] -= 1
    if p.trap == "T":
        memory["visits"].clear()  # no idea where I am now
    if p.picked_up:
        memory["bag"].append(p.picked_up)
    if p.used in memory["bag"]:
        memory["bag"].remove(p.used)
    if p.used == arena.AMMO:
        memory["bullets"] += 10
    memory["visits"][memory["pos"]] += 1


def rule_shoot(p):
    if p.enemy and memory["bullets"] > 0 and p.enemy_distance <= MAX_RANGE:
        return Action.SHOOT
    return None


def rule_supplies(p):
    bag = memory["bag"]
    if arena.FIRST_AID in bag and p.health < LOW_HEALTH:
        return Action.USE_FIRST_AID
    if arena.ARMOR_REPAIR in bag and p.armor < LOW_ARMOR:
        return Action.USE_ARMOR_REPAIR
    if arena.AMMO in bag:
        return Action.USE_AMMO
    return None


def rule_face_neighbour(p):
    if memory["bullets"] <= 0:
        return None
    if p.left.isdigit():
        return Action.TURN_LEFT
    if p.right.isdigit():
        return Action.TURN_RIGHT
    return None


def rule_collect(p):
    for cell in p.ahead:
        if cell.isdigit():
            break
        if cell in "HAa":
            return Action.FORWARD
    return None


def rule_least_visited(p):
    # always gives an action, so it has to be last
    options = []
    for cell, turn, action in (
        (p.ahead[0], 1, Action.FORWARD),
        (p.left, 1j, Action.TURN_LEFT),
        (p.right, -1j, Action.TURN_RIGHT),
    ):
        if cell != arena.WALL and not cell.isdigit():
            count = memory["visits"][memory["pos"] + memory["dir"] * turn]
            options.append((count, action))
    if not options:
        return Action.TURN_RIGHT
    fewest = min(count for count, _ in options)
    best = [action for count, action in options if count == fewest]
    if Action.FORWARD in best:
        return Action.FORWARD
    return rng.choice(best)


RULES = [rule_shoot, rule_supplies, rule_face_neighbour, rule_collect, rule_least_visited]


def act(p):
    if p.start or p.died:
        forget_everything()
    remember(p)
    for rule in RULES:
        action = rule(p)
        if action is not None:
            break
    memory["last"] = action
    return action


if __name__ == "__main__":
    arena.run(act)
