"""A lab is a pure function from settings to a view: figures, numbers and a caption."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from rid_core import InputError

from .controls import Control, Settings, read_settings
from .figures import Figure
from .playback import Playback


@dataclass(frozen=True)
class _Panel:
    title: str
    _: KW_ONLY
    tab: str = ""
    wide: bool = False

    def spec(self) -> dict[str, Any]:
        return {"kind": type(self).__name__.lower(), **vars(self)}


@dataclass(frozen=True)
class Note(_Panel):
    """Paragraphs in place of a figure. A wide one takes only the height that it needs."""

    lines: Sequence[str]
    offers: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Buttons, each with the settings that it changes."""


@dataclass(frozen=True)
class Table(_Panel):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class View:
    """All text may hold mathematics between dollar signs."""

    panels: Sequence[Figure | Note | Table]
    """They fill a grid of two columns. Those with the same ``tab`` are shown together."""
    caption: str
    _: KW_ONLY
    warning: str = ""
    """Says why the picture is broken, as when a method diverges."""
    remarks: Sequence[str] = ()
    """Reasons to distrust a picture that is not broken."""
    playback: Playback | None = None
    facts: Mapping[str, Any] = field(default_factory=dict)
    """The numbers behind the caption, for tests and exercises."""
    data: Mapping[str, ArrayLike] = field(default_factory=dict)
    """Columns of equal length, for the CSV download."""

    def spec(self) -> dict[str, Any]:
        return {
            "panels": [panel.spec() for panel in self.panels],
            "caption": self.caption,
            "warning": self.warning,
            "remarks": self.remarks,
            "playback": self.playback and self.playback.spec(),
        }


@dataclass(frozen=True)
class Lab:
    controls: Sequence[Control]
    run: Callable[[Settings], View]

    def settings(self, **changes: Any) -> Settings:
        """The defaults with these changes, which must be ones that the controls can make."""
        settings, notices = read_settings(self.controls, changes)
        notices += [f"There is no control {name}." for name in changes.keys() - vars(settings)]
        if notices:
            raise InputError(" ".join(notices))
        return settings

    def view(self, **changes: Any) -> View:
        return self.run(self.settings(**changes))
