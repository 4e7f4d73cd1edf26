"""Every move gets a rating, and the bot plays the one with the top rating."""

import math
import random
from dataclasses import dataclass, field
from functools import partial

import arena
from arena import Action as Move

NEVER = -1e9
JITTER = 0.4
FALLOFF = 0.8
PRICES = {"a": 1.5, "A": 1.0, "H": 1.0, "V": 0.75, "C": 0.25, "T": 0.25, "R": 0.125, "M": 0.125}
FACTORS = {"medic": 1 / 8, "spin": 1.5, "risk": 6, "room": 0.5, "pickup": 4, "attack": 12}


def rate_use(letter, seen, mem):
    """How much an item would help right now."""
    if mem.stock[letter] == 0:
        return NEVER
    benefit = {
        "V": 7 if seen.enemy and seen.enemy_distance >= 5 and not mem.pill else -5,
        "a": 14 / (1 + mem.bullets),
        "A": FACTORS["medic"] * min(100 - seen.armor, 50) - 2,
        "H": FACTORS["medic"] * min(100 - seen.health, 50) - 2,
    }
    return benefit.get(letter, -10)


def rate_sidestep(way, seen, mem):
    """Good for dodging and for items next to us."""
    tile = getattr(seen, way)
    if tile != arena.WALL and not tile.isdigit():
        return 2 * FACTORS["risk"] * exposure(seen) + FACTORS["pickup"] * PRICES.get(tile, 0)
    return NEVER


def rate_rotate(way, seen, mem):
    """Prefer openings, and avoid turning on the spot."""
    tile = getattr(seen, way)
    rating = 1.25 if tile != arena.WALL else -1.0
    if mem.bullets and tile.isdigit():
        rating += 0.5 * FACTORS["attack"]
    rating += FACTORS["pickup"] * FALLOFF * PRICES.get(tile, 0)
    return rating - FACTORS["spin"] * min(2, mem.rotations)


def rate_walk(seen, mem):
    """Long corridors with items in them are best."""
    if seen.enemy_distance == 1 or seen.ahead[0] == arena.WALL:
        return NEVER
    treasure = 0
    for steps, tile in enumerate(seen.ahead):
        treasure += PRICES.get(tile, 0) * FALLOFF**steps
    room = FACTORS["room"] * math.log(len(seen.ahead))
    return 1 + FACTORS["pickup"] * treasure + room - FACTORS["risk"] * exposure(seen)


def rate_fire(seen, mem):
    """Wounded targets are worth more, and the last bullets cost more."""
    if mem.bullets <= 0 or seen.enemy is None:
        return NEVER
    bonus = 1 + (100 - seen.enemy.health) / 100
    cost = 8 / (mem.bullets + 1)
    return FACTORS["attack"] * accuracy(seen.enemy_distance, mem.pill > 0) * bonus - cost


def exposure(seen):
    """How bad it is to stay in this line."""
    if seen.enemy is not None and seen.enemy.facing == "T":
        return accuracy(seen.enemy_distance) * (1 - seen.health / 125)
    return 0.0


def accuracy(dist, boosted=False):
    return min((20 if not boosted else 60) / (dist * dist), 1.0)


def show_ratings(ratings):
    for move, rating in ratings.items():
        print(move.name, round(rating, 2))


@dataclass
class Notes:
    stock: dict = field(default_factory=lambda: {letter: 0 for letter in arena.ITEMS})
    rotations: int = 0
    pill: int = 0
    bullets: int = 10


RATERS = {
    Move.SHOOT: rate_fire,
    Move.FORWARD: rate_walk,
    Move.TURN_LEFT: partial(rate_rotate, "left"),
    Move.TURN_RIGHT: partial(rate_rotate, "right"),
    Move.STEP_LEFT: partial(rate_sidestep, "left"),
    Move.STEP_RIGHT: partial(rate_sidestep, "right"),
    **{Move.use(letter): partial(rate_use, letter) for letter in "HAaV"},
}


def build_bot(start_value):
    mem = Notes()
    gen = random.Random(start_value)

    def bot(seen):
        nonlocal mem
        if seen.died:
            mem = Notes()
        if seen.picked_up:
            mem.stock[seen.picked_up] += 1
        if seen.used and not seen.died:
            mem.stock[seen.used] -= 1
            if seen.used == arena.AMMO:
                mem.bullets += 10
        mem.pill = max(mem.pill - 1, 0) if seen.used != arena.ACUITY else 50
        ratings = {move: rate(seen, mem) + gen.gauss(0, JITTER) for move, rate in RATERS.items()}
        chosen = max(ratings, key=ratings.get)
        mem.rotations = mem.rotations + 1 if chosen in (Move.TURN_RIGHT, Move.TURN_LEFT) else 0
        if chosen is Move.SHOOT:
            mem.bullets -= 1
        return chosen

    return bot


if __name__ == "__main__":
    arena.run(build_bot(arena.seed()))
