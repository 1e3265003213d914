"""What a drag in a figure does to the settings, and so to the link."""

from collections.abc import Callable, Mapping
from typing import Any

from .controls import Settings

Drag = Callable[[Settings, float, float], Mapping[str, Any]]
"""From the settings, and where a handle was dragged to, the settings that change."""


def moves(x: str = "", y: str = "") -> Drag:
    """For a handle whose coordinates are simply two controls, or one."""
    return lambda _, across, up: {name: at for name, at in ((x, across), (y, up)) if name}
