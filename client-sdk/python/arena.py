"""The hunt-arena kit for Python 3.9 and later. Copy this file next to your agent.

    from arena import WALL, Action, Percept, run

    def act(percept: Percept) -> Action:
        return Action.TURN_RIGHT if percept.ahead[0] == WALL else Action.FORWARD

    run(act)

A cell is one character, as in PROTOCOL.txt: a constant below, or an agent's digit.

For the other games, start at run_snake, run_wumpus or run_mastermind, and for a described game,
such as tic-tac-toe, at run_described. In every game, draw shows what you believe, and time_left
says how long you may think.
"""

from __future__ import annotations

import contextlib
import functools
import itertools
import math
import os
import re
import select
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple, SupportsFloat, TypeVar

# What `from arena import *` gives. It never grows, so it cannot replace a name of your own.
# Import the other names one by one, or write arena.draw.
__all__ = [
    "ACUITY", "AMMO", "ARMOR_REPAIR", "CONFUSION_TRAP", "EMPTY", "FIRST_AID", "FOREVER", "ITEMS",
    "MAP", "RADAR", "TELEPORT_TRAP", "WALL", "Action", "Blip", "End", "Enemy", "Kill",
    "LookAheadError", "Map", "Percept", "Playouts", "Start", "State", "Step", "Turn", "move_after",
    "parse", "parts", "run", "run_described", "run_plain", "seed", "wait_for",
    "Callable", "Enum", "Iterator", "Mapping", "NamedTuple", "annotations", "contextlib",
    "dataclass", "field", "functools", "os", "re", "select", "socket", "sys",
]  # fmt: skip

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
        if not agent_id:
            _expect("HUNT", lines)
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
    with _join(name, plain=True) as link:
        while True:
            lines = link.take_message()
            is_last = link.over and not link.messages
            action = answer(lines)
            if is_last:
                return
            link.answer(action)


def seed() -> int:
    """The seed that the arena gave this agent, or else a random one."""
    return int(os.environ.get("ARENA_AGENT_SEED") or int.from_bytes(os.urandom(4), "big"))


def _game_of(first: list[str]) -> str | None:
    """The game that has such a first message."""
    tags = {line[:2] for line in first}
    return next((game for tag, game in _SIGNS if tag in tags), None)


_DESCRIBED = "a described game"
_SIGNS = (
    ("#O", _DESCRIBED), ("#F", "HUNT"), ("#a", "Wumpus"), ("#s", "Snake"), ("#v", "Snake"),
    ("#I", "MasterMind"),
)  # fmt: skip


def _expect(game: str, first: list[str]) -> None:
    found = _game_of(first)
    if found and found != game:
        sys.exit(
            f"this agent is for {game}, but this match is {found}: add `--game {game.lower()}` to "
            "the command, or start another agent with `arena new python DIR --game GAME`"
        )


@contextlib.contextmanager
def _join(name: str, plain: bool) -> Iterator[_Link]:
    with _connect(name) as server:
        link = _Link(server, plain)
        _links[threading.get_ident()] = link
        try:
            yield link
        finally:
            _links.pop(threading.get_ident(), None)


# By thread, since several agents may play in one process.
_links: dict[int, _Link] = {}


def _current_link() -> _Link | None:
    """A thread that an agent started gets the latest."""
    return _links.get(threading.get_ident()) or next(reversed(_links.copy().values()), None)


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


