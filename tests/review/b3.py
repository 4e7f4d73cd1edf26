# HUNT agent -- finite state machine
#
#   PATROL --see enemy--> ATTACK --weak / no ammo--> FLEE --timer--> PATROL
#   PATROL --got hit----> SCAN (spin to find who did it)
#   PATROL --long hall--> AMBUSH (stand and wait a bit)

import random

import arena
from arena import WALL, Action, Percept

PATROL = "patrol"
ATTACK = "attack"
FLEE = "flee"
SCAN = "scan"
AMBUSH = "ambush"

chance = random.Random(arena.seed())

state = PATROL
ticks = 0  # turns spent in this state
ammo = 10
oldArmor = 100
oldHealth = 100


def goTo(newState):
    global state, ticks
    if newState != state:
        print(state, "->", newState)
        state = newState
        ticks = 0


def isBlocked(c):
    return c == WALL or c.isdigit()


def shouldRun(percept):
    if ammo == 0:
        return True
    return percept.health < 40 and percept.enemy.health > percept.health


def transition(percept, gotHit):
    if state == FLEE:
        if ticks >= 8:
            goTo(PATROL)
    elif percept.enemy:
        if shouldRun(percept):
            goTo(FLEE)
        else:
            goTo(ATTACK)
    elif gotHit and state != SCAN:
        goTo(SCAN)
    elif state == ATTACK:
        goTo(PATROL)  # lost him
    elif state == SCAN:
        if ticks >= 3:
            goTo(PATROL)
    elif state == AMBUSH:
        if ticks >= 6:
            goTo(PATROL)
    elif len(percept.ahead) > 6 and ammo > 0 and chance.random() < 0.1:
        goTo(AMBUSH)


def doPatrol(percept):
    turns = []
    if not isBlocked(percept.left):
        turns.append(Action.TURN_LEFT)
    if not isBlocked(percept.right):
        turns.append(Action.TURN_RIGHT)
    if isBlocked(percept.ahead[0]):
        if len(turns) == 0:
            return Action.TURN_LEFT  # dead end
        return chance.choice(turns)
    if len(turns) > 0 and chance.random() < 0.25:
        return chance.choice(turns)
    return Action.FORWARD


def doAttack(percept):
    global ammo
    if percept.enemy_distance > 5:
        return Action.FORWARD  # too far, don't waste bullets
    ammo = ammo - 1
    return Action.SHOOT


def doFlee(percept):
    if percept.enemy:
        # get out of the line of fire!!
        if not isBlocked(percept.left):
            return Action.STEP_LEFT
        if not isBlocked(percept.right):
            return Action.STEP_RIGHT
        return Action.TURN_RIGHT
    if isBlocked(percept.ahead[0]):
        return Action.TURN_RIGHT
    return Action.FORWARD


def act(percept: Percept) -> Action:
    global ticks, ammo, oldArmor, oldHealth
    gotHit = percept.armor < oldArmor or percept.health < oldHealth
    oldArmor = percept.armor
    oldHealth = percept.health
    ticks = ticks + 1
    if percept.died:
        ammo = 10
        goTo(PATROL)
    if percept.used == "a":
        ammo = ammo + 10

    transition(percept, gotHit)

    if percept.picked_up:
        return Action.use(percept.picked_up)
    if state == ATTACK:
        return doAttack(percept)
    elif state == FLEE:
        return doFlee(percept)
    elif state == SCAN:
        return Action.TURN_LEFT
    elif state == AMBUSH:
        return Action.WAIT
    else:
        return doPatrol(percept)


if __name__ == "__main__":
    arena.run(act)
