"""The hunt-arena kit for Python 3.9 and later. Copy this file next to your agent.

    from arena import WALL, Action, Percept, run

    def act(percept: Percept) -> Action:
        return Action.TURN_RIGHT if percept.ahead[0] == WALL else Action.FORWARD

    run(act)

A cell is one character, as in PROTOCOL.txt: a constant below, or an agent's digit.

For a described game, such as tic-tac-toe, start at run_described.
"""

from __future__ import annotations

import contextlib
import functools
import os
import re
import select
import socket
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

EMPTY, WALL = " ", "x"
FIRST_AID, ARMOR_REPAIR, AMMO, ACUITY = "H", "A", "a", "V"
MAP, RADAR, TELEPORT_TRAP, CONFUSION_TRAP = "M", "R", "T", "C"
ITEMS = "HAaVMRTC"


class Action(Enum):
    """What an agent does in one turn of HUNT."""

    WAIT = "N"
    FORWARD = "F"
    TURN_LEFT = "l"
    TURN_RIGHT = "r"
    STEP_LEFT = "L"
    STEP_RIGHT = "R"
    SHOOT = "S"
    USE_FIRST_AID = "U H"
    USE_ARMOR_REPAIR = "U A"
    USE_AMMO = "U a"
    USE_ACUITY = "U V"
    USE_MAP = "U M"
    USE_RADAR = "U R"
    USE_TELEPORT_TRAP = "U T"
    USE_CONFUSION_TRAP = "U C"

    @staticmethod
    def use(item: str) -> Action:
        """The action that uses the item with this letter."""
        return Action("U " + item)


class Start(NamedTuple):
    """The terms of the match."""

    kill_points: int
    death_points: int
    agents: int
    turns: int


class Kill(NamedTuple):
    """The IDs of a killer and its victim."""

    killer: int
    victim: int


class Enemy(NamedTuple):
    """The nearest agent ahead. It faces T (towards you), A (away), L or R."""

    id: int
    health: int
    armor: int
    facing: str


class Blip(NamedTuple):
    """An agent on the radar. Negative is behind you, and to your right."""

    forward: int
    left: int
    id: int


@dataclass
class Map:
    """The maze, north up, without agents. You stand on rows[y][x]."""

    width: int
    height: int
    x: int = 0
    y: int = 0
    rows: list[str] = field(default_factory=list)


class End(NamedTuple):
    """Your result."""

    rank: int
    score: int


@dataclass
class Percept:
    """Everything in one HUNT message."""

    id: int = 0
    start: Start | None = None  # in the first message only
    ahead: str = WALL  # from the next cell to the first wall
    left: str = EMPTY
    right: str = EMPTY
    ahead_left: str = EMPTY
    ahead_right: str = EMPTY
    health: int = 0
    armor: int = 0
    failed: str | None = None  # the first letter of the action that failed
    trap: str | None = None  # T or C, if you just stepped on one
    confused: bool = False
    kills: list[Kill] = field(default_factory=list)
    picked_up: str | None = None
    used: str | None = None
    enemy: Enemy | None = None
    radar: list[Blip] = field(default_factory=list)
    map: Map | None = None
    end: End | None = None  # in the last message only

    @property
    def enemy_distance(self) -> int | None:
        """How far away the enemy ahead is: 1 for the next cell."""
        return next((n for n, cell in enumerate(self.ahead, 1) if cell.isdigit()), None)

    @property
    def died(self) -> bool:
        """Whether you were just killed, and now stand somewhere new with nothing."""
        return any(kill.victim == self.id for kill in self.kills)


_SIDES = {"#L": "left", "#R": "right", "#l": "ahead_left", "#r": "ahead_right"}
_LETTERS = {"#f": "failed", "#T": "trap", "#P": "picked_up", "#U": "used"}


def parse(lines: list[str], agent_id: int = 0) -> Percept:
    """Reads a HUNT message. Only the first one says what agent_id is."""
    p = Percept(agent_id)
    for line in lines:
        tag, body = line[:2], line[2:]
        words = body.split()
        if tag in _SIDES:
            setattr(p, _SIDES[tag], body[:1] or EMPTY)
        elif tag == "#F":
            p.ahead = body.partition(WALL)[0] + WALL
        elif tag == "#H":
            p.health = int(words[0])
        elif tag == "#A":
            p.armor = int(words[0])
        elif tag in _LETTERS:
            setattr(p, _LETTERS[tag], words[0])
        elif tag == "#m" and p.map:
            p.map.rows.append(body[: p.map.width])
        elif tag == "#C":
            p.confused = True
        elif tag == "#K":
            p.kills.append(Kill(*map(int, words[:2])))
        elif tag == "#e":
            p.enemy = Enemy(int(words[0]), int(words[1]), int(words[2]), words[3])
        elif tag == "#o":
            p.radar.append(Blip(*map(int, words[:3])))
        elif tag == "#M":
            p.map = Map(int(words[0]), int(words[1]))
        elif tag == "#a" and p.map:
            p.map.x, p.map.y = int(words[0]), int(words[1])
        elif tag == "#I":
            p.id, p.start = int(words[0]), Start(*map(int, words[1:5]))
        elif tag == "#G":
            p.end = End(*map(int, words[:2]))
    return p


