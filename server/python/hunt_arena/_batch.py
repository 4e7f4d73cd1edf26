"""Many matches at once."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import checked_actions, checked_seed
from ._encoding import OBSERVATION_SIZE, Observation

Maze = str | os.PathLike[str]


def _read_maze(maze: Maze) -> tuple[str, bytes]:
    bundled = dict(_native.MAZES)
    if isinstance(maze, str) and (maze in bundled or "\n" in maze):
        return "maze", bundled.get(maze, maze).encode()
    if not Path(maze).is_file():
        raise ValueError(f"there is no maze {maze!r}; give a file, or one of: {', '.join(bundled)}")
    return str(maze), Path(maze).read_bytes()


class Batch:
    """Steps many matches into NumPy arrays that are made once and never copied.

    The first `agents` seats of each match are yours, and bundled `opponents` have the rest. `maze`
    is a bundled name, a file or a maze's text, or a list of those for the matches to take in turn.
    `rules` has the keys of a configuration's [rules].
    """

    def __init__(
        self,
        matches: int,
        *,
        agents: int = 1,
        opponents: Sequence[str] = ("reflex",),
        maze: Maze | Sequence[Maze] = "classic",
        turns: int = 1000,
        rules: Mapping[str, float] | None = None,
        restart: bool = True,
    ) -> None:
        if matches < 1 or agents < 1:
            raise ValueError("a batch needs at least one match and one agent")
        mazes = [maze] if isinstance(maze, str | os.PathLike) else maze
        names = [opponents] if isinstance(opponents, str) else opponents
        settings = json.dumps({"turns": turns, "rules": dict(rules or {})}, default=_plain)
        self._matches = _native.Matches([_read_maze(m) for m in mazes], settings, agents, names)
        self._restart = restart
        self._observations = np.zeros((matches, agents, OBSERVATION_SIZE), dtype=np.uint8)
        self._rewards = np.zeros((matches, agents), dtype=np.float32)
        self._dones = np.zeros(matches, dtype=np.bool_)

    def reset(self, seed: int | None = None) -> Observation:
        """Starts every match, and returns the observations: (matches, agents, OBSERVATION_SIZE).

        The first match is the one that `arena match --seed` plays, and the rest follow from it.
        """
        self._matches.reset(checked_seed(seed), self._observations)
        self._dones.fill(False)
        return self._observations

    def step(
        self, actions: ArrayLike
    ) -> tuple[Observation, NDArray[np.float32], NDArray[np.bool_]]:
        """Plays one turn, from whole numbers of shape (matches, agents).

        Returns the observations, the change in each score, and which matches ended. The next step
        overwrites all three, so copy what you keep. With `restart`, a match that ends is replaced
        at once, and its observations are the first of the new match.
        """
        numbers = checked_actions(actions, self._rewards.shape, "(matches, agents)")
        if not self._restart and self._dones[0]:
            raise RuntimeError("the match is over; call reset()")
        self._matches.step(numbers, self._restart, self._observations, self._rewards, self._dones)
        return self._observations, self._rewards, self._dones


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"a setting must be a number, not {value!r}")
