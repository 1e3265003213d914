"""Whether the labs can use a plant, and which sample time suits a G(s)."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import rid_core as rid

from ...numbers import Array, number
from .plants import Plant, PlantError, Transfer

MOST_POLES, MOST_PARAMETERS, LONGEST_DELAY = 6, 16, 30
SLOW, SLOWEST = 30, 200
"""Time constants in samples: one that gets a remark, and one that is refused."""
_FAST, _FASTEST = 1 / 3, 1 / 10
_LEAST_A = 1e-7
"""A smaller A(1) leaves the estimators too few digits."""
_RANGE = 1e12
_ONLY_STABLE = "The labs run the plant with no controller, so they need a stable one."


class Misfit(NamedTuple):
    cause: str
    reason: str
    refused: bool


def from_transfer(g: Transfer, dt: float) -> Plant:
    with _reading(f"Your plant was read as ${g.latex}$."):
        check_transfer(g)
        remarks: tuple[str, ...] = ()
        if found := misfit(g, dt):
            better = suitable_sample_time(g)
            helps = better not in (None, dt)
            advice = f"{found.reason}" + (f" Try {better:g} s." if helps else "")
            if found.refused:
                offers = (
                    {f"Sample every {better:g} s": {"plant_dt": f"{better:g}"}} if helps else {}
                )
                raise PlantError(found.cause, advice, offers)
            remarks = (f"{found.cause} {advice}",)
        model = rid.Model.from_continuous(g.num, g.den, dt=dt, delay=g.delay)
        a, b = (tuple(np.asarray(part).tolist()) for part in (model.a, model.b))
        plant = Plant(a, b, int(np.max(model.nk)), g, dt)
        _check_size(plant)
        return replace(plant, remarks=(*remarks, *_oddities(plant)))


def from_polynomials(plant: Plant) -> Plant:
    _check_order(len(plant.a), len(plant.b))
    _check_size(plant)
    with _reading(plant.read):
        if not plant.model.stable:
            raise _not_stable(plant)
        if plant.nk > LONGEST_DELAY:
            advice = f"It is {plant.nk} samples, and the labs take at most {LONGEST_DELAY}."
            raise PlantError("The delay is too long.", advice)
        remarks = plant.remarks
        if found := _slowness(plant.memory, math.fsum([1, *plant.a])):
            advice = f"{found.reason} Use a model with a longer sample time, or type its G(s)."
            if found.refused:
                raise PlantError("The plant is too slow for the labs.", advice)
            remarks += (f"The plant is slow. {advice}",)
        return replace(plant, remarks=(*remarks, *_oddities(plant)))


def check_transfer(g: Transfer) -> None:
    """All that does not depend on the sample time."""
    if not any(g.num):
        raise PlantError(
            "The gain is zero.", "G(s) is zero, so the input has no effect on the output."
        )
    if len(g.num) > len(g.den):
        raise PlantError(
            "The plant is improper.",
            f"Its numerator has degree {len(g.num) - 1}, and its denominator only "
            f"{len(g.den) - 1}, so a step would give an infinite output. "
            "Add a pole, or check the brackets.",
        )
    if g.delay < 0:
        raise PlantError(
            "The dead time is negative.",
            "The output would move before the input. A dead time has a minus sign, as in exp(-3s).",
        )
    _check_order(len(g.den) - 1, 1)
    if not all(1e-60 < abs(value) < 1e60 for value in (*g.num, *g.den, g.delay) if value):
        raise _out_of_range()
    if not g.den[-1]:
        raise _integrator("s = 0")
    pole = max(g.poles, key=lambda p: p.real / (abs(p) or 1), default=-1 + 0j)
    if pole.real > 1e-7 * abs(pole):
        advice = f"It has a pole at s = {_pole_text(pole)}, whose real part is positive."
        raise PlantError("The plant is unstable.", f"{advice} {_ONLY_STABLE}")
    if pole.real >= -1e-7 * abs(pole):
        raise _undamped(f"s = {_pole_text(1j * pole.imag)}")


def misfit(g: Transfer, dt: float) -> Misfit | None:
    """Why this sample time does not suit a stable G(s)."""
    if not 1 / _RANGE <= dt <= _RANGE:
        return Misfit("The sample time is out of range.", "Check its number and its unit.", True)
    if g.delay / dt > LONGEST_DELAY - 1 + 1e-9:
        most = LONGEST_DELAY - 1
        reason = f"It spans {number(g.delay / dt)} samples, and the labs take at most {most}."
        return Misfit("The dead time is too long for this sample time.", reason, True)
    if not len(g.poles):
        return None
    poles = g.poles * dt
    memory = -1 / poles.real.max()
    if memory < _FAST:
        return Misfit(
            "The sample time is too long for this plant.",
            f"The longest time constant is {number(memory * dt)} s, so the output has almost "
            "settled by the next sample.",
            bool(memory < _FASTEST),
        )
    found = _slowness(memory, float(np.abs(np.expm1(poles)).prod()))
    turn = np.abs(poles.imag[poles.real > -1 / _FAST]).max(initial=0)
    if turn >= math.pi and not (found and found.refused):
        return Misfit(
            "The sample time is too long for this plant.",
            f"The plant oscillates with a period of {number(2 * math.pi * dt / turn)} s. With two "
            "samples or fewer in a period, the samples show a false frequency.",
            False,
        )
    return found


def suitable_sample_time(g: Transfer) -> float | None:
    """A round one, near a tenth of the longest time constant. None if the labs take none."""
    times = 1 / np.abs(g.poles)
    aim = max(times.max(initial=0) / 10, g.delay / 20) or 1.0
    decade = math.floor(math.log10(aim))
    rounds = [float(f"{digit}e{decade + k}") for k in range(-2, 4) for digit in (1, 2, 5)]
    usable = [(dt, found) for dt in rounds if not ((found := misfit(g, dt)) and found.refused)]
    ranked = ((bool(found), abs(math.log(dt / aim)), dt) for dt, found in usable)
    return min(ranked)[-1] if usable else None


@contextmanager
def _reading(read: str) -> Iterator[None]:
    try:
        yield
    except PlantError as error:
        error.read = read
        raise


def _slowness(memory: float, a_at_one: float) -> Misfit | None:
    cause = "The sample time is too short for this plant."
    spans = f"The longest time constant spans {number(memory)} samples"
    if memory > SLOWEST:
        return Misfit(cause, f"{spans}, and the labs take at most {SLOWEST}.", True)
    if a_at_one < _LEAST_A:
        return Misfit(
            cause, "The poles lie so close to 1 that round-off would spoil the estimates.", True
        )
    if memory > SLOW:
        return Misfit(cause, f"{spans}, so a run shows little of the slow response.", False)
    return None


def _check_order(na: int, nb: int) -> None:
    if na > MOST_POLES:
        advice = f"The plant has {na} poles, and the labs take at most {MOST_POLES}."
        raise PlantError("The order is too high.", f"{advice} Leave out the fastest ones.")
    if na + nb > MOST_PARAMETERS:
        advice = f"The plant has {na + nb} parameters, and the labs take at most {MOST_PARAMETERS}."
        raise PlantError("The order is too high.", advice)


def _check_size(plant: Plant) -> None:
    if not (np.abs([*plant.a, *plant.b]) < _RANGE).all() or plant.size < 1 / _RANGE:
        raise _out_of_range()


def _out_of_range() -> PlantError:
    advice = "Check the numbers, or measure the signals in other units."
    return PlantError("A coefficient is too large or too small for the labs.", advice)


def _not_stable(plant: Plant) -> PlantError:
    pole, a = max(plant.model.poles, key=abs), np.r_[1, plant.a]
    if abs(math.fsum(a)) <= 1e-14 * np.abs(a).sum() and abs(pole) < 1.01:
        return _integrator("q = 1")
    if abs(pole) < 1 + 1e-7:
        return _undamped(f"q = {_pole_text(pole)}")
    return PlantError(
        "The plant is unstable.",
        f"It has a pole at q = {_pole_text(pole)}, outside the unit circle. {_ONLY_STABLE} "
        "Check the signs: y(t) = 0.8 y(t−1) + … has A = 1 -0.8.",
    )


def _integrator(place: str) -> PlantError:
    advice = f"It has a pole at {place}, so its output never settles after a step. {_ONLY_STABLE}"
    return PlantError("The plant has an integrator.", f"{advice} Use a slow stable pole instead.")


def _undamped(place: str) -> PlantError:
    advice = f"It has a pole at {place}, so it oscillates for ever. {_ONLY_STABLE}"
    return PlantError("The plant has no damping.", advice)


def _pole_text(pole: complex) -> str:
    if abs(pole.imag) < 1e-6 * abs(pole):
        return number(pole.real, 5)
    return f"{number(pole.real, 5) * bool(pole.real)} ± {number(abs(pole.imag), 5)}j".strip()


def _oddities(plant: Plant) -> Iterator[str]:
    if plant.has_no_gain:
        yield "The steady-state gain is zero, so after a step the output returns to zero."
    poles: Array = plant.model.poles
    poles = poles[np.abs(poles) > 1e-3]
    left, sizes = np.polyval(plant.b, poles), np.polyval(np.abs(plant.b), np.abs(poles))
    if (np.abs(left) < 1e-9 * sizes).any():
        yield "A and B have a common factor, so only the noise can reveal all their coefficients."
