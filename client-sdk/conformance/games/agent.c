/* Plays the part of games.txt that PART names. */
#include "arena.h"

#include <math.h>

static int turns;

static void print_cells(const char *title, const arena_cell *cells, int count) {
    printf("%s%s", title, count ? "" : "-");
    for (int i = 0; i < count; i++) printf("%s%d,%d", i ? "/" : "", cells[i].x, cells[i].y);
}

static void print_letter(const char *title, char letter) { printf("%s%c", title, letter ? letter : '-'); }

static arena_direction next_direction(void) {
    arena_draw_number("turn", turns);
    return (arena_direction)(turns++ % 4);
}

static arena_direction end_line(arena_result end) {
    if (end.rank) printf(" end %d,%d\n", end.rank, (int)end.score);
    else puts(" end -");
    return next_direction();
}

static arena_direction snake(const arena_snake_percept *p, void *state) {
    arena_cell beside[4] = {{0, 0}};
    int count = 0;
    (void)state;
    printf("%d %d %d %d %d %d", p->id, p->width, p->height, p->target_length, p->agents, p->turns);
    print_cells(" vitamin ", &p->vitamin, p->has_vitamin);
    printf(" snakes");
    for (int i = 0; i < p->snake_count; i++) {
        printf(" %d", p->snakes[i].id);
        print_cells(":", p->snakes[i].cells, p->snakes[i].length);
    }
    for (int way = 0; way < 4 && p->body.length; way++) {
        beside[count] = arena_snake_step(p->body.cells[0], (arena_direction)way);
        count += arena_snake_is_free(p, beside[count]);
    }
    print_cells(" body ", p->body.cells, p->body.length);
    print_cells(" free ", beside, count);
    print_letter(" failed ", p->failed);
    return end_line(p->end);
}

static arena_direction wumpus(const arena_wumpus_percept *p, void *state) {
    arena_cell beside[4];
    (void)state;
    for (int way = 0; way < 4; way++) beside[way] = arena_wumpus_step(p->room, (arena_direction)way);
    printf("%d %d %d", p->id, p->agents, p->turns);
    print_cells(" room ", &p->room, 1);
    print_cells(" beside ", beside, 4);
    printf(" senses %d%d%d", p->stench, p->breeze, p->glitter);
    print_letter(" failed ", p->failed);
    print_letter(" killed ", p->killed_by);
    return end_line(p->end);
}

static const char *mastermind(const arena_mastermind_percept *p, void *state) {
    const arena_cell pegs = {p->pegs.black, p->pegs.white};
    (void)state;
    printf("%d %d %d %d", p->id, p->length, p->guesses, p->agents);
    print_cells(" pegs ", &pegs, p->has_pegs);
    print_letter(" failed ", p->failed);
    end_line(p->end);
    return ARENA_CODE_COLOURS;
}

static const char *repeat(const char *text, size_t times) {
    static char repeated[16384];
    for (size_t i = 0; i < times; i++) strcpy(repeated + i * strlen(text), text);
    return repeated;
}

static hunt_action drawing(const hunt_percept *percept, void *state) {
    const int turn = turns++, most = 2147483647, least = -most - 1;
    arena_cell row[161];
    (void)state;
    for (int x = 0; x < 161; x++) row[x].x = x, row[x].y = 0;
    if (turn == 0) {
        const arena_cell cells[] = {{5, 0}, {-3, 1}};
        const double values[] = {3, -0.25, 0.1, NAN, -INFINITY, -0.0, 1e-7, 1e300};
        arena_draw_at(3, -4, 1, 0, false);
        arena_draw_at(0, 0, 0, -1, true);
        arena_draw_mark(cells, 2, ARENA_BLUE);
        arena_draw_path(cells, 2, ARENA_GREEN);
        for (int i = ARENA_RED; i <= ARENA_GREY; i++) arena_draw_mark(cells, 1, (arena_colour)i);
        arena_draw_label(4, -1, "ammo");
        arena_draw_heat(row, values, 8);
        arena_draw_number("a third", 1.0 / 3);
        arena_draw_number("big", 123456789012.0);
    } else if (turn == 1) {
        arena_draw_label(0, 0, "a;b\r\n#T\tS");
        arena_draw_label(0, 0, repeat("\xe5\x90\x8d", 5000));
        arena_draw_label(0, 0, repeat("\xf0\x9f\x98\x80", 33));
        arena_draw_label(0, 0, NULL);
        arena_draw_label(0, 0, " \n");
        arena_draw_number(repeat(";", 40), 1);
        arena_draw_number("nothing", NAN);
        arena_draw_number("too much", INFINITY);
        arena_draw_mark(row, 0, ARENA_RED);
        arena_draw_path(NULL, 3, ARENA_RED);
    } else if (turn == 2) {
        double values[81];
        arena_draw_mark(row, 80, ARENA_RED);
        arena_draw_path(row, 161, ARENA_RED);
        for (int x = 0; x < 81; x++) row[x].x = least, row[x].y = most;
        arena_draw_mark(row, 81, ARENA_RED);
        for (int x = 0; x < 81; x++) row[x].x += x, row[x].y = least, values[x] = -1.2345678901234568e-300;
        arena_draw_heat(row, values, 81);
    } else if (turn == 3 || percept->end.rank) {
        for (int i = 0; i < 33000; i++) arena_draw_label(0, 0, "eighteen letters..");
    }
    return HUNT_WAIT;
}

static void print_whole(double seconds, int unit) {
    if (seconds >= ARENA_FOREVER) printf(" infinity");
    else printf(" %d", (int)(seconds / unit + 0.999));
}

static const char *tell_time(const char *what) {
    const double left = arena_time_left(), bank = arena_clock().bank, start = arena_seconds();
    while (arena_seconds() < start + 0.002) continue;
    const arena_times now = arena_clock();
    printf("%s:", what);
    print_whole(now.left, 100), print_whole(now.limit, 1), print_whole(now.bank, 100);
    puts(now.left + now.bank < left + bank ? " falling" : " still");
    return "a";
}

static const char *timed(int count) {
    char what[16];
    snprintf(what, sizeof what, "%d", count);
    next_direction();
    return tell_time(what);
}

static const char *plain(const char *const *lines, int count, void *state) {
    const char *answer = timed(count);
    (void)state;
    /* The lines outlast a question. */
    return lines[count - 1][0] == '#' ? answer : "lost";
}

static const char *described(const arena_turn *turn, void *state) {
    (void)state;
    return timed(turn->step_count);
}

static void finish(const arena_turn *turn, void *state) {
    (void)state;
    printf("end %d,%d\n", turn->end.rank, (int)turn->end.score);
}

int main(int argc, char **argv) {
    const char *part = getenv("PART");
    arena_draw_label(0, 0, "unconnected");
    if (!part) return 2;
    if (strcmp(part, "snake") == 0) return arena_run_snake(argc, argv, "", snake, NULL);
    if (strcmp(part, "wumpus") == 0) return arena_run_wumpus(argc, argv, "", wumpus, NULL);
    if (strcmp(part, "mastermind") == 0) return arena_run_mastermind(argc, argv, "", mastermind, NULL);
    if (strcmp(part, "drawing") == 0) return hunt_run(argc, argv, "", drawing, NULL);
    if (strcmp(part, "time") != 0) return arena_run_described(argc, argv, "", described, finish, NULL);
    tell_time("unconnected");
    arena_run(argc, argv, "", plain, NULL);
    tell_time("unconnected");
    return 0;
}
