/* The hunt-arena kit for C99 and C++. Copy this file next to your agent, and include it first.
 *
 *     #include "arena.h"
 *
 *     static hunt_action act(const hunt_percept *percept, void *state) {
 *         return percept->ahead[0] == HUNT_WALL ? HUNT_TURN_RIGHT : HUNT_FORWARD;
 *     }
 *
 *     int main(int argc, char **argv) { return hunt_run(argc, argv, "", act, NULL); }
 *
 * A cell is one character, as in PROTOCOL.txt: a constant below, or an agent's digit.
 *
 * For the other games, start at arena_run_snake, arena_run_wumpus or arena_run_mastermind, and for a
 * described game, such as tic-tac-toe, at arena_run_described. In every game, the arena_draw
 * functions show what you believe, and arena_time_left says how long you may think.
 */
#ifndef ARENA_H
#define ARENA_H

#ifdef _WIN32
#include <winsock2.h>
#include <ws2tcpip.h>
typedef SOCKET arena_socket_;
#ifdef __GNUC__
/* MinGW would need -lws2_32, and a Makefile with that fails on every other system. So the kit
 * loads the library itself. */
static inline void (*arena_winsock_(const char *name))(void) {
    static HMODULE library;
    if (!library) library = LoadLibraryA("ws2_32.dll");
    return (void (*)(void))GetProcAddress(library, name);
}
#define arena_net_(function) ((__typeof__(&function))arena_winsock_(#function))
#else
#pragma comment(lib, "ws2_32")
#define arena_net_(function) function
#endif
#define arena_close_ arena_net_(closesocket)
#else
#if defined(__STRICT_ANSI__) && !defined(_POSIX_C_SOURCE) && !defined(__APPLE__)
#define _POSIX_C_SOURCE 200809L
#endif
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>
typedef int arena_socket_;
#define arena_net_(function) function
#define arena_close_ close
#endif

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* ---- Any game ---- */

/* Turns the lines of a message into the text after #T. The lines last until it returns. */
typedef const char *(*arena_answer)(const char *const *lines, int count, void *state);

static inline void arena_quit_(const char *what, const char *detail) {
    fprintf(stderr, "%s%s\n", what, detail);
    exit(1);
}

static inline const char *arena_variable_(const char *name, const char *otherwise) {
    const char *value = getenv(name);
    return value && *value ? value : otherwise;
}

/* The seed that the arena gave this agent, or else the time. */
static inline unsigned arena_seed(void) {
    const char *given = arena_variable_("ARENA_AGENT_SEED", NULL);
    return given ? (unsigned)strtoul(given, NULL, 10) : (unsigned)time(NULL);
}

static inline bool arena_only_(const char *word, const char *characters) {
    return word[strspn(word, characters)] == '\0';
}

static inline bool arena_is_option_(const char *word) {
    const size_t dashes = strspn(word, "-");
    const int letter = word[dashes] | ('a' - 'A');
    return (dashes == 1 || dashes == 2) && letter >= 'a' && letter <= 'z' && !strchr(word, '=');
}

static inline bool arena_is_address_(const char *word) {
    int end = 0;
    (void)sscanf(word, "%*[0-9].%*[0-9].%*[0-9].%*[0-9]%n", &end);
    return strcmp(word, "localhost") == 0 || (end > 0 && word[end] == '\0') ||
           (strstr(word, "::") && arena_only_(word, "0123456789abcdef:"));
}

static inline bool arena_may_be_host_(const char *word) {
    if (strspn(word, "-.") || arena_only_(word, "0123456789.e-") || strpbrk(word, "/\\=, ")) {
        return false;
    }
    FILE *file = strchr(word, '.') ? fopen(word, "rb") : NULL;
    if (!file) return true;
    fclose(file);
    return false;
}

/* Each candidate is kept under how sure it is, and the surest wins. */
static inline const char *arena_surest_(const char *const candidates[4]) {
    int index = 3;
    while (!candidates[index]) index--;
    return candidates[index];
}

static inline void arena_find_server_(int argc, char **argv, const char **host, const char **port) {
    const char *hosts[4] = {arena_variable_("ARENA_HOST", "127.0.0.1"), NULL, NULL, NULL};
    const char *ports[4] = {arena_variable_("ARENA_PORT", "4868"), NULL, NULL, NULL};
    /* A person may have set one or two of these, but the arena sets them all. */
    const bool launched = arena_variable_("ARENA_HOST", NULL) && arena_variable_("ARENA_PORT", NULL) &&
                          arena_variable_("ARENA_AGENT_SEED", NULL) && arena_variable_("ARENA_GAME", NULL);
    for (int i = 1; i < argc && !launched; i++) {
        const char *before = i > 1 ? argv[i - 1] : "", *word = argv[i];
        if (strncmp(word, "--host=", 7) == 0) before = "--host", word += 7;
        else if (strncmp(word, "--port=", 7) == 0) before = "--port", word += 7;
        const bool is_value = arena_is_option_(before);
        const long number = strlen(word) <= 5 && arena_only_(word, "0123456789") ? atol(word) : 0;
        const bool is_port = number > 0 && number < 65536;
        if (strcmp(before, "--host") == 0) hosts[3] = word;
        else if (strcmp(before, "--port") == 0) ports[3] = is_port ? word : "0";
        else if (arena_is_address_(word)) hosts[2] = word;
        else if (is_port && strcmp(before, arena_surest_(hosts)) == 0) ports[2] = word;
        else if (is_port && number >= 1024 && !is_value) ports[1] = word;
        else if (!is_value && arena_may_be_host_(word)) hosts[1] = word;
    }
    *host = arena_surest_(hosts), *port = arena_surest_(ports);
}

static inline arena_socket_ arena_connect_(int argc, char **argv) {
    const char *host, *port;
    struct addrinfo wanted, *found = NULL;
#ifdef _WIN32
    WSADATA unused;
    arena_net_(WSAStartup)(MAKEWORD(2, 2), &unused);
#else
    signal(SIGPIPE, SIG_IGN);
#endif
    arena_find_server_(argc, argv, &host, &port);
    memset(&wanted, 0, sizeof wanted);
    wanted.ai_socktype = SOCK_STREAM;
    if (arena_net_(getaddrinfo)(host, port, &wanted, &found) != 0) found = NULL;
    for (const struct addrinfo *address = found; address; address = address->ai_next) {
        const int on = 1;
        arena_socket_ server = arena_net_(socket)(address->ai_family, SOCK_STREAM, 0);
        if (arena_net_(connect)(server, address->ai_addr, address->ai_addrlen) == 0) {
            arena_net_(setsockopt)(server, IPPROTO_TCP, TCP_NODELAY, (const char *)&on, sizeof on);
            arena_net_(freeaddrinfo)(found);
            return server;
        }
        arena_close_(server);
    }
    fprintf(stderr, "cannot connect to %s:%s. Start `arena serve --clients N` first\n", host, port);
    exit(1);
}

/* A failure to send shows when the next message does not come. */
static inline void arena_send_(arena_socket_ server, char tag, const char *text) {
    char line[320];
    const int length = snprintf(line, sizeof line, "#%c %.300s", tag, text) + 1;
    (void)arena_net_(send)(server, line, length, 0);
}

