"""The output and the inputs that the evidence favours, and the readings that come close."""

from dataclasses import dataclass, field

import numpy as np

from ..units import unit_of
from .computed import computed
from .evidence import Evidence
from .excerpts import FEWEST_ROWS
from .loops import closed_loop
from .names import stem
from .shortlist import shortlist
from .signal import Signal

_MOST_INPUTS = 6
_CLOSE = 1.0

Reading = tuple[Signal, list[Signal]]
"""An output and its inputs."""


@dataclass(frozen=True)
class Choice:
    output: Signal
    inputs: list[Signal]
    rivals: list[Reading] = field(default_factory=list)
    reason: str = "close"
    """Why there are rivals: the call is "close", the table is "short", the signals are
    "unrelated", or it may be a "loop"."""


def choose(signals: list[Signal]) -> Choice:
    if len(signals) == 1:
        return Choice(signals[0], [])
    if len(signals[0].values) < FEWEST_ROWS:
        return _by_name_and_place(signals, "short")
    few = shortlist(signals)
    derived = computed(few)
    evidence = Evidence([each for k, each in enumerate(few) if k not in derived])
    scores = np.where(evidence.follows, evidence.scores, -np.inf)
    for k, each in enumerate(evidence.signals):
        if each.is_flag and each.shape.held > 0.5:
            scores[:, k] = -np.inf
            scores[k, (evidence.explained[k] < 0.5) & (evidence.strength[k] < 0.3)] = -np.inf
    if not np.isfinite(scores).any() or scores.max() < 1.5:
        return _by_name_and_place(evidence.signals, "unrelated")
    return _by_the_data(evidence, scores)


def _by_name_and_place(signals: list[Signal], reason: str) -> Choice:
    """With no names either, the last is the output and the first is the input."""
    real = [each for each in signals if not each.is_flag] or signals
    if len(real) == 1 and reason != "short":
        return Choice(real[0], [])
    outputs = [each for each in signals if "output" in each.hints]
    inputs = [each for each in signals if each.named > 0]
    sure = bool(inputs or outputs) and len(real) <= max(1, len(inputs)) + 1
    sure = sure or bool(inputs and outputs)
    pool = signals if reason == "short" else real
    inputs = inputs or [each for each in pool if each.shape.held > 0.9 and each not in outputs][:1]
    rest = [each for each in real if each not in inputs]
    output = (outputs or rest[-1:] or [e for e in signals if e not in inputs] or signals[-1:])[0]
    inputs = [each for each in inputs if each is not output][:_MOST_INPUTS]
    inputs = inputs or [each for each in real if each is not output][:1]
    if sure or not inputs:
        return Choice(output, inputs)
    rivals: list[Reading] = [(each, inputs) for each in rest if each not in (output, *inputs)][:1]
    return Choice(output, inputs, [(inputs[0], [output]), *rivals, (output, [])], reason)


