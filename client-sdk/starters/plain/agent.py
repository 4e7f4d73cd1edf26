"""An agent for snake, which answers at random. PROTOCOL.txt explains the lines."""

import random

import arena

ANSWERS = ["N", "E", "S", "W"]
chance = random.Random(arena.seed())


def answer(lines: list[str]) -> str:
    """Called once a turn. What you print here shows beside that turn in a replay."""
    print(len(lines), "lines received")
    return chance.choice(ANSWERS)


if __name__ == "__main__":
    arena.run_plain(answer)
