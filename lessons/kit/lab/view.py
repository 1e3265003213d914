"""A lab is a pure function from settings to a view: figures, numbers and a caption."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from rid_core import InputError

from ..numbers import packed
from .controls import Control, Edits, Settings, Slider, read_settings
from .figures import Figure
from .handles import Drag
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
class Quantity:
    """A number for a report. The page marks it with its ``kind``, and keeps its full ``value``."""

    kind: str
    label: str
    value: float | None
    """None if it is not known. ``text`` then says so."""
    text: str
    unit: str = ""
    detail: str = ""
    """Such as its standard error."""


@dataclass(frozen=True)
class Results(Note):
    """A note under a row of large numbers."""

    quantities: Sequence[Quantity] = ()
    links: Mapping[str, str] = field(default_factory=dict)
    """Pages that open on this result: their names, and their addresses from the site's root."""
    about_links: str = ""

    def spec(self) -> dict[str, Any]:
        return super().spec() | {"quantities": list(map(vars, self.quantities))}


@dataclass(frozen=True)
class Table(_Panel):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Call:
    """This run, as a call of the function in the lesson's loop.py. The notebook makes that call."""

    arguments: Mapping[str, Any]
    result: ArrayLike
    """What the library gave. The loop must return the same."""
    about: str
    """Names the result, as in "the estimate after each sample"."""
    function: str = ""
    """Needed only if loop.py has several."""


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
    symbols: Mapping[str, ArrayLike] = field(default_factory=dict)
    """The present values of those of the text's symbols that no control or readout gives."""
    call: "Call | None" = None
    sounds: Mapping[str, ArrayLike] = field(default_factory=dict)
    """Each gets a button, and is sent only at a click. sound.py has their rate and level."""

    def spec(self) -> dict[str, Any]:
        doubts = self.playback.doubts if self.playback and not self.warning else ()
        return {
            "panels": [panel.spec() for panel in self.panels],
            "caption": self.caption,
            "warning": self.warning,
            "remarks": [*self.remarks, *(f"The library warns: {each}" for each in doubts)],
            "sounds": list(self.sounds),
            "playback": self.playback and self.playback.spec(),
            "symbols": {name: packed(value) for name, value in self.symbols.items()},
        }


@dataclass(frozen=True)
class Lab:
    controls: Sequence[Control]
    run: Callable[[Settings], View]
    drags: Mapping[str, Drag] = field(default_factory=dict)
    """By the name of the handle."""

    def settings(self, **changes: Any) -> Settings:
        """The defaults with these changes, which must be ones that the controls can make."""
        settings, notices = read_settings(self.controls, changes)
        notices += [f"There is no control {name}." for name in changes.keys() - vars(settings)]
        if notices:
            raise InputError(" ".join(notices))
        return settings

    def view(self, **changes: Any) -> View:
        return self.run(self.settings(**changes))

    def dragged(self, settings: Settings, gesture: Mapping[str, Any]) -> Settings:
        """A gesture has a ``handle``, perhaps a ``point``, and a place unless it removes."""
        controls = {control.name: control for control in self.controls}
        name, x, y = str(gesture.get("handle")), gesture.get("x"), gesture.get("y")
        placed = all(type(at) in (int, float) and abs(at) < 1e100 for at in (x, y))  # type: ignore[arg-type]
        place = (float(x), float(y)) if placed else None  # type: ignore[arg-type]
        changes: dict[str, Any] = {}
        if isinstance(edits := controls.get(name), Edits):
            changes[name] = edits.after(getattr(settings, name), gesture.get("point"), place)
        elif place and name in self.drags:
            for key, value in self.drags[name](settings, *place).items():
                slider = controls[key]
                changes[key] = slider.nearest(value) if isinstance(slider, Slider) else value
        return Settings(**vars(settings) | changes)
