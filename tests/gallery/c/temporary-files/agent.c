#include "arena.h"

static const char *answer(const char *const *lines, int count, void *state) { return "N"; }

int main(int argc, char **argv) {
    FILE *notes = tmpfile();
    if (!notes) return perror("tmpfile"), 1;
    fputc(42, notes);
    rewind(notes);
    char name[] = "/tmp/agent-XXXXXX";
    if (mkstemp(name) < 0) return perror("mkstemp"), 1;
    printf("shows: %d %d\n", fgetc(notes), unlink(name));
    fflush(stdout);
    return arena_run(argc, argv, "", answer, NULL);
}
