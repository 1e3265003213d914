"""A closed loop's log has a setpoint, a measurement that tracks it, and the controller's output."""

import numpy as np

from .evidence import Evidence
from .signal import Signal


def closed_loop(evidence: Evidence, lead: int) -> tuple[int, int, bool] | None:
    """If ``lead`` is a setpoint: the measurement, the controller's output, and if that is sure."""
    signals, links = evidence.signals, evidence.links
    named = "setpoint" in signals[lead].hints
    others = [k for k, each in enumerate(signals) if k != lead and not each.is_flag]
    misses = {k: _miss(signals[lead], signals[k]) for k in others if signals[k].shape.held < 0.9}
    tracking = [k for k in misses if misses[k] < 1.5 or (named and signals[k].named < 0)]
    if len(signals) < 3 or not tracking:
        return None
    pv = min(tracking, key=lambda k: min(misses[k], 1.5) + 0.3 * named * signals[k].named)
    tracks = misses[pv] < (1 if named else 0.4)
    rest = [k for k in range(len(signals)) if k not in (lead, pv)]
    found = []
    for op, drive in zip(rest, links.added(pv, [lead], rest).max(axis=0), strict=True):
        hints = signals[op].hints
        said = signals[op].named > 0 or "actuator" in hints
        # The controller passes on the measurement's noise at once, and that moves the plant.
        fed_back = links.added(op, [lead], [pv])[0, 0]
        first = evidence.lag[lead, op] < evidence.lag[lead, pv]
        answers = evidence.follows[lead, op] and evidence.held[op] < 0.9
        loops = min(fed_back, drive) > 0.1 and evidence.follows[op, pv]
        by_name = named and said and evidence.follows[op, pv]
        if signals[op].is_flag and not (by_name or (tracks and drive > 0.3)):
            continue
        kicks = answers and first and evidence.lag[lead, op] < max(3, evidence.lag[lead, pv] / 4)
        prompt = answers and evidence.lag[lead, op] < evidence.lag[lead, pv] + named
        by_data = tracks and (prompt or (loops and first))
        if by_name or by_data or (loops and kicks and fed_back > 0.5):
            score = (
                3 * said - 3 * ("computed" in hints) + min(fed_back, 2) + min(drive, 1) + answers
            )
            found.append((score, op, by_name or (tracks and fed_back > 0.3 and (named or said))))
    if not found:
        return None
    (score, op, sure), *seconds = sorted(found, reverse=True)
    return pv, op, bool(sure and all(other < score - 1 for other, *_ in seconds))


def _miss(setpoint: Signal, other: Signal) -> float:
    """The usual distance between the two, in units of the setpoint's spread."""
    stride = len(setpoint.measured) // 2000 + 1
    apart = np.abs(setpoint.measured[::stride] - other.measured[::stride])
    apart = apart[~np.isnan(apart)]
    size = setpoint.spread * max(1, float(np.ptp(setpoint.values)) / 4)
    similar = 0.3 * setpoint.spread < other.spread < 2.5 * size
    return float(np.mean(apart)) / size if len(apart) and similar else np.inf
