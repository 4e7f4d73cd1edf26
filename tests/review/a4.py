"""Utility-based agent: a* = argmax_a U(a | percept, belief) + noise."""

import random
from collections import Counter
from dataclasses import dataclass, field

import arena
from arena import Action as A

rng = random.Random(arena.seed())

# weights
W_HIT, W_FINISH, W_ROUND = 12.0, 6.0, 3.0
W_MOVE, W_SPIN, W_DODGE = 2.0, 0.6, 5.0
GAMMA, SIGMA = 0.85, 0.4
WORTH = {"a": 4.0, "H": 3.0, "A": 3.0, "V": 2.0, "T": 1.0, "C": 1.0}


@dataclass
class Belief:
    ammo: int = 10
    acuity: int = 0  # turns left
    spins: int = 0  # turns in a row on the spot
    inv: Counter = field(default_factory=Counter)


def p_hit(d, sharp):
    return min(1.0, (60 if sharp else 20) / d**2)


def threat(s):
    """P(I am hit this turn), scaled by how much that would matter."""
    if s.enemy is None or s.enemy.facing != "T":
        return 0.0
    return p_hit(s.enemy_distance, False) * (1 - (s.health + s.armor) / 200)


def u_shoot(s, b):
    if s.enemy is None or b.ammo == 0:
        return -10.0
    gain = W_HIT + W_FINISH * (1 - s.enemy.health / 100)
    return p_hit(s.enemy_distance, b.acuity > 0) * gain - W_ROUND / b.ammo


def u_forward(s):
    if s.ahead[0] in "x0123456789":
        return -10.0
    loot = sum(WORTH.get(c, 0) * GAMMA**i for i, c in enumerate(s.ahead))
    return W_MOVE + loot - W_DODGE * threat(s)


def u_turn(s, b, c):
    if c.isdigit() and b.ammo:
        return W_HIT / 2
    opening = 0.0 if c == arena.WALL else 1.7
    return opening - W_SPIN * min(b.spins, 3)


def u_strafe(s, c):
    if c == arena.WALL or c.isdigit():
        return -10.0
    return WORTH.get(c, -1.0) * 1.5 + W_DODGE * threat(s)


def u_items(s, b):
    need = {
        "H": min(50, 100 - s.health) / 5 - 3,
        "A": min(50, 100 - s.armor) / 5 - 3,
        "a": 9 - b.ammo / 2,
        "V": 7 if s.enemy and not b.acuity else -5,
        "T": 3 if s.left == s.right == arena.WALL else -5,
    }
    need["C"] = need["T"]
    return {A.use(k): u for k, u in need.items() if b.inv[k] > 0}


def utilities(s, b):
    table = {
        A.SHOOT: u_shoot(s, b),
        A.FORWARD: u_forward(s),
        A.TURN_LEFT: u_turn(s, b, s.left),
        A.TURN_RIGHT: u_turn(s, b, s.right),
        A.STEP_LEFT: u_strafe(s, s.left),
        A.STEP_RIGHT: u_strafe(s, s.right),
    }
    return table | u_items(s, b)


def make_agent():
    b = Belief()

    def policy(s):
        nonlocal b
        if s.died:
            b = Belief()
        b.inv.update(s.picked_up or "")
        noisy = {a: u + rng.gauss(0, SIGMA) for a, u in utilities(s, b).items()}
        best = max(noisy, key=noisy.get)
        # predict the effect of the action on the hidden variables
        b.inv.subtract(best.value[2:])
        b.ammo += {A.SHOOT: -1, A.USE_AMMO: 10}.get(best, 0)
        b.acuity = 50 if best is A.USE_ACUITY else max(0, b.acuity - 1)
        b.spins = b.spins + 1 if best in (A.TURN_LEFT, A.TURN_RIGHT) else 0
        return best

    return policy


if __name__ == "__main__":
    arena.run(make_agent())
