/* Prints what the C kit makes of questions.txt. Numbers are in thousandths. */
#include "arena.h"

static void join(const char *label, arena_terms terms) {
    printf("%s%s", label, terms.count ? "" : "-");
    for (int i = 0; i < terms.count; i++) printf("%s%s", i ? "," : "", terms.items[i] ? terms.items[i] : "-");
}

static void number(const char *label, bool is_there, double value) {
    if (is_there && value < ARENA_FOREVER) printf("%s%.0f", label, value * 1000);
    else printf("%s%s", label, is_there ? "forever" : "-");
}

static void show_facts(bool real_time, double time, arena_terms facts, const double *lifetimes) {
    number("at ", real_time, time);
    join(" facts ", facts);
    if (!real_time || !facts.count) printf(" lifetimes -");
    for (int i = 0; real_time && i < facts.count; i++) number(i ? "," : " lifetimes ", true, lifetimes[i]);
    puts("");
}

static void show(const arena_turn *turn, const arena_state *state) {
    if (!state) return;
    printf("state over %s\n", state->over ? "true" : "false");
    show_facts(turn->real_time, state->time, state->facts, state->lifetimes);
    for (int role = 0; role < turn->roles.count; role++) {
        printf("%s", turn->roles.items[role]);
        join(" legal ", state->legal[role]);
        join(" percepts ", state->percepts[role]);
        number(" score ", state->scores[role] != ARENA_NO_SCORE, state->scores[role]);
        puts("");
    }
}

static void show_turn(const arena_turn *turn) {
    printf("turn %s", turn->roles.items[turn->role]);
    join(" of ", turn->roles);
    printf(" hidden %s refused %s\n", turn->hidden ? "true" : "false", turn->refused ? turn->refused : "-");
    for (const arena_step *step = turn->steps; step < turn->steps + turn->step_count; step++) {
        const arena_terms moves = {turn->roles.count, step->moves};
        printf("step %d", step->number);
        number(" at ", turn->real_time, step->time);
        join(" moves ", moves);
        join(" percepts ", step->percepts);
        puts("");
    }
    show_facts(turn->real_time, turn->time, turn->facts, turn->lifetimes);
    join("percepts ", turn->percepts);
    join(" legal ", turn->legal);
    const arena_term_parts parts = arena_parts(turn->legal.items[0]);
    for (int i = 0; i < parts.count; i++) printf("%s%s", i ? "," : " parts ", parts.items[i]);
    puts("");
}

static const char *act(const arena_turn *turn, void *memory) {
    const char *move = turn->legal.items[0], *moves[2] = {NULL, move};
    (void)memory;
    show_turn(turn);
    const arena_state *state = arena_now(turn);
    if (!state && !turn->error) {
        puts("none");
        return arena_wait_for(turn, ARENA_FOREVER);
    }
    show(turn, state);
    state = arena_next_after(state, moves, 1.5);
    show(turn, state);
    const arena_playouts result = arena_play(state, 7);
    if (!result.games) {
        printf("error: %s\n", turn->error);
        return arena_move_after(turn, move, -1);
    }
    printf("games %d mean %.0f\n", result.games, result.scores[turn->role] * 1000);
    return move;
}

static void finish(const arena_turn *turn, void *memory) {
    (void)memory;
    printf("end %d %d", turn->end.rank, (int)turn->end.score);
    join(" percepts ", turn->percepts);
    puts("");
}

int main(int argc, char **argv) { return arena_run_described(argc, argv, "kit", act, finish, NULL); }
