/* An agent for any described game. It plays at random, and looks ahead only to print a value.
 * To make it stronger, take the move with the best value. The end of arena.h says what it can ask. */
#include "arena.h"

static const int GAMES = 50; /* random games for one value */

/* The mean score after a move. With hidden information, each call starts from a new guess. */
static double value(const arena_turn *turn, const char *move) {
    const arena_state *state = arena_now(turn);
    if (!state || arena_find(state->legal[turn->role], move) < 0) return 0;
    const arena_playouts result = arena_play(arena_next(state, turn->role, move), GAMES);
    return result.games > 0 ? result.scores[turn->role] : 0;
}

/* Called once a turn. What you print here shows beside that turn in a replay. */
static const char *act(const arena_turn *turn, void *memory) {
    (void)memory; /* the last argument of arena_run_described, for what you want to remember */
    if (turn->legal.count == 0) return arena_wait_for(turn, ARENA_FOREVER); /* only in real time */
    const char *move = turn->legal.items[rand() % turn->legal.count];
    const double expected = value(turn, move);
    if (turn->error) printf("I cannot look ahead: %s\n", turn->error);
    else printf("I expect %.0f from %s\n", expected, move);
    return turn->real_time ? arena_move_after(turn, move, (double)rand() / RAND_MAX) : move;
}

int main(int argc, char **argv) {
    srand(arena_seed());
    return arena_run_described(argc, argv, "", act, NULL, NULL);
}
