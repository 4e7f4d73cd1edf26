"""An agent for any described game. It tries each move, plays random games from there, and takes
the move with the best mean score. The end of arena.py says what a turn and a state hold."""

import random
import time

import arena

GAMES = 50  # random games after each try
THINKING = 0.1  # seconds for a turn
BEAT = 0.25  # in real time, it moves at each multiple of this
chance = random.Random(arena.seed())


def value(turn: arena.Turn, move: str, delay: float) -> float:
    """The mean score after a move. With hidden information, each try starts from a new guess."""
    tries, total = 5 if turn.hidden else 1, 0.0
    for _ in range(tries):
        state = turn.now()
        if state and delay and not state.over:
            state = state.next(after=delay)
        if state and move in state.legal[turn.role]:
            total += state.next({turn.role: move}).play(GAMES).scores[turn.role]
    return total / tries


def act(turn: arena.Turn) -> str:
    """Called once a turn. What you print here shows beside that turn in a replay."""
    if not turn.legal:  # only in real time
        return arena.wait_for(arena.FOREVER)
    delay = 0 if turn.time is None else BEAT - turn.time % BEAT
    stop = time.monotonic() + THINKING
    moves = chance.sample(turn.legal, len(turn.legal))
    best, best_value = moves[0], -1.0
    try:
        for move in moves:
            found = value(turn, move, delay)
            if found > best_value:
                best, best_value = move, found
            if time.monotonic() > stop:
                break
        print(f"I expect {best_value:.0f} from {best}")
    except arena.LookAheadError as error:
        print("I cannot look ahead:", error)
    return arena.move_after(best, delay) if delay else best


if __name__ == "__main__":
    arena.run_described(act)
