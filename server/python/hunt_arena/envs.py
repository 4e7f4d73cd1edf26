"""PettingZoo and Gymnasium environments.

In HUNT a reward is the change in the agent's score. Death does not end an episode, since the agent
lives again; running out of turns does, as a truncation. Importing this registers "Hunt-v0".
"""

from collections.abc import Mapping, Sequence
from typing import Any, SupportsIndex

import gymnasium
import numpy as np
from gymnasium.spaces import Box, Discrete
from pettingzoo import ParallelEnv

from ._batch import Batch, Maze
from ._encoding import ACTIONS, GREATEST, Observation, action_number
from ._game_env import GameEnv

__all__ = ["GameEnv", "HuntEnv", "HuntParallelEnv"]

Infos = dict[str, dict[str, Any]]


def _observation_space() -> gymnasium.Space[Any]:
    return Box(np.zeros_like(GREATEST), GREATEST, dtype=np.uint8)


class _Episodes:
    """One match at a time, with the seeds following from the last one given."""

    def __init__(self, maze: Maze | Sequence[Maze], **settings: Any) -> None:
        mazes = maze if isinstance(maze, Sequence) and not isinstance(maze, str) else [maze]
        if not mazes:
            raise ValueError("give at least one maze")
        self._batches = [Batch(1, maze=one, restart=False, **settings) for one in mazes]
        self._batch = self._batches[0]
        self._seeds = np.random.default_rng()

    def reset(self, seed: int | None) -> Observation:
        if seed is None:
            seed = int(self._seeds.integers(2**63))
        else:
            self._seeds = np.random.default_rng(seed)
        self._batch = self._batches[seed % len(self._batches)]
        return self._batch.reset(seed)[0, ...].copy()

    def step(self, actions: Sequence[SupportsIndex]) -> tuple[Observation, list[float], bool]:
        observations, rewards, dones = self._batch.step([[action_number(a) for a in actions]])
        return observations[0, ...].copy(), rewards[0].tolist(), bool(dones[0])


class HuntEnv(gymnasium.Env[Observation, np.int64]):
    """One agent against bundled opponents. The arguments are those of `hunt_arena.Batch`."""

    def __init__(
        self,
        opponents: Sequence[str] = ("reflex",),
        maze: Maze | Sequence[Maze] = "classic",
        turns: int = 1000,
        rules: Mapping[str, float] | None = None,
    ) -> None:
        self._episodes = _Episodes(maze, opponents=opponents, turns=turns, rules=rules)
        self.observation_space = _observation_space()
        self.action_space = Discrete(len(ACTIONS))

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        return self._episodes.reset(seed)[0], {}

    def step(self, action: SupportsIndex) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        observations, rewards, done = self._episodes.step([action])
        return observations[0], rewards[0], False, done, {}


class HuntParallelEnv(ParallelEnv[str, Observation, SupportsIndex]):
    """Agents "agent_1" and up, all acting at once. The arguments are `hunt_arena.Batch`'s."""

    metadata = {"name": "hunt_v0", "render_modes": []}
    render_mode = None

    def __init__(
        self,
        agents: int = 2,
        opponents: Sequence[str] = (),
        maze: Maze | Sequence[Maze] = "classic",
        turns: int = 1000,
        rules: Mapping[str, float] | None = None,
    ) -> None:
        self._episodes = _Episodes(
            maze, agents=agents, opponents=opponents, turns=turns, rules=rules
        )
        self.possible_agents = [f"agent_{index + 1}" for index in range(agents)]
        self.agents = []
        self.observation_spaces = {agent: _observation_space() for agent in self.possible_agents}
        self.action_spaces = {agent: Discrete(len(ACTIONS)) for agent in self.possible_agents}

    def observation_space(self, agent: str) -> gymnasium.Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> gymnasium.Space[Any]:
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[dict[str, Observation], Infos]:
        self.agents = list(self.possible_agents)
        observations = dict(zip(self.agents, self._episodes.reset(seed), strict=True))
        return observations, {agent: {} for agent in self.agents}

    def step(
        self, actions: Mapping[str, SupportsIndex]
    ) -> tuple[dict[str, Observation], dict[str, float], dict[str, bool], dict[str, bool], Infos]:
        agents = self.agents
        if not agents:
            raise RuntimeError("no match is being played; call reset()")
        if set(actions) != set(agents):
            raise ValueError(f"give one action for each of {agents}, not for {list(actions)}")
        observations, rewards, done = self._episodes.step([actions[agent] for agent in agents])
        if done:
            self.agents = []
        return (
            dict(zip(agents, observations, strict=True)),
            dict(zip(agents, rewards, strict=True)),
            dict.fromkeys(agents, False),
            dict.fromkeys(agents, done),
            {agent: {} for agent in agents},
        )


gymnasium.register("Hunt-v0", entry_point="hunt_arena.envs:HuntEnv")
