/* A Snake agent. It goes to the vitamin only if it sees it in a straight line, and else wanders.
 *
 * To improve it, search for a route around the snakes, with breadth-first search or A*. Then think
 * about the others: who reaches the vitamin first, and whose tail can you bite? */
#include "arena.h"

/* Whether only free cells lie between the head and the vitamin, in this direction. */
static bool sees_vitamin(const arena_snake_percept *percept, arena_direction direction) {
    arena_cell cell = arena_snake_step(percept->body.cells[0], direction);
    for (; arena_snake_is_free(percept, cell); cell = arena_snake_step(cell, direction)) {
        if (percept->has_vitamin && arena_same_cell(cell, percept->vitamin)) return true;
    }
    return false;
}

/* Called once a turn. What you print or draw here shows beside that turn in a replay. */
static arena_direction act(const arena_snake_percept *percept, void *state) {
    (void)state; /* the last argument of arena_run_snake, for what you want to remember */
    if (percept->body.length == 0) return ARENA_NORTH; /* the snake is out of the match */
    const arena_cell head = percept->body.cells[0];
    arena_direction safe[4];
    int count = 0;
    for (int i = 0; i < 4; i++) {
        const arena_direction direction = (arena_direction)i;
        if (sees_vitamin(percept, direction)) {
            const arena_cell route[] = {head, percept->vitamin};
            arena_draw_path(route, 2, ARENA_GREEN);
            return direction;
        }
        if (arena_snake_is_free(percept, arena_snake_step(head, direction))) safe[count++] = direction;
    }
    return count > 0 ? safe[rand() % count] : (arena_direction)(rand() % 4);
}

int main(int argc, char **argv) {
    srand(arena_seed());
    return arena_run_snake(argc, argv, "", act, NULL);
}