static inline void *arena_resize_(void *memory, size_t size) {
    void *resized = realloc(memory, size);
    if (!resized) arena_quit_("out of memory", "");
    return resized;
}

typedef struct {
    char *bytes;
    size_t length, capacity;
} arena_buffer_;

/* Reads until a whole message has come. Returns its size, and counts its lines before #E. */
static inline size_t arena_receive_(arena_socket_ server, arena_buffer_ *buffer, int *count) {
    size_t line = 0;
    *count = 0;
    for (size_t at = 0;; at++) {
        if (at == buffer->length) {
            if (at == buffer->capacity) {
                buffer->capacity = 2 * buffer->capacity + 4096;
                buffer->bytes = (char *)arena_resize_(buffer->bytes, buffer->capacity);
            }
            long got = (long)arena_net_(recv)(server, buffer->bytes + at, buffer->capacity - at, 0);
            if (got <= 0) arena_quit_("the connection ended before the match did", "");
            buffer->length += (size_t)got;
        }
        if (buffer->bytes[at] != '\0') continue;
        if (strncmp(buffer->bytes + line, "#E", 2) == 0) return at + 1;
        line = at + 1;
        ++*count;
    }
}

static inline void arena_append_(arena_buffer_ *buffer, const char *bytes, size_t size) {
    if (buffer->length + size >= buffer->capacity) {
        buffer->capacity = 2 * (buffer->length + size) + 64;
        buffer->bytes = (char *)arena_resize_(buffer->bytes, buffer->capacity);
    }
    memcpy(buffer->bytes + buffer->length, bytes, size);
    buffer->length += size;
}

static inline void arena_consume_(arena_buffer_ *buffer, size_t size) {
    buffer->length -= size;
    memmove(buffer->bytes, buffer->bytes + size, buffer->length);
}

/* Ends the first term of the text with a NUL and returns it. The text goes on after it. */
static inline const char *arena_field_(char **text) {
    char *start = *text + strspn(*text, " \t"), *at = start;
    for (int depth = 0; *at && *at != ';' && (depth > 0 || (*at != ' ' && *at != '\t')); at++) {
        depth += (*at == '(') - (*at == ')');
    }
    *text = *at && *at != ';' ? at + 1 : at;
    *at = '\0';
    return start;
}

#define ARENA_FOREVER 1e18

/* strtod and %f would follow the locale, which may want a comma. */
static inline double arena_read_number_(const char *text) {
    double digits = 0, scale = 1;
    const char *point = strchr(text, '.');
    if (strcmp(text, "infinity") == 0) return ARENA_FOREVER;
    for (; *text; text++) {
        if (text != point) digits = 10 * digits + (*text - '0');
        if (point && text > point) scale *= 10;
    }
    return digits / scale;
}

/* Seconds on this machine's clock, to time a search. clock() leaves out the wait for a reply. */
static inline double arena_seconds(void) {
#ifdef _WIN32
    return (double)clock() / CLOCKS_PER_SEC;
#else
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
#endif
}

/* Your times, in seconds. The first two are ARENA_FOREVER if you have no limit. */
typedef struct {
    double left;  /* for this answer, before the bank is used */
    double limit; /* for each turn */
    double bank;  /* what is left of it */
} arena_times;

/* Keeps the replies to questions apart from the messages that come between them. */
typedef struct arena_wire_ {
    arena_socket_ server;
    arena_buffer_ incoming, outgoing, drawing;
    arena_buffer_ news; /* the messages that the agent has not seen */
    int news_lines;
    bool over, is_answer_due, is_told;
    arena_times told; /* in this turn */
    double asked_at;
} arena_wire_;

/* All the files of an agent that include this one share it. */
#ifdef __cplusplus
extern "C" {
#endif
extern arena_wire_ *arena_current_;
#if defined(_WIN32) || defined(__CYGWIN__)
__declspec(selectany)
#else
__attribute__((weak))
#endif
arena_wire_ *arena_current_ = NULL;
#ifdef __cplusplus
}
#endif

static inline void arena_join_(arena_wire_ *wire, int argc, char **argv, const char *name) {
    const char *password = arena_variable_("ARENA_PASSWORD", NULL);
    memset(wire, 0, sizeof *wire);
    wire->server = arena_connect_(argc, argv);
    if (password) arena_send_(wire->server, 'W', password);
    if (*name) arena_send_(wire->server, 'N', name);
    arena_current_ = wire;
}

static inline void arena_leave_(arena_wire_ *wire) {
    arena_current_ = NULL;
    free(wire->incoming.bytes), free(wire->outgoing.bytes);
    free(wire->drawing.bytes), free(wire->news.bytes);
    arena_close_(wire->server);
}

static inline void arena_write_(arena_wire_ *wire, const char *word, const char *more) {
    arena_append_(&wire->outgoing, word, strlen(word));
    arena_append_(&wire->outgoing, more, strlen(more));
}

/* Ends what has been written with a NUL, and sends it. A failure shows in the next read. */
static inline void arena_flush_(arena_wire_ *wire) {
    arena_append_(&wire->outgoing, "", 1);
    for (size_t at = 0; at < wire->outgoing.length && !wire->over;) {
        const size_t rest = wire->outgoing.length - at;
        const long sent = (long)arena_net_(send)(wire->server, wire->outgoing.bytes + at, rest, 0);
        if (sent <= 0) break;
        at += (size_t)sent;
    }
    wire->outgoing.length = 0;
}

static inline bool arena_has_input_(const arena_wire_ *wire) {
    if (wire->incoming.length > 0) return true;
#ifdef _WIN32
    u_long waiting = 0;
    return arena_net_(ioctlsocket)(wire->server, FIONREAD, &waiting) == 0 && waiting > 0;
#else
    char byte;
    return recv(wire->server, &byte, 1, MSG_PEEK | MSG_DONTWAIT) > 0;
#endif
}

/* Returns the size of a reply, which is then at the start of incoming. Or keeps a message, and
 * returns 0. */
static inline size_t arena_listen_(arena_wire_ *wire, int *count) {
    const size_t size = arena_receive_(wire->server, &wire->incoming, count);
    const char *bytes = wire->incoming.bytes;
    if (strncmp(bytes, "#A", 2) == 0) return size;
    for (const char *line = bytes; line < bytes + size; line += strlen(line) + 1) {
        if (strncmp(line, "#X", 2) == 0) arena_quit_("the server refused this agent:", line + 2);
        if (strncmp(line, "#G", 2) == 0) wire->over = true;
    }
    arena_append_(&wire->news, bytes, size);
    wire->news_lines += *count + 1;
    arena_consume_(&wire->incoming, size);
    return 0;
}

/* Sends the question that has been written. Returns the size of its reply, which is then at the
 * start of incoming, or 0 if the match is over. */
static inline size_t arena_reply_(arena_wire_ *wire, int *count) {
    size_t size = 0;
    arena_flush_(wire);
    while (!size && !wire->over) size = arena_listen_(wire, count);
    return size;
}

