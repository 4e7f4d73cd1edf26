# HUNT agent - finite state machine
#
#   PATROL --see enemy--> ATTACK --lost him--> CHASE --timeout--> PATROL
#   PATROL --hit from nowhere--> SCAN          ATTACK --losing--> FLEE

import random
from enum import Enum, auto

import arena
from arena import WALL, Action, Percept

chance = random.Random(arena.seed())


class State(Enum):
    PATROL = auto()
    ATTACK = auto()
    CHASE = auto()
    SCAN = auto()
    FLEE = auto()


# how long we stay in a state before we give up
TIMEOUT = {State.CHASE: 7, State.SCAN: 4, State.FLEE: 9}

state = State.PATROL
ticks = 0
oldTotal = 200
gunEmpty = False
justTurned = False


# ---------- transitions ----------


def nextState(p, gotHit):
    if p.died:
        return State.PATROL
    if p.enemy:
        losing = p.health < 40 and p.enemy.health > p.health
        if gunEmpty or losing:
            return State.FLEE
        return State.ATTACK
    if state == State.ATTACK:
        return State.CHASE
    if gotHit and state != State.FLEE:
        return State.FLEE if gunEmpty else State.SCAN
    if state in TIMEOUT and ticks >= TIMEOUT[state]:
        return State.PATROL
    return state


# ---------- states ----------


def doPatrol(p):
    # right hand on the wall, with some noise so we don't circle a pillar forever
    global justTurned
    if p.picked_up:
        return Action.use(p.picked_up)
    if p.right != WALL and not justTurned and chance.random() < 0.75:
        justTurned = True
        return Action.TURN_RIGHT
    if p.ahead[0] != WALL:
        justTurned = False
        return Action.FORWARD
    justTurned = True
    return Action.TURN_LEFT


def doAttack(p):
    if p.enemy_distance > 5 and p.enemy.facing != "T":
        return Action.FORWARD  # sneak up!
    else:
        return Action.SHOOT


def doChase(p):
    if p.left.isdigit():
        return Action.TURN_LEFT
    elif p.right.isdigit():
        return Action.TURN_RIGHT
    elif p.ahead[0] != WALL:
        return Action.FORWARD
    else:
        return doPatrol(p)


def doScan(p):
    return Action.TURN_LEFT if p.right == WALL else Action.TURN_RIGHT


def doFlee(p):
    exits = []
    for side, step in ((p.left, Action.STEP_LEFT), (p.right, Action.STEP_RIGHT)):
        if side != WALL:
            exits.append(step)
    if p.enemy:
        return chance.choice(exits) if exits else Action.TURN_LEFT
    return doPatrol(p)


HANDLERS = {
    State.PATROL: doPatrol,
    State.ATTACK: doAttack,
    State.CHASE: doChase,
    State.SCAN: doScan,
    State.FLEE: doFlee,
}


def act(percept: Percept) -> Action:
    global state, ticks, oldTotal, gunEmpty
    if percept.failed == "S":
        gunEmpty = True
    if percept.died or percept.used == "a":
        gunEmpty = False
    total = percept.health + percept.armor
    new = nextState(percept, total < oldTotal)
    oldTotal = total
    if new != state:
        print(state.name, "->", new.name)
        state = new
        ticks = 0
    else:
        ticks += 1
    return HANDLERS[state](percept)


if __name__ == "__main__":
    arena.run(act)
