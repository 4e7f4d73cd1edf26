# Mapping bot. Keeps a chart of the maze and floods it to find the closest
# place worth going to.

from __future__ import annotations

from collections import deque

import arena
from arena import EMPTY, WALL, Action, Percept

Point = tuple[int, int]

GUN_LIMIT = 6
GOODIES = (arena.ACUITY, arena.ARMOR_REPAIR, arena.FIRST_AID, arena.AMMO)
COMPASS: list[Point] = [(1, 0), (0, 1), (-1, 0), (0, -1)]


class Scout:
    def __init__(self) -> None:
        self.no_ammo = False
        self.last_move = Action.WAIT
        self.chart = Chart()

    def go_to(self, spot: Point) -> Action:
        # one step of following the route
        col, row = self.chart.me
        needed = COMPASS.index((spot[0] - col, spot[1] - row))
        spin = (needed - self.chart.facing) % 4
        if spin == 3:
            return Action.TURN_LEFT
        if spin != 0:
            return Action.TURN_RIGHT
        return Action.FORWARD

    def think(self, obs: Percept) -> Action:
        if obs.picked_up in GOODIES:
            return Action.use(obs.picked_up)
        gap = obs.enemy_distance
        if not self.no_ammo and gap is not None and gap < GUN_LIMIT:
            return Action.SHOOT
        route = self.chart.flood()
        if route:
            return self.go_to(route[0])
        print("nothing left, known tiles:", len(self.chart.tiles))
        self.chart = Chart()
        return Action.TURN_LEFT

    def __call__(self, obs: Percept) -> Action:
        if obs.used == arena.AMMO or obs.died:
            self.no_ammo = False
        elif obs.failed == "S":
            self.no_ammo = True
        # throw the chart away when we are lost
        if obs.confused or obs.trap or obs.died:
            self.chart = Chart()
        elif obs.failed is None:
            self.chart.track(self.last_move)
        self.chart.record(obs)
        self.last_move = self.think(obs)
        return self.last_move


class Chart:
    def __init__(self) -> None:
        self.tiles: dict[Point, str] = {}
        self.facing = 0
        self.me: Point = (100, 100)

    def flood(self) -> list[Point]:
        # level-order search, gives the route to the closest interesting tile
        todo = deque([self.me])
        came_from: dict[Point, Point | None] = {self.me: None}
        while len(todo) > 0:
            node = todo.popleft()
            if node != self.me and self.interesting(node):
                route = []
                while node != self.me:
                    route.append(node)
                    node = came_from[node]
                return route[::-1]
            for spin in (0, 1, -1, 2):
                child = shift(node, self.facing + spin)
                if child in came_from or self.tiles.get(child, WALL) == WALL:
                    continue
                came_from[child] = node
                todo.append(child)
        return []

    def interesting(self, pt: Point) -> bool:
        # loot, or the edge of what we know
        return self.tiles[pt] in GOODIES or any(shift(pt, d) not in self.tiles for d in range(4))

    def record(self, obs: Percept) -> None:
        nose = shift(self.me, self.facing)
        visible = {
            shift(nose, self.facing + 1): obs.ahead_right,
            shift(nose, self.facing - 1): obs.ahead_left,
            shift(self.me, self.facing + 1): obs.right,
            shift(self.me, self.facing - 1): obs.left,
            self.me: EMPTY,
        }
        ray = nose
        for ch in obs.ahead:
            visible[ray] = ch
            ray = shift(ray, self.facing)
        # players move, so they count as floor
        self.tiles.update({pt: ch if not ch.isdigit() else EMPTY for pt, ch in visible.items()})

    def track(self, move: Action) -> None:
        if move is Action.TURN_LEFT:
            self.facing = (self.facing + 3) % 4
        elif move is Action.TURN_RIGHT:
            self.facing = (self.facing + 1) % 4
        elif move is Action.FORWARD:
            self.me = shift(self.me, self.facing)


def manhattan(a: Point, b: Point) -> int:
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def shift(pt: Point, facing: int) -> Point:
    across, down = COMPASS[facing % 4]
    return pt[0] + across, pt[1] + down


if __name__ == "__main__":
    arena.run(Scout())
