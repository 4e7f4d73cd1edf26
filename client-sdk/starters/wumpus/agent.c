/* A Wumpus agent. It explores, and steps back when a new room has a breeze or a stench.
 *
 * But it forgets the warning, and takes the risk when it comes again. To improve it, remember what
 * each room told you, and work out which rooms must be safe. When none is left, take the least risk. */
#include "arena.h"

enum { MAX_ROOMS = 64 * 64 }; /* no cave is larger */

typedef struct {
    int count;
    arena_cell rooms[MAX_ROOMS];
} room_list;

static bool contains(const room_list *list, arena_cell room) {
    for (int i = 0; i < list->count; i++) {
        if (arena_same_cell(list->rooms[i], room)) return true;
    }
    return false;
}

/* Called once a turn. What you print or draw here shows beside that turn in a replay. */
static arena_direction act(const arena_wumpus_percept *percept, void *state) {
    room_list *visited = (room_list *)state;
    const bool is_new = !contains(visited, percept->room);
    const bool is_scared = (percept->breeze || percept->stench) && is_new;
    if (is_new && visited->count < MAX_ROOMS) visited->rooms[visited->count++] = percept->room;
    arena_draw_mark(visited->rooms, visited->count, ARENA_GREEN);
    arena_direction choices[4];
    int count = 0;
    for (int i = 0; i < 4; i++) {
        const arena_direction way = (arena_direction)i;
        const bool is_known = contains(visited, arena_wumpus_step(percept->room, way));
        if (is_scared ? is_known : !is_known) choices[count++] = way;
    }
    /* It has met the cave's edge, or has no such room. */
    if (percept->failed || count == 0) return (arena_direction)(rand() % 4);
    return choices[rand() % count];
}

int main(int argc, char **argv) {
    static room_list visited;
    srand(arena_seed());
    return arena_run_wumpus(argc, argv, "", act, &visited);
}
