"""The controls for a typed plant, and what a lab shows if it cannot use the plant."""

from functools import lru_cache

from ...numbers import literal
from ..controls import LONGEST_FORMULA, Settings, Text
from ..view import Note, View
from .checks import from_polynomials, from_transfer
from .continuous import read_sample_time, read_transfer
from .plants import Plant, PlantError
from .sampled import read_sampled

OWN_SYSTEMS = {"own-g": "your own G(s)", "own-ab": "your own A and B"}
"""Options for a lab's control ``system``."""
_IN_S, _IN_Q = {"system": ["own-g"]}, {"system": ["own-ab"]}
PLANT_CONTROLS = [
    Text(
        "plant_g",
        "$G(s)$",
        "2 exp(-3s)/((3s+1)(s+1))",
        placeholder="2/(5s+1)",
        wide=True,
        when=_IN_S,
        help="A formula in s, with time in seconds, or two lists such as tf([2], [5 1]).",
    ),
    Text(
        "plant_dt",
        "Sample time (s)",
        "1",
        placeholder="0.1",
        when=_IN_S,
        help="The input is held constant from one sample to the next.",
    ),
    Text(
        "plant_a",
        "$A$, with its leading 1",
        "1 -1.5 0.7",
        placeholder="1 -1.5 0.7",
        wide=True,
        when=_IN_Q,
        help="A list, a polynomial in q^-1 or z^-1, or the line “To copy” from Your own data.",
    ),
    Text(
        "plant_b",
        "$B$",
        "1 0.5",
        placeholder="1 0.5",
        wide=True,
        when=_IN_Q,
        help="A list, or a polynomial in q^-1 or z^-1.",
    ),
    Text(
        "plant_delay",
        "Delay $n_k$",
        placeholder="in samples",
        when=_IN_Q,
        help="The number of samples until the input first affects the output.",
    ),
]


def own_plant(s: Settings) -> Plant | None:
    """None if another system is chosen. Raises ``PlantError``."""
    if s.system == "own-g":
        return _continuous(s.plant_g, s.plant_dt)
    return _sampled(s.plant_a, s.plant_b, s.plant_delay) if s.system == "own-ab" else None


def refusal(error: PlantError) -> View:
    lines = [_plain(error.advice), *filter(None, [error.read])]
    note = Note(_plain(error.cause), lines, error.offers, wide=True)
    return View([note], "The figures return when the lab can use your plant.", warning=note.title)


def _plain(message: str) -> str:
    """A message may quote the user. In a notebook, that must become no tag and no link."""
    return literal(message).replace("<", "‹").replace("](", "] (")


@lru_cache(16)
def _continuous(g: str, dt: str) -> Plant:
    _check_whole(g)
    return from_transfer(read_transfer(g), read_sample_time(dt))


@lru_cache(16)
def _sampled(a: str, b: str, delay: str) -> Plant:
    _check_whole(a, b)
    return from_polynomials(read_sampled(a, b, delay))


def _check_whole(*texts: str) -> None:
    if max(map(len, texts)) >= LONGEST_FORMULA:
        advice = f"It fills the field's {LONGEST_FORMULA} characters, so its end may be cut off."
        raise PlantError("The text is too long.", f"{advice} Use fewer digits.")
