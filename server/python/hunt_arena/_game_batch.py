"""Many games of one description at once."""

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import checked_actions, checked_seed
from ._game import Game

Marks = dict[str, NDArray[np.bool_]]


class GameBatch:
    """Steps many games into NumPy arrays that are made once.

    An observation marks the facts that hold, or with hidden information the percepts of the last
    step. `legal[role]` marks the legal actions. Each array has a row for each game, and
    `Game.features` and `Game.actions` name the columns. In real time without hidden information,
    `lifetimes` has the seconds that each fact has left, and otherwise it is None.
    `final_observations[role]` has the last observation of each game that has just ended.
    """

    def __init__(
        self, game: Game | str | os.PathLike[str], games: int, *, restart: bool = True
    ) -> None:
        if games < 1:
            raise ValueError("a batch needs at least one game")
        self.game = game = game if isinstance(game, Game) else Game(game)
        self._games = _native.Games(game._rules, games)
        self._restart, self._has_begun = restart, False

        def marks(columns: list[str | None]) -> NDArray[np.bool_]:
            return np.zeros((games, len(columns)), dtype=np.bool_)

        # Without hidden information, all players share the first one's array.
        self._observers = game.players if game.is_hidden else game.players[:1]

        def observations() -> Marks:
            own = {role: marks(game.features(role)) for role in self._observers}
            return {role: own.get(role, own[game.players[0]]) for role in game.players}

        self._observations, self.final_observations = observations(), observations()
        shape = self._observations[game.players[0]].shape
        self.legal: Marks = {role: marks(game.actions(role)) for role in game.players}
        is_timed = game.is_real_time and not game.is_hidden
        self.lifetimes = np.zeros(shape, dtype=np.float32) if is_timed else None
        self._rewards = np.zeros((games, len(game.players)), dtype=np.float32)
        self._dones = np.zeros(games, dtype=np.bool_)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_games": self._games.record()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._games = _native.Games(self.game._rules, len(self._dones))
        if self._has_begun:
            self._games.replay(*state["_games"])

    def _write_features(self) -> None:
        for role in self._observers:
            self._games.write_features(self.game._index(role), self._observations[role])

    def _observe(self) -> Marks:
        for role, legal in self.legal.items():
            self._games.write_legal(self.game._index(role), legal)
        if self.lifetimes is not None:
            self._games.write_lifetimes(self.lifetimes)
        return self._observations

    def reset(self, seed: int | None = None) -> Marks:
        """Starts every game, and returns each player's observations."""
        self._games.reset(checked_seed(seed))
        self._has_begun = True
        self._write_features()
        self._first_rows = {role: self._observations[role][0].copy() for role in self._observers}
        return self._observe()

    def step(self, actions: ArrayLike) -> tuple[Marks, NDArray[np.float32], NDArray[np.bool_]]:
        """Plays whole numbers of shape (games, players), where -1 is a random legal move.

        Returns the observations, the scores of the games that have just ended, and which games are
        over. The next step overwrites all three. With `restart`, a game that ends is replaced at
        once, and without it the game stays over. An action that is not legal changes no game.
        """
        if not self._has_begun:
            raise RuntimeError("call reset() before step()")
        numbers = checked_actions(actions, self._rewards.shape, "(games, players)")
        self._games.step(numbers, self._rewards, self._dones)
        self._write_features()
        ended = np.flatnonzero(self._dones)
        for role in self._observers if len(ended) else ():
            self.final_observations[role][ended] = self._observations[role][ended]
            if self._restart:
                # Every game begins in the same state.
                self._observations[role][ended] = self._first_rows[role]
        self._games.go_on(self._restart)
        return self._observe(), self._rewards, self._dones