def _by_the_data(evidence: Evidence, scores: np.ndarray) -> Choice:
    signals = evidence.signals
    lead = _lead(evidence, scores)
    setpoints = [k for k, each in enumerate(signals) if "setpoint" in each.hints and k != lead]
    for setpoint in (*setpoints, lead):
        if loop := closed_loop(evidence, setpoint):
            pv, op, sure = loop
            whole_loop, plant = (signals[pv], [signals[setpoint]]), (signals[pv], [signals[op]])
            if signals[setpoint].named > 0 >= signals[op].named and not sure:
                return Choice(*whole_loop, [plant], "loop")
            return Choice(*plant, [] if sure else [whole_loop], "loop")

    output, *seconds = _outputs(evidence, lead, scores)
    together = evidence.alike[lead, output] > 0.99 or evidence.links.direction[lead, output] < 0.1
    jumps = evidence.held[lead] > evidence.held[output] + 0.7
    if signals[lead].named < 0 < signals[output].named and together and not jumps:
        lead, output = output, lead  # neither moves first, so the names decide
    against_names = signals[lead].named < 0 < signals[output].named and evidence.held[lead] < 0.5
    if against_names and "controller" in signals[output].hints:
        # A controller makes the input follow the output.
        turned = signals[output], [signals[lead]]
        return Choice(signals[lead], [signals[output]], [turned], "loop")
    if evidence.settles[lead] and signals[lead].named <= 0:
        # Two sensors may both answer a step that came before the record.
        pair: Reading = signals[output], [signals[lead]]
        if _same_kind(signals[lead], signals[output]):
            return Choice(signals[lead], [], [pair, (signals[output], [])])
        return Choice(*pair, [(signals[output], []), (signals[lead], [])])
    inputs, perhaps = _inputs(evidence, lead, output)
    rivals = [(other, _inputs(evidence, lead, other)[0]) for other in seconds[:2]]
    rivals += [(output, sorted([*inputs, other])) for other in perhaps[:1]]
    for other in np.argsort(-scores.max(axis=1)).tolist():
        if other in (lead, output) or scores[other].max() < scores[lead].max() - _CLOSE:
            continue
        answer = _outputs(evidence, other, scores)[0]
        if answer != output or other not in inputs:
            rivals.append((answer, _inputs(evidence, other, answer)[0]))
    # Only a jump or a clear lead in time tells which way round two signals go.
    reverse = evidence.scores[output, lead] > scores[lead, output] - 2 * _CLOSE
    agreed = jumps or evidence.links.direction[lead, output] > 0.1
    as_named = signals[lead].named > 0 > signals[output].named and agreed
    unclear = against_names and evidence.links.direction[lead, output] < 0.7
    if unclear or (reverse and not as_named):
        rivals.append((lead, [output]))
    if "setpoint" in signals[lead].hints:  # the controller's output may be in the table too
        drives = np.isfinite(scores[:, output]) & evidence.follows[lead]
        rivals += [(output, [k]) for k in np.flatnonzero(drives).tolist()[:1]]
    if _may_be_no_input(evidence, lead, output):
        rivals.append((output, []))
    readings = dict.fromkeys((y, tuple(us)) for y, us in rivals if (y, us) != (output, inputs))
    return Choice(
        signals[output],
        [signals[k] for k in inputs],
        [(signals[y], [signals[k] for k in us]) for y, us in readings],
    )


def _lead(evidence: Evidence, scores: np.ndarray) -> int:
    """The best input. A sensor explains its own filtered copy well, but it follows the input."""
    lead = int(scores.max(axis=1).argmax())
    if evidence.signals[lead].is_flag:  # a step number only mirrors the input
        for k, each in enumerate(evidence.signals):
            twin = not each.is_flag and each.shape.held > 0.5 and evidence.is_a_copy(lead, k)
            if twin and np.isfinite(scores[k]).any():
                return k
    if evidence.held[lead] > 0.5:
        return lead
    drives = (evidence.links.direction[:, lead] > 0.3) & (evidence.explained[:, lead] > 0.6)
    drives &= np.isfinite(scores[:, lead]) & [not each.is_flag for each in evidence.signals]
    drives[int(scores[lead].argmax())] = False
    named = evidence.signals[lead].named > 0 and not (drives & (evidence.held > 0.9)).any()
    if named or not drives.any():
        return lead
    return int(np.where(drives, scores[:, lead], -np.inf).argmax())


def _may_be_no_input(evidence: Evidence, lead: int, output: int) -> bool:
    signal = evidence.signals[lead]
    if signal.named > 0:
        return False
    explained = evidence.explained[lead, output]
    if signal.is_flag and "actuator" not in signal.hints:
        # Any slow signal can pass for the answer to one or two steps.
        moves = np.count_nonzero(np.diff(signal.values))
        faint = explained < 0.3 or (explained < 0.9 and evidence.strength[lead, output] < 0.3)
        unsure = signal.shape.early or moves > 1 or explained < 0.9
        if "flag" in signal.hints or (unsure if moves < 4 else faint):
            return True
    return bool(evidence.strength[lead, output] < 0.25 and explained < 0.8)


