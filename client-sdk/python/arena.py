"""The hunt-arena kit for Python 3.9 and later. Copy this file next to your agent.

    from arena import WALL, Action, Percept, run

    def act(percept: Percept) -> Action:
        return Action.TURN_RIGHT if percept.ahead[0] == WALL else Action.FORWARD

    run(act)

A cell is one character, as in PROTOCOL.txt: a constant below, or an agent's digit.
"""

from __future__ import annotations

import contextlib
import os
import re
import socket
import sys
from collections.abc import Callable, Iterator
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
    host, port = _find_server()
    try:
        server = socket.create_connection((host, port))
    except OSError as error:
        sys.exit(f"cannot connect to {host}:{port}: {error}. Start `arena serve --clients N` first")
    with server:
        server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        greeting = [("#W", os.environ.get("ARENA_PASSWORD")), ("#N", name)]
        server.sendall("".join(f"{tag} {text}\0" for tag, text in greeting if text).encode())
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
