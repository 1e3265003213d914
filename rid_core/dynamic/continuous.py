"""From G(s) to the sampled model and back, for an input that is held between samples.

Time is counted in samples here. Polynomials are in falling powers of s.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, number, series
from ..errors import InputError
from .filtering import filtered

_LONGEST_DELAY = 1e7
_ROUNDING = 1e-9
"""In samples. A delay of 0.3 at a sample time of 0.1 is three whole samples."""


def discretised(
    num: ArrayLike, den: ArrayLike, dt: float, delay: float
) -> tuple[Array, Array, int]:
    """The a, b and nk of G(s) = exp(−delay·s)·num/den."""
    dt, delay = number("dt", dt, 0), number("delay", delay, 0, ends="[)")
    above, below = (
        np.trim_zeros(series(name, np.atleast_1d(value), gaps=False), "f")
        for name, value in (("num", num), ("den", den))
    )
    if not len(below):
        raise InputError("den is zero; G(s) needs a denominator")
    if len(above) > len(below):
        raise InputError(
            f"G(s) is improper: num has degree {len(above) - 1} and den has degree "
            f"{len(below) - 1}. The degree of num must not be the higher one."
        )
    if delay / dt > _LONGEST_DELAY:
        raise InputError(f"the delay is {delay / dt:.3g} samples; the limit is ten million")
    with np.errstate(all="ignore"):
        powers = dt ** np.arange(len(below)) / below[0]
        above, below = np.r_[np.zeros(len(below) - len(above)), above] * powers, below * powers
        if np.isfinite(np.r_[above, below]).all():
            a, b, nk = _sampled(above, below, delay / dt)
            if np.isfinite(np.r_[a, b]).all():
                return a, b, nk
    raise InputError(f"G(s) overflows within one sample; dt = {dt:g} is too long for it")


def _sampled(num: Array, den: Array, delay: float) -> tuple[Array, Array, int]:
    """``den`` starts with 1, and ``num`` has the same length."""
    whole = math.floor(delay + _ROUNDING)
    fraction = delay - whole if delay - whole > _ROUNDING else 0.0
    A, numerators = _numerators(den, fraction)
    b = numerators @ num
    late = int(bool(fraction) or (num[0] == 0 and len(den) > 1))
    return A[1:], b[late:], whole + late


def continuous(a: Array, b: Array, nk: int) -> tuple[Array, Array, float] | None:
    """The num, den and delay of the G(s) of the same order, or None if there is none.

    One b more than a's is explained by a delay between two samples if that is possible, and
    otherwise by a jump of the output.
    """
    poles, n = np.roots(np.r_[1, a]).astype(complex), len(a)
    if len(b) > n + 1 or ((poles.imag == 0) & (poles.real <= 0)).any():
        return None
    den = np.atleast_1d(np.poly(np.log(poles)).real)
    late = int(len(b) <= n and nk > 0)
    num = _numerator(den, 0.0, np.pad(b, (0, n + 1 - late - len(b))), late)
    if n and nk and not late and (fraction := _start(num, den)):
        return _numerator(den, fraction, b, 1), den, nk - 1 + fraction
    return num, den, float(nk - late)


def _numerator(den: Array, fraction: float, b: Array, late: int) -> Array:
    numerators = _numerators(den, fraction)[1][late:, late:]
    sizes = np.abs(numerators).max(axis=0)
    return np.linalg.lstsq(numerators / sizes, b)[0] / sizes


def _start(num: Array, den: Array) -> float:
    """Where in the sample before its jump the step response, continued backwards, is zero."""
    derivatives = filtered(num, den, np.eye(1, 30)[0])
    taylor = (derivatives / np.cumprod(np.r_[1.0, 1:30]))[::-1]
    time, width = -0.5, 0.5
    for _ in range(4):  # by its smallest size, since a response that starts smoothly only touches 0
        times = np.linspace(max(time - width, -1), min(time + width, 0), 201)
        sizes = np.abs(np.polyval(taylor, times))
        time, width = float(times[sizes.argmin()]), width / 100
    return 1 + time if sizes.min() <= 1e-7 * np.abs(taylor).sum() and -1 < time < 0 else 0.0


def _numerators(den: Array, fraction: float) -> tuple[Array, Array]:
    """A(q), and in columns the B(q) of sⁿ/den, …, s/den, 1/den, delayed by a fraction of a sample.

    B is A times the pulse response, whose first samples come from the states after a step.
    """
    n, poles = len(den) - 1, np.roots(den)
    speed = max(1.0, np.abs(poles).max(initial=0))  # keeps the matrix's entries alike in size
    scales = speed ** np.arange(n + 1)
    # The states are the derivatives of 1/den's step response, highest first, and then the step.
    highest = np.r_[-(den / scales)[1:], 1.0]
    system = np.eye(n + 1, k=-1)
    system[0], system[-1] = highest, 0
    whole = _exp_less_identity(speed * system)
    state = np.eye(n + 1)[-1]
    if fraction:
        state = state + _exp_less_identity(speed * (1 - fraction) * system)[:, -1]
    changes = [np.zeros(n + 1)] * bool(fraction) + [state]
    for _ in range(n):
        changes.append(whole @ state)
        state = state + changes[-1]
    pulses = np.column_stack([np.array(changes) @ highest, np.array(changes)[:, :-1]]) / scales
    A = np.atleast_1d(np.poly(np.exp(poles)).real)
    return A, np.column_stack([np.convolve(A, pulse)[: len(pulse)] for pulse in pulses.T])


def _exp_less_identity(matrix: Array) -> Array:
    """By scaling and squaring. Without the identity, a slow mode keeps its digits.

    The labs' processes do not load SciPy, and the static edition does not have it.
    """
    halvings = max(0, math.frexp(np.abs(matrix).sum(axis=1).max())[1] + 2)
    small = matrix / 2.0**halvings
    total = np.zeros_like(small)
    for k in range(11 + len(matrix), 0, -1):
        total = (small + small @ total) / k
    for _ in range(halvings):
        total = 2 * total + total @ total
    return total
