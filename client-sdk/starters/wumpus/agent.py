"""A Wumpus agent. It explores, and steps back when a new room has a breeze or a stench.

But it forgets the warning, and takes the risk when it comes again. To improve it, remember what
each room told you, and work out which rooms must be safe. When none is left, take the least risk.
"""

import random

import arena
from arena import Direction, WumpusPercept

chance = random.Random(arena.seed())
visited: set[tuple[int, int]] = set()


def act(percept: WumpusPercept) -> Direction:
    """Called once a turn. What you print or draw here shows beside that turn in a replay."""
    is_scared = (percept.breeze or percept.stench) and percept.room not in visited
    visited.add(percept.room)
    arena.draw.mark(visited, "green")
    known = [way for way in Direction if percept.step(percept.room, way) in visited]
    unknown = [way for way in Direction if way not in known]
    choices = known if is_scared else unknown
    if percept.failed or not choices:  # it has met the cave's edge, or has no such room
        choices = list(Direction)
    return chance.choice(choices)


if __name__ == "__main__":
    arena.run_wumpus(act)
