"""What the numbers in an observation and an action stand for."""

import itertools
import operator
from collections.abc import Iterable
from typing import SupportsIndex, cast

import numpy as np
from numpy.typing import NDArray

from . import _native

Observation = NDArray[np.uint8]
Action = SupportsIndex | Iterable[SupportsIndex]


class Encoder:
    """Turns the messages of one match, in order, into the observations that the environments give.

    `game` is "hunt", "snake", "wumpus" or "mastermind". `fields` says where each field is in an
    observation.
    """

    def __init__(self, game: str = "hunt") -> None:
        self._native = _native.Encoder(game)
        layout = self._native.layout
        ends = itertools.accumulate(length for _, length, _ in layout)
        self.fields: dict[str, slice] = {
            name: slice(end - length, end)
            for (name, length, _), end in zip(layout, ends, strict=True)
        }

    def encode(self, message: bytes) -> Observation:
        """The observation for one whole message, with its NUL bytes."""
        return self._native.encode(message)

    def answer(self, action: Action) -> str:
        """The text to send after #T. In MasterMind, the guess is a part of the next observation."""
        if self._native.pegs == 0:
            raise RuntimeError("call encode() with the first message before answer()")
        return self._native.answer(numbers_of(action, self._native.choices, self._native.pegs))

    def _greatest(self) -> Observation:
        layout = self._native.layout
        return np.array([most for _, length, most in layout for _ in range(length)], np.uint8)


def numbers_of(action: Action, choices: int, pegs: int | None) -> list[int]:
    """Checks one action. It is one number, or if there are pegs, a number for each."""
    try:
        parts = cast("Iterable[SupportsIndex]", [action] if pegs is None else action)
        numbers = list(map(operator.index, parts))
    except TypeError:
        form = "one whole number" if pegs is None else f"a list of {pegs} whole numbers"
        raise TypeError(f"an action is {form}, not {action!r}") from None
    if len(numbers) != (pegs or 1):
        raise ValueError(f"the guess {numbers} has {len(numbers)} pegs, and must have {pegs}")
    for number in numbers:
        if not 0 <= number < choices:
            noun = "an action" if pegs is None else "a colour"
            raise ValueError(f"{number} is not {noun}; use 0 to {choices - 1}")
    return numbers


ACTIONS: tuple[str, ...] = tuple(_native.ACTIONS)
"""In HUNT, the text after #T for each action number."""

FIELDS: dict[str, slice] = Encoder().fields
"""In HUNT, where each field is in an observation."""

OBSERVATION_SIZE: int = len(Encoder()._greatest())
"""In HUNT, the bytes of an observation."""
