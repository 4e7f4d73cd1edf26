/* A HUNT agent. Change act() to make it better. For C++, rename this file to agent.cpp. */
#include "arena.h"

/* Called once a turn. What you print here shows beside that turn in a replay. */
static hunt_action act(const hunt_percept *percept, void *state) {
    (void)state; /* the last argument of hunt_run, for what you want to remember */
    if (percept->enemy.id && percept->failed != 'S') {
        printf("I see agent %d at distance %d\n", percept->enemy.id, percept->enemy.distance);
        return HUNT_SHOOT;
    }
    if (percept->picked_up) return hunt_use(percept->picked_up);
    if (percept->ahead[0] != HUNT_WALL && rand() % 10 < 8) return HUNT_FORWARD;
    return rand() % 2 ? HUNT_TURN_LEFT : HUNT_TURN_RIGHT;
}

int main(int argc, char **argv) {
    srand(arena_seed());
    return hunt_run(argc, argv, "", act, NULL);
}
