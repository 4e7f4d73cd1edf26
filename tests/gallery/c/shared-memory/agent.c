#include "arena.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/wait.h>

static const char *answer(const char *const *lines, int count, void *state) { return "N"; }

int main(int argc, char **argv) {
    char name[32];
    snprintf(name, sizeof name, "/agent-%u-%d", arena_seed(), (int)getpid());
    int block = shm_open(name, O_CREAT | O_RDWR, 0600), status;
    if (block < 0 || shm_unlink(name) || ftruncate(block, 4096)) return perror("shm_open"), 1;
    int *shared = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, block, 0);
    if (fork() == 0) {
        *shared = 42;
        _exit(3);
    }
    wait(&status);
    printf("shows: %d %d\n", *shared, WEXITSTATUS(status));
    fflush(stdout);
    return arena_run(argc, argv, "", answer, NULL);
}
