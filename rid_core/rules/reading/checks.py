"""The checks of a finished reading: each name that is left as a constant must be fit to be one."""

import re
from itertools import pairwise

from ...errors import InputError
from ...symbolic.syntax.tree import Node
from ..questions import Answer, RuleError, replaced
from ..text.statements import names_in
from .first_values import FIRST_VALUES, Values
from .flow import Flow
from .line import Told
from .pruning import is_true_value
from .reading import Reading
from .roles import ERRORS

_FUNCTIONS = ("proj", "prox", "sat", "round")
_SIGNALS = ("u", "x", "y", "z", "psi", "phi")


def check(reading: Reading, flow: Flow, told: Told, values: Values) -> None:
    roles = reading.roles
    for name in names_in(*reading.firsts.values()):
        if name.value in (*roles.signals, *reading.clocks):
            raise name.error(FIRST_VALUES)
    in_a_program = reading.source.outline.coded or (
        reading.script and reading.source.dialect.program
    )
    for key in (key for key in roles.signals if in_a_program and flow.has_time(key)):
        for name in (name for name in flow.uses(key) if name.value.offset is None):
            raise name.error(
                f"Here {key} has no index, so it is the whole record, and a rule sees one sample "
                "at a time. Give it its index, or use a constant in its place."
            )
    for name in (name for key in reading.constants for name in flow.uses(key)):
        if _may_be_a_product(name, flow, reading):
            raise _index_or_product(name)
    lists = re.findall(r"(\w+)\.append\(", reading.text)
    for name in flow.names:
        if (word := re.split(r"[(\[]", name.text)[0].removeprefix("self.")) in lists:
            raise name.error(
                f"A rule cannot read the list {word}, which grows at each sample. Keep the value "
                "that you need in a name of its own, as in last = e."
            )
    inputs = flow.uses(roles.input or "")
    capital = roles.input in ("X", "Phi") and roles.input not in reading.sources.values()
    for name in (
        name for name in inputs if capital or re.search(r",\s*:\s*[)\]]|[(\[]\s*:\s*,", name.text)
    ):
        raise name.error(
            f"{name.text} is a whole row of the data. A rule takes such a regressor as it is, or "
            "builds its own from one input. Add any further column to the data themselves."
        )
    if not roles.output and "y" in values.constants and reading.source.classic:
        raise values.constants["y"].target.error(
            "y is given: it is the output. Use another name for this."
        )
    for key in (
        key
        for key in reading.constants
        if key not in told.constants and key not in values.constants
    ):
        name = reading.inputs[key]
        if name.name.stem == "…":
            raise name.error("Dots may stand only in a regressor, as in [u(t-1), ..., u(t-n_b)].")
        if name.text in reading.source.outline.bounds or key in values.extents:
            raise name.error(
                f"{name.text} comes from the size of the data, and a rule sees one sample at a "
                "time. Give it a number before the loop."
            )
        if (
            (key.lower() in _FUNCTIONS or (name.name.stem == "Pi" and not name.name.parts))
            and not reading.source.classic
        ) or (key in ("q", "Delta") and _is_an_operator(key, reading)):
            raise name.error(
                f"A rule has no operator {name.text}. Write out what it does, as in y(t-1) for a "
                "delay, or min(max(w, -c), c) for a limit."
            )
        if missing := _missing_line(key, reading, flow):
            raise missing
        usual = key in _SIGNALS and not reading.source.classic
        if flow.has_time(key) or usual or name.text in reading.source.outline.items:
            timed = [
                each
                for each in reading.constants
                if flow.has_time(each) and each not in (*told.constants, *values.constants, *ERRORS)
            ]
            keys = dict.fromkeys([key, *timed]) if flow.has_time(key) else [key]
            raise _constant_or_signal(list(keys), flow, reading)


