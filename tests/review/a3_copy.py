"""A bot with five moods. Each mood has its own behaviour function."""

import random
from enum import Enum

import arena
from arena import WALL, Action, Percept


class Mood(Enum):
    ESCAPE = 10
    LOOK = 20
    FOLLOW = 30
    FIGHT = 40
    ROAM = 50


PATIENCE = {Mood.ESCAPE: 10, Mood.LOOK: 5, Mood.FOLLOW: 8}
PANIC_HP = 40

rng = random.Random(arena.seed())
rotated = False
no_ammo = False
last_strength = 200
age = 1
mood = Mood.ROAM


def step_bot(view: Percept) -> Action:
    """Update the mood and then act on it."""
    global mood, age, last_strength, no_ammo
    if view.used == arena.AMMO or view.died:
        no_ammo = False
    elif view.failed == "S":
        no_ammo = True
    strength = view.armor + view.health
    wanted = pick_mood(view, last_strength > strength)
    last_strength = strength
    if wanted == mood:
        age += 1
    else:
        print(f"mood is now {wanted.name}")
        age = 1
        mood = wanted
    return BEHAVIOURS[mood](view)


def escape(view):
    """Get out of the line of fire."""
    gaps = [
        dodge
        for cell, dodge in ((view.left, Action.STEP_LEFT), (view.right, Action.STEP_RIGHT))
        if cell != WALL
    ]
    if not view.enemy:
        return roam(view)
    return rng.choice(gaps) if gaps else Action.TURN_LEFT


def look_around(view):
    """Find out who is shooting."""
    return Action.TURN_RIGHT if view.right != WALL else Action.TURN_LEFT


def fight(view):
    """Fire, unless the target is distant and unaware."""
    if view.enemy_distance <= 5 or view.enemy.facing == "T":
        return Action.SHOOT
    else:
        return Action.FORWARD


def roam(view):
    """Mostly a wall follower."""
    global rotated
    if view.picked_up:
        return Action.use(view.picked_up)
    if not rotated and view.right != WALL and rng.random() < 3 / 4:
        rotated = True
        return Action.TURN_RIGHT
    if view.ahead[0] == WALL:
        rotated = True
        return Action.TURN_LEFT
    rotated = False
    return Action.FORWARD


def follow(view):
    """Go after a target that slipped away."""
    if view.left.isdigit():
        return Action.TURN_LEFT
    if view.right.isdigit():
        return Action.TURN_RIGHT
    if view.ahead[0] != WALL:
        return Action.FORWARD
    return roam(view)


def describe(view):
    return f"hp={view.health} armor={view.armor} mood={mood.name}"


def pick_mood(view, hurt):
    """The mood for this turn."""
    if view.died:
        return Mood.ROAM
    if view.enemy:
        weaker = view.health < PANIC_HP and view.health < view.enemy.health
        if weaker or no_ammo:
            return Mood.ESCAPE
        return Mood.FIGHT
    if mood == Mood.FIGHT:
        return Mood.FOLLOW
    if hurt and mood != Mood.ESCAPE:
        return Mood.LOOK if not no_ammo else Mood.ESCAPE
    if mood in PATIENCE and age >= PATIENCE[mood]:
        return Mood.ROAM
    return mood


BEHAVIOURS = {
    Mood.ESCAPE: escape,
    Mood.LOOK: look_around,
    Mood.FOLLOW: follow,
    Mood.FIGHT: fight,
    Mood.ROAM: roam,
}

if __name__ == "__main__":
    arena.run(step_bot)