class _Link:
    """Keeps the replies to questions apart from the messages that come between them."""

    def __init__(self, server: socket.socket, plain: bool) -> None:
        self.server = server
        self.plain = plain
        self.answers = 0
        self.over = False
        self.messages: list[list[str]] = []
        self.replies: list[list[str]] = []
        self.lines: list[str] = []
        self.rest = b""
        self.drawing = bytearray()
        self.is_answer_due = False
        self.told: tuple[Clock, float] | None = None  # this turn's times, and when they were asked
        self.lock = threading.RLock()  # an agent's other threads may ask for the time

    def take_message(self) -> list[str]:
        while not self.messages:
            self.receive()
        self.is_answer_due = True
        return self.messages.pop(0)

    def take_messages(self) -> list[list[str]]:
        with self.lock:
            while not self.messages or not self.over and self.has_input():
                self.receive()
            messages, self.messages, self.is_answer_due = self.messages, [], True
        return messages

    def has_input(self) -> bool:
        return bool(select.select([self.server], [], [], 0)[0])

    def ask(self, question: str, answers: int) -> list[str]:
        if answers != self.answers:
            raise LookAheadError("this state is from an earlier turn: start again from turn.now()")
        lines = self.reply_to(question)
        if not lines:
            raise LookAheadError("the match is over")
        if _fields(lines[0])[1] == "error":
            raise LookAheadError(lines[0].partition("error")[2].strip())
        return lines

    def reply_to(self, question: str) -> list[str] | None:
        with self.lock:
            if not self.over:
                self.send(f"#Q {question}\0".encode())
            while not self.replies and not self.over:
                self.receive()
            return self.replies.pop() if self.replies else None

    def times(self) -> tuple[Clock, float]:
        with self.lock:
            if self.is_answer_due and not self.told:
                then, lines = time.monotonic(), self.reply_to("time")
                words = lines[0].partition(";")[0].split() if lines else []
                is_time = words[1:2] == ["time"]
                told = Clock(*(float(w) / 1000 for w in words[2:5])) if is_time else _UNLIMITED
                self.told = told, then
            return self.told if self.told and not self.over else (Clock(0.0, 0.0, 0.0), 0.0)

    def answer(self, answer: str) -> None:
        # The arena files what was printed under the turn that is answered next.
        sys.stdout.flush()
        with self.lock:
            self.answers += 1
            drawing, self.drawing = self.drawing, bytearray()
            # Plain messages that came all at once are all answered.
            is_wanted = not self.over or self.plain and not self.told
            self.is_answer_due, self.told = False, None
            if is_wanted:
                self.send(drawing + f"#T {answer}\0#E\0".encode())

    def send(self, data: bytes | bytearray) -> None:
        # A server that has dropped this agent has also sent the last message.
        with contextlib.suppress(ConnectionError):
            self.server.sendall(data)

    def receive(self) -> None:
        try:
            chunk = self.server.recv(65536)
        except ConnectionError:
            chunk = b""
        if not chunk:
            sys.exit("the connection ended before the match did")
        whole, ended, self.rest = (self.rest + chunk).rpartition(b"\0")
        text = whole.decode("latin-1" if self.plain else "utf-8", "replace")
        for line in text.split("\0") if ended else ():
            if line.startswith("#E"):
                self.keep(self.lines)
                self.lines = []
            elif self.plain or line.startswith("#"):
                self.lines.append(line.partition(";")[0] if self.plain else line)

    def keep(self, lines: list[str]) -> None:
        tag = lines[0][:2] if lines else ""
        if tag == "#X":
            sys.exit(f"the server refused this agent:{lines[0][2:]}")
        elif tag == "#A":
            self.replies.append(lines)
        elif not self.over:
            self.messages.append(lines)
            self.over = any(line.startswith("#G") for line in lines)


# ---- Time ----


class Clock(NamedTuple):
    """Your times, in seconds. The first two are infinity if you have no limit."""

    left: float  # for this answer, before the bank is used
    limit: float  # for each turn
    bank: float  # what is left of it


_UNLIMITED = Clock(math.inf, math.inf, 0.0)


def clock() -> Clock:
    """Your times now. Only the first call in a turn asks the arena.

    All are 0 when no answer is due, as at the last message. With no connection there is no limit.
    """
    told, then = _times()
    left = told.left - (time.monotonic() - then)
    return Clock(max(left, 0.0), told.limit, max(told.bank + min(left, 0.0), 0.0))