static inline void arena_answer_(arena_wire_ *wire, const char *answer, size_t length) {
    /* The arena files what was printed under the turn that is answered next. */
    fflush(stdout);
    if (wire->drawing.length) arena_append_(&wire->outgoing, wire->drawing.bytes, wire->drawing.length);
    wire->drawing.length = 0, wire->is_answer_due = wire->is_told = false;
    arena_append_(&wire->outgoing, "#T ", 3);
    arena_append_(&wire->outgoing, answer, length);
    arena_append_(&wire->outgoing, "\0#E", 3);
    arena_flush_(wire);
}

/* Waits for a message, moves it into a buffer, and returns the number of its lines before #E. */
static inline int arena_take_message_(arena_wire_ *wire, arena_buffer_ *message) {
    int count = 0;
    while (!wire->news_lines) arena_consume_(&wire->incoming, arena_listen_(wire, &count));
    const size_t size = arena_receive_(wire->server, &wire->news, &count);
    message->length = 0;
    arena_append_(message, wire->news.bytes, size);
    arena_consume_(&wire->news, size);
    wire->news_lines -= count + 1, wire->is_answer_due = true;
    return count;
}

/* Plays one match of any game, and returns 0. With an empty name, the arena picks one.
 *
 * The server is the one in the arguments ([HOST] [PORT], or --host and --port), else in ARENA_HOST
 * and ARENA_PORT, else the default one on this machine. Other arguments are the agent's own, and
 * all are when the arena launches it. The password is ARENA_PASSWORD. */
static inline int arena_run(int argc, char **argv, const char *name, arena_answer answer,
                            void *state) {
    arena_wire_ wire;
    arena_buffer_ message = {NULL, 0, 0};
    const char **lines = NULL;
    arena_join_(&wire, argc, argv, name);
    do {
        const int count = arena_take_message_(&wire, &message);
        const bool last = wire.over && !wire.news_lines;
        char *next = message.bytes;
        lines = (const char **)arena_resize_((void *)lines, sizeof *lines * (size_t)(count + 1));
        for (int i = 0; i < count; i++) {
            char *line = next;
            next += strlen(line) + 1;
            line[strcspn(line, ";")] = '\0';
            lines[i] = line;
        }
        const char *action = answer(lines, count, state);
        if (last || !action) action = "?";
        arena_answer_(&wire, action, strlen(action) < 300 ? strlen(action) : 300);
    } while (!wire.over || wire.news_lines);
    free((void *)lines);
    free(message.bytes);
    arena_leave_(&wire);
    return 0;
}

/* Quits unless these lines are a first message of that game. */
static inline void arena_expect_(const char *game, const char *flag, const char *const *lines, int count) {
    static const char *const signs[][2] = {{"#O", "a described game"}, {"#F", "HUNT"}, {"#a", "Wumpus"},
                                           {"#s", "Snake"}, {"#v", "Snake"}, {"#I", "MasterMind"}};
    for (size_t sign = 0; sign < sizeof signs / sizeof *signs; sign++) {
        for (int i = 0; i < count; i++) {
            if (strncmp(lines[i], signs[sign][0], 2) != 0) continue;
            if (strcmp(game, signs[sign][1]) == 0) return;
            fprintf(stderr, "this agent is for %s, but this match is %s: add `--game %s` to the command, ",
                    game, signs[sign][1], flag);
            arena_quit_("or start another agent with `arena new c DIR --game GAME`", "");
        }
    }
}

/* ---- Time ----
 *
 * Use the time, and draw, only on the thread that the kit calls your agent on. */

static inline double arena_read_millis_(char **text) {
    const double millis = arena_read_number_(arena_field_(text));
    return millis >= ARENA_FOREVER ? ARENA_FOREVER : millis / 1000;
}

static inline void arena_ask_time_(arena_wire_ *wire) {
    int count = 0;
    wire->is_told = true, wire->asked_at = arena_seconds();
    wire->told.left = wire->told.limit = ARENA_FOREVER, wire->told.bank = 0;
    arena_write_(wire, "#Q time", "");
    const size_t size = arena_reply_(wire, &count);
    if (!size) return;
    char *text = wire->incoming.bytes + 2;
    if (strcmp(arena_field_(&text), "time") == 0) {
        wire->told.left = arena_read_millis_(&text);
        wire->told.limit = arena_read_millis_(&text);
        wire->told.bank = arena_read_millis_(&text);
    }
    arena_consume_(&wire->incoming, size);
}

/* Your times now. Only the first call in a turn asks the arena. All are 0 when no answer is due, as
 * at the last message. With no connection there is no limit. */
static inline arena_times arena_clock(void) {
    arena_wire_ *wire = arena_current_;
    const arena_times unlimited = {ARENA_FOREVER, ARENA_FOREVER, 0}, stopped = {0, 0, 0};
    if (!wire) return unlimited;
    if (wire->is_answer_due && !wire->is_told) arena_ask_time_(wire);
    if (!wire->is_answer_due || wire->over) return stopped;
    arena_times now = wire->told;
    if (now.left < ARENA_FOREVER) now.left -= arena_seconds() - wire->asked_at;
    if (now.left < 0) now.bank += now.left, now.left = 0;
    if (now.bank < 0) now.bank = 0;
    return now;
}

/* The seconds left for this answer, as in arena_clock. A search may call it often. */
static inline double arena_time_left(void) { return arena_clock().left; }

/* ---- Drawing ----
 *
 * What you draw goes with your next answer, and the viewers show it beside that answer. NULL, NaN
 * and infinity are left out. */

/* A cell of a drawing or of Snake, or a room of Wumpus. */
typedef struct {
    int x, y;
} arena_cell;

typedef enum {
    ARENA_RED, ARENA_ORANGE, ARENA_YELLOW, ARENA_GREEN, ARENA_BLUE, ARENA_PURPLE, ARENA_WHITE, ARENA_GREY
} arena_colour;

enum {
    ARENA_CELLS_IN_A_LINE_ = 80, /* so many of the longest, with their values, fit */
    ARENA_MAX_DRAWING_ = 1 << 20 /* bytes, which is more than the arena keeps */
};

static inline bool arena_can_draw_(void) {
    return arena_current_ && arena_current_->drawing.length < (size_t)ARENA_MAX_DRAWING_;
}

static inline void arena_draw_line_(const char *line) {
    if (arena_can_draw_()) arena_append_(&arena_current_->drawing, line, strlen(line) + 1);
}

/* Writes a finite value with a point, whatever the locale. */
static inline bool arena_write_value_(double value, char text[40]) {
    size_t length = 0;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, 40, "%.*g", digits, value);
        const double read = strtod(text, NULL);
        if (read >= value && read <= value) break;
    }
    if (strpbrk(text, "nN")) return false;
    for (const char *at = strcmp(text, "-0") == 0 ? text + 1 : text; *at; at++) {
        if (strchr("0123456789e+-", *at)) text[length++] = *at;
        else if (length && text[length - 1] != '.') text[length++] = '.';
    }
    text[length] = '\0';
    return true;
}

