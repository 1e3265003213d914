"""A gain, time constants and a dead time from a record, such as a step test."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, misaligned, number, read_only, series
from ..dynamic.model import Model
from ..errors import InputError, doubt
from .response import Record, Solution, denominator
from .search import best_fit, refined
from .spikes import has_pulse, spikes
from .steps import find_steps, held, noise_level, rest_length, starts_at_rest
from .verdict import Verdict, physical

_FEWEST = 8
_FINEST = 200_000


@dataclass(frozen=True, kw_only=True, eq=False)
class ProcessFit:
    """The result of ``fit_process``. Times have the unit of ``dt``.

    Attributes
    ----------
    gain : float
        K, the final change of the output for a unit change of the input.
    time_constants : ndarray, shape (order,)
        Longest first. A response that oscillates has 1/(ζω) twice, the time in which it dies away.
    dead_time : float
        L, which is never negative.
    standard_errors : ndarray, shape (order + 2,)
        Of the gain, each time constant and the dead time, in that order. They allow for coloured
        noise. One is infinite if the record does not determine that number.
    denominator : ndarray, shape (order + 1,)
        Of G(s), in falling powers of s, with a last coefficient of 1.
    model : Model
        G(s), sampled at ``dt``. It leads from u − ``input_level`` to y − ``output_level``.
    input_level, output_level : float
        The levels at which the plant is at rest.
    residuals : ndarray, shape (N,)
        The measured output minus the simulated one. It is NaN for a spike that was left out.
    warnings : tuple of str
        The reasons to distrust the fit, if there are any.

    Examples
    --------
    >>> import numpy as np
    >>> import rid_core as rid
    >>> t = np.arange(60.0)
    >>> y = 20 + 6 * (1 - np.exp(-np.maximum(t - 5, 0) / 8))
    >>> fit = rid.fit_process(y=y, u=3 * (t >= 5), dt=1)
    >>> round(fit.output_level, 3), fit.denominator.round(3)
    (20.0, array([8., 1.]))
    """

    gain: float
    time_constants: Array
    dead_time: float
    standard_errors: Array
    denominator: Array
    model: Model
    input_level: float
    output_level: float
    residuals: Array
    warnings: tuple[str, ...]
    _oscillation: Array
    """The natural frequency and the damping of a second-order model, over their standard errors."""
    _slope: tuple[float, float]
    """K/τ and its standard error, which even an integrator's record determines."""


def fit_process(
    *, y: ArrayLike, u: ArrayLike, dt: float, order: int = 1, times: ArrayLike | None = None
) -> ProcessFit:
    """Fit G(s) = K·exp(−Ls)/(τs + 1), or its second-order form, to a record that starts at rest.

    The fit minimises the squared error of the simulated output, so noise on y gives no bias. The
    input is held between samples, and need not be a step. Both signals may start at any level.

    Parameters
    ----------
    y, u : array_like, shape (N,)
        The output and the input. A missing output is left out. A missing input is the last known.
    dt : float
        The sample time.
    order : {1, 2}, default 1
        With 2, the denominator is (τ₁s + 1)(τ₂s + 1), or has two complex roots.
    times : array_like, shape (N,), optional
        The time of each row, in the unit of ``dt``, if the rows are not ``dt`` apart.

    Returns
    -------
    ProcessFit
        The parameters, their standard errors and the sampled model.

    Raises
    ------
    InputError
        If the input or the output never changes, or there are fewer than eight outputs.

    Warns
    -----
    AccuracyWarning
        If the record does not determine a number, or the model does not follow it.

    See Also
    --------
    Model.from_continuous

    Examples
    --------
    A heater is switched from 0 to 50%, and a temperature rises from 22 degrees:

    >>> import numpy as np
    >>> import rid_core as rid
    >>> u = np.where(np.arange(300) < 10, 0, 50)
    >>> y = 22 + rid.Model.from_continuous([0.5], [40, 1], dt=1, delay=6.5).simulate(u)
    >>> fit = rid.fit_process(y=y, u=u, dt=1)
    >>> round(fit.gain, 3), fit.time_constants.round(3), round(fit.dead_time, 3)
    (0.5, array([40.]), 6.5)
    """
    outputs, inputs, dt = series("y", y), held(series("u", u)), number("dt", dt, 0)
    _check(outputs, inputs, order)
    outputs, left_out = (outputs, []) if has_pulse(inputs) else _without_spikes(outputs)
    places, step = (slice(None), dt) if times is None else _grid(times, len(outputs))
    on_grid, drive = (_spread(each, places) for each in (outputs, inputs))
    rest = rest_length(drive := held(drive))
    level = float(drive[0] + np.mean(drive[:rest] - drive[0]))
    low, size, reach = np.nanmin(outputs), np.ptp(held(outputs)), np.ptp(inputs)
    record = Record((on_grid - low) / size, (drive - level) / reach, starts_at_rest(on_grid, rest))
    with np.errstate(all="ignore"):
        thinned, found = _with_best_start(*best_fit(record, order), record, rest)
        found = _causal(thinned, found)
        record = replace(record, at_rest=thinned.at_rest)
        verdict = Verdict(thinned, found)
        values, errors, warnings = physical(found), verdict.errors, verdict.warnings
    units = np.array([size / reach, *[step] * (order + 1), 1 / step, 1, size / reach / step])
    values, errors = values * units, errors * units
    gain, dead_time = float(values[0]), max(0.0, float(values[order + 1]))
    below = denominator(found.shape) * step ** np.arange(order, -1, -1)
    simulated = low + size * (found.weights @ record.columns(found.shape))
    doubt(warnings := [*misaligned(y=y, u=u), *left_out, *warnings])
    return ProcessFit(
        gain=gain,
        time_constants=read_only(values[1 : order + 1]),
        dead_time=dead_time,
        standard_errors=read_only(errors[: order + 2]),
        denominator=read_only(below),
        model=Model.from_continuous([gain], below, dt, dead_time),
        input_level=level,
        output_level=float(low + size * found.weights[1]),
        residuals=read_only(outputs - simulated[places]),
        warnings=tuple(warnings),
        _oscillation=np.array([values[-3:-1], errors[-3:-1]]),
        _slope=(float(values[-1]), float(errors[-1])),
    )