def time_left() -> float:
    """The seconds left for this answer, as in clock(). A search may call it often."""
    told, then = _times()
    return max(told.left - (time.monotonic() - then), 0.0)


def _times() -> tuple[Clock, float]:
    link = _current_link()
    return link.times() if link else (_UNLIMITED, 0.0)


# ---- Drawing ----

_CELLS_IN_A_LINE = 80  # so many of the longest, with their values, fit
_MAX_DRAWING = 1 << 20  # bytes, which is more than the arena keeps
_SAFE_TEXT = {**dict.fromkeys([*range(32), 127], " "), ord(";"): ","}
_Place = TypeVar("_Place", bound=Iterable[SupportsFloat])


class _Draw:
    """What you draw goes with your next answer, and the viewers show it beside that answer.

    A cell is (x, y). A colour is red, orange, yellow, green, blue, purple, white or grey. No call
    raises an error: NaN and infinity are left out, and any other mistake is printed once.
    """

    def __init__(self) -> None:
        self._explained: set[str] = set()

    def at(self, x: float, y: float, dx: float, dy: float, y_up: bool = False) -> None:
        """In HUNT, says that you stand at x, y, and that a step forward adds dx, dy.

        With x to the right, y grows downwards as in a map, unless y_up.
        """
        with self._lines("at(3, 0, 1, 0)") as add:
            place, step = _cell((x, y)), _cell((dx, dy))
            if place and step:
                add(f"at {place} {step}{' up' if y_up else ''}")

    def mark(self, cells: Iterable[Iterable[SupportsFloat]], colour: str = "blue") -> None:
        """Marks these cells."""
        with self._lines('mark([(3, 0), (4, 1)], "blue")') as add:
            _split(add, f"mark {_colour(colour)}", map(_cell, cells))

    def path(self, cells: Iterable[Iterable[SupportsFloat]], colour: str = "green") -> None:
        """Draws a line through these cells, in order."""
        with self._lines('path([(3, 0), (4, 0)], "green")') as add:
            _split(add, f"path {_colour(colour)}", map(_cell, cells), joined=True)

    def label(self, x: float, y: float, text: object) -> None:
        """Writes up to 32 characters at a cell."""
        with self._lines('label(3, 0, "ammo")') as add:
            place, words = _cell((x, y)), _text(text)
            if place and words:
                add(f"label {place} {words}")

    def heat(self, values: Mapping[_Place, SupportsFloat]) -> None:
        """Shades each cell by its value."""
        with self._lines("heat({(3, 0): 0.25})") as add:
            pairs = ((_cell(cell), _value(value)) for cell, value in values.items())
            _split(add, "heat", (f"{cell} {value}" for cell, value in pairs if cell and value))

    def number(self, name: str, value: SupportsFloat) -> None:
        """Reports a number, which the page plots over the match."""
        with self._lines('number("depth", 7)') as add:
            words, number = _text(name), _value(value)
            if words and number:
                add(f"number {number} {words}")

    @contextlib.contextmanager
    def _lines(self, example: str) -> Iterator[Callable[[str], bool]]:
        """Gives a function that adds a line, and says whether there was room for it."""
        link = _current_link()

        def add(line: str) -> bool:
            if not link or len(link.drawing) >= _MAX_DRAWING:
                return False
            link.drawing.extend(f"#D {line}\0".encode(errors="replace"))
            return True

        try:
            yield add
        except (TypeError, ValueError, AttributeError, OverflowError) as error:
            if example not in self._explained:
                self._explained.add(example)
                print(f"cannot draw: {error}. Write it like arena.draw.{example}", file=sys.stderr)


draw = _Draw()


def _split(
    add: Callable[[str], bool], head: str, cells: Iterable[str], joined: bool = False
) -> None:
    """If the cells are joined, each line starts with the last cell of the one before."""
    rest = filter(None, cells)
    last: list[str] = []
    while more := list(itertools.islice(rest, _CELLS_IN_A_LINE - len(last))):
        if not add(" ".join([head, *last, *more])):
            return
        last = more[-1:] if joined else []


