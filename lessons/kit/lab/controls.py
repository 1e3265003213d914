"""A lab's controls. A control's name is its key in the page's address."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from typing import Any, Self

from ..numbers import number
from .edits import FEWEST, FIRST_ADDED, MOST_EDITS, read_edits, with_change

Settings = SimpleNamespace
"""One attribute for each control."""
LONGEST_NUMBER, LONGEST_FORMULA = 40, 400
"""In characters. A browser cuts pasted text to this length."""
_UNTYPABLE = re.compile(r"[\x00-\x1f\ud800-\udfff]")


@dataclass(frozen=True)
class BaseControl:
    name: str
    label: str
    """Text, with mathematics between dollar signs."""
    help: str = field(default="", kw_only=True)
    more: bool = field(default=False, kw_only=True)
    """Folded away at first."""
    when: Mapping[str, Sequence[str]] = field(default_factory=dict, kw_only=True)
    """Shown only while each of these choices has one of these values, or has one ticked."""

    group: str = field(default="", kw_only=True)
    """On a tool page, controls of one group stand together."""
    symbol: str = field(default="", kw_only=True)
    """The symbol in the text whose value this is."""

    def but(self, **changes: Any) -> Self:
        return replace(self, **changes)

    def shown(self, settings: Settings) -> bool:
        chosen = ((getattr(settings, key, "").split(","), each) for key, each in self.when.items())
        return all(set(present) & set(wanted) for present, wanted in chosen)

    def spec(self) -> dict[str, Any]:
        return dict(vars(self))


@dataclass(frozen=True)
class Slider(BaseControl):
    """With ``log``, ``step`` is in decades. An ``int`` step makes the values whole numbers."""

    low: float
    high: float
    default: float
    step: float
    log: bool = field(default=False, kw_only=True)
    typed: bool = field(default=False, kw_only=True)
    """The value can be typed too, for a range with more steps than the slider has pixels."""

    button: bool = field(default=False, kw_only=True)
    """Shown as a button that takes the next value."""

    @property
    def whole(self) -> bool:
        return isinstance(self.step, int) and not self.log

    @property
    def allowed(self) -> str:
        return (
            f"a {'whole ' * self.whole}number from {number(self.low, 6)} to {number(self.high, 6)}"
        )

    def read(self, text: str) -> float:
        value = float(text)
        if not self.low <= value <= self.high or (self.whole and not value.is_integer()):
            raise ValueError(text)
        return int(value) if self.whole else value

    def nearest(self, value: float) -> float:
        """The value that the slider can take."""
        value = min(self.high, max(self.low, value))
        stepped = self.low + self.step * round((value - self.low) / self.step)
        value = min(
            self.high, max(self.low, float(f"{value:.3g}") if self.log else round(stepped, 10))
        )
        return int(value) if self.whole else value


@dataclass(frozen=True)
class Choice(BaseControl):
    """``options`` maps values in the address to plain-text labels."""

    options: Mapping[str, str]
    start: str = field(default="", kw_only=True)
    """The default, if that is not the first option."""

    @property
    def default(self) -> str:
        return self.start or next(iter(self.options))

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)

    def read(self, text: str) -> str:
        if text not in self.options:
            raise ValueError(text)
        return text

    def spec(self) -> dict[str, Any]:
        # A list, because a browser reorders the keys of an object when they look like numbers.
        return vars(self) | {"options": list(self.options.items()), "default": self.default}


@dataclass(frozen=True)
class Ticks(BaseControl):
    """Any number of ``options``. The value lists their keys, with commas between them."""

    options: Mapping[str, str]
    default: str

    @property
    def allowed(self) -> str:
        return "a list of " + ", ".join(self.options)

    def read(self, text: str) -> str:
        ticked = set(filter(None, text.split(",")))
        if not ticked <= self.options.keys():
            raise ValueError(text)
        return ",".join(key for key in self.options if key in ticked)

    def spec(self) -> dict[str, Any]:
        return vars(self) | {"options": list(self.options.items()), "several": True}


@dataclass(frozen=True)
class Text(BaseControl):
    """Whatever is typed. The lab reads it, and says so in its own words if it cannot."""

    default: str = ""
    placeholder: str = field(default="", kw_only=True)
    wide: bool = field(default=False, kw_only=True)
    """For a formula. Otherwise the field has room for a number."""

    @property
    def longest(self) -> int:
        return LONGEST_FORMULA if self.wide else LONGEST_NUMBER

    @property
    def allowed(self) -> str:
        return f"a text of at most {self.longest} characters"

    def read(self, text: str) -> str:
        if len(text) > self.longest:
            raise ValueError(text)
        return _UNTYPABLE.sub(" ", text)

    def spec(self) -> dict[str, Any]:
        return vars(self) | {"longest": self.longest}


@dataclass(frozen=True)
class Edits(BaseControl):
    """Moved, added and removed data points. In ``3_0.5_1.2*7``, point 3 is moved and 7 removed."""

    name: str = "edits"
    label: str = "Edited points"
    more: bool = field(default=True, kw_only=True)
    samples: int = field(default=FIRST_ADDED, kw_only=True)
    """How many points the data have before any edit."""
    least: int = field(default=FEWEST, kw_only=True)
    of: str = field(default="data", kw_only=True)
    """The control that chooses the data set, if the lab has it. Each set keeps its own edits."""
    default = ""
    allowed = f"a list of at most {MOST_EDITS} edited points"

    def read(self, text: str) -> str:
        read_edits(text)
        return text

    def spec(self) -> dict[str, Any]:
        return vars(self) | {"default": "", "unseen": True}

    def after(self, text: str, point: Any, place: tuple[float, float] | None) -> str:
        return with_change(text, point, place, self.samples, self.least)


Control = Slider | Choice | Ticks | Text | Edits


def address_of(settings: Mapping[str, Any], tab: str) -> dict[str, Any]:
    """The keys of an address that opens a lab at these settings and, if one is named, this tab."""
    return {**settings, **({"tab": tab} if tab else {})}


def read_settings(
    controls: Sequence[Control], address: Mapping[str, Any]
) -> tuple[Settings, list[str]]:
    """The settings in an address, and a notice for each bad value that fell back to its default."""
    values, notices = {}, []
    for control in controls:
        values[control.name] = control.default
        if control.name in address:
            text = str(address[control.name])
            try:
                values[control.name] = control.read(text)
            except ValueError:
                notices.append(
                    f"The link sets {control.name} to “{text[:40]}”, but it must be "
                    f"{control.allowed}. The default is used instead."
                )
    return Settings(**values), notices


FORGETTING = Slider(
    "forgetting",
    r"Forgetting $\lambda$",
    0.7,
    1.0,
    1.0,
    0.001,
    help="At each sample, all earlier weights are multiplied by λ. At 1, nothing is forgotten.",
    symbol="lambda",
)
NOISE = Slider(
    "noise",
    r"Noise $\sigma$",
    0.0,
    2.0,
    0.5,
    0.01,
    help="The standard deviation of the measurement noise.",
    symbol="sigma",
)
P0 = Slider(
    "p0",
    "Initial $P_0$",
    1e-4,
    1e6,
    100.0,
    0.05,
    log=True,
    help="P starts as this number times I. A large value means an uncertain first guess.",
    symbol="P_0",
)
GAMMA = Slider(
    "gamma",
    r"Step size $\gamma$",
    0.01,
    1.99,
    1.0,
    0.01,
    help="The fraction of the full correction that each sample makes.",
    symbol="gamma",
)
ALPHA = Slider(
    "alpha",
    r"Regulariser $\alpha$",
    0.0,
    10.0,
    0.1,
    0.01,
    help="It is added to φᵀφ in the denominator, so that a small regressor gives a small step.",
    symbol="alpha",
)
SIMULATED_OR_NILE = Choice("data", "Data", {"simulated": "simulated", "nile": "the Nile's flow"})
SEED = Slider(
    "seed",
    "New noise",
    0,
    999,
    1,
    1,
    more=True,
    button=True,
    help="Repeats the run with new random numbers.",
)
EDITS = Edits()
