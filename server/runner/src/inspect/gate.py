"""Hides the installed packages that the course does not offer, for a rehearsal at home.

Python loads this file as `sitecustomize`. `offered.txt` beside it names the modules on offer.
"""

from __future__ import annotations

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder
from types import FrameType

with open(os.path.join(os.path.dirname(__file__), "offered.txt"), encoding="utf-8") as names:
    OFFERED = frozenset(names.read().split())


def is_installed(path: str) -> bool:
    return "site-packages" in path or "dist-packages" in path


def is_asked_by_a_package() -> bool:
    """An offered package may use others without declaring them."""
    frame: FrameType | None = sys._getframe(2)
    while frame is not None and "importlib" in frame.f_code.co_filename:
        frame = frame.f_back
    return frame is not None and is_installed(frame.f_code.co_filename)


class Gate:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if path is not None or name.lower().strip("_").replace("_", "-") in OFFERED:
            return None
        spec = PathFinder.find_spec(name)
        if spec is not None and is_installed(spec.origin or "") and not is_asked_by_a_package():
            reason = f"No module named '{name}', since the course does not offer it"
            raise ModuleNotFoundError(reason, name=name)
        return None


sys.meta_path.insert(sys.meta_path.index(PathFinder), Gate)