def _cell(cell: Iterable[SupportsFloat]) -> str:
    """The nearest cell, or "" if there is none."""
    x, y = cell
    across, down = float(x) + 0.5, float(y) + 0.5
    fits = -(2**31) <= across < 2**31 and -(2**31) <= down < 2**31
    return f"{math.floor(across)} {math.floor(down)}" if fits else ""


def _value(value: SupportsFloat) -> str:
    number = float(value)
    return repr(number + 0.0).removesuffix(".0") if math.isfinite(number) else ""


def _text(text: object) -> str:
    safe = str(text)[:32].translate(_SAFE_TEXT)
    return safe if safe.strip(" ") else ""


def _colour(colour: str) -> str:
    """One word. The arena's log explains one that is not a colour."""
    return "".join(_text(colour).split()) or "?"


# ---- Snake, Wumpus and MasterMind ----


class Direction(Enum):
    """What an agent does in one turn of Snake or Wumpus."""

    NORTH = "N"
    EAST = "E"
    SOUTH = "S"
    WEST = "W"


_STEPS = {"N": (0, -1), "E": (1, 0), "S": (0, 1), "W": (-1, 0)}  # with y downwards


@dataclass
class SnakePercept:
    """What you know in one turn of Snake. A cell is (x, y), from (0, 0) at the top left."""

    id: int = 0
    width: int = 0
    height: int = 0
    target_length: int = 0
    agents: int = 0
    turns: int = 0
    vitamin: tuple[int, int] | None = None  # None if no cell is free
    snakes: dict[int, list[tuple[int, int]]] = field(default_factory=dict)  # by ID, head first
    failed: str | None = None  # the letter of the direction that failed, or "?"
    end: End | None = None  # in the last message only

    @property
    def body(self) -> list[tuple[int, int]]:
        """Your cells, from the head to the tail. There are none once you are out."""
        return self.snakes.get(self.id, [])

    def is_free(self, cell: tuple[int, int]) -> bool:
        """Whether a cell is in the grid, and no snake is on it."""
        is_inside = 0 <= cell[0] < self.width and 0 <= cell[1] < self.height
        return is_inside and not any(cell in snake for snake in self.snakes.values())

    @staticmethod
    def step(cell: tuple[int, int], direction: Direction) -> tuple[int, int]:
        """The next cell in a direction. North subtracts 1 from y."""
        dx, dy = _STEPS[direction.value]
        return cell[0] + dx, cell[1] + dy


@dataclass
class WumpusPercept:
    """What you know in one turn of Wumpus. A room is (x, y), and the entrance is (1, 1)."""

    id: int = 0
    agents: int = 0
    turns: int = 0
    room: tuple[int, int] = (1, 1)
    stench: bool = False  # the Wumpus is in one of the four rooms beside this one
    breeze: bool = False  # so is a pit
    glitter: bool = False  # the treasure is here
    failed: str | None = None  # the letter of the direction that failed, or "?"
    killed_by: str | None = None  # P for a pit, or W for the Wumpus
    end: End | None = None  # in the last message only

    @staticmethod
    def step(room: tuple[int, int], direction: Direction) -> tuple[int, int]:
        """The next room in a direction. North adds 1 to y."""
        dx, dy = _STEPS[direction.value]
        return room[0] + dx, room[1] - dy


CODE_COLOURS = "BALVMP"


class Pegs(NamedTuple):
    """The right colours in the right place, and those in a wrong place."""

    black: int
    white: int


@dataclass
class MastermindPercept:
    """What you know in one turn of MasterMind."""

    id: int = 0
    length: int = 0  # of the code
    guesses: int = 0  # for the whole match
    agents: int = 0
    pegs: Pegs | None = None  # for your last guess, if it was played
    failed: str | None = None  # set if your last answer was late, or not a guess
    end: End | None = None  # in the last message only


