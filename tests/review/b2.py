"""Frontier exploration for HUNT.

Builds a map relative to the spawn point and runs breadth-first search to the nearest
frontier cell (known floor beside an unknown cell) or to the nearest wanted item.
"""

from __future__ import annotations

from collections import deque

import arena
from arena import EMPTY, WALL, Action, Percept

Cell = tuple[int, int]

DELTAS: list[Cell] = [(0, -1), (1, 0), (0, 1), (-1, 0)]  # clockwise
WANTED = {arena.AMMO, arena.FIRST_AID, arena.ARMOR_REPAIR, arena.ACUITY}
FIRING_DISTANCE = 5


def neighbor(cell: Cell, heading: int) -> Cell:
    """Return the adjacent cell in the given heading."""
    dx, dy = DELTAS[heading % 4]
    return cell[0] + dx, cell[1] + dy


class WorldMap:
    """What has been observed so far, and the agent's pose in it."""

    def __init__(self) -> None:
        self.position: Cell = (0, 0)
        self.heading = 0
        self.cells: dict[Cell, str] = {}

    def advance(self, action: Action) -> None:
        """Dead reckoning for an action that succeeded."""
        if action is Action.FORWARD:
            self.position = neighbor(self.position, self.heading)
        elif action is Action.TURN_RIGHT:
            self.heading = (self.heading + 1) % 4
        elif action is Action.TURN_LEFT:
            self.heading = (self.heading - 1) % 4

    def observe(self, percept: Percept) -> None:
        """Write every visible cell into the map."""
        front = neighbor(self.position, self.heading)
        seen = {
            self.position: EMPTY,
            neighbor(self.position, self.heading - 1): percept.left,
            neighbor(self.position, self.heading + 1): percept.right,
            neighbor(front, self.heading - 1): percept.ahead_left,
            neighbor(front, self.heading + 1): percept.ahead_right,
        }
        cursor = front
        for symbol in percept.ahead:
            seen[cursor] = symbol
            cursor = neighbor(cursor, self.heading)
        for cell, symbol in seen.items():
            self.cells[cell] = EMPTY if symbol.isdigit() else symbol

    def is_goal(self, cell: Cell) -> bool:
        """Whether the cell holds a wanted item or lies on the frontier."""
        if self.cells[cell] in WANTED:
            return True
        return any(neighbor(cell, h) not in self.cells for h in range(4))

    def search(self) -> list[Cell]:
        """Return the shortest path to a goal, without the start; empty if there is none."""
        parents: dict[Cell, Cell | None] = {self.position: None}
        queue = deque([self.position])
        while queue:
            current = queue.popleft()
            if current != self.position and self.is_goal(current):
                path = []
                while current != self.position:
                    path.append(current)
                    current = parents[current]
                path.reverse()
                return path
            for offset in (0, 1, 3, 2):  # straight on first, to save turns
                successor = neighbor(current, self.heading + offset)
                if successor not in parents and self.cells.get(successor, WALL) != WALL:
                    parents[successor] = current
                    queue.append(successor)
        return []


class Explorer:
    """Explores, and shoots at whatever gets in the way."""

    def __init__(self) -> None:
        self.world = WorldMap()
        self.previous = Action.WAIT
        self.gun_empty = False

    def __call__(self, percept: Percept) -> Action:
        if percept.died or percept.trap or percept.confused:
            self.world = WorldMap()  # the pose can no longer be trusted
        elif percept.failed is None:
            self.world.advance(self.previous)
        if percept.died or percept.used == arena.AMMO:
            self.gun_empty = False
        elif percept.failed == "S":
            self.gun_empty = True
        self.world.observe(percept)
        self.previous = self.decide(percept)
        return self.previous

    def decide(self, percept: Percept) -> Action:
        """Choose the action for this turn."""
        if percept.picked_up in WANTED:
            return Action.use(percept.picked_up)
        distance = percept.enemy_distance
        if distance is not None and distance <= FIRING_DISTANCE and not self.gun_empty:
            return Action.SHOOT
        path = self.world.search()
        if not path:
            self.world = WorldMap()  # everything is explored: start another tour
            return Action.TURN_LEFT
        return self.steer(path[0])

    def steer(self, target: Cell) -> Action:
        """Turn towards an adjacent cell, or enter it."""
        x, y = self.world.position
        wanted = DELTAS.index((target[0] - x, target[1] - y))
        difference = (wanted - self.world.heading) % 4
        if difference == 0:
            return Action.FORWARD
        return Action.TURN_LEFT if difference == 3 else Action.TURN_RIGHT


if __name__ == "__main__":
    arena.run(Explorer())