def _missing_line(key: str, reading: Reading, flow: Flow) -> InputError | None:
    """An error or a prediction that no line defines. An ε that only guards a division is none."""
    roles, name = reading.roles, reading.inputs[key]
    estimate = reading.name(roles.estimate)
    unhatted = key == estimate.stem and "hat" in estimate.accents and key in ("theta", "w")
    if unhatted or (is_true_value(name) and not reading.source.classic):
        message = f"A rule cannot see the true parameters. Its estimate is {roles.estimate}."
        return name.error(f"{name.text} has no value. {message}")
    predicts = key in ("y_hat", "d_hat") or (key == "y" and flow.has_time(key))
    if key == "u" and roles.regressor and reading.source.classic and not flow.has_time(key):
        return name.error("u has no value. A rule that is given phi sees the input only in it.")
    surely_an_error = key in ("e", "err", "error") or (
        key in ERRORS and not roles.comparison and _multiplies(key, reading)
    )
    if not (surely_an_error or (predicts and not roles.comparison)):
        return None
    regressor, output = (
        roles.regressor or "phi",
        roles.output or "y"
        if roles.output or reading.source.classic or roles.regressor == "phi"
        else "d",
    )
    old = (
        reading.full[roles.estimate].label
        if flow.uses(roles.estimate) and flow.uses(roles.estimate)[0].name.index
        else roles.estimate
    )
    timed = flow.has_time(key) or flow.has_time(regressor)
    row = reading.full[regressor].label if timed and regressor in reading.full else regressor
    time = f"({name.name.parts[-1]})" if flow.has_time(key) else ""
    line = f"{name.name.label} = {f'{output}{time} - ' * (not predicts)}{row}'*{old}"
    text, start = name.source, name.source.rfind("\n", 0, name.span[0]) + 1
    indent = re.split(r"\S", text[start:], maxsplit=1)[0]
    answers = [Answer("add this line", line, replaced(text, (start, start), f"{indent}{line}\n"))]
    return RuleError(f"{name.text} has no value. Add the line {line}.", text, name.span, answers)


def _is_an_operator(key: str, reading: Reading) -> bool:
    """Whether q⁻¹ or Δ stands right before a sample of a signal."""
    nodes = (node for line in reading.lines for node in line.value.walk())
    for left, right in (pair for n in nodes if n.kind == "product" for pair in pairwise(n.args)):
        owner = left.inverted if key == "q" else left if left.span[1] >= right.span[0] - 1 else None
        new = reading.built or not reading.source.classic or key == "Delta"
        if (
            new
            and owner
            and owner.value == key
            and right.name.bracketed
            and left.source[right.span[0] - 1] not in "*·"
        ):
            return True
    return False


def _may_be_a_product(name: Node, flow: Flow, reading: Reading) -> bool:
    """The constant c(t − 1), where the rule's own time is t."""
    usual = {0, None, reading.timing.now, flow.offsets[reading.roles.estimate]}
    return name.name.bracketed and name.name.stem.islower() and name.value.offset not in usual


def _index_or_product(name: Node) -> RuleError:
    letter, index = name.name.plain.label, name.name.parts[-1]
    readings = {"a product": f"{letter}*({index})", "the constant alone": letter}
    answers = [
        Answer(meaning, typed, replaced(name.source, name.span, f" {typed} "))
        for meaning, typed in readings.items()
    ]
    cure = f"Type {readings['a product']} for a product, or {letter} for the constant alone."
    return RuleError(f"{name.text} can be read in two ways.", name.source, name.span, answers, cure)


def _multiplies(key: str, reading: Reading) -> bool:
    products = (
        node for line in reading.lines for node in line.value.walk() if node.kind == "product"
    )
    return any(arg.value == key for node in products for arg in node.args)


def _constant_or_signal(keys: list[str], flow: Flow, reading: Reading) -> RuleError:
    name, roles = reading.inputs[keys[0]], reading.roles
    reason = (
        "have time indices"
        if keys[1:]
        else "has a time index"
        if flow.has_time(keys[0])
        else "is usually a signal"
    )
    listed = " and ".join([", ".join(keys[:-1]), keys[-1]] if keys[1:] else keys)
    meaning = f"{listed} are constants" if keys[1:] else f"{listed} is a constant"
    answers = [Answer(meaning, roles=dict.fromkeys(keys, "constant"))]
    answers += [
        Answer(f"is the {role}", key, roles={key: role})
        for key in keys[:3]
        for role in ("output", "regressor")
        if role not in roles.named and not roles.built
    ]
    data = " and ".join(roles.signals) or "one regressor and one output"
    lead = (
        f"{listed} {reason}, but the data give only "
        f"{data}. Is {'each' if keys[1:] else 'it'} a constant? "
        "If not, add a line that computes it."
    )
    return RuleError(
        lead, name.source, name.span, answers, "A name with a value in constants is a constant."
    )
