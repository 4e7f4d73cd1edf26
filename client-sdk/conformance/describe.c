/* Prints each percept as wire-examples.txt describes it, and answers with each action in turn. */
#include "arena.h"

static char letter(char given) { return given ? given : '-'; }

static hunt_action act(const hunt_percept *p, void *state) {
    const int index = (*(int *)state)++ % 15;
    printf("%d|", p->id);
    if (!p->start.agents) printf("-");
    else printf("%d,%d,%d,%d", p->start.kill_points, p->start.death_points, p->start.agents, p->start.turns);
    printf("|%s|%c%c%c%c|", p->ahead, p->left, p->right, p->ahead_left, p->ahead_right);
    printf("%d|%d|%c|%c|%d|", p->health, p->armor, letter(p->failed), letter(p->trap), p->confused);
    for (int i = 0; i < p->kill_count; i++) printf("(%d,%d)", p->kills[i].killer, p->kills[i].victim);
    printf("|%d|%c|%c|", p->died, letter(p->picked_up), letter(p->used));
    if (!p->enemy.id) printf("-|-|");
    else printf("%d,%d,%d,%c|%d|", p->enemy.id, p->enemy.health, p->enemy.armor, p->enemy.facing, p->enemy.distance);
    for (int i = 0; i < p->radar_count; i++) printf("(%d,%d,%d)", p->radar[i].forward, p->radar[i].left, p->radar[i].id);
    if (!p->map.width) printf("|-");
    else printf("|%d,%d,%d,%d", p->map.width, p->map.height, p->map.x, p->map.y);
    for (int y = 0; y < p->map.height; y++) printf("%c%s", y ? '/' : ',', p->map.rows[y]);
    if (!p->end.rank) printf("|-\n");
    else printf("|%d,%lld\n", p->end.rank, p->end.score);
    return index < 7 ? (hunt_action)index : hunt_use(HUNT_ITEMS[index - 7]);
}

int main(int argc, char **argv) {
    int turn = 0;
    return hunt_run(argc, argv, "kit", act, &turn);
}
