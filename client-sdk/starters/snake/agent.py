"""A Snake agent. It goes to the vitamin only if it sees it in a straight line, and else wanders.

To improve it, search for a route around the snakes, with breadth-first search or A*. Then think
about the others: who reaches the vitamin first, and whose tail can you bite?
"""

import random

import arena
from arena import Direction, SnakePercept

chance = random.Random(arena.seed())


def look(percept: SnakePercept, direction: Direction) -> list[tuple[int, int]]:
    """The free cells in a straight line from the head."""
    line = []
    cell = percept.step(percept.body[0], direction)
    while percept.is_free(cell):
        line.append(cell)
        cell = percept.step(cell, direction)
    return line


def act(percept: SnakePercept) -> Direction:
    """Called once a turn. What you print or draw here shows beside that turn in a replay."""
    if not percept.body:
        return Direction.NORTH  # the snake is out of the match
    safe = []
    for direction in Direction:
        line = look(percept, direction)
        if percept.vitamin in line:
            arena.draw.path([percept.body[0], *line[: line.index(percept.vitamin) + 1]])
            return direction
        if line:
            safe.append(direction)
    return chance.choice(safe or list(Direction))


if __name__ == "__main__":
    arena.run_snake(act)
