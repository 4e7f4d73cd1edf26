"""Prints what the Python kit makes of questions.txt. Numbers are in thousandths."""

from __future__ import annotations

import arena


def join(terms: list[str]) -> str:
    return ",".join(terms) or "-"


def number(value: float | None) -> str:
    return "-" if value is None else "forever" if value == arena.FOREVER else f"{value * 1000:.0f}"


def show_facts(of: arena.Turn | arena.State) -> None:
    lifetimes = join([number(left) for left in of.lifetimes])
    print("at", number(of.time), "facts", join(of.facts), "lifetimes", lifetimes)


def show(turn: arena.Turn, state: arena.State) -> None:
    print("state over", str(state.over).lower())
    show_facts(state)
    for role in turn.roles:
        legal, percepts = join(state.legal[role]), join(state.percepts[role])
        print(role, "legal", legal, "percepts", percepts, "score", number(state.scores.get(role)))


def act(turn: arena.Turn) -> str:
    move, hidden = turn.legal[0], str(turn.hidden).lower()
    print(f"turn {turn.role} of {join(turn.roles)} hidden {hidden} refused {turn.refused or '-'}")
    for step in turn.steps:
        moves = join([step.moves.get(role, "-") for role in turn.roles])
        percepts = join(step.percepts)
        print(f"step {step.number} at {number(step.time)} moves {moves} percepts {percepts}")
    show_facts(turn)
    parts = join(arena.parts(move))
    print("percepts", join(turn.percepts), "legal", join(turn.legal), "parts", parts)
    try:
        state = turn.now()
        if not state:
            print("none")
            return arena.wait_for(arena.FOREVER)
        show(turn, state)
        state = state.next({turn.role: move}, after=1.5)
        show(turn, state)
        result = state.play(7)
        print("games", result.games, "mean", number(result.scores[turn.role]))
        return move
    except arena.LookAheadError as error:
        print("error:", error)
        return arena.move_after(move, -1)


last = arena.run_described(act, "kit")
assert last.end
print("end", last.end.rank, last.end.score, "percepts", join(last.percepts))
