#include "arena.h"

#include "brain.h"

static const char *answer(const char *const *lines, int count, void *state) { return "N"; }

int main(int argc, char **argv) {
    printf("shows: %d\n", depth());
    int width = 0;
    if (fscanf(fopen("../data/width.txt", "r"), "%d", &width) != 1) return 1;
    printf("shows: %d\n", width);
    fflush(stdout);
    return arena_run(argc, argv, "", answer, NULL);
}
