"""The render modes that every environment has."""

import os
import sys
import time

import numpy as np
from numpy.typing import NDArray

from . import _native

FRAMES_PER_SECOND = 10
METADATA = {"render_modes": ["ansi", "rgb_array", "human"], "render_fps": FRAMES_PER_SECOND}
Rendering = str | NDArray[np.uint8] | None


def checked_mode(mode: str | None) -> str | None:
    if mode not in (None, "ansi", "rgb_array", "human"):
        raise ValueError(f"{mode!r} is not a render_mode; use one of {METADATA['render_modes']}")
    return mode


def render(picture: _native.Picture, mode: str | None, frames_per_second: float) -> Rendering:
    """In a terminal, "human" draws in place and then waits. Anywhere else it only prints."""
    if mode == "ansi":
        return picture.text(False)
    if mode == "rgb_array":
        return picture.pixels()
    if mode is None:
        raise RuntimeError('give the environment a render_mode, such as render_mode="ansi"')
    is_terminal = sys.stdout.isatty()
    text = picture.text(is_terminal and not os.environ.get("NO_COLOR"))
    if is_terminal:
        # To clear each line's end, and not the whole screen, does not flicker.
        text = "\x1b[H" + text.replace("\n", "\x1b[K\n") + "\x1b[J"
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), flush=True)
    if is_terminal:
        time.sleep(1 / frames_per_second)
    return None