/* Copies up to 32 characters of UTF-8, so that they cannot end a line. Says whether any show. */
static inline bool arena_write_text_(const char *text, char safe[129]) {
    size_t length = 0;
    for (int letters = 0; text && text[length] && length < 128; length++) {
        const unsigned char byte = (unsigned char)text[length];
        if ((byte & 0xc0) != 0x80 && ++letters > 32) break;
        safe[length] = byte < ' ' || byte == 127 ? ' ' : byte == ';' ? ',' : text[length];
    }
    safe[length] = '\0';
    return !arena_only_(safe, " ");
}

/* Each line of a path starts with the last cell of the one before. */
static inline void arena_draw_cells_(const char *kind, arena_colour colour, const arena_cell *cells,
                                     const double *values, int count) {
    static const char *const names[] = {" red",  " orange", " yellow", " green",
                                        " blue", " purple", " white",  " grey"};
    const char *name = values ? "" : (unsigned)colour < 8 ? names[colour] : " ?";
    char line[ARENA_CELLS_IN_A_LINE_ * 64 + 32], value[40] = "";
    const int head = snprintf(line, sizeof line, "#D %s%s", kind, name);
    int length = head, written = 0;
    for (int i = 0; cells && i < count && arena_can_draw_(); i++) {
        if (values && !arena_write_value_(values[i], value)) continue;
        if (written == ARENA_CELLS_IN_A_LINE_) {
            arena_draw_line_(line);
            length = head, written = 0;
            if (strcmp(kind, "path") == 0) i--;
        }
        length += snprintf(line + length, sizeof line - (size_t)length, " %d %d%s%s", cells[i].x,
                           cells[i].y, values ? " " : "", value);
        written++;
    }
    if (written) arena_draw_line_(line);
}

/* In HUNT, says that you stand at x, y, and that a step forward adds dx, dy. With x to the right, y
 * grows downwards as in a map, unless y_up. */
static inline void arena_draw_at(int x, int y, int dx, int dy, bool y_up) {
    char line[64];
    snprintf(line, sizeof line, "#D at %d %d %d %d%s", x, y, dx, dy, y_up ? " up" : "");
    arena_draw_line_(line);
}

/* Marks these cells. */
static inline void arena_draw_mark(const arena_cell *cells, int count, arena_colour colour) {
    arena_draw_cells_("mark", colour, cells, NULL, count);
}

/* Draws a line through these cells, in order. */
static inline void arena_draw_path(const arena_cell *cells, int count, arena_colour colour) {
    arena_draw_cells_("path", colour, cells, NULL, count);
}

/* Writes up to 32 characters at a cell. */
static inline void arena_draw_label(int x, int y, const char *text) {
    char line[192], safe[129];
    if (!arena_write_text_(text, safe)) return;
    snprintf(line, sizeof line, "#D label %d %d %s", x, y, safe);
    arena_draw_line_(line);
}

/* Shades cells[i] by values[i]. */
static inline void arena_draw_heat(const arena_cell *cells, const double *values, int count) {
    if (values) arena_draw_cells_("heat", ARENA_RED, cells, values, count);
}

/* Reports a number, which the page plots over the match. */
static inline void arena_draw_number(const char *name, double value) {
    char line[192], safe[129], number[40];
    if (!arena_write_text_(name, safe) || !arena_write_value_(value, number)) return;
    snprintf(line, sizeof line, "#D number %s %s", number, safe);
    arena_draw_line_(line);
}

/* ---- HUNT ---- */

#define HUNT_EMPTY ' '
#define HUNT_WALL 'x'
/* The letters of the items, in the order of the actions that use them. */
#define HUNT_ITEMS "HAaVMRTC"

typedef enum {
    HUNT_WAIT, HUNT_FORWARD, HUNT_TURN_LEFT, HUNT_TURN_RIGHT, HUNT_STEP_LEFT, HUNT_STEP_RIGHT,
    HUNT_SHOOT, HUNT_USE_FIRST_AID, HUNT_USE_ARMOR_REPAIR, HUNT_USE_AMMO, HUNT_USE_ACUITY,
    HUNT_USE_MAP, HUNT_USE_RADAR, HUNT_USE_TELEPORT_TRAP, HUNT_USE_CONFUSION_TRAP
} hunt_action;

/* The action that uses the item with this letter, or HUNT_WAIT for any other character. */
static inline hunt_action hunt_use(char item) {
    const char *items = HUNT_ITEMS, *found = item ? strchr(items, item) : NULL;
    return found ? (hunt_action)(HUNT_USE_FIRST_AID + (found - items)) : HUNT_WAIT;
}

enum { HUNT_MAX_KILLS = 512, HUNT_MAX_AGENTS = 256 };

/* Everything in one HUNT message. What the message does not hold is 0. Its strings last until
 * your function returns. */
typedef struct {
    int id;
    struct { int kill_points, death_points, agents, turns; } start; /* first message only */
    const char *ahead; /* from the next cell to the first wall */
    char left, right, ahead_left, ahead_right;
    int health, armor;
    char failed; /* the first letter of the action that failed */
    char trap;   /* T or C, if you just stepped on one */
    bool confused;
    bool died; /* you were just killed, and now stand somewhere new with nothing */
    char picked_up, used;
    /* The nearest agent ahead; distance 1 is the next cell. It faces T (towards you), A, L or R. */
    struct { int id, health, armor, distance; char facing; } enemy;
    /* North up, without agents. You stand on rows[y][x]. */
    struct { int width, height, x, y; const char **rows; } map;
    struct { int rank; long long score; } end; /* last message only */
    int kill_count, radar_count;
    struct { int killer, victim; } kills[HUNT_MAX_KILLS];
    struct { int forward, left, id; } radar[HUNT_MAX_AGENTS]; /* negative is behind, and right */
} hunt_percept;

typedef hunt_action (*hunt_agent)(const hunt_percept *percept, void *state);

typedef struct {
    hunt_agent agent;
    void *state;
    int row_count;
    const char *rows[1024];
    hunt_percept percept;
} hunt_session_;

static inline void hunt_read_line_(hunt_session_ *session, char tag, const char *body) {
    hunt_percept *p = &session->percept;
    const char cell = *body ? *body : HUNT_EMPTY, letter = body[strspn(body, " \t")];
    long long wide[5];
    int n[5];
    char *rest = (char *)body;
    for (int i = 0; i < 5; i++) n[i] = (int)(wide[i] = strtoll(rest, &rest, 10));
    switch (tag) {
    case 'F': p->ahead = body; break;
    case 'L': p->left = cell; break;
    case 'R': p->right = cell; break;
    case 'l': p->ahead_left = cell; break;
    case 'r': p->ahead_right = cell; break;
    case 'H': p->health = n[0]; break;
    case 'A': p->armor = n[0]; break;
    case 'f': p->failed = letter; break;
    case 'T': p->trap = letter; break;
    case 'C': p->confused = true; break;
    case 'P': p->picked_up = letter; break;
    case 'U': p->used = letter; break;
    case 'M': p->map.width = n[0], p->map.height = n[1], p->map.rows = session->rows; break;
    case 'a': p->map.x = n[0], p->map.y = n[1]; break;
    case 'm': if (session->row_count < 1024) session->rows[session->row_count++] = body; break;
    case 'G': p->end.rank = n[0], p->end.score = wide[1]; break;
    case 'I':
        p->id = n[0], p->start.kill_points = n[1], p->start.death_points = n[2];
        p->start.agents = n[3], p->start.turns = n[4];
        break;
    case 'e':
        p->enemy.id = n[0], p->enemy.health = n[1], p->enemy.armor = n[2];
        p->enemy.facing = rest[strspn(rest, " \t")];
        p->enemy.distance = (int)strcspn(p->ahead, "0123456789") + 1;
        break;
    case 'K':
        if (n[1] == p->id) p->died = true;
        if (p->kill_count == HUNT_MAX_KILLS) break;
        p->kills[p->kill_count].killer = n[0], p->kills[p->kill_count].victim = n[1];
        p->kill_count++;
        break;
    case 'o':
        if (p->radar_count == HUNT_MAX_AGENTS) break;
        p->radar[p->radar_count].forward = n[0], p->radar[p->radar_count].left = n[1];
        p->radar[p->radar_count++].id = n[2];
        break;
    default: break;
    }
}

