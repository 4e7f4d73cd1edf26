"""A native game as a Gymnasium or a PettingZoo environment."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import gymnasium
import numpy as np
from gymnasium.spaces import Box, Discrete, MultiDiscrete
from pettingzoo import ParallelEnv

from ._batch import Batch, Maze
from ._encoding import Action, Encoder, Observation, numbers_of
from ._render import METADATA, Rendering, checked_mode, render

Infos = dict[str, dict[str, Any]]
Mazes = Maze | Sequence[Maze] | None
Rules = Mapping[str, float | str] | None


class _Episodes:
    """One match at a time, with the seeds following from the last one given."""

    def __init__(self, game: str, maze: Mazes, **settings: Any) -> None:
        mazes = maze if isinstance(maze, Sequence) and not isinstance(maze, str) else [maze]
        if not mazes:
            raise ValueError("give at least one maze")
        self._batches = [Batch(1, game=game, maze=it, restart=False, **settings) for it in mazes]
        self.batch = self._batches[0]
        self._encoder = Encoder(game)
        self._choices, self._pegs = self._encoder._native.choices, self.batch._matches.pegs
        self._numbers = np.zeros(self.batch._shape, dtype=np.int64)
        self._seeds = np.random.default_rng()

    def observation_space(self) -> gymnasium.Space[Any]:
        greatest = self._encoder._greatest()
        return Box(np.zeros_like(greatest), greatest, dtype=np.uint8)

    def action_space(self) -> gymnasium.Space[Any]:
        if self._pegs is None:
            return Discrete(self._choices)
        return MultiDiscrete([self._choices] * self._pegs)

    def reset(self, seed: int | None) -> Observation:
        if seed is None:
            seed = int(self._seeds.integers(2**63))
        else:
            self._seeds = np.random.default_rng(seed)
        self.batch = self._batches[seed % len(self._batches)]
        return self.batch.reset(seed)[0, ...].copy()

    def step(self, actions: Mapping[int, Action]) -> list[tuple[Observation, float, bool, bool]]:
        """Takes the actions by seat, and gives each one's observation, reward and two ends."""
        batch, numbers = self.batch, self._numbers
        for seat, action in actions.items():
            checked = numbers_of(action, self._choices, self._pegs)
            numbers[0, seat] = checked if self._pegs else checked[0]
        observations, rewards, _ = batch.step(numbers)
        return [
            (
                observations[0, seat].copy(),
                rewards.item(seat),
                batch.terminated.item(seat),
                batch.truncated.item(seat),
            )
            for seat in actions
        ]


class MatchEnv(gymnasium.Env[Observation, Any]):
    """One agent against bundled opponents. The other arguments are those of `hunt_arena.Batch`."""

    metadata = dict(METADATA)
    _game: ClassVar[str]

    def __init__(
        self,
        opponents: Sequence[str] | None = None,
        maze: Mazes = None,
        turns: int = 1000,
        rules: Rules = None,
        *,
        bonus: float = 0,
        render_mode: str | None = None,
    ) -> None:
        self._episodes = _Episodes(
            self._game, maze, opponents=opponents, turns=turns, rules=rules, bonus=bonus
        )
        self.fields = self._episodes.batch.fields
        self.observation_space = self._episodes.observation_space()
        self.action_space = self._episodes.action_space()
        self.render_mode = checked_mode(render_mode)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        observation = self._episodes.reset(seed)[0]
        if self.render_mode == "human":
            self.render()
        return observation, {}

    def step(self, action: Action) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        [outcome] = self._episodes.step({0: action})
        if self.render_mode == "human":
            self.render()
        return *outcome, {}

    def render(self) -> Any:
        picture = self._episodes.batch._matches.picture()
        return render(picture, self.render_mode, self.metadata["render_fps"])


class MatchParallelEnv(ParallelEnv[str, Observation, Action]):
    """Agents "agent_1" and up, all acting at once. The other arguments are `hunt_arena.Batch`'s."""

    _game: ClassVar[str]

    def __init__(
        self,
        agents: int = 2,
        opponents: Sequence[str] = (),
        maze: Mazes = None,
        turns: int = 1000,
        rules: Rules = None,
        *,
        bonus: float = 0,
        render_mode: str | None = None,
    ) -> None:
        self._episodes = episodes = _Episodes(
            self._game,
            maze,
            agents=agents,
            opponents=opponents,
            turns=turns,
            rules=rules,
            bonus=bonus,
        )
        self._seats = {f"agent_{seat + 1}": seat for seat in range(agents)}
        self.fields = episodes.batch.fields
        self.possible_agents = list(self._seats)
        self.agents = []
        self.observation_spaces = {agent: episodes.observation_space() for agent in self._seats}
        self.action_spaces = {agent: episodes.action_space() for agent in self._seats}
        self.render_mode = checked_mode(render_mode)

    def observation_space(self, agent: str) -> gymnasium.Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> gymnasium.Space[Any]:
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[dict[str, Observation], Infos]:
        observations = dict(zip(self._seats, self._episodes.reset(seed), strict=True))
        self.agents = list(self.possible_agents)
        if self.render_mode == "human":
            self.render()
        return observations, {agent: {} for agent in self.agents}

    def step(
        self, actions: Mapping[str, Action]
    ) -> tuple[dict[str, Observation], dict[str, float], dict[str, bool], dict[str, bool], Infos]:
        agents = self.agents
        if not agents:
            raise RuntimeError("no match is being played; call reset()")
        # An action for an agent that has finished is ignored, as PettingZoo's wrappers expect.
        if not set(agents) <= set(actions) <= set(self._seats):
            raise ValueError(f"give one action for each of {agents}, not for {list(actions)}")
        seats = self._episodes.step({self._seats[agent]: actions[agent] for agent in agents})
        outcomes = dict(zip(agents, seats, strict=True))
        self.agents = [agent for agent in agents if not any(outcomes[agent][2:])]
        if self.render_mode == "human":
            self.render()
        return (
            {agent: outcome[0] for agent, outcome in outcomes.items()},
            {agent: outcome[1] for agent, outcome in outcomes.items()},
            {agent: outcome[2] for agent, outcome in outcomes.items()},
            {agent: outcome[3] for agent, outcome in outcomes.items()},
            {agent: {} for agent in agents},
        )

    def render(self) -> Rendering:
        picture = self._episodes.batch._matches.picture()
        return render(picture, self.render_mode, self.metadata["render_fps"])
