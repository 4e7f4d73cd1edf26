"""PettingZoo and Gymnasium environments.

A reward is the change in the agent's score. An episode is terminated when the rules end it, and
truncated when the turns run out. Importing this registers "Hunt-v0", "Snake-v0", "Wumpus-v0" and
"Mastermind-v0".
"""

import gymnasium

from ._game_env import GameEnv
from ._match_envs import MatchEnv, MatchParallelEnv
from ._render import METADATA

__all__ = [
    "GameEnv",
    "HuntEnv",
    "HuntParallelEnv",
    "MastermindEnv",
    "MastermindParallelEnv",
    "SnakeEnv",
    "SnakeParallelEnv",
    "WumpusEnv",
    "WumpusParallelEnv",
]


class HuntEnv(MatchEnv):
    """One agent of HUNT against bundled opponents. The arguments are `hunt_arena.Batch`'s."""

    _game = "hunt"


class HuntParallelEnv(MatchParallelEnv):
    """HUNT for "agent_1" and up, who act at once, with `hunt_arena.Batch`'s arguments."""

    _game = "hunt"
    metadata = {"name": "hunt_v0", **METADATA}


class SnakeEnv(MatchEnv):
    """One agent of Snake against bundled opponents. The arguments are `hunt_arena.Batch`'s."""

    _game = "snake"


class SnakeParallelEnv(MatchParallelEnv):
    """Snake for "agent_1" and up, who act at once, with `hunt_arena.Batch`'s arguments."""

    _game = "snake"
    metadata = {"name": "snake_v0", **METADATA}


class WumpusEnv(MatchEnv):
    """One agent of Wumpus against bundled opponents. The arguments are `hunt_arena.Batch`'s."""

    _game = "wumpus"


class WumpusParallelEnv(MatchParallelEnv):
    """Wumpus for "agent_1" and up, who act at once, with `hunt_arena.Batch`'s arguments."""

    _game = "wumpus"
    metadata = {"name": "wumpus_v0", **METADATA}


class MastermindEnv(MatchEnv):
    """One agent of MasterMind against bundled opponents. The arguments are `hunt_arena.Batch`'s."""

    _game = "mastermind"


class MastermindParallelEnv(MatchParallelEnv):
    """MasterMind for "agent_1" and up, who act at once, with `hunt_arena.Batch`'s arguments."""

    _game = "mastermind"
    metadata = {"name": "mastermind_v0", **METADATA}


gymnasium.register("Hunt-v0", entry_point="hunt_arena.envs:HuntEnv")
gymnasium.register("Snake-v0", entry_point="hunt_arena.envs:SnakeEnv")
gymnasium.register("Wumpus-v0", entry_point="hunt_arena.envs:WumpusEnv")
gymnasium.register("Mastermind-v0", entry_point="hunt_arena.envs:MastermindEnv")