static inline const char *hunt_answer_(const char *const *lines, int count, void *state) {
    static const char *const texts[] = {"N", "F", "l", "r", "L", "R", "S", "U H",
                                        "U A", "U a", "U V", "U M", "U R", "U T", "U C"};
    hunt_session_ *session = (hunt_session_ *)state;
    const int id = session->percept.id;
    memset(&session->percept, 0, sizeof session->percept);
    session->percept.id = id, session->percept.ahead = "x", session->row_count = 0;
    if (!id) arena_expect_("HUNT", "hunt", lines, count);
    for (int i = 0; i < count; i++) {
        if (lines[i][0] == '#' && lines[i][1]) hunt_read_line_(session, lines[i][1], lines[i] + 2);
    }
    const unsigned action = (unsigned)session->agent(&session->percept, session->state);
    return action < sizeof texts / sizeof *texts ? texts[action] : "?";
}

/* Plays one match of HUNT, as arena_run does. The agent is given state with each percept. It also
 * sees the last message; that answer is not sent. */
static inline int hunt_run(int argc, char **argv, const char *name, hunt_agent agent, void *state) {
    hunt_session_ session;
    session.agent = agent, session.state = state, session.percept.id = 0;
    return arena_run(argc, argv, name, hunt_answer_, &session);
}

/* ---- Snake, Wumpus and MasterMind ----
 *
 * What a message does not hold is 0. A percept lasts until your function returns. Your function also
 * sees the last message; that answer is not sent. The server is found as in arena_run. */

/* What an agent does in one turn of Snake or Wumpus. */
typedef enum { ARENA_NORTH, ARENA_EAST, ARENA_SOUTH, ARENA_WEST } arena_direction;

/* In the last message only. */
typedef struct {
    int rank;
    long long score;
} arena_result;

typedef struct {
    int id, length;
    const arena_cell *cells; /* from the head to the tail */
} arena_snake;

/* What you know in one turn of Snake. Cells count from 0 at the top left. */
typedef struct {
    int id, width, height, target_length, agents, turns;
    bool has_vitamin; /* unless no cell is free */
    arena_cell vitamin;
    arena_snake body; /* your own, whose length is 0 once you are out */
    int snake_count;
    const arena_snake *snakes; /* yours among them */
    char failed;               /* the letter of the direction that failed, or ? */
    arena_result end;
} arena_snake_percept;

/* What you know in one turn of Wumpus. The entrance is at 1, 1. */
typedef struct {
    int id, agents, turns;
    arena_cell room;
    bool stench;    /* the Wumpus is in one of the four rooms beside this one */
    bool breeze;    /* so is a pit */
    bool glitter;   /* the treasure is here */
    char failed;    /* the letter of the direction that failed, or ? */
    char killed_by; /* P for a pit, or W for the Wumpus */
    arena_result end;
} arena_wumpus_percept;

#define ARENA_CODE_COLOURS "BALVMP"
enum { ARENA_MAX_CODE_LENGTH = 8 };

/* What you know in one turn of MasterMind. */
typedef struct {
    int id, length, guesses, agents; /* the code's length, and the guesses for the whole match */
    bool has_pegs;                   /* if your last guess was played */
    struct { int black, white; } pegs;
    char failed; /* set if your last answer was late, or not a guess */
    arena_result end;
} arena_mastermind_percept;

typedef arena_direction (*arena_snake_agent)(const arena_snake_percept *percept, void *state);
typedef arena_direction (*arena_wumpus_agent)(const arena_wumpus_percept *percept, void *state);
/* Returns a guess in ARENA_CODE_COLOURS, such as "BLBB", which must outlast the call. */
typedef const char *(*arena_mastermind_agent)(const arena_mastermind_percept *percept, void *state);

static inline bool arena_same_cell(arena_cell a, arena_cell b) { return a.x == b.x && a.y == b.y; }

/* The next cell in a direction. North subtracts 1 from y. */
static inline arena_cell arena_snake_step(arena_cell cell, arena_direction direction) {
    cell.x += (direction == ARENA_EAST) - (direction == ARENA_WEST);
    cell.y += (direction == ARENA_SOUTH) - (direction == ARENA_NORTH);
    return cell;
}

/* The next room in a direction. North adds 1 to y. */
static inline arena_cell arena_wumpus_step(arena_cell room, arena_direction direction) {
    room.x += (direction == ARENA_EAST) - (direction == ARENA_WEST);
    room.y += (direction == ARENA_NORTH) - (direction == ARENA_SOUTH);
    return room;
}

/* Whether a cell is in the grid, and no snake is on it. */
static inline bool arena_snake_is_free(const arena_snake_percept *percept, arena_cell cell) {
    for (int snake = 0; snake < percept->snake_count; snake++) {
        for (int i = 0; i < percept->snakes[snake].length; i++) {
            if (arena_same_cell(percept->snakes[snake].cells[i], cell)) return false;
        }
    }
    return cell.x >= 0 && cell.y >= 0 && cell.x < percept->width && cell.y < percept->height;
}

typedef struct {
    arena_snake_agent snake;
    arena_wumpus_agent wumpus;
    arena_mastermind_agent mastermind;
    void *state;
    int start[6]; /* the numbers of #I */
    char guess[2 * ARENA_MAX_CODE_LENGTH];
} arena_session_;

/* What follows the first such tag, or NULL. */
static inline const char *arena_body_(const char *const *lines, int count, char tag) {
    for (int i = 0; i < count; i++) {
        if (lines[i][0] == '#' && lines[i][1] == tag) return lines[i] + 2;
    }
    return NULL;
}

static inline char arena_letter_(const char *body) { return body ? body[strspn(body, " \t")] : '\0'; }

/* Reads a number and goes on after it. The text becomes NULL if there is none. */
static inline int arena_next_int_(const char **text) {
    char *end = NULL;
    const long number = *text ? strtol(*text, &end, 10) : 0;
    *text = end == *text ? NULL : end;
    return (int)number;
}

static inline bool arena_read_pair_(const char *body, int *first, int *second) {
    *first = arena_next_int_(&body);
    *second = arena_next_int_(&body);
    return body != NULL;
}

