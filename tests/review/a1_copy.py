"""My HUNT player. It follows a priority list and counts its footprints."""

import random

import arena
from arena import WALL, Action, Percept

OFFSETS = [(0, 1), (-1, 0), (0, -1), (1, 0)]
SHIELD_LIMIT = 50
HP_LIMIT = 55
REACH = 6

status = {"col": 0, "row": 0, "facing": 0, "shots": 10, "prev": Action.WAIT}
bag = []
footprints = {}
dice = random.Random(arena.seed())


def try_walking(obs):
    # Fresh ground is better than ground with footprints on it.
    ways = []
    for square, side, move in [
        (obs.ahead[0], 0, Action.FORWARD),
        (obs.left, -1, Action.TURN_LEFT),
        (obs.right, 1, Action.TURN_RIGHT),
    ]:
        if not square.isdigit() and square != WALL:
            times = -3 if square in arena.ITEMS else footprints.get(adjacent(side), 0)
            ways.append((times + abs(side) * 0.25, move))
    if len(ways) == 0:
        return Action.TURN_RIGHT
    lowest = min(times for times, _ in ways)
    ties = []
    for times, move in ways:
        if times == lowest:
            ties.append(move)
    return dice.choice(ties)


def try_bag(obs):
    # Medicine is saved for when it is needed.
    for thing in bag:
        if thing in "TCRM":
            continue
        if thing == arena.FIRST_AID and obs.health > HP_LIMIT:
            continue
        if thing == arena.ARMOR_REPAIR and obs.armor > SHIELD_LIMIT:
            continue
        bag.remove(thing)
        if thing == arena.AMMO:
            status["shots"] += 10
        return Action.use(thing)
    return None


def decide(obs: Percept) -> Action:
    # Walk down the priority list.
    track(obs)
    for attempt in (try_firing, try_aiming, try_bag, try_walking):
        move = attempt(obs)
        if move is not None:
            break
    status["prev"] = move
    return move


def try_aiming(obs):
    # Is there an opponent at my shoulder?
    if status["shots"] <= 0:
        return None
    if obs.left.isdigit():
        return Action.TURN_LEFT
    if obs.right.isdigit():
        return Action.TURN_RIGHT
    return None


def try_firing(obs):
    if status["shots"] > 0 and obs.enemy and obs.enemy_distance <= REACH:
        print("firing, shots left:", status["shots"])
        return Action.SHOOT
    return None


def track(obs):
    # Bookkeeping for the turn that just ended.
    if obs.died:
        status.update(col=0, row=0, facing=0, shots=10)
        bag.clear()
        footprints.clear()
        return
    if obs.picked_up:
        bag.append(obs.picked_up)
    if not obs.failed:
        if status["prev"] == Action.SHOOT:
            status["shots"] -= 1
        elif status["prev"] == Action.FORWARD:
            status["col"], status["row"] = adjacent(0)
        elif status["prev"] == Action.TURN_LEFT:
            status["facing"] = (status["facing"] + 3) % 4
        elif status["prev"] == Action.TURN_RIGHT:
            status["facing"] = (status["facing"] + 1) % 4
    if obs.trap == arena.TELEPORT_TRAP:
        footprints.clear()
    spot = (status["col"], status["row"])
    footprints[spot] = footprints.get(spot, 0) + 1


def adjacent(side):
    # Coordinates of a square that touches mine.
    dc, dr = OFFSETS[(status["facing"] + side) % 4]
    return status["col"] + dc, status["row"] + dr


if __name__ == "__main__":
    arena.run(decide)
