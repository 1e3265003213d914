"""Links that open the course's labs on a visitor's own model."""

from collections.abc import Sequence
from contextlib import suppress
from urllib.parse import urlencode

import numpy as np

import rid_core as rid
from lessons.kit import Settings, number
from lessons.kit.lab.plant import PlantError, own_plant
from lessons.kit.lab.plant.checks import SLOW, check_transfer, misfit, suitable_sample_time
from lessons.kit.lab.plant.continuous import formula_text, read_transfer
from lessons.kit.lab.plant.sampled import list_text
from rid_core.dynamic.continuous import continuous as in_continuous_time

Continuous = tuple[Sequence[float], Sequence[float], float]
"""The numerator and the denominator in falling powers of s, and the dead time in seconds."""
LABS = {"Dynamic models": "dynamic-models", "Compare methods": "compare", "Workshop": "workshop"}
_DIGITS = 6


def links(
    model: rid.Model, dt: float | None, continuous: Continuous | None = None
) -> tuple[dict[str, str], str]:
    """Each lab's address from the site's root, and plain text on what was changed, if anything.

    If the labs cannot take the plant, there are no links, and the text says why.
    """
    try:
        settings, change = _as_transfer(continuous, dt) if continuous else _as_lists(model, dt)
    except PlantError as error:
        cause = error.cause[0].lower() + error.cause[1:]
        return {}, f"The labs cannot take this model, because {cause}"
    if np.size(model.c):
        change += " The labs add their own noise, so the model of the noise is left out."
    return {label: f"{slug}?{urlencode(settings)}" for label, slug in LABS.items()}, change.strip()


def _as_transfer(continuous: Continuous, dt: float | None) -> tuple[dict[str, str], str]:
    text, own = formula_text(*continuous, _DIGITS), dt or 1.0
    check_transfer(g := read_transfer(text))
    found = misfit(g, own)
    chosen = (suitable_sample_time(g) or own) if found else own
    settings = {"system": "own-g", "plant_g": text, "plant_dt": f"{chosen:.{_DIGITS}g}"}
    own_plant(Settings(**settings))
    unknown = "" if dt else "The labs count one of your samples as 1 s. "
    if chosen == own:
        return settings, unknown
    why = "would take too many samples" if chosen > own else "would be too fast to see"
    return settings, (
        f"{unknown}The labs sample this plant every {number(chosen)} s, because at your sample "
        f"time of {number(own)} s its response {why}."
    )


def _as_lists(model: rid.Model, dt: float | None) -> tuple[dict[str, str], str]:
    a, b = np.asarray(model.a), np.ravel(np.asarray(model.b))
    if not (b.size and np.isfinite(model.theta).all()):
        raise PlantError("It has no usable coefficients for an input.", "")
    nk, b = int(np.max(model.nk) + np.argmax(b != 0)), np.trim_zeros(b) if b.any() else b
    settings = {
        "system": "own-ab",
        "plant_a": list_text(np.r_[1, a]),
        "plant_b": list_text(b),
        "plant_delay": str(nk),
    }
    try:
        plant = own_plant(Settings(**settings))
    except PlantError:
        if resampled := _resampled(model, b, nk, dt):
            return resampled
        raise
    return (plant and plant.memory > SLOW and _resampled(model, b, nk, dt)) or (settings, "")


def _resampled(
    model: rid.Model, b: np.ndarray, nk: int, dt: float | None
) -> tuple[dict[str, str], str] | None:
    """Through its G(s), a model that is slow or has a long delay can get a longer sample time."""
    if not (model.stable and (found := in_continuous_time(np.asarray(model.a), b, nk))):
        return None
    num, den, delay = found
    unit = dt or 1.0
    above, below = (
        (part * unit ** np.arange(len(part))[::-1] / den[-1]).tolist() for part in (num, den)
    )
    with suppress(PlantError):
        return _as_transfer((above, below, delay * unit), dt)
    return None
