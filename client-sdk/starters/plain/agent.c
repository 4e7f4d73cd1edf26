/* An agent for snake, which answers at random. PROTOCOL.txt explains the lines. */
#include "arena.h"

static const char *const ANSWERS[] = {"N", "E", "S", "W"};

/* Called once a turn. What you print here shows beside that turn in a replay. */
static const char *answer(const char *const *lines, int count, void *state) {
    (void)lines;
    (void)state; /* the last argument of arena_run, for what you want to remember */
    printf("%d lines received\n", count);
    return ANSWERS[(size_t)rand() % (sizeof ANSWERS / sizeof *ANSWERS)];
}

int main(int argc, char **argv) {
    srand(arena_seed());
    return arena_run(argc, argv, "", answer, NULL);
}
