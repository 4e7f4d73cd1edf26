"""Frontier exploration.

Builds an occupancy grid by dead reckoning and runs breadth-first search over
(position, heading) to the nearest item or unknown cell. Positions are complex
numbers, so that a left turn is a multiplication by 1j.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import arena
from arena import Action, Percept

SEARCH_LIMIT = 2000
USEFUL = "HAaV"


class Pose(NamedTuple):
    pos: complex
    heading: complex

    def successors(self) -> Iterator[tuple[Action, Pose]]:
        """Yields every move with the pose that it leads to, ignoring walls."""
        pos, heading = self
        yield Action.FORWARD, Pose(pos + heading, heading)
        yield Action.TURN_LEFT, Pose(pos, heading * 1j)
        yield Action.TURN_RIGHT, Pose(pos, heading * -1j)
        yield Action.STEP_LEFT, Pose(pos + heading * 1j, heading)
        yield Action.STEP_RIGHT, Pose(pos - heading * 1j, heading)


class Grid:
    """The part of the maze that has been observed."""

    def __init__(self) -> None:
        self.cells: dict[complex, str] = {}

    def observe(self, pose: Pose, percept: Percept) -> None:
        """Writes everything in view into the grid."""
        view = {
            0: arena.EMPTY,
            1j: percept.left,
            -1j: percept.right,
            1 + 1j: percept.ahead_left,
            1 - 1j: percept.ahead_right,
        }
        for distance, symbol in enumerate(percept.ahead, start=1):
            view[distance] = symbol
        for offset, symbol in view.items():
            self.cells[pose.pos + offset * pose.heading] = symbol

    def is_goal(self, pose: Pose) -> bool:
        """A goal is an item, or a pose that looks at an unknown cell."""
        return self.cells[pose.pos] in USEFUL or pose.pos + pose.heading not in self.cells

    def bfs(self, start: Pose) -> list[Action]:
        """Returns a shortest plan to a goal, or an empty one if there is none."""
        parents: dict[Pose, tuple[Pose, Action] | None] = {start: None}
        queue = deque([start])
        while queue and len(parents) < SEARCH_LIMIT:
            node = queue.popleft()
            if self.is_goal(node):
                plan = []
                while parents[node] is not None:
                    node, action = parents[node]
                    plan.append(action)
                return plan[::-1]
            for action, child in node.successors():
                if child in parents or self.cells.get(child.pos, arena.WALL) == arena.WALL:
                    continue
                parents[child] = (node, action)
                queue.append(child)
        return []


class Explorer:
    """The agent: fights if it can, and otherwise follows the search."""

    def __init__(self) -> None:
        self.rounds = 10
        self.previous = Action.WAIT
        self.forget()

    def forget(self) -> None:
        self.grid = Grid()
        self.pose = Pose(0j, 1j)

    def localize(self, percept: Percept) -> None:
        """Advances the pose; starts a new grid when it cannot be trusted."""
        if percept.died or percept.trap or percept.confused:
            self.forget()
        elif percept.failed is None:
            self.pose = dict(self.pose.successors()).get(self.previous, self.pose)
        self.grid.observe(self.pose, percept)

    def choose(self, percept: Percept) -> Action:
        if percept.picked_up and percept.picked_up in USEFUL:
            return Action.use(percept.picked_up)
        if percept.enemy and self.rounds and percept.enemy_distance < 6:
            self.rounds -= 1
            return Action.SHOOT
        plan = self.grid.bfs(self.pose)
        if plan and percept.failed is None:
            return plan[0]
        if not plan:
            self.forget()  # No frontier is left, so explore the maze again.
        return Action.TURN_LEFT

    def __call__(self, percept: Percept) -> Action:
        if percept.used == arena.AMMO:
            self.rounds += 10
        if percept.died:
            self.rounds = 10
        self.localize(percept)
        self.previous = self.choose(percept)
        return self.previous


if __name__ == "__main__":
    arena.run(Explorer())
