"""The gain and the time constant of the recursive estimate, against time."""

from collections.abc import Iterator

import numpy as np

import rid_core as rid
from lessons.kit import INK, Array, Figure, method, number, span
from lessons.kit.numbers import literal

from .analysis import Analysis
from .physics import all_poles, gains_of, longest_time_constants
from .quantities import gain_unit
from .structure import Dynamic

_WORK = 40_000
"""Frames times poles squared. Finding more poles would take longer than the estimate itself."""


def tracking_figures(
    analysis: Analysis, tab: str, batch: rid.ProcessFit | None = None
) -> Iterator[Figure]:
    """A curve is broken wherever the estimate is not yet determined, or is unstable."""
    structure, signals = analysis.structure, analysis.signals
    if not isinstance(structure, Dynamic):
        return
    path, chosen = analysis.run.trace.theta, signals.selection
    order = all_poles(structure, path[-1:]).shape[1]
    kept = np.arange(len(path))[::-1][:: 1 + len(path) * order**2 // _WORK][::-1]
    times, poles = analysis.times[kept], all_poles(structure, path[kept])
    stable = np.abs(poles).max(axis=1, initial=0) < 1

    def figure(name: str, unit: str, curves: dict[str, Array], final: float) -> Figure:
        first = next(iter(curves.values()))
        later = (curve[len(curve) // 10 :] for curve in curves.values())
        drawn = Figure(
            f"Recursive estimate of the {name}",
            signals.clock.label,
            unit,
            summary=f"The {name} against time. It ends at {number(first[-1])}.",
            tab=tab,
            timeline=True,
            y_range=span(*later, [0], [1.2 * final], trim=0.03, pad=0.15),
        )
        for i, (label, curve) in enumerate(curves.items()):
            drawn.line(times, curve, label * (len(curves) > 1), method(i))
        drawn.rule(y=final, name="whole record", colour=INK, style="batch")
        return drawn

    gain, slow = (batch.gain, batch.time_constants[0]) if batch else (np.nan, np.nan)
    if structure.inputs:
        gains = np.where(stable, gains_of(structure, path[kept]).T, np.nan)[:6]
        names = (literal(name[:30]) for name in chosen.inputs)
        unit = gain_unit(signals, chosen.inputs[0]) * (structure.inputs == 1)
        yield figure("gain", unit, dict(zip(names, gains, strict=False)), gain)
    if order and signals.clock.even:
        length, unit = signals.clock.reported
        yield figure("time constant", unit, {"": length * longest_time_constants(poles)}, slow)
