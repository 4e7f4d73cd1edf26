"""A described game as a PettingZoo environment."""

import operator
import os
from collections.abc import Mapping
from typing import Any, SupportsIndex

import gymnasium
import numpy as np
from gymnasium.spaces import Box, Dict, Discrete
from numpy.typing import NDArray
from pettingzoo import ParallelEnv

from ._game import Game
from ._game_batch import GameBatch
from ._render import METADATA, Rendering, checked_mode, render

Observation = dict[str, NDArray[Any]]
Observations = dict[str, Observation]
Infos = dict[str, dict[str, Any]]
RANDOM = -1
LONGEST_LIFETIME = 3600


class GameEnv(ParallelEnv[str, Observation, SupportsIndex]):
    """Every player is an agent, and all act in each step. The reward is the score, at the end.

    An observation has "observation" and "action_mask", and "lifetimes" if `GameBatch` has those.
    As in a match, a random legal move replaces one that is missing or not legal. An agent's info
    says so in "was_replaced", and has the text of its "legal" moves and of its "features".
    """

    metadata = {"name": "described_game_v0", **METADATA}

    def __init__(
        self, game: Game | str | os.PathLike[str], *, render_mode: str | None = None
    ) -> None:
        self.render_mode = checked_mode(render_mode)
        self._batch = GameBatch(game, 1, restart=False)
        self._seeds = np.random.default_rng()
        self.game = self._batch.game
        self.possible_agents = list(self.game.players)
        self.agents = []
        self.action_spaces = {
            role: Discrete(legal.shape[1]) for role, legal in self._batch.legal.items()
        }
        self.observation_spaces = {role: self._space_of(role) for role in self.possible_agents}

    def _space_of(self, role: str) -> gymnasium.Space[Any]:
        features, actions = len(self.game.features(role)), self._batch.legal[role].shape[1]
        parts: dict[str, gymnasium.Space[Any]] = {
            "observation": Box(0, 1, (features,), np.int8),
            "action_mask": Box(0, 1, (actions,), np.int8),
        }
        if self._batch.lifetimes is not None:
            parts["lifetimes"] = Box(0, LONGEST_LIFETIME, (features,), np.float32)
        return Dict(parts)

    def _role(self, name: str) -> str:
        return self.game.roles[self.game._index(name)]

    def observation_space(self, agent: str) -> gymnasium.Space[Any]:
        return self.observation_spaces[self._role(agent)]

    def action_space(self, agent: str) -> gymnasium.Space[Any]:
        return self.action_spaces[self._role(agent)]

    def _observe(self, marks: Mapping[str, NDArray[np.bool_]]) -> tuple[Observations, Infos]:
        observations: Observations = {}
        infos: Infos = {}
        for role in self.possible_agents:
            observations[role] = {
                "observation": marks[role][0].astype(np.int8),
                "action_mask": self._batch.legal[role][0].astype(np.int8),
            }
            if self._batch.lifetimes is not None:
                observations[role]["lifetimes"] = self._batch.lifetimes[0].copy()
            legal, features = self._batch._games.describe(self.game._index(role))
            infos[role] = {"legal": dict(legal), "features": features, "was_replaced": False}
        return observations, infos

    def _legal_or_random(self, role: str, action: SupportsIndex | None) -> int:
        if action is None:
            return RANDOM
        if isinstance(action, str):
            raise TypeError(
                f"an action is a number, not {action!r}; "
                f"game.actions({role!r}).index(move) is the number of a move"
            )
        legal, number = self._batch.legal[role][0], operator.index(action)
        if not 0 <= number < len(legal):
            raise ValueError(f"{number} is not an action of {role}; use 0 to {len(legal) - 1}")
        return number if legal[number] else RANDOM

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observations, Infos]:
        if seed is None:
            seed = int(self._seeds.integers(2**63))
        else:
            self._seeds = np.random.default_rng(seed)
        marks = self._batch.reset(seed)
        self.agents = list(self.possible_agents)
        if self.render_mode == "human":
            self.render()
        return self._observe(marks)

    def step(
        self, actions: Mapping[str, SupportsIndex]
    ) -> tuple[Observations, dict[str, float], dict[str, bool], dict[str, bool], Infos]:
        agents = self.agents
        if not agents:
            raise RuntimeError("no game is being played; call reset()")
        actions = {self._role(name): action for name, action in actions.items()}
        if not set(actions) <= set(agents):
            raise ValueError(f"give actions for {agents}, not for {list(actions)}")
        numbers = [self._legal_or_random(role, actions.get(role)) for role in agents]
        marks, rewards, dones = self._batch.step([numbers])
        observations, infos = self._observe(marks)
        for role, number in zip(agents, numbers, strict=True):
            infos[role]["was_replaced"] = number == RANDOM
        if dones[0]:
            self.agents = []
        if self.render_mode == "human":
            self.render()
        return (
            observations,
            dict(zip(agents, rewards[0].tolist(), strict=True)),
            dict.fromkeys(agents, bool(dones[0])),
            dict.fromkeys(agents, False),
            infos,
        )

    def render(self) -> Rendering:
        """The state, or with hidden information what the last step showed each player."""
        if not self._batch._has_begun:
            raise RuntimeError("call reset() before render()")
        scores = [None if self.agents else int(score) for score in self._batch._rewards[0]]
        picture = self._batch._games.picture(scores)
        return render(picture, self.render_mode, self.metadata["render_fps"])
