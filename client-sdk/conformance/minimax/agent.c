/* Minimax with alpha-beta pruning on the C kit, for two roles that take turns. */
#include "arena.h"

/* Returns the value of a state, and sets best to the place of the move that reaches it. */
static double search(int me, const arena_state *state, double low, double high, int *best) {
    if (!state) return low;
    if (state->over) return state->scores[me];
    const int mover = state->legal[1].count > 1;
    for (int i = 0; i < state->legal[mover].count && low < high; i++) {
        int unused = 0;
        const arena_state *after = arena_next(state, mover, state->legal[mover].items[i]);
        const double value = search(me, after, low, high, &unused);
        arena_free_state(after);
        if (mover == me && value > low) low = value, *best = i;
        if (mover != me && value < high) high = value;
    }
    return mover == me ? low : high;
}

static const char *act(const arena_turn *turn, void *memory) {
    int best = 0;
    const arena_state *state = arena_now(turn);
    (void)memory;
    search(turn->role, state, 0, 100, &best);
    return (state ? state->legal[turn->role] : turn->legal).items[best];
}

int main(int argc, char **argv) { return arena_run_described(argc, argv, "", act, NULL, NULL); }