def run(act: Callable[[Percept], Action], name: str = "") -> None:
    """Plays one match of HUNT. act also sees the last message; that answer is not sent."""
    agent_id = 0

    def answer(lines: list[str]) -> str:
        nonlocal agent_id
        if not agent_id and _names_roles(lines):
            sys.exit(
                "this agent is for HUNT, but this match is a described game: "
                "start an agent for it with `arena new python DIR --game GAME`"
            )
        percept = parse(lines, agent_id)
        agent_id = percept.id
        action = act(percept)
        if percept.end:
            return ""
        if not isinstance(action, Action):
            raise TypeError(f"the agent must return an Action, such as Action.WAIT, not {action!r}")
        return action.value

    run_plain(answer, name)


def run_plain(answer: Callable[[list[str]], str], name: str = "") -> None:
    """Plays one match of any game: answer turns a message's lines into the text after #T.

    The server is the one in the arguments ([HOST] [PORT], or --host and --port), else in
    ARENA_HOST and ARENA_PORT, else the default one on this machine. Other arguments are the
    agent's own, and all are when the arena launches it. The password is ARENA_PASSWORD.
    """
    with _connect(name) as server:
        for lines in _messages(server):
            if lines and lines[0].startswith("#X"):
                sys.exit(f"the server refused this agent:{lines[0][2:]}")
            action = answer(lines)
            if any(line.startswith("#G") for line in lines):
                return
            # The arena files what was printed under the turn that is answered next.
            sys.stdout.flush()
            # A server that has dropped this agent has also sent the last message.
            with contextlib.suppress(ConnectionError):
                server.sendall(f"#T {action}\0#E\0".encode())
    sys.exit("the connection ended before the match did")


def seed() -> int:
    """The seed that the arena gave this agent, or else a random one."""
    return int(os.environ.get("ARENA_AGENT_SEED") or int.from_bytes(os.urandom(4), "big"))


def _names_roles(lines: list[str]) -> bool:
    """Only the first message of a described game does."""
    return any(line.startswith("#O") for line in lines)


def _connect(name: str) -> socket.socket:
    host, port = _find_server()
    try:
        server = socket.create_connection((host, port))
    except OSError as error:
        sys.exit(f"cannot connect to {host}:{port}: {error}. Start `arena serve --clients N` first")
    server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    greeting = [("#W", os.environ.get("ARENA_PASSWORD")), ("#N", name)]
    server.sendall("".join(f"{tag} {text}\0" for tag, text in greeting if text).encode())
    return server


def _find_server() -> tuple[str, int]:
    # Each is kept under how sure it is, and the surest wins.
    hosts = {0: os.environ.get("ARENA_HOST") or "127.0.0.1"}
    ports = {0: int(os.environ.get("ARENA_PORT") or 4868)}
    # A person may have set one or two of these, but the arena sets them all.
    launched = all(os.environ.get(f"ARENA_{n}") for n in ("HOST", "PORT", "AGENT_SEED", "GAME"))
    words = [] if launched else sys.argv[1:]
    for before, word in zip(["", *words], words):
        if word.startswith(("--host=", "--port=")):
            before, word = word.split("=", 1)
        is_value = re.fullmatch(r"--?[A-Za-z][^=]*", before)
        port = int(word) if re.fullmatch(r"[0-9]{1,5}", word) and int(word) < 65536 else 0
        if before == "--host":
            hosts[3] = word
        elif before == "--port":
            ports[3] = port
        elif re.fullmatch(r"localhost|([0-9]+\.){3}[0-9]+|[0-9a-f:]*::[0-9a-f:]*", word):
            hosts[2] = word
        elif port and before == hosts[max(hosts)]:
            ports[2] = port
        elif port >= 1024 and not is_value:
            ports[1] = port
        elif not is_value and _may_be_host(word):
            hosts[1] = word
    return hosts[max(hosts)], ports[max(ports)]


def _may_be_host(word: str) -> bool:
    is_other = re.search(r"^[-.]|^[0-9.e-]*$|[/\\=, ]", word)
    return not is_other and not ("." in word and os.path.exists(word))


