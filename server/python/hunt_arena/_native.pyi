from collections.abc import Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

__all__ = ["ACTIONS", "LAYOUT", "MAZES", "Encoder", "Matches", "generate_maze"]

ACTIONS: list[str]
LAYOUT: list[tuple[str, int, int]]
MAZES: list[tuple[str, str]]

@final
class Matches:
    def __new__(
        cls,
        mazes: Sequence[tuple[str, bytes]],
        settings: str,
        agents: int,
        opponents: Sequence[str],
    ) -> Matches: ...
    def reset(self, seed: int, observations: NDArray[np.uint8]) -> None: ...
    def step(
        self,
        actions: NDArray[np.int64],
        restart: bool,
        observations: NDArray[np.uint8],
        rewards: NDArray[np.float32],
        dones: NDArray[np.bool_],
    ) -> None: ...

@final
class Encoder:
    def __new__(cls) -> Encoder: ...
    def encode(self, message: bytes) -> NDArray[np.uint8]: ...

def generate_maze(seed: int, width: int = 25, height: int = 19) -> str: ...
