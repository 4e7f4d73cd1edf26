/* A MasterMind agent. It keeps its best guess so far, and changes one place of it at random.
 *
 * So it wastes most of what the pegs say. To improve it, keep every guess with its pegs, and play only
 * a code that would have given all of them. Find one by trying every code, or by evolution. */
#include "arena.h"

typedef struct {
    char guess[ARENA_MAX_CODE_LENGTH + 1], best[ARENA_MAX_CODE_LENGTH + 1];
    int best_fitness;
} agent_memory;

static char random_colour(void) {
    return ARENA_CODE_COLOURS[(size_t)rand() % strlen(ARENA_CODE_COLOURS)];
}

/* Called once a turn. What you print or report here shows beside that turn in a replay. */
static const char *act(const arena_mastermind_percept *percept, void *state) {
    agent_memory *memory = (agent_memory *)state;
    if (!memory->best[0]) {
        for (int i = 0; i < percept->length; i++) memory->best[i] = random_colour();
    }
    if (percept->has_pegs) {
        const int fitness = 2 * percept->pegs.black + percept->pegs.white;
        arena_draw_number("fitness", fitness);
        if (fitness >= memory->best_fitness) {
            memcpy(memory->best, memory->guess, sizeof memory->best);
            memory->best_fitness = fitness;
        }
    }
    const int place = rand() % percept->length;
    memcpy(memory->guess, memory->best, sizeof memory->guess);
    memory->guess[place] = random_colour();
    return memory->guess;
}

int main(int argc, char **argv) {
    static agent_memory memory;
    srand(arena_seed());
    return arena_run_mastermind(argc, argv, "", act, &memory);
}