def run_snake(act: Callable[[SnakePercept], Direction], name: str = "") -> None:
    """Plays one match of Snake. act also sees the last message; that answer is not sent."""

    def answer(start: list[int], lines: list[str], words: dict[str, list[str]]) -> str:
        id_, width, height, target, agents, turns = start[:6]
        p = SnakePercept(id_, width, height, target, agents, turns)
        for line in lines:
            if line.startswith("#s"):
                snake, *n = _numbers(line[2:].split())
                p.snakes[snake] = list(zip(n[::2], n[1::2]))
        p.vitamin = _pair(words["#v"]) if "#v" in words else None
        p.failed, p.end = _letter(words, "#f"), _end(words)
        return _direction(act(p), p.end)

    _run_native("Snake", answer, name)


def run_wumpus(act: Callable[[WumpusPercept], Direction], name: str = "") -> None:
    """Plays one match of Wumpus. act also sees the last message; that answer is not sent."""

    def answer(start: list[int], _: list[str], words: dict[str, list[str]]) -> str:
        p = WumpusPercept(start[0], start[1], start[2], _pair(words["#a"]))
        p.stench, p.breeze, p.glitter = "#s" in words, "#b" in words, "#g" in words
        p.failed, p.killed_by, p.end = _letter(words, "#f"), _letter(words, "#T"), _end(words)
        return _direction(act(p), p.end)

    _run_native("Wumpus", answer, name)


def run_mastermind(act: Callable[[MastermindPercept], str], name: str = "") -> None:
    """Plays one match of MasterMind. act returns a guess in CODE_COLOURS, such as "BLBB".

    act also sees the last message; that answer is not sent.
    """

    def answer(start: list[int], _: list[str], words: dict[str, list[str]]) -> str:
        p = MastermindPercept(start[0], start[1], start[2], start[3])
        p.pegs = Pegs(*_pair(words["#p"])) if "#p" in words else None
        p.failed, p.end = _letter(words, "#f"), _end(words)
        guess = act(p)
        if not p.end and not isinstance(guess, str):
            raise TypeError(f'the agent must return a guess, such as "BLBB", not {guess!r}')
        return guess

    _run_native("MasterMind", answer, name)


def _run_native(
    game: str, answer: Callable[[list[int], list[str], dict[str, list[str]]], str], name: str
) -> None:
    """answer gets the numbers of #I, the lines, and the words after each tag."""
    start: list[int] = []

    def read(lines: list[str]) -> str:
        words = {line[:2]: line[2:].split() for line in lines}
        if not start:
            _expect(game, lines)
            start.extend(_numbers(words["#I"]))
        return answer(start, lines, words)

    run_plain(read, name)


def _numbers(words: list[str]) -> list[int]:
    return [int(w) for w in itertools.takewhile(lambda w: w.lstrip("-").isdigit(), words)]


def _pair(words: list[str]) -> tuple[int, int]:
    return int(words[0]), int(words[1])


def _letter(words: dict[str, list[str]], tag: str) -> str | None:
    return words[tag][0][0] if tag in words else None


def _end(words: dict[str, list[str]]) -> End | None:
    return End(*_pair(words["#G"])) if "#G" in words else None


def _direction(direction: Direction, end: End | None) -> str:
    if end:
        return ""
    if not isinstance(direction, Direction):
        raise TypeError(
            f"the agent must return a Direction, such as Direction.NORTH, not {direction!r}"
        )
    return direction.value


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
            if not self.roles and _game_of(lines) != _DESCRIBED:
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
    with _join(name, plain=False) as link:
        turn = Turn(link, None)
        while not turn.end:
            try:
                move = act(turn)
                if not isinstance(move, str):
                    raise TypeError(
                        f"the agent must return a move, such as turn.legal[0], not {move!r}"
                    )
                link.answer(move)
            except LookAheadError:
                if not link.over:
                    raise
            turn = Turn(link, turn)
        return turn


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