/* Reads what the three games share. */
static inline const int *arena_read_common_(arena_session_ *session, const char *const *lines, int count,
                                            char *failed, arena_result *end) {
    const char *start = arena_body_(lines, count, 'I'), *last = arena_body_(lines, count, 'G');
    for (int i = 0; start && i < 6; i++) session->start[i] = arena_next_int_(&start);
    *failed = arena_letter_(arena_body_(lines, count, 'f'));
    end->rank = arena_next_int_(&last);
    end->score = last ? atoll(last) : 0;
    return session->start;
}

static inline const char *arena_write_direction_(arena_direction direction) {
    static const char *const letters[] = {"N", "E", "S", "W"};
    return (unsigned)direction < 4 ? letters[direction] : "?";
}

static inline const char *arena_answer_snake_(const char *const *lines, int count, void *state) {
    arena_session_ *session = (arena_session_ *)state;
    arena_snake_percept p;
    size_t room = 1;
    memset(&p, 0, sizeof p);
    if (!session->start[0]) arena_expect_("Snake", "snake", lines, count);
    const int *n = arena_read_common_(session, lines, count, &p.failed, &p.end);
    p.id = n[0], p.width = n[1], p.height = n[2], p.target_length = n[3], p.agents = n[4], p.turns = n[5];
    p.has_vitamin = arena_read_pair_(arena_body_(lines, count, 'v'), &p.vitamin.x, &p.vitamin.y);
    for (int i = 0; i < count; i++) room += strlen(lines[i]) / 4;
    arena_snake *snakes = (arena_snake *)arena_resize_(NULL, sizeof *snakes * (size_t)(count + 1));
    arena_cell *cells = (arena_cell *)arena_resize_(NULL, sizeof *cells * room), *end = cells;
    for (int i = 0; i < count; i++) {
        const char *text = arena_body_(lines + i, 1, 's');
        if (!text) continue;
        arena_snake *snake = &snakes[p.snake_count++];
        snake->id = arena_next_int_(&text), snake->cells = end;
        while (text && end < cells + room) {
            end->x = arena_next_int_(&text);
            end->y = arena_next_int_(&text);
            if (text) end++;
        }
        snake->length = (int)(end - snake->cells);
        if (snake->id == p.id) p.body = *snake;
    }
    p.snakes = snakes;
    const arena_direction direction = session->snake(&p, session->state);
    free(snakes), free(cells);
    return arena_write_direction_(direction);
}

static inline const char *arena_answer_wumpus_(const char *const *lines, int count, void *state) {
    arena_session_ *session = (arena_session_ *)state;
    arena_wumpus_percept p;
    if (!session->start[0]) arena_expect_("Wumpus", "wumpus", lines, count);
    const int *n = arena_read_common_(session, lines, count, &p.failed, &p.end);
    p.id = n[0], p.agents = n[1], p.turns = n[2];
    arena_read_pair_(arena_body_(lines, count, 'a'), &p.room.x, &p.room.y);
    p.stench = arena_body_(lines, count, 's') != NULL;
    p.breeze = arena_body_(lines, count, 'b') != NULL;
    p.glitter = arena_body_(lines, count, 'g') != NULL;
    p.killed_by = arena_letter_(arena_body_(lines, count, 'T'));
    return arena_write_direction_(session->wumpus(&p, session->state));
}

static inline const char *arena_answer_mastermind_(const char *const *lines, int count, void *state) {
    arena_session_ *session = (arena_session_ *)state;
    arena_mastermind_percept p;
    if (!session->start[0]) arena_expect_("MasterMind", "mastermind", lines, count);
    const int *n = arena_read_common_(session, lines, count, &p.failed, &p.end);
    p.id = n[0], p.length = n[1], p.guesses = n[2], p.agents = n[3];
    p.has_pegs = arena_read_pair_(arena_body_(lines, count, 'p'), &p.pegs.black, &p.pegs.white);
    const char *guess = session->mastermind(&p, session->state);
    if (!guess && !p.end.rank) arena_quit_("the agent must return a guess, not NULL", "");
    snprintf(session->guess, sizeof session->guess, "%.15s", guess ? guess : "");
    return session->guess;
}

/* Plays one match of Snake, and returns 0. The agent is given state with each percept. */
static inline int arena_run_snake(int argc, char **argv, const char *name, arena_snake_agent agent,
                                  void *state) {
    arena_session_ session = {agent, NULL, NULL, state, {0}, ""};
    return arena_run(argc, argv, name, arena_answer_snake_, &session);
}

/* The same for Wumpus. */
static inline int arena_run_wumpus(int argc, char **argv, const char *name, arena_wumpus_agent agent,
                                   void *state) {
    arena_session_ session = {NULL, agent, NULL, state, {0}, ""};
    return arena_run(argc, argv, name, arena_answer_wumpus_, &session);
}

/* The same for MasterMind. */
static inline int arena_run_mastermind(int argc, char **argv, const char *name,
                                       arena_mastermind_agent agent, void *state) {
    arena_session_ session = {NULL, NULL, agent, state, {0}, ""};
    return arena_run(argc, argv, name, arena_answer_mastermind_, &session);
}

/* ---- Described games ----
 *
 * Roles, moves, facts and percepts are terms, and a term is its text: "noop" or "(mark 1 2)". What
 * is by role is an array in the order of turn->roles. Times are seconds of the game.
 *
 * The kit owns each turn, state and string that it gives you, and frees it when you answer. */

#define ARENA_NO_SCORE (-1.0)

typedef struct {
    int count;
    const char **items;
} arena_terms;

/* A step that has been played. */
typedef struct {
    int number;
    double time;        /* in real time only */
    const char **moves; /* by role; NULL if it made none, or if that is hidden from you */
    arena_terms percepts;
} arena_step;

/* What you know when it is your move. */
typedef struct {
    int role;          /* your place in roles */
    arena_terms roles; /* "random" is chance */
    bool hidden;       /* then there are no facts */
    int step_count;
    arena_step *steps;    /* since your last turn */
    arena_terms percepts; /* of all those steps */
    arena_terms facts;
    arena_terms legal; /* in real time it may be empty */
    bool real_time;
    double time;
    double *lifetimes;   /* in real time, the time that each fact has left */
    const char *refused; /* your move that was not played, or "?", or NULL */
    const char *error;   /* why your last question got no answer, or NULL */
    struct { int rank; long long score; } end; /* at the end only */
    struct arena_link_ *link_;
} arena_turn;

/* A state that the game could reach. */
typedef struct {
    arena_terms facts;
    bool over;
    arena_terms *legal, *percepts; /* by role */
    double *scores;                /* by role; before the end, it may be ARENA_NO_SCORE */
    double time, *lifetimes;       /* in real time only */
    int number_;
    struct arena_link_ *link_;
} arena_state;

/* How many random games were played, and by role the mean score in them. */
typedef struct {
    int games;
    const double *scores;
} arena_playouts;

/* Returns one of turn->legal, or in real time also arena_move_after or arena_wait_for. */
typedef const char *(*arena_agent)(const arena_turn *turn, void *state);
/* Sees the last message. */
typedef void (*arena_finish)(const arena_turn *turn, void *state);

