"""My HUNT player. It goes through a priority list of behaviours and prefers fresh ground."""

import random
from collections import Counter

import arena
from arena import Action

HEAL_AT = 54
REPAIR_AT = 59
TOO_FAR = 7

brain = {}
dice = random.Random(arena.seed())


def wander(view):
    """Head for the neighbouring square with the smallest footprint count."""
    ways = (
        (view.ahead[0], 1, Action.FORWARD),
        (view.left, 1j, Action.TURN_LEFT),
        (view.right, -1j, Action.TURN_RIGHT),
    )
    candidates = [
        (brain["trail"][brain["here"] + brain["facing"] * rot], move)
        for square, rot, move in ways
        if square != arena.WALL and not square.isdigit()
    ]
    if len(candidates) == 0:
        return Action.TURN_RIGHT
    lowest = min(n for n, _ in candidates)
    ties = [move for n, move in candidates if n == lowest]
    if Action.FORWARD not in ties:
        return dice.choice(ties)
    return Action.FORWARD


def grab_loot(view):
    """Walk on if something useful lies in the corridor."""
    for square in view.ahead:
        if square.isdigit():
            return None
        if square in "aAH":
            return Action.FORWARD
    return None


def use_stuff(view):
    """Spend what we carry."""
    pack = brain["pack"]
    if view.health <= HEAL_AT and arena.FIRST_AID in pack:
        return Action.USE_FIRST_AID
    if view.armor <= REPAIR_AT and arena.ARMOR_REPAIR in pack:
        return Action.USE_ARMOR_REPAIR
    if arena.AMMO in pack:
        return Action.USE_AMMO
    return None


def check_flanks(view):
    """Look at whoever stands beside us."""
    if brain["shots"] > 0:
        if view.left.isdigit():
            return Action.TURN_LEFT
        if view.right.isdigit():
            return Action.TURN_RIGHT
    return None


def open_fire(view):
    """Attack a target that is near enough."""
    if view.enemy and view.enemy_distance < TOO_FAR and brain["shots"] > 0:
        return Action.SHOOT
    return None


def squares_seen():
    return len(brain["trail"])


def bookkeeping(view):
    """Apply the result of the previous move."""
    prev = brain["prev"]
    if not view.failed:
        if prev == Action.SHOOT:
            brain["shots"] -= 1
        elif prev == Action.FORWARD:
            brain["here"] = brain["here"] + brain["facing"]
        elif prev == Action.TURN_LEFT:
            brain["facing"] *= 1j
        elif prev == Action.TURN_RIGHT:
            brain["facing"] *= -1j
    if view.picked_up:
        brain["pack"].append(view.picked_up)
    if view.used in brain["pack"]:
        brain["pack"].remove(view.used)
    if view.used == arena.AMMO:
        brain["shots"] += 10
    # a teleport makes the trail useless
    if view.trap == arena.TELEPORT_TRAP:
        brain["trail"].clear()
    brain["trail"][brain["here"]] += 1


def new_life():
    brain["shots"] = 10
    brain["pack"] = []
    brain["here"] = 50 + 50j
    brain["facing"] = 1j
    brain["trail"] = Counter()
    brain["prev"] = Action.WAIT


PRIORITIES = (open_fire, use_stuff, check_flanks, grab_loot, wander)


def play(view):
    if view.died or view.start:
        print("spawned")
        new_life()
    bookkeeping(view)
    for behaviour in PRIORITIES:
        move = behaviour(view)
        if move is not None:
            break
    brain["prev"] = move
    return move


if __name__ == "__main__":
    arena.run(play)