def _outputs(evidence: Evidence, lead: int, scores: np.ndarray) -> list[int]:
    """The signal that answers first and most strongly, and then those that come close to it."""
    signals = evidence.signals
    found = np.flatnonzero(np.isfinite(scores[lead])).tolist()
    # A measurement of the input itself is no output.
    named = [k for k in found if signals[k].named < 0 and evidence.held[k] < 0.5]
    found = [k for k in found if k in named or not evidence.is_a_copy(lead, k)] or found
    merits = {}
    for k in found:
        peers = [signals[j].spread for j in found if _same_kind(signals[k], signals[j])]
        merits[k] = (
            scores[lead, k]
            - 1.5 * evidence.links.direction[lead, k]
            - 0.3 * np.log(1.02 - evidence.explained[lead, k])
            + 0.7 * min(evidence.links.direction[k, found])
            - 1.2 * np.log(1 + evidence.lag[lead, k])
            + 0.8 * np.log(signals[k].spread / max(peers))
            + 1.5 * (signals[k].named < 0)
            + 0.5 * (signals[k].named > 0)
            - 2 * ("actuator" in signals[k].hints and signals[k].named >= 0)
        )
    ranked = sorted(found, key=lambda k: -merits[k])
    best = ranked[0]
    # A motor's current answers first, and yet its speed may be what is wanted.
    margin = 4 * _CLOSE if "actuator" in signals[best].hints else _CLOSE
    close = [k for k in ranked[1:] if merits[k] > merits[best] - margin]
    return [best, *(k for k in close if evidence.alike[best, k] < 1 - 1e-6)]


def _same_kind(one: Signal, other: Signal) -> bool:
    """Whether their sizes can be compared: they have one unit, one name or one starting level."""
    units = unit_of(one.name), unit_of(other.name)
    if one is other or all(units):
        return units[0] == units[1]
    a, b = one.measured[0], other.measured[0]
    return bool(abs(a - b) < 0.15 * abs(a) or stem(one.name) == stem(other.name) != "")


def _inputs(evidence: Evidence, lead: int, output: int) -> tuple[list[int], list[int]]:
    """All the inputs that add to the lead, and those that perhaps do."""
    signals, links = evidence.signals, evidence.links
    inputs, perhaps = [lead], []
    free = [k for k in range(len(signals)) if k not in (lead, output)]
    free = [k for k in free if _is_a_source(evidence, k, lead, output)]
    while free and len(inputs) < _MOST_INPUTS:
        gains = links.added(output, inputs, free).max(axis=0)
        gain, best = gains.max(), free.pop(int(gains.argmax()))
        signal = signals[best]
        sibling = stem(signal.name) == stem(signals[lead].name) != ""
        named = signal.named > 0 and (sibling or gain > 0)
        set_by_hand = evidence.held[best] > 0.9 and not signal.is_flag
        if named or gain > (0.05 if set_by_hand else 0.3) or (sibling and set_by_hand):
            inputs.append(best)
        elif gain > 0.1 or _explains_the_rest(evidence, best, lead, output):
            perhaps.append(best)
    return sorted(inputs), perhaps


def _explains_the_rest(evidence: Evidence, k: int, lead: int, output: int) -> bool:
    """A slow answer to a second input improves the predictions little."""
    explained = evidence.explained[:, output]
    apart = evidence.explained[lead, k] < 0.5 and not evidence.signals[k].is_flag
    return bool(apart and explained[lead] < 0.75 and explained[k] > 0.3)


def _is_a_source(evidence: Evidence, k: int, lead: int, output: int) -> bool:
    """It moves by itself: it is no flag, and follows neither the lead nor the output."""
    signal, links = evidence.signals[k], evidence.links
    if signal.named > 0 and stem(signal.name) == stem(evidence.signals[lead].name):
        return True
    if "computed" in signal.hints or evidence.alike[lead, k] > 0.97:
        return False
    if signal.is_flag and ("flag" in signal.hints or signal.shape.early):
        return False
    if signal.is_flag and _is_an_alarm(signal, evidence.signals[output]):
        return False
    if signal.shape.held > 0.9 and not signal.is_flag:
        return bool(links.direction[k, output] > -0.5)
    follows = evidence.follows[lead, k] and evidence.explained[lead, k] > 0.5
    return bool(not follows and links.direction[k, output] > (0.2 if signal.named < 0 else -0.1))


def _is_an_alarm(flag: Signal, output: Signal) -> bool:
    """It is set exactly while the output is beyond a limit."""
    on, off = output.values[flag.values > 0], output.values[flag.values <= 0]
    return bool(len(on) and len(off) and (on.min() >= off.max() or on.max() <= off.min()))