/* The head of a piece of memory that lasts until the answer. */
typedef struct arena_block_ {
    struct arena_block_ *before, *after;
} arena_block_;

typedef struct arena_link_ {
    arena_wire_ wire;
    arena_block_ blocks;
    arena_turn turn;
} arena_link_;

static inline void *arena_allocate_(arena_link_ *link, size_t size) {
    arena_block_ *block = (arena_block_ *)arena_resize_(NULL, sizeof *block + size);
    block->before = &link->blocks, block->after = link->blocks.after;
    block->before->after = block, block->after->before = block;
    return memset(block + 1, 0, size);
}

static inline void arena_release_(arena_block_ *block) {
    block->before->after = block->after, block->after->before = block->before;
    free(block);
}

/* A line's tag and its first two fields, which may be empty. */
typedef struct {
    char tag;
    const char *first, *second;
} arena_line_;

static inline arena_line_ arena_next_line_(char **text) {
    arena_line_ line = {'\0', "", ""};
    char *rest = *text;
    *text += strlen(rest) + 1;
    if (rest[0] != '#' || !rest[1]) return line;
    line.tag = rest[1], rest += 2;
    line.first = arena_field_(&rest), line.second = arena_field_(&rest);
    return line;
}

static inline const char *arena_write_time_(double seconds, char text[32]) {
    if (seconds >= 1e9) return "infinity";
    const long long micros = seconds > 0 ? (long long)(seconds * 1e6 + 0.5) : 0;
    snprintf(text, 32, "%ld.%06ld", (long)(micros / 1000000), (long)(micros % 1000000));
    return text;
}

/* The place of a term in a list, or -1. */
static inline int arena_find(arena_terms terms, const char *term) {
    for (int i = 0; i < terms.count; i++) {
        if (strcmp(terms.items[i], term) == 0) return i;
    }
    return -1;
}

/* A term taken apart. It is yours to keep, and what does not fit is left out. */
typedef struct {
    int count;
    char items[16][128];
} arena_term_parts;

/* "(at 1 (row 2))" gives "at", "1" and "(row 2)", and "noop" gives "noop". */
static inline arena_term_parts arena_parts(const char *term) {
    arena_term_parts parts;
    size_t length = 0;
    int depth = 0;
    memset(&parts, 0, sizeof parts);
    for (term += *term == '('; *term && parts.count < 16; term++) {
        depth += (*term == '(') - (*term == ')');
        if (depth < 0) break;
        if (depth == 0 && *term == ' ') parts.count += length > 0, length = 0;
        else if (length + 1 < sizeof *parts.items) parts.items[parts.count][length++] = *term;
    }
    parts.count += length > 0;
    return parts;
}

/* In real time, the answer that plays a move this long after your last message. */
static inline const char *arena_move_after(const arena_turn *turn, const char *move, double seconds) {
    char delay[32];
    const size_t size = strlen(move) + 40;
    char *answer = (char *)arena_allocate_(turn->link_, size);
    snprintf(answer, size, "%s after %s", move, arena_write_time_(seconds, delay));
    return answer;
}

/* In real time, the answer that does nothing until something happens, or for this long. */
static inline const char *arena_wait_for(const arena_turn *turn, double seconds) {
    char delay[32], *answer = (char *)arena_allocate_(turn->link_, 40);
    snprintf(answer, 40, "wait %s", arena_write_time_(seconds, delay));
    return answer;
}

/* Adds a term to a list whose items end at *end, where the next list will begin. */
static inline void arena_add_(arena_terms *terms, const char ***end, const char *term) {
    if (terms->count++ == 0) terms->items = *end;
    *(*end)++ = term;
}

/* Reads a reply into one block: the state, its numbers, its lists, their items, and the text. The
 * reply to "play" is read as a state too, with the number of games in place of its own. */
static inline arena_state *arena_read_state_(arena_link_ *link, size_t size, int count) {
    const arena_terms roles = link->turn.roles;
    const size_t each_role = (size_t)roles.count, each_line = (size_t)count;
    const size_t room = sizeof(arena_state) + each_role * (sizeof(double) + 2 * sizeof(arena_terms)) +
                        each_line * (sizeof(double) + sizeof(arena_line_) + sizeof(char *));
    arena_state *state = (arena_state *)arena_allocate_(link, room + size);
    state->link_ = link, state->scores = (double *)(state + 1);
    state->lifetimes = state->scores + each_role;
    state->legal = (arena_terms *)(void *)(state->lifetimes + each_line);
    state->percepts = state->legal + each_role;
    arena_line_ *lines = (arena_line_ *)(state->percepts + each_role);
    const char **end = (const char **)(lines + each_line);
    char *text = (char *)memcpy(end + each_line, link->wire.incoming.bytes, size);
    for (int i = 0; i < count; i++) {
        const arena_line_ line = lines[i] = arena_next_line_(&text);
        if (line.tag == 'A' || line.tag == 'n') state->number_ = atoi(line.first);
        if (line.tag == 'C') state->time = arena_read_number_(line.first);
        if (line.tag == 'D') state->over = true;
        if (line.tag != 'S') continue;
        if (link->turn.real_time) state->lifetimes[state->facts.count] = arena_read_number_(line.second);
        arena_add_(&state->facts, &end, line.first);
    }
    for (int role = 0; role < roles.count; role++) {
        state->scores[role] = ARENA_NO_SCORE;
        for (const char *tag = "LPV"; *tag; tag++) {
            for (const arena_line_ *line = lines; line < lines + count; line++) {
                if (line->tag != *tag || strcmp(line->first, roles.items[role]) != 0) continue;
                if (*tag == 'V') state->scores[role] = arena_read_number_(line->second);
                else arena_add_((*tag == 'L' ? state->legal : state->percepts) + role, &end, line->second);
            }
        }
    }
    return state;
}

/* Sends the question that has been written, and waits for its reply. */
static inline arena_state *arena_ask_(arena_link_ *link) {
    arena_state *state = NULL;
    int count = 0;
    const size_t size = arena_reply_(&link->wire, &count);
    link->turn.error = size ? NULL : "the match is over";
    if (!size) return NULL;
    const char *first = link->wire.incoming.bytes + 2 + strspn(link->wire.incoming.bytes + 2, " \t");
    if (strncmp(first, "error", 5) == 0) {
        const char *reason = first + 5 + strspn(first + 5, " \t");
        link->turn.error = strcpy((char *)arena_allocate_(link, strlen(reason) + 1), reason);
    } else if (strncmp(first, "none", 4) != 0) {
        state = arena_read_state_(link, size, count);
    }
    arena_consume_(&link->wire.incoming, size);
    return state;
}

/* The present state, to look ahead from. With hidden information, each call draws a state that
 * agrees with what you know, and gives NULL if the arena finds none.
 *
 * Any question gives NULL and sets turn->error if it was wrong, the settings forbid it, or the
 * match is over. A question about a NULL state gives NULL again, so one test serves a chain. */
static inline const arena_state *arena_now(const arena_turn *turn) {
    arena_write_(&turn->link_->wire, "#Q now", "");
    return arena_ask_(turn->link_);
}

