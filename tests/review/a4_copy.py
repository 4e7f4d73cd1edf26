"""Gives every possible move a rating and plays the one with the top rating."""

import random
from collections import Counter
from dataclasses import dataclass, field

import arena
from arena import Action

PRICES = {"C": 1, "T": 1, "V": 2, "A": 3, "H": 3, "a": 4}
JITTER = 0.4
DECAY = 0.85
EVADE_BONUS = 5
DIZZY_COST = 0.6
WALK_BONUS = 2
BULLET_COST = 3
KILL_BONUS = 6
DAMAGE_BONUS = 12
NEVER = -99

generator = random.Random(arena.seed())


def build_player():
    """Returns the function that the arena calls."""
    memory = Notes()

    def play(info):
        nonlocal memory
        if info.died:
            memory = Notes()
        if info.picked_up:
            memory.pocket[info.picked_up] += 1
        ratings = {}
        for move, rating in rate_all(info, memory).items():
            ratings[move] = rating + generator.gauss(0, JITTER)
        winner = max(ratings, key=ratings.get)
        print("chose", winner.name, round(ratings[winner], 2))
        memory.rotations = (
            0 if winner not in (Action.TURN_RIGHT, Action.TURN_LEFT) else memory.rotations + 1
        )
        memory.pill = 50 if winner is Action.USE_ACUITY else max(memory.pill - 1, 0)
        memory.bullets += {Action.USE_AMMO: 10, Action.SHOOT: -1}.get(winner, 0)
        memory.pocket.subtract(winner.value[2:])
        return winner

    return play


def rate_all(info, memory):
    """One rating for each move."""
    basic = {
        Action.SHOOT: rate_fire(info, memory),
        Action.FORWARD: rate_walk(info),
        Action.TURN_LEFT: rate_rotation(info, memory, info.left),
        Action.TURN_RIGHT: rate_rotation(info, memory, info.right),
        Action.STEP_LEFT: rate_sidestep(info, info.left),
        Action.STEP_RIGHT: rate_sidestep(info, info.right),
    }
    return {**basic, **rate_pocket(info, memory)}


def rate_pocket(info, memory):
    """Only things that we carry get a rating."""
    urgency = {
        "H": min(100 - info.health, 50) / 5 - 3,
        "A": min(100 - info.armor, 50) / 5 - 3,
        "a": 9 - memory.bullets * 0.5,
        "V": 7 if info.enemy and not memory.pill else -8,
        "T": 3 if info.left == info.right == arena.WALL else -8,
    }
    urgency["C"] = urgency["T"]
    return {Action.use(name): val for name, val in urgency.items() if memory.pocket[name] >= 1}


def rate_sidestep(info, tile):
    if tile != arena.WALL and not tile.isdigit():
        return EVADE_BONUS * danger(info) + 1.5 * PRICES.get(tile, -1)
    return NEVER


def rate_walk(info):
    if info.ahead[0] in "0123456789x":
        return NEVER
    treasure = sum(PRICES.get(tile, 0) * DECAY**n for n, tile in enumerate(info.ahead))
    return WALK_BONUS + treasure - EVADE_BONUS * danger(info)


def rate_rotation(info, memory, tile):
    if memory.bullets and tile.isdigit():
        return DAMAGE_BONUS / 2
    space = 1.7 if tile != arena.WALL else 0
    return space - DIZZY_COST * min(3, memory.rotations)


def rate_fire(info, memory):
    if memory.bullets == 0 or info.enemy is None:
        return NEVER
    reward = DAMAGE_BONUS + KILL_BONUS * (1 - info.enemy.health / 100)
    return accuracy(info.enemy_distance, memory.pill > 0) * reward - BULLET_COST / memory.bullets


def danger(info):
    """Zero unless someone is aiming at us."""
    if info.enemy is not None and info.enemy.facing == "T":
        return accuracy(info.enemy_distance, False) * (1 - (info.armor + info.health) / 200)
    return 0


def accuracy(gap, boosted):
    return min(1, (20 if not boosted else 60) / (gap * gap))


@dataclass
class Notes:
    pocket: Counter = field(default_factory=Counter)
    rotations: int = 0
    pill: int = 0
    bullets: int = 10


if __name__ == "__main__":
    arena.run(build_player())