def _check(y: Array, u: Array, order: int) -> None:
    if isinstance(order, bool) or not isinstance(order, int | np.integer) or order not in (1, 2):
        raise InputError(f"order is {order!r}; it must be 1 or 2")
    if len(u) != len(y):
        raise InputError(f"u has {len(u)} rows and y has {len(y)}; they must be equal")
    if (count := int((~np.isnan(y)).sum())) < _FEWEST:
        raise InputError(f"the output has {count} values; a fit needs at least {_FEWEST}")
    if not np.ptp(u[:-1]) > 0:
        raise InputError(
            "the input never changes before the last row, so the record holds no step. Include "
            "at least one row from before the step"
        )
    if not np.ptp(held(y)) > 0:
        raise InputError("the output never changes, so there is no response to fit")
    if max(np.nanmax(np.abs(y)), np.abs(u).max()) > 1e100:
        raise InputError("a value is larger than 1e100; mark it as missing, or change the unit")


def _without_spikes(y: Array) -> tuple[Array, list[str]]:
    wild = spikes(y)
    kept = np.where(wild, math.nan, y)
    if not (wild.any() and np.ptp(held(kept)) > 0):
        return y, []
    said = (
        f"Readings that lie far from their neighbours were left out as faults: {wild.sum():,} in "
        f"all, of which the first is {y[wild][0]:.6g}."
    )
    return kept, [said]


def _grid(times: ArrayLike, rows: int) -> tuple[Array, float]:
    """Each row's place on a fine even grid, and that grid's step."""
    steps = np.diff(series("times", times))
    if len(steps) + 1 != rows:
        raise InputError(f"times has {len(steps) + 1} rows and y has {rows}; they must be equal")
    if not ((steps >= 0).all() and steps.any()):
        raise InputError("the times must all be known, and must run forwards")
    elapsed = np.r_[0, np.cumsum(steps)]
    step = max(np.quantile(steps[steps > 0], 0.1) / 4, elapsed[-1] / max(_FINEST, 2 * rows))
    # Of rows with the same time, the later ones move on, so that a step at t = 0 keeps its start.
    places = np.round(elapsed / step).astype(int) - np.arange(rows)
    return np.maximum.accumulate(places) + np.arange(rows), float(step)


def _spread(values: Array, places: Array | slice) -> Array:
    if isinstance(places, slice):
        return values
    spread = np.full(places[-1] + 1, math.nan)
    spread[places] = values
    return spread


def _with_best_start(
    thinned: Record, found: Solution, whole: Record, rest: int
) -> tuple[Record, Solution]:
    """Where the errors are more than noise, the start is looked at again.

    In a step test, a fitted level would make up for the model's form, so the measured one is used.
    Any other record may have begun in motion.
    """
    noise = 3 * len(found.errors) * noise_level(found.errors) ** 2 + 1e-12
    if not whole.at_rest or found.loss <= noise:
        return thinned, found
    if len(find_steps(whole.u)) and np.isfinite(whole.y[:rest]).any():
        anchored = replace(thinned, level=float(np.nanmean(whole.y[:rest])))
        return anchored, refined(anchored, found.shape)
    moving = replace(thinned, at_rest=False)
    other = refined(moving, found.shape)
    return (moving, other) if other.loss < 0.9 * found.loss else (thinned, found)


def _causal(record: Record, found: Solution) -> Solution:
    """A negative dead time stays only if the record clearly asks for it."""
    if found.shape[-1] >= 0:
        return found
    bound = refined(record, found.shape, earliest=0)
    return bound if bound.loss <= found.loss * (1 + 9 / len(found.errors)) + 1e-12 else found
