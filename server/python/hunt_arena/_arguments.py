"""Checks that every kind of game makes of its arguments."""

import secrets

import numpy as np
from numpy.typing import ArrayLike, NDArray


def checked_seed(seed: int | None) -> int:
    """The seed that was given, or else a fresh one."""
    if seed is not None and not (isinstance(seed, int | np.integer) and 0 <= seed < 2**64):
        raise ValueError(f"{seed!r} is not a seed; use 0 to 2**64 - 1")
    return secrets.randbits(64) if seed is None else seed


def checked_actions(actions: ArrayLike, shape: tuple[int, ...], axes: str) -> NDArray[np.int64]:
    """Whole numbers of this shape, in one block of memory."""
    given = np.asarray(actions)
    if given.shape != shape:
        raise ValueError(f"the actions have shape {given.shape}, and must have {axes} = {shape}")
    if given.dtype.kind not in "iu":
        raise TypeError(f"the actions are {given.dtype}, and must be whole numbers")
    return np.ascontiguousarray(given, dtype=np.int64)
