"""Many matches at once."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import checked_actions, checked_seed
from ._encoding import Encoder, Observation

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

    `game` is "hunt", "snake", "wumpus" or "mastermind". The first `agents` seats of each match are
    yours, and bundled `opponents` have the rest: by default the one that a beginner should beat.
    HUNT's `maze` is a bundled name, a file or a maze's text, or a list of those for the matches to
    take in turn. `rules` has the keys of a configuration's [rules]. `bonus` is a reward for each
    new room in Wumpus, and for each halving of the possible codes in MasterMind. The results are
    the same for any number of `threads`.

    `fields` says where each field is in an observation. Each step also writes these arrays:

    - `final_observations` has the last observations of each match that has just ended.
    - `terminated`, of shape (matches, agents), marks those for whom the rules have ended the match.
      If such an agent's match goes on for others, it stays marked and its actions are ignored.
    - `truncated` marks those who were still playing when the turns ran out.
    """

    def __init__(
        self,
        matches: int,
        *,
        game: str = "hunt",
        agents: int = 1,
        opponents: Sequence[str] | None = None,
        maze: Maze | Sequence[Maze] | None = None,
        turns: int = 1000,
        rules: Mapping[str, float | str] | None = None,
        bonus: float = 0,
        restart: bool = True,
        threads: int = 1,
    ) -> None:
        if matches < 1 or agents < 1:
            raise ValueError("a batch needs at least one match and one agent")
        if threads not in range(1, 1025):
            raise ValueError(f"{threads} is not a number of threads; use 1 to 1024")
        if isinstance(rules, str) or "turns" in (rules or ()):
            raise ValueError("give rules as a dict, such as {'width': 5}, and turns by itself")
        if not math.isfinite(bonus):
            raise ValueError(f"the bonus is {bonus}, and must be a finite number")
        if game in (name for name, _, _ in _native.GAMES):
            raise ValueError(f"{game} is a described game; use GameBatch or GameEnv")
        if maze is None:
            maze = "classic" if game == "hunt" else []
        mazes = [_read_maze(it) for it in ([maze] if isinstance(maze, str | os.PathLike) else maze)]
        names = [opponents] if isinstance(opponents, str) else opponents
        settings = json.dumps({"turns": turns, "rules": dict(rules or {})}, default=_plain)
        self._matches = _native.Matches(
            game, mazes, settings, agents, names, bonus, restart, min(threads, matches)
        )
        encoder, pegs = Encoder(game), self._matches.pegs
        self._shape = (matches, agents) if pegs is None else (matches, agents, pegs)
        self._axes = "(matches, agents)" if pegs is None else "(matches, agents, pegs)"
        self._observations = np.zeros((matches, agents, len(encoder._greatest())), dtype=np.uint8)
        self._rewards = np.zeros((matches, agents), dtype=np.float32)
        self._dones = np.zeros(matches, dtype=np.bool_)
        self.fields = encoder.fields
        self.final_observations = np.zeros_like(self._observations)
        self.terminated = np.zeros((matches, agents), dtype=np.bool_)
        self.truncated = np.zeros_like(self.terminated)

    def reset(self, seed: int | None = None) -> Observation:
        """Starts every match, and returns the observations: (matches, agents, bytes).

        The first match is the one that `arena match --seed` plays, and the rest follow from it.
        """
        self._matches.reset(checked_seed(seed), self._observations)
        for array in (self._dones, self.terminated, self.truncated, self.final_observations):
            array.fill(0)
        return self._observations

    def step(
        self, actions: ArrayLike
    ) -> tuple[Observation, NDArray[np.float32], NDArray[np.bool_]]:
        """Plays one turn, from whole numbers of shape (matches, agents), or in MasterMind
        (matches, agents, pegs).

        Returns the observations, the change in each score, and which matches ended. The next step
        overwrites all three, so copy what you keep. With `restart`, a match that ends is replaced
        at once, and its observations are the first of the new match. Without it, it stays over.
        """
        self._matches.step(
            checked_actions(actions, self._shape, self._axes),
            (
                self._observations,
                self.final_observations,
                self._rewards,
                self._dones,
                self.terminated,
                self.truncated,
            ),
        )
        return self._observations, self._rewards, self._dones


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"a setting must be a number, not {value!r}")
