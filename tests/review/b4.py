"""Utility agent: a* = argmax_a U(a | percept, belief) + noise. Weights are guesses."""

import math
import random
from dataclasses import dataclass, field
from functools import partial

import arena
from arena import Action as A

W = {"hit": 12.0, "loot": 4.0, "space": 0.5, "threat": 6.0, "dizzy": 1.5, "heal": 0.125}
VALUE = {"H": 1.0, "A": 1.0, "a": 1.5, "V": 0.75, "M": 0.125, "R": 0.125, "T": 0.25, "C": 0.25}
GAMMA = 0.8  # discount per cell
SIGMA = 0.4  # noise, breaks loops


@dataclass
class Belief:
    rounds: int = 10
    sharp: int = 0  # turns of acuity left
    spins: int = 0  # turns in a row without moving on
    inv: dict = field(default_factory=lambda: dict.fromkeys(arena.ITEMS, 0))


def p_hit(d, sharp=False):
    return min(1.0, (60 if sharp else 20) / d**2)


def danger(s):
    # chance of being hit, scaled by how much it would hurt
    if s.enemy is None or s.enemy.facing != "T":
        return 0.0
    return p_hit(s.enemy_distance) * (1 - s.health / 125)


def u_shoot(s, b):
    if s.enemy is None or b.rounds < 1:
        return -math.inf
    finish = 1 + (100 - s.enemy.health) / 100
    return W["hit"] * p_hit(s.enemy_distance, b.sharp > 0) * finish - 8 / (b.rounds + 1)


def u_forward(s, b):
    if s.ahead[0] == arena.WALL or s.enemy_distance == 1:
        return -math.inf
    loot = sum(VALUE.get(c, 0) * GAMMA**i for i, c in enumerate(s.ahead))
    return 1 + W["loot"] * loot + W["space"] * math.log(len(s.ahead)) - W["threat"] * danger(s)


def u_turn(side, s, b):
    c = getattr(s, side)
    u = -1.0 if c == arena.WALL else 1.25
    if c.isdigit() and b.rounds:
        u += W["hit"] / 2
    return u + W["loot"] * GAMMA * VALUE.get(c, 0) - W["dizzy"] * min(b.spins, 2)


def u_strafe(side, s, b):
    c = getattr(s, side)
    if c == arena.WALL or c.isdigit():
        return -math.inf
    return W["loot"] * VALUE.get(c, 0) + 2 * W["threat"] * danger(s)


def u_item(k, s, b):
    if not b.inv[k]:
        return -math.inf
    gains = {
        "H": W["heal"] * min(50, 100 - s.health) - 2,
        "A": W["heal"] * min(50, 100 - s.armor) - 2,
        "a": 14 / (b.rounds + 1),
        "V": 7 if s.enemy and s.enemy_distance > 4 and not b.sharp else -5,
    }
    return gains.get(k, -5)


U = {
    A.SHOOT: u_shoot,
    A.FORWARD: u_forward,
    A.TURN_LEFT: partial(u_turn, "left"),
    A.TURN_RIGHT: partial(u_turn, "right"),
    A.STEP_LEFT: partial(u_strafe, "left"),
    A.STEP_RIGHT: partial(u_strafe, "right"),
    **{A.use(k): partial(u_item, k) for k in "HAaV"},
}


def make_policy(seed):
    noise = random.Random(seed)
    b = Belief()

    def policy(s):
        nonlocal b
        if s.died:
            b = Belief()
        b.sharp = 50 if s.used == "V" else max(0, b.sharp - 1)
        if s.picked_up:
            b.inv[s.picked_up] += 1
        if s.used and not s.died:
            b.inv[s.used] -= 1
            b.rounds += 10 * (s.used == "a")
        q = {a: u(s, b) + noise.gauss(0, SIGMA) for a, u in U.items()}
        a = max(q, key=q.get)
        b.rounds -= a is A.SHOOT
        b.spins = b.spins + 1 if a in (A.TURN_LEFT, A.TURN_RIGHT) else 0
        return a

    return policy


if __name__ == "__main__":
    arena.run(make_policy(arena.seed()))