def _messages(server: socket.socket) -> Iterator[list[str]]:
    lines: list[str] = []
    rest = ""
    with contextlib.suppress(ConnectionError):
        while chunk := server.recv(65536):
            *whole, rest = (rest + chunk.decode("latin-1")).split("\0")
            for line in whole:
                if line.startswith("#E"):
                    yield lines
                    lines = []
                else:
                    lines.append(line.partition(";")[0])


# ---- Described games ----
#
# Roles, moves, facts and percepts are terms, and a term is its text: "noop" or "(mark 1 2)".
# Times are seconds of the game.

FOREVER = float("inf")


def parts(term: str) -> list[str]:
    """Takes a term apart: "(at 1 (row 2))" gives ["at", "1", "(row 2)"], and "noop" ["noop"]."""
    return list(_fields(term[1:-1] if term.startswith("(") else term))


def move_after(move: str, seconds: float) -> str:
    """In real time, the answer that plays a move this long after your last message."""
    return f"{move} after {_seconds(seconds)}"


def wait_for(seconds: float) -> str:
    """In real time, the answer that does nothing until something happens, or for this long."""
    return f"wait {_seconds(seconds)}"


class LookAheadError(Exception):
    """A question got no answer: it was wrong, the settings forbid it, or the match is over."""


class Step(NamedTuple):
    """A step that has been played. With hidden information, moves has only your own."""

    number: int
    time: float | None  # in real time only
    moves: dict[str, str]  # by role
    percepts: list[str]


class Playouts(NamedTuple):
    """How many random games were played, and each role's mean score in them."""

    games: int
    scores: dict[str, float]


class Turn:
    """What you know when it is your move."""

    def __init__(self, link: _Link, before: Turn | None) -> None:
        self.role: str = before.role if before else ""
        self.roles: list[str] = list(before.roles) if before else []  # "random" is chance
        self.hidden: bool = before.hidden if before else False  # then there are no facts
        self.steps: list[Step] = []  # since your last turn
        self.percepts: list[str] = []  # of all those steps
        self.facts: list[str] = []
        self.legal: list[str] = []  # in real time it may be empty
        self.time: float | None = None  # in real time only
        self.lifetimes: list[float] = []  # in real time, the time that each fact has left
        self.refused: str | None = None  # your move that was not played, or "?"
        self.end: End | None = None  # only in the turn that run_described returns
        self._link = link
        for lines in link.take_messages():
            if not self.roles and not _names_roles(lines):
                sys.exit(
                    "this agent is for a described game, but this match is of another kind, such "
                    "as HUNT: add `--game GAME` to the command, or set `game` in agent.toml"
                )
            self._read(lines)

    def now(self) -> State | None:
        """The present state, to look ahead from.

        With hidden information, each call draws a state that agrees with what you know, and
        gives None if the arena finds none.
        """
        lines = self._link.ask("now", self._link.answers)
        return None if _fields(lines[0])[1] == "none" else State(self, lines)

    def _read(self, lines: list[str]) -> None:
        self.facts, self.lifetimes, self.legal = [], [], []
        timed = any(line.startswith("#C") for line in lines)
        for tag, *w in map(_fields, lines):
            if tag == "#R":
                self.role = w[0]
            elif tag == "#O":
                self.roles.append(w[0])
            elif tag == "#H":
                self.hidden = True
            elif tag == "#f":
                self.refused = w[0]
            elif tag == "#t":
                self.steps.append(Step(int(w[0]), float(w[1]) if timed else None, {}, []))
            elif tag == "#M":
                self.steps[-1].moves[w[0]] = w[1]
            elif tag == "#P":
                self.steps[-1].percepts.append(w[0])
                self.percepts.append(w[0])
            elif tag == "#C":
                self.time = float(w[0])
            elif tag == "#S":
                self.facts.append(w[0])
                if timed:
                    self.lifetimes.append(float(w[1]))
            elif tag == "#L":
                self.legal.append(w[0])
            elif tag == "#G":
                self.end = End(int(w[0]), int(w[1]))


