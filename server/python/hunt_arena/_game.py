"""A game that is described in a file, and its states."""

import functools
import json
import operator
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _native
from ._arguments import checked_seed


def _read(game: str | os.PathLike[str]) -> tuple[str, bytes, bool]:
    for name, file, text in _native.GAMES:
        if game == name:
            return file, text.encode(), True
    if not Path(game).is_file():
        names = ", ".join(name for name, _, _ in _native.GAMES)
        is_path = Path(game).suffix or len(Path(game).parts) > 1 or not isinstance(game, str)
        missing = "file" if is_path else "described game"
        raise ValueError(f"there is no {missing} {str(game)!r}; give a file, or one of: {names}")
    return str(game), Path(game).read_bytes(), False


@functools.lru_cache(maxsize=8)
def _restore(name: str, text: str, settings: str) -> _native.Rules:
    """A process that is sent many states reads their rules once."""
    return _native.Rules.restore(name, text, settings)


class Game:
    """The rules in a file, or those of a bundled example. Roles, moves and facts are text.

    `roles` has every role, and `players` all but chance. A file that cannot be read raises
    ValueError, and a fault that shows only in play raises RuntimeError.

    `rules` sets the description's own settings, as in `{"players": 3}`. The attribute of that name
    has the values of them all.
    """

    def __init__(
        self, game: str | os.PathLike[str], *, rules: Mapping[str, int] | None = None
    ) -> None:
        settings = json.dumps({"rules": dict(rules or {})}, default=operator.index)
        self._rules = _native.Rules(*_read(game), settings)
        self.rules: dict[str, int] = {
            name: bool(value) if is_flag else value
            for name, value, is_flag in self._rules.parameters
        }
        self.name = self._rules.name
        self.roles = tuple(self._rules.roles)
        self.players = tuple(self.roles[role] for role in self._rules.players)
        self.is_hidden = self._rules.is_hidden
        self.is_real_time = self._rules.is_real_time

    def __repr__(self) -> str:
        return f"<Game {self.name}, with roles {', '.join(self.roles)}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_rules": self._rules.origin}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _rules=_restore(*state["_rules"]))

    # A game never changes.
    def __copy__(self) -> "Game":
        return self

    def __deepcopy__(self, memo: object) -> "Game":
        return self

    def _index(self, role: str) -> int:
        name = role.lower() if isinstance(role, str) else role
        if name not in self.roles:
            raise ValueError(f"{self.name} has no role {role!r}; give one of {self.roles}")
        return self.roles.index(name)

    def start(self, seed: int | None = None) -> "State":
        """The first state. The seed decides all that is later drawn at random."""
        return State(self, _native.Position(self._rules, checked_seed(seed)))

    def actions(self, role: str) -> list[str | None]:
        """The move that each action's number stands for. None is a spare number."""
        return self._rules.actions(self._index(role))

    def features(self, role: str) -> list[str | None]:
        """The fact or percept that each place of an observation stands for. None is a spare one."""
        return self._rules.features(self._index(role))


class State:
    """A game at one moment, in full, whoever may know it. `Game.start` makes the first.

    States of one game are equal if their facts, lifetimes and time are. A step changes a state, so
    it cannot be the key of a dictionary: use `tuple(state.facts)`.
    """

    __slots__ = ("_position", "game")

    def __init__(self, game: Game, position: _native.Position) -> None:
        self.game = game
        self._position = position

    def copy(self) -> "State":
        """The same state, which from here on has its own moves and its own luck.

        `copy.deepcopy` does the same. `pickle` keeps the luck.
        """
        return State(self.game, self._position.copy())

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> "State":
        return self.copy()

    def __getstate__(self) -> tuple[Game, Any]:
        return self.game, self._position.record()

    def __setstate__(self, state: tuple[Game, Any]) -> None:
        self.game, record = state
        self._position = _native.Position.replay(self.game._rules, record)

    # A class with __eq__ and no __hash__ is unhashable.
    def __eq__(self, other: object) -> bool:
        if not isinstance(other, State):
            return NotImplemented
        return self._contents() == other._contents()

    def _contents(self) -> tuple[str, list[str], list[float], float]:
        return self.game.name, self.facts, self.lifetimes, self.time

    def __repr__(self) -> str:
        return f"<{self.game.name}: {' '.join(self.facts)}>"

    @property
    def is_over(self) -> bool:
        return self._position.is_over()

    @property
    def facts(self) -> list[str]:
        return self._position.facts()

    @property
    def lifetimes(self) -> list[float]:
        """In real time, the seconds that each of the facts has left."""
        return self._position.lifetimes()

    @property
    def time(self) -> float:
        """In real time, the seconds since the start."""
        return self._position.time()

    @property
    def scores(self) -> dict[str, int]:
        """Each player's score. Before the end, only those that the rules give."""
        scores = {role: self._position.score(self.game._index(role)) for role in self.game.players}
        return {role: score for role, score in scores.items() if score is not None}

    def legal(self, role: str) -> list[str]:
        """A role's legal moves. There are none when the game is over."""
        return self._position.legal(self.game._index(role))

    def percepts(self, role: str) -> list[str]:
        """What the last step showed a role."""
        return self._position.percepts(self.game._index(role))

    def step(self, moves: Mapping[str, str] | None = None, after: float | None = None) -> None:
        """Plays a move for each role that is named. Any other plays a random legal move.

        In real time the others do nothing, and `after` seconds pass first. With no move and no
        delay, the next event comes. A move that is not legal raises ValueError and changes nothing.
        If the game ends during the delay, the moves are not played.
        """
        if not isinstance(moves, Mapping | None):
            raise TypeError(f"give the moves by role, as in {{{self.game.players[0]!r}: move}}")
        if after is not None and not self.game.is_real_time:
            raise ValueError(f"`after` is for games in real time, and {self.game.name} has turns")
        if after is not None and not after >= 0:
            raise ValueError(f"`after` is {after}, and must be 0 or more seconds")
        joint: list[str | None] = [None] * len(self.game.roles)
        for role, move in (moves or {}).items():
            if not isinstance(move, str | None):
                raise TypeError(
                    f"a move is text from legal({role!r}), not {move!r}; "
                    f"game.actions({role!r})[number] is the move for an action's number"
                )
            joint[self.game._index(role)] = move
        self._position.step(joint, after)

    def play_out(self, games: int = 512) -> dict[str, float]:
        """Each player's mean score in random games from here. This state stays as it is."""
        if not 0 < games < 2**32:
            raise ValueError(f"{games} is not a number of games; use 1 to 2**32 - 1")
        means = self._position.play_out(games)
        return {role: means[self.game._index(role)] for role in self.game.players}
