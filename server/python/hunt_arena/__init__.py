"""The arena's games for search and learning: its own rules, in this process.

`hunt_arena.envs` has the PettingZoo and Gymnasium environments. They are kept apart so that a
trained agent starts quickly, with only NumPy.
"""

from ._batch import Batch
from ._client import run
from ._encoding import ACTIONS, FIELDS, OBSERVATION_SIZE, Encoder
from ._game import Game, State
from ._game_batch import GameBatch
from ._native import generate_maze

__all__ = [
    "ACTIONS",
    "FIELDS",
    "OBSERVATION_SIZE",
    "Batch",
    "Encoder",
    "Game",
    "GameBatch",
    "State",
    "generate_maze",
    "run",
]
