"""Prints each percept as wire-examples.txt describes it, and answers with each action in turn."""

import itertools

import arena

actions = itertools.cycle([*list(arena.Action)[:7], *map(arena.Action.use, arena.ITEMS)])


def show(value):
    if isinstance(value, list):
        return "".join(f"({show(part)})" for part in value)
    if isinstance(value, tuple):
        return ",".join(map(str, value))
    return "-" if value is None else str(value)


def act(p):
    maze = p.map and (p.map.width, p.map.height, p.map.x, p.map.y, "/".join(p.map.rows))
    sides = p.left + p.right + p.ahead_left + p.ahead_right
    fields = [p.id, p.start, p.ahead, sides, p.health, p.armor, p.failed, p.trap, int(p.confused)]
    fields += [p.kills, int(p.died), p.picked_up, p.used, p.enemy, p.enemy_distance, p.radar]
    print("|".join(map(show, [*fields, maze, p.end])))
    return next(actions)


arena.run(act, "kit")
