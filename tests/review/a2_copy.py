"""A scout that draws its own chart and always heads for the closest blank spot."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import arena
from arena import Action, Percept

LOOT = "aVAH"
MAX_STATES = 2500


class Scout:
    def __init__(self) -> None:
        self.wipe()
        self.last_move = Action.WAIT
        self.ammo = 10

    def __call__(self, senses: Percept) -> Action:
        if senses.died:
            self.ammo = 10
        elif senses.used == arena.AMMO:
            self.ammo = self.ammo + 10
        self.update_place(senses)
        self.last_move = self.think(senses)
        return self.last_move

    def think(self, senses: Percept) -> Action:
        """Loot first, then combat, then travel."""
        if senses.picked_up and senses.picked_up in LOOT:
            return Action.use(senses.picked_up)
        if self.ammo and senses.enemy and senses.enemy_distance <= 5:
            self.ammo -= 1
            return Action.SHOOT
        route = self.chart.find_route(self.place)
        if not route:
            self.wipe()
        elif senses.failed is None:
            return route[0]
        return Action.TURN_LEFT

    def update_place(self, senses: Percept) -> None:
        """Work out where we ended up."""
        if senses.confused or senses.died or senses.trap:
            self.wipe()
        elif senses.failed is None:
            self.place = dict(self.place.options()).get(self.last_move, self.place)
        self.chart.record(self.place, senses)

    def wipe(self) -> None:
        self.place = Place(0j, 1 + 0j)
        self.chart = Chart()


class Chart:
    """What we know about the level so far."""

    def __init__(self) -> None:
        self.tiles: dict[complex, str] = {}

    def find_route(self, origin: Place) -> list[Action]:
        """Plain BFS. Gives [] on failure."""
        todo = deque([origin])
        came_from: dict[Place, tuple[Place, Action] | None] = {origin: None}
        while todo and len(came_from) < MAX_STATES:
            current = todo.popleft()
            if self.interesting(current):
                route = []
                while came_from[current] is not None:
                    current, move = came_from[current]
                    route.insert(0, move)
                return route
            for move, nxt in current.options():
                if nxt not in came_from and self.tiles.get(nxt.xy, arena.WALL) != arena.WALL:
                    todo.append(nxt)
                    came_from[nxt] = (current, move)
        return []

    def count_walls(self) -> int:
        return sum(1 for tile in self.tiles.values() if tile == arena.WALL)

    def interesting(self, place: Place) -> bool:
        """Worth a trip?"""
        return place.xy + place.look not in self.tiles or self.tiles[place.xy] in LOOT

    def record(self, place: Place, senses: Percept) -> None:
        """Copy the sensors onto the chart."""
        seen = {
            1 + 1j: senses.ahead_left,
            1 - 1j: senses.ahead_right,
            1j: senses.left,
            -1j: senses.right,
            0: arena.EMPTY,
        }
        seen.update({n: tile for n, tile in enumerate(senses.ahead, start=1)})
        for delta, tile in seen.items():
            self.tiles[place.xy + delta * place.look] = tile


class Place(NamedTuple):
    xy: complex
    look: complex

    def options(self) -> Iterator[tuple[Action, Place]]:
        """The five ways to move from here."""
        xy, look = self
        yield Action.FORWARD, Place(xy + look, look)
        yield Action.TURN_LEFT, Place(xy, look * 1j)
        yield Action.TURN_RIGHT, Place(xy, look * -1j)
        yield Action.STEP_LEFT, Place(xy + 1j * look, look)
        yield Action.STEP_RIGHT, Place(xy - 1j * look, look)


if __name__ == "__main__":
    arena.run(Scout())
