"""A bot with five modes: roaming, fighting, retreating, looking around and camping."""

import random

import arena
from arena import WALL, Action, Percept

ROAM, FIGHT, RETREAT, LOOK, CAMP = 0, 1, 2, 3, 4
CLIP = 10

prev_hp = 100
prev_shield = 100
rounds = CLIP
mode = ROAM
clock = 0

rnd = random.Random(arena.seed())


def retreat_move(info):
    """Sidestep while somebody is in view, otherwise keep running."""
    if not info.enemy:
        return Action.TURN_RIGHT if solid(info.ahead[0]) else Action.FORWARD
    if not solid(info.left):
        return Action.STEP_LEFT
    if not solid(info.right):
        return Action.STEP_RIGHT
    return Action.TURN_RIGHT


def fight_move(info):
    """Fire from close up, otherwise approach."""
    global rounds
    if info.enemy_distance < 6:
        rounds -= 1
        return Action.SHOOT
    return Action.FORWARD


def roam_move(info):
    """Random walk that likes going straight."""
    sides = [(info.left, Action.TURN_LEFT), (info.right, Action.TURN_RIGHT)]
    exits = [move for tile, move in sides if not solid(tile)]
    if solid(info.ahead[0]):
        if exits:
            return rnd.choice(exits)
        return Action.TURN_LEFT
    if exits and rnd.random() < 1 / 4:
        return rnd.choice(exits)
    return Action.FORWARD


def step(info: Percept) -> Action:
    """Main callback."""
    global clock, rounds, prev_shield, prev_hp
    clock += 1
    damaged = info.health < prev_hp or info.armor < prev_shield
    prev_hp = info.health
    prev_shield = info.armor
    if info.died:
        switch(ROAM)
        rounds = CLIP
    if info.used == arena.AMMO:
        rounds += CLIP

    update_mode(info, damaged)
    print("DEBUG", mode, clock, rounds)

    if info.picked_up:
        return Action.use(info.picked_up)
    if mode == CAMP:
        return Action.WAIT
    elif mode == LOOK:
        return Action.TURN_LEFT
    elif mode == FIGHT:
        return fight_move(info)
    elif mode == RETREAT:
        return retreat_move(info)
    else:
        return roam_move(info)


def update_mode(info, damaged):
    """Work out which mode applies now."""
    if mode == RETREAT:
        if clock > 7:
            switch(ROAM)
    elif info.enemy:
        if not outgunned(info):
            switch(FIGHT)
        else:
            switch(RETREAT)
    elif mode != LOOK and damaged:
        switch(LOOK)
    elif mode == FIGHT:
        switch(ROAM)
    elif mode == CAMP:
        if clock > 5:
            switch(ROAM)
    elif mode == LOOK:
        if clock > 2:
            switch(ROAM)
    elif rounds > 0 and len(info.ahead) >= 7 and rnd.random() < 0.1:
        switch(CAMP)


def outgunned(info):
    """True when this fight would be lost."""
    if rounds == 0:
        return True
    return info.health <= 39 and info.health < info.enemy.health


def switch(target):
    """Enter a mode and restart its clock."""
    global mode, clock
    if target == mode:
        return
    clock = 0
    mode = target


def solid(tile):
    return tile.isdigit() or tile == WALL


if __name__ == "__main__":
    arena.run(step)
