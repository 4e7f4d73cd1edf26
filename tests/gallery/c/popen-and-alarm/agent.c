#include "arena.h"

static volatile sig_atomic_t is_late;

static void stop(int number) { is_late = 1; }

static const char *answer(const char *const *lines, int count, void *state) { return "N"; }

int main(int argc, char **argv) {
    char said[16];
    FILE *child = popen("echo child | tr a-z A-Z", "r");
    if (fscanf(child, "%15s", said) != 1 || pclose(child)) return 1;
    signal(SIGALRM, stop);
    ualarm(20000, 0);
    while (!is_late) {}
    printf("shows: %s %d\n", said, is_late);
    fflush(stdout);
    return arena_run(argc, argv, "", answer, NULL);
}
