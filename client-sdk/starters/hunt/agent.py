"""A HUNT agent. Change act() to make it better."""

import random

import arena
from arena import WALL, Action, Percept

chance = random.Random(arena.seed())


def act(percept: Percept) -> Action:
    """Called once a turn. What you print here shows beside that turn in a replay."""
    if percept.enemy and percept.failed != "S":
        print("I see agent", percept.enemy.id, "at distance", percept.enemy_distance)
        return Action.SHOOT
    if percept.picked_up:
        return Action.use(percept.picked_up)
    if percept.ahead[0] != WALL and chance.random() < 0.8:
        return Action.FORWARD
    return chance.choice([Action.TURN_LEFT, Action.TURN_RIGHT])


if __name__ == "__main__":
    arena.run(act)
