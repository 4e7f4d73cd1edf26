"""Plays the part of games.txt that PART names."""

import itertools
import math
import os
import time
from collections.abc import Iterable, Sequence
from typing import Optional

import arena
from arena import Direction, draw

turns = itertools.count()


def pairs(items: Iterable[Optional[Sequence[int]]]) -> str:
    return "/".join(f"{item[0]},{item[1]}" for item in items if item) or "-"


def next_direction() -> Direction:
    turn = next(turns)
    draw.number("turn", turn)
    return list(Direction)[turn % 4]


def snake(p: arena.SnakePercept) -> Direction:
    beside = [p.step(head, way) for head in p.body[:1] for way in Direction]
    print(p.id, p.width, p.height, p.target_length, p.agents, p.turns, end=" ")
    print("vitamin", pairs([p.vitamin]), "snakes", end=" ")
    print(*(f"{number}:{pairs(cells)}" for number, cells in p.snakes.items()), end=" ")
    print("body", pairs(p.body), "free", pairs(it for it in beside if p.is_free(it)), end=" ")
    print("failed", p.failed or "-", "end", pairs([p.end]))
    return next_direction()


def wumpus(p: arena.WumpusPercept) -> Direction:
    print(p.id, p.agents, p.turns, "room", pairs([p.room]), end=" ")
    print("beside", pairs(p.step(p.room, way) for way in Direction), end=" ")
    print(f"senses {p.stench:d}{p.breeze:d}{p.glitter:d} failed", p.failed or "-", end=" ")
    print("killed", p.killed_by or "-", "end", pairs([p.end]))
    return next_direction()


def mastermind(p: arena.MastermindPercept) -> str:
    print(p.id, p.length, p.guesses, p.agents, "pegs", pairs([p.pegs]), end=" ")
    print("failed", p.failed or "-", "end", pairs([p.end]))
    next_direction()
    return arena.CODE_COLOURS


def drawing(percept: arena.Percept) -> arena.Action:
    turn, cells, least = next(turns), [(5, 0), (-3, 1)], -(2**31)
    if turn == 0:
        draw.at(3, -4, 1, 0)
        draw.at(0, 0, 0, -1, y_up=True)
        draw.mark(cells)
        draw.path(iter([(5.0, -0.0), (math.nan, 1), (2**31, 0), (-3.2, 0.5)]))
        for colour in ["red", "orange", "yellow", "green", "blue", "purple", "white", "grey"]:
            draw.mark(cells[:1], colour)
        draw.label(4, -1, "ammo")
        values = [3, -0.25, 0.1, math.nan, -math.inf, -0.0, 1e-7, 1e300]
        draw.heat({(x, 0): value for x, value in enumerate(values)})
        draw.number("a third", 1 / 3)
        draw.number("big", 123456789012)
    elif turn == 1:
        for text in ["a;b\r\n#T\0S", "名" * 5000, "😀" * 33, "", " \n"]:
            draw.label(0, 0, text)
        draw.number(";" * 40, 1)
        draw.number("nothing", math.nan)
        draw.number("too much", math.inf)
        draw.mark([])
    elif turn == 2:
        draw.mark(((x, 0) for x in range(80)), "red")
        draw.path(((x, 0) for x in range(161)), "red")
        draw.mark([(least, 2**31 - 1)] * 81, "red")
        draw.heat({(least + x, least): -1.2345678901234568e-300 for x in range(81)})
    elif turn == 3 or percept.end:
        for _ in range(33000):
            draw.label(0, 0, "eighteen letters..")
    return arena.Action.WAIT


def tell_time(what: object) -> str:
    def whole(seconds: float, unit: int) -> str:
        return "infinity" if seconds == math.inf else str(math.ceil(seconds / unit))

    before = arena.time_left() + arena.clock().bank
    time.sleep(0.002)
    left, limit, bank = arena.clock()
    change = "falling" if left + bank < before else "still"
    print(f"{what}:", whole(left, 100), whole(limit, 1), whole(bank, 100), change)
    return "a"


def timed(count: int) -> str:
    next_direction()
    return tell_time(count)


draw.label(0, 0, "unconnected")
part = os.environ["PART"]
if part == "snake":
    arena.run_snake(snake)
elif part == "wumpus":
    arena.run_wumpus(wumpus)
elif part == "mastermind":
    arena.run_mastermind(mastermind)
elif part == "drawing":
    arena.run(drawing)
elif part == "time":
    tell_time("unconnected")
    arena.run_plain(lambda lines: timed(len(lines)))
    tell_time("unconnected")
else:
    print("end", pairs([arena.run_described(lambda turn: timed(len(turn.steps))).end]))
