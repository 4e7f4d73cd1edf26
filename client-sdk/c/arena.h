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
    int length = snprintf(line, sizeof line, "#%c %.300s", tag, text) + 1;
    if (tag == 'T') length += snprintf(line + length, 3, "#E") + 1;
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

/* Plays one match of any game, and returns 0. With an empty name, the arena picks one.
 *
 * The server is the one in the arguments ([HOST] [PORT], or --host and --port), else in ARENA_HOST
 * and ARENA_PORT, else the default one on this machine. Other arguments are the agent's own, and
 * all are when the arena launches it. The password is ARENA_PASSWORD. */
static inline int arena_run(int argc, char **argv, const char *name, arena_answer answer,
                            void *state) {
    arena_socket_ server = arena_connect_(argc, argv);
    arena_buffer_ buffer = {NULL, 0, 0};
    const char **lines = NULL;
    const char *password = arena_variable_("ARENA_PASSWORD", NULL);
    if (password) arena_send_(server, 'W', password);
    if (*name) arena_send_(server, 'N', name);
    for (bool last = false; !last;) {
        int count;
        size_t size = arena_receive_(server, &buffer, &count);
        char *next = buffer.bytes;
        lines = (const char **)arena_resize_((void *)lines, sizeof *lines * (size_t)(count + 1));
        for (int i = 0; i < count; i++) {
            char *line = next;
            next += strlen(line) + 1;
            line[strcspn(line, ";")] = '\0';
            if (strncmp(line, "#X", 2) == 0) arena_quit_("the server refused this agent:", line + 2);
            if (strncmp(line, "#G", 2) == 0) last = true;
            lines[i] = line;
        }
        const char *action = answer(lines, count, state);
        /* The arena files what was printed under the turn that is answered next. */
        fflush(stdout);
        if (!last) arena_send_(server, 'T', action);
        buffer.length -= size;
        memmove(buffer.bytes, buffer.bytes + size, buffer.length);
    }
    free((void *)lines);
    free(buffer.bytes);
    arena_close_(server);
    return 0;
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

#endif
