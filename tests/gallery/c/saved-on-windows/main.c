#include "arena.h"

#include "Brain.h"

static const char *answer(const char *const *lines, int count, void *state) { return "N"; }

int main(int argc, char **argv) {
    printf("shows: %d\n", depth());
    fflush(stdout);
    return arena_run(argc, argv, "", answer, NULL);
}
