"""Minimax with alpha-beta pruning on the Python kit, for two roles that take turns."""

import arena


def search(me: str, state: arena.State, low: float, high: float) -> tuple[float, str]:
    if state.over:
        return state.scores[me], ""
    mover = max(state.legal, key=lambda role: len(state.legal[role]))
    best = state.legal[mover][0]
    for move in state.legal[mover]:
        value, _ = search(me, state.next({mover: move}), low, high)
        if mover == me and value > low:
            low, best = value, move
        if mover != me and value < high:
            high = value
        if low >= high:
            break
    return low if mover == me else high, best


def act(turn: arena.Turn) -> str:
    state = turn.now()
    return search(turn.role, state, 0, 100)[1] if state else turn.legal[0]


arena.run_described(act)
