/* An agent with a child that does not end. It stays after its match too, unless told to leave. */
#include "arena.h"

#include <process.h>

static hunt_action act(const hunt_percept *percept, void *state) {
    (void)percept, (void)state;
    return HUNT_WAIT;
}

int main(int argc, char **argv) {
    const char *role = argc > 1 ? argv[1] : "stay";
    if (strcmp(role, "child") != 0) {
        if (_spawnl(_P_NOWAIT, argv[0], "stubborn", "child", (char *)NULL) == -1) return 1;
        hunt_run(argc, argv, "", act, NULL);
    }
    if (strcmp(role, "leave") != 0) Sleep(600000);
    return 0;
}