static inline const arena_state *arena_follow_(const arena_state *state, const char *const *moves,
                                               int mover, const char *move, const char *delay) {
    if (!state) return NULL;
    arena_link_ *link = state->link_;
    char number[16];
    snprintf(number, sizeof number, "%d", state->number_);
    arena_write_(&link->wire, "#Q next ", number);
    for (int role = 0; role < link->turn.roles.count; role++) {
        const char *made = moves ? moves[role] : role == mover ? move : NULL;
        if (!made) continue;
        arena_write_(&link->wire, " ", link->turn.roles.items[role]);
        arena_write_(&link->wire, " ", made);
    }
    if (delay) arena_write_(&link->wire, " after ", delay);
    return arena_ask_(link);
}

/* The state after one role's move. The others play at random, or in real time do nothing. */
static inline const arena_state *arena_next(const arena_state *state, int role, const char *move) {
    return arena_follow_(state, NULL, role, move, NULL);
}

/* The same for moves by role. One may be NULL, and so may the array. In real time, with no move,
 * the game goes on to its next event. */
static inline const arena_state *arena_next_joint(const arena_state *state, const char *const *moves) {
    return arena_follow_(state, moves, -1, NULL, NULL);
}

/* In real time, the state after this many seconds and then these moves. */
static inline const arena_state *arena_next_after(const arena_state *state, const char *const *moves,
                                                  double seconds) {
    char delay[32];
    return arena_follow_(state, moves, -1, NULL, arena_write_time_(seconds, delay));
}

/* Plays up to this many random games from a state: as many as fit into about 20 ms. Without a
 * reply, the result has 0 games and no scores. */
static inline arena_playouts arena_play(const arena_state *state, int games) {
    arena_playouts result = {0, NULL};
    char numbers[32];
    if (!state) return result;
    snprintf(numbers, sizeof numbers, "%d %d", state->number_, games);
    arena_write_(&state->link_->wire, "#Q play ", numbers);
    const arena_state *reply = arena_ask_(state->link_);
    if (reply) result.games = reply->number_, result.scores = reply->scores;
    return result;
}

/* Frees a state and its strings before the answer does. A long search needs that. */
static inline void arena_free_state(const arena_state *state) {
    if (state) arena_release_((arena_block_ *)(void *)state - 1);
}

static inline void arena_add_role_(arena_terms *roles, const char *role) {
    const size_t size = sizeof *roles->items * (size_t)(roles->count + 1);
    roles->items = (const char **)arena_resize_((void *)roles->items, size);
    roles->items[roles->count++] = strcpy((char *)arena_resize_(NULL, strlen(role) + 1), role);
}

/* Waits for a message, and makes one turn of all that have come. */
static inline void arena_read_turn_(arena_link_ *link) {
    arena_turn *turn = &link->turn;
    while (!link->wire.news_lines || (!link->wire.over && arena_has_input_(&link->wire))) {
        int count;
        const size_t unasked = arena_listen_(&link->wire, &count);
        arena_consume_(&link->wire.incoming, unasked);
    }
    const size_t lines = (size_t)link->wire.news_lines, list = lines * sizeof(char *);
    arena_buffer_ *news = &link->wire.news;
    char *text = (char *)memcpy(arena_allocate_(link, news->length), news->bytes, news->length);
    news->length = 0, link->wire.news_lines = 0;
    turn->steps = (arena_step *)arena_allocate_(link, lines * sizeof(arena_step));
    turn->lifetimes = (double *)arena_allocate_(link, lines * sizeof(double));
    turn->percepts.items = (const char **)arena_allocate_(link, list);
    turn->facts.items = (const char **)arena_allocate_(link, list);
    turn->legal.items = (const char **)arena_allocate_(link, list);
    turn->step_count = turn->percepts.count = turn->facts.count = turn->legal.count = 0;
    turn->refused = turn->error = NULL;
    arena_step *step = NULL;
    const char *role = NULL;
    for (size_t i = 1; i < lines; i++) {
        const arena_line_ line = arena_next_line_(&text);
        switch (line.tag) {
        case 'R': role = line.first; break;
        case 'O': arena_add_role_(&turn->roles, line.first); break;
        case 'H': turn->hidden = true; break;
        case 'f': turn->refused = line.first; break;
        case 'C': turn->real_time = true, turn->time = arena_read_number_(line.first); break;
        case 'L': turn->legal.items[turn->legal.count++] = line.first; break;
        case 'G': turn->end.rank = atoi(line.first), turn->end.score = atoll(line.second); break;
        case 'E': turn->facts.count = turn->legal.count = 0; break; /* a newer message follows */
        case 'S':
            if (turn->real_time) turn->lifetimes[turn->facts.count] = arena_read_number_(line.second);
            turn->facts.items[turn->facts.count++] = line.first;
            break;
        case 't':
            step = &turn->steps[turn->step_count++];
            step->number = atoi(line.first), step->time = arena_read_number_(line.second);
            step->moves = (const char **)arena_allocate_(link, sizeof(char *) * (size_t)turn->roles.count);
            step->percepts.items = turn->percepts.items + turn->percepts.count;
            break;
        case 'M': {
            const int mover = arena_find(turn->roles, line.first);
            if (step && mover >= 0) step->moves[mover] = line.second;
            break;
        }
        case 'P':
            if (step) step->percepts.count++, turn->percepts.items[turn->percepts.count++] = line.first;
            break;
        default: break;
        }
    }
    if (turn->roles.count == 0) {
        arena_quit_("this agent is for a described game, but this match is of another kind, such as HUNT: ",
                    "add `--game GAME` to the command, or set `game` in agent.toml");
    }
    if (role) turn->role = arena_find(turn->roles, role);
}

static inline void arena_end_turn_(arena_link_ *link) {
    for (arena_block_ *block = link->blocks.after, *after; block != &link->blocks; block = after) {
        after = block->after;
        free(block);
    }
    link->blocks.before = link->blocks.after = &link->blocks;
}

/* Plays one match of a described game, and returns 0. The server is found as in arena_run. Only
 * finish, which may be NULL, sees the last message. On the wall clock, the messages that come while
 * the agent thinks are joined into its next turn. */
static inline int arena_run_described(int argc, char **argv, const char *name, arena_agent agent,
                                      arena_finish finish, void *state) {
    arena_link_ link;
    memset(&link, 0, sizeof link);
    arena_join_(&link.wire, argc, argv, name);
    link.turn.link_ = &link, link.blocks.before = link.blocks.after = &link.blocks;
    for (arena_read_turn_(&link); !link.wire.over; arena_read_turn_(&link)) {
        link.wire.is_answer_due = true;
        const char *answer = agent(&link.turn, state);
        if (!answer && !link.wire.over) arena_quit_("the agent must return a move, not NULL", "");
        arena_answer_(&link.wire, answer ? answer : "", answer ? strlen(answer) : 0);
        arena_end_turn_(&link);
    }
    if (finish) finish(&link.turn, state);
    arena_end_turn_(&link);
    for (int i = 0; i < link.turn.roles.count; i++) free((void *)link.turn.roles.items[i]);
    free((void *)link.turn.roles.items);
    arena_leave_(&link.wire);
    return 0;
}

#endif