class State:
    """A state that the game could reach. You can look ahead from it until you answer."""

    def __init__(self, turn: Turn, lines: list[str]) -> None:
        self.facts: list[str] = []
        self.over = False
        self.legal: dict[str, list[str]] = {role: [] for role in turn.roles}
        self.percepts: dict[str, list[str]] = {role: [] for role in turn.roles}
        self.scores: dict[str, float] = {}  # before the end, a role may have none
        self.time: float | None = None  # in real time only
        self.lifetimes: list[float] = []  # in real time, the time that each fact has left
        self._turn, self._number, self._answers = turn, _fields(lines[0])[1], turn._link.answers
        for w in map(_fields, lines):
            if w[0] == "#S":
                self.facts.append(w[1])
                if self.time is not None:
                    self.lifetimes.append(float(w[2]))
            elif w[0] == "#L":
                self.legal[w[1]].append(w[2])
            elif w[0] == "#P":
                self.percepts[w[1]].append(w[2])
            elif w[0] == "#V":
                self.scores[w[1]] = float(w[2])
            elif w[0] == "#C":
                self.time = float(w[1])
            elif w[0] == "#D":
                self.over = True

    def next(self, moves: Mapping[str, str] | None = None, after: float | None = None) -> State:
        """The state after these moves, by role. A role that you leave out plays at random.

        In real time it does nothing instead, and `after` seconds pass before the moves. With no
        moves and no delay, the game goes on to its next event.
        """
        words = [f" {role} {move}" for role, move in (moves or {}).items()]
        delay = "" if after is None else f" after {_seconds(after)}"
        return State(self._turn, self._ask(f"next {self._number}{''.join(words)}{delay}"))

    def play(self, games: int) -> Playouts:
        """Plays up to this many random games from here: as many as fit into about 20 ms."""
        lines = [_fields(line) for line in self._ask(f"play {self._number} {games}")]
        played = sum(int(w[1]) for w in lines if w[0] == "#n")
        return Playouts(played, {w[1]: float(w[2]) for w in lines if w[0] == "#V"})

    def _ask(self, question: str) -> list[str]:
        return self._turn._link.ask(question, self._answers)


def run_described(act: Callable[[Turn], str], name: str = "") -> Turn:
    """Plays one match of a described game, and returns its end, which act does not see.

    act returns one of turn.legal, or in real time also move_after(...) or wait_for(...). On the
    wall clock, the messages that come while it thinks are joined into its next turn. The server
    is found as in run_plain.
    """
    with _connect(name) as server:
        link = _Link(server)
        turn = Turn(link, None)
        while not turn.end:
            try:
                link.answer(act(turn))
            except LookAheadError:
                if not link.over:
                    raise
            turn = Turn(link, turn)
        return turn


class _Link:
    """Keeps the replies to questions apart from the messages that come between them."""

    def __init__(self, server: socket.socket) -> None:
        self.server = server
        self.answers = 0
        self.over = False
        self.messages: list[list[str]] = []
        self.replies: list[list[str]] = []
        self.lines: list[str] = []
        self.rest = b""

    def take_messages(self) -> list[list[str]]:
        while not self.messages or not self.over and select.select([self.server], [], [], 0)[0]:
            self.receive()
        messages, self.messages = self.messages, []
        return messages

    def ask(self, question: str, answers: int) -> list[str]:
        if answers != self.answers:
            raise LookAheadError("this state is from an earlier turn: start again from turn.now()")
        self.send(f"#Q {question}\0")
        while not self.replies and not self.over:
            self.receive()
        if not self.replies:
            raise LookAheadError("the match is over")
        lines = self.replies.pop()
        if _fields(lines[0])[1] == "error":
            raise LookAheadError(lines[0].partition("error")[2].strip())
        return lines

    def answer(self, answer: str) -> None:
        if not isinstance(answer, str):
            raise TypeError(f"the agent must return a move, such as turn.legal[0], not {answer!r}")
        # The arena files what was printed under the turn that is answered next.
        sys.stdout.flush()
        self.answers += 1
        self.send(f"#T {answer}\0#E\0")

    def send(self, text: str) -> None:
        # A server that has dropped this agent has also sent the last message.
        if not self.over:
            with contextlib.suppress(ConnectionError):
                self.server.sendall(text.encode())

    def receive(self) -> None:
        chunk = b""
        with contextlib.suppress(ConnectionError):
            chunk = self.server.recv(65536)
        if not chunk:
            sys.exit("the connection ended before the match did")
        whole, _, self.rest = (self.rest + chunk).rpartition(b"\0")
        for line in whole.decode(errors="replace").split("\0"):
            if line.startswith("#X"):
                sys.exit(f"the server refused this agent:{line[2:]}")
            elif line.startswith("#E"):
                lines, self.lines = self.lines, []
                if lines and lines[0].startswith("#A"):
                    self.replies.append(lines)
                else:
                    self.messages.append(lines)
                    self.over = self.over or any(line.startswith("#G") for line in lines)
            elif line.startswith("#"):
                self.lines.append(line)


# A search meets the same lines again and again.
@functools.lru_cache(maxsize=16384)
def _fields(text: str) -> tuple[str, ...]:
    fields: list[str] = []
    depth = 0
    for word in text.partition(";")[0].split():
        fields.append(f"{fields.pop()} {word}" if depth > 0 else word)
        depth += word.count("(") - word.count(")")
    return tuple(fields)


def _seconds(seconds: float) -> str:
    return "infinity" if seconds == FOREVER else f"{0 if seconds <= 0 else seconds:.6f}"
