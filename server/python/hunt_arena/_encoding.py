"""What the numbers in an observation and an action stand for."""

import itertools
import operator
from typing import SupportsIndex

import numpy as np
from numpy.typing import NDArray

from . import _native

Observation = NDArray[np.uint8]

ACTIONS: tuple[str, ...] = tuple(_native.ACTIONS)
"""The text after #T for each action number."""

_ENDS = list(itertools.accumulate(length for _, length, _ in _native.LAYOUT))

FIELDS: dict[str, slice] = {
    name: slice(end - length, end)
    for (name, length, _), end in zip(_native.LAYOUT, _ENDS, strict=True)
}
"""Where each field is in an observation."""

OBSERVATION_SIZE: int = _ENDS[-1]

GREATEST: Observation = np.array(
    [most for _, length, most in _native.LAYOUT for _ in range(length)], dtype=np.uint8
)


def action_number(action: SupportsIndex) -> int:
    """Checks one action."""
    try:
        number = operator.index(action)
    except TypeError:
        raise TypeError(f"an action is one whole number, not {action!r}") from None
    if not 0 <= number < len(ACTIONS):
        raise ValueError(f"{number} is not an action; use 0 to {len(ACTIONS) - 1}")
    return number
