/* An agent for any described game. It tries each move, plays random games from there, and takes
 * the move with the best mean score. The end of arena.h says what a turn and a state hold. */
#include "arena.h"

static const int GAMES = 50;        /* random games after each try */
static const double THINKING = 0.1; /* seconds for a turn */
static const double BEAT = 0.25;    /* in real time, it moves at each multiple of this */

/* The mean score after a move. With hidden information, each try starts from a new guess. */
static double value(const arena_turn *turn, const char *move, double delay) {
    const int tries = turn->hidden ? 5 : 1;
    double total = 0;
    for (int i = 0; i < tries && !turn->error; i++) {
        const arena_state *state = arena_now(turn);
        if (state && delay > 0 && !state->over) state = arena_next_after(state, NULL, delay);
        if (state && arena_find(state->legal[turn->role], move) >= 0) {
            const arena_playouts result = arena_play(arena_next(state, turn->role, move), GAMES);
            if (result.games > 0) total += result.scores[turn->role];
        }
    }
    return total / tries;
}

/* Called once a turn. What you print here shows beside that turn in a replay. */
static const char *act(const arena_turn *turn, void *memory) {
    (void)memory; /* the last argument of arena_run_described, for what you want to remember */
    const int count = turn->legal.count;
    if (count == 0) return arena_wait_for(turn, ARENA_FOREVER); /* only in real time */
    const double delay = turn->real_time ? BEAT * (double)((long)(turn->time / BEAT) + 1) - turn->time : 0;
    const double stop = arena_seconds() + THINKING;
    const int first = rand() % count;
    const char *best = turn->legal.items[first];
    double best_value = -1;
    for (int i = 0; i < count; i++) {
        const char *move = turn->legal.items[(first + i) % count];
        const double found = value(turn, move, delay);
        if (found > best_value) best = move, best_value = found;
        if (turn->error || arena_seconds() > stop) break;
    }
    if (turn->error) printf("I cannot look ahead: %s\n", turn->error);
    else printf("I expect %.0f from %s\n", best_value, best);
    return delay > 0 ? arena_move_after(turn, best, delay) : best;
}

int main(int argc, char **argv) {
    srand(arena_seed());
    return arena_run_described(argc, argv, "", act, NULL, NULL);
}
