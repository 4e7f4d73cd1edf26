"""An agent for any described game. It plays at random, and looks ahead only to print a value.
To make it stronger, take the move with the best value. The end of arena.py says what it can ask.
"""

import random

import arena

GAMES = 50  # random games for one value
chance = random.Random(arena.seed())


def value(turn: arena.Turn, move: str) -> float:
    """The mean score after a move. With hidden information, each call starts from a new guess."""
    state = turn.now()
    if state is None or move not in state.legal[turn.role]:
        return 0
    return state.next({turn.role: move}).play(GAMES).scores[turn.role]


def act(turn: arena.Turn) -> str:
    """Called once a turn. What you print here shows beside that turn in a replay."""
    if not turn.legal:  # only in real time
        return arena.wait_for(arena.FOREVER)
    move = chance.choice(turn.legal)
    try:
        print(f"I expect {value(turn, move):.0f} from {move}")
    except arena.LookAheadError as error:
        print("I cannot look ahead:", error)
    return move if turn.time is None else arena.move_after(move, chance.random())


if __name__ == "__main__":
    arena.run_described(act)
