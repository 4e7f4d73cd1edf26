"""A trained policy as a socket agent."""

import contextlib
import os
import socket
from collections.abc import Callable

from ._encoding import Action, Encoder, Observation

# A first message is of the first of these games whose line it has, or else of MasterMind.
_SIGNS = {"hunt": b"\0#F", "snake": b"\0#v ", "wumpus": b"\0#a 1 1", "described": b"\0#R "}


def _check_game(game: str, first_message: bytes) -> None:
    played = next((name for name, sign in _SIGNS.items() if sign in first_message), "mastermind")
    if played == "described":
        raise ValueError("the server plays a described game, which run() cannot; use a client kit")
    if played != game:
        fix = f"give run() game={played!r}, or the arena --game {game}"
        raise ValueError(f"the server plays {played}, not {game}; {fix}")


def run(
    policy: Callable[[Observation], Action],
    name: str = "",
    host: str | None = None,
    port: int | None = None,
    *,
    game: str = "hunt",
) -> None:
    """Plays one match on a server, giving `policy` the observations that it was trained on.

    The server is by default the one in ARENA_HOST and ARENA_PORT, or else the usual one on this
    machine. The password is ARENA_PASSWORD.
    """
    encoder, received = Encoder(game), b""
    host = host or os.environ.get("ARENA_HOST") or "127.0.0.1"
    port = port or int(os.environ.get("ARENA_PORT") or 4868)
    try:
        server = socket.create_connection((host, port))
    except OSError as error:
        fix = "start `arena serve --clients N` first"
        raise ConnectionError(f"cannot connect to {host}:{port}; {fix}") from error
    with server:
        server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        server.sendall(f"#W {os.environ.get('ARENA_PASSWORD', '')}\0#N {name}\0".encode())
        while chunk := server.recv(1 << 16):
            *messages, received = (received + chunk).split(b"#E\0")
            for message in messages:
                if message.startswith(b"#X"):
                    reason = message[2:-1].decode(errors="replace").strip()
                    raise ConnectionError(f"the server refused this agent: {reason}")
                if b"\0#G " in message:
                    return
                if message.startswith(b"#I "):
                    _check_game(game, message)
                action = encoder.answer(policy(encoder.encode(message + b"#E\0")))
                # A server that has dropped this agent has also sent the last message.
                with contextlib.suppress(ConnectionError):
                    server.sendall(f"#T {action}\0".encode())
    raise ConnectionError("the connection ended before the match did")
