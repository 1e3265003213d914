"""A rule's lines. A state's old value is its plain name here, and its new one ends in (t)."""

import math
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ...errors import InputError
from ...symbolic.syntax.limits import MAX_LINES, MAX_SHEET_LENGTH
from ...symbolic.syntax.names import Name
from ...symbolic.syntax.parsing import Reader, lines, parse_name
from ...symbolic.syntax.tree import Node
from .line import ESTIMATE, RuleLine, located
from .times import CLOCKS, in_one_spelling, time_of, untimed

GIVEN = ("phi", "y", "t", "n")
MAX_NODES = 1500


@dataclass(frozen=True)
class Stated:
    """A line such as ``lambda = 0.98`` or ``P(0) = 100*I``, which gives a name its default."""

    line: RuleLine
    key: str
    number: float
    square: bool


@dataclass(frozen=True, eq=False)
class Reading:
    text: str
    lines: tuple[RuleLine, ...]
    stated: tuple[Stated, ...] = ()

    @property
    def states(self) -> list[str]:
        return [line.key for line in self.lines if line.state]

    @cached_property
    def inputs(self) -> dict[str, tuple[RuleLine, Node]]:
        """The names that no line gives a value before they are used, and their first places."""
        defined, found = set[str](), dict[str, tuple[RuleLine, Node]]()
        for line in self.lines:
            for node in line.value.walk():
                if node.kind == "name" and node.value not in defined:
                    found.setdefault(node.value, (line, node))
            defined.add(line.target.value)
        return found

    @property
    def constants(self) -> list[str]:
        return [key for key in self.inputs if key not in (*GIVEN, *self.states)]

    @property
    def started(self) -> list[str]:
        """The states whose first value matters."""
        return [key for key in self.states if key in self.inputs]

    def name(self, key: str) -> Name:
        return self.inputs[key][1].name

    def at(self, line: RuleLine) -> AbstractContextManager[None]:
        return located(self.text, line.number, line.start)


@lru_cache(64)
def read(text: str, known: tuple[str, ...] = ()) -> Reading:
    """``known`` has the keys of names that the caller gives values."""
    if len(text) > MAX_SHEET_LENGTH:
        raise InputError(f"The rule has {len(text)} characters; the limit is {MAX_SHEET_LENGTH}.")
    spans = list(lines.formulas(text))
    if not 0 < len(spans) <= MAX_LINES:
        example = "theta_hat(t) = theta_hat + gamma*phi*(y - phi'*theta_hat)"
        raise InputError(
            f"A rule has from 1 to {MAX_LINES} lines, such as {example}.", text=text, span=(0, 0)
        )
    texts = [text[start:end] for start, end in spans]
    heads = [name for each in texts if (name := parse_name(each.partition("=")[0].rstrip(" :")))]
    plain = {*known, *GIVEN[:3], ESTIMATE, *(untimed(name).key for name in heads)} - {"I"}
    timed = {
        f"{key}_{clock}{step}"
        for key in plain - {"t"}
        for clock in CLOCKS
        for step in ("", "-1", "+1")
    }
    timed |= {f"{name.plain.key}_0" for name in heads if time_of(name) is not None}
    reader = Reader(texts, known=plain | timed, latex=lines.is_laid_out(text), numeric=True)
    found = []
    for (start, _), each in zip(spans, texts, strict=True):
        with located(text, number := text.count("\n", 0, start) + 1, start):
            sides = reader.read(each)
            if len(sides) != 2 or sides[0].kind != "name":
                raise sides[0].error("A line gives one name a value, as in K = P*phi.")
            found.append(RuleLine(number, start, *sides, time_of(sides[0].name) is not None))
    if sum(1 for line in found for _ in line.value.walk()) > MAX_NODES:
        raise InputError(f"The rule has more than {MAX_NODES} parts, which is the limit.")
    return _with_values_apart(_checked(Reading(text, in_one_spelling(text, found))))


def _with_values_apart(reading: Reading) -> Reading:
    used = {name for line in reading.lines for name in line.value.names()}
    kept, stated = [], []
    for line in reading.lines:
        name, number = line.target.name, None if line.state else _number(line.value)
        starts = name.plain.key in reading.states and name.key == f"{name.plain.key}_0"
        if starts and number is None:
            with reading.at(line):
                raise line.value.error("A first value here is a number, or a number times I.")
        if number is None or line.key == "n":
            kept.append(line)
            continue
        keys = [name.plain.key] * starts + [line.key] * (line.key in used or not starts)
        stated += [Stated(line, key, number, line.value.has("identity")) for key in keys]
    return Reading(reading.text, tuple(kept), tuple(stated))


def _number(node: Node) -> float | None:
    """Of a formula with no names, if it is a number or a multiple of I."""
    parts = [_number(arg) for arg in node.args]
    numbers = [part for part in parts if part is not None]
    if len(numbers) < len(parts):
        return None
    found = None
    with suppress(ArithmeticError):
        match node.kind:
            case "number":
                found = float(node.value)
            case "zero":
                found = 0.0
            case "identity" if node.value in (None, "n"):
                found = 1.0
            case "group" | "negative":
                found = -numbers[0] if node.kind == "negative" else numbers[0]
            case "product":
                found = math.prod(numbers)
            case "quotient" if not node.args[1].has("identity"):
                found = numbers[0] / numbers[1]
            case "power" | "inverse":
                found = numbers[0] ** (node.value if node.kind == "power" else -1)
    return found if found is not None and math.isfinite(found) else None


def _checked(reading: Reading) -> Reading:
    seen: dict[str, RuleLine] = {}
    for line in reading.lines:
        word = line.target.name.plain.label if line.state else line.target.name.label
        with reading.at(line):
            if line.key in GIVEN[:3]:
                raise line.target.error(f"{word} is given. Use another name for this.")
            if line.key in seen:
                raise line.target.error(
                    f"Line {seen[line.key].number} gives {word} a value already."
                )
            if not line.state and (line.key == ESTIMATE or line.key in line.value.names()):
                raise line.target.error(f"To update {word}, call its new value {word}(t).")
        seen[line.key] = line
    for line in reading.lines:
        if line.target.value in reading.inputs and (line.state or _number(line.value) is None):
            user, node = reading.inputs[line.target.value]
            with reading.at(user):
                raise node.error(
                    f"{node.text} gets its value only in line {line.number}, and the lines run in "
                    "order. Move that line up."
                )
    if ESTIMATE not in seen:
        last = reading.lines[-1]
        with reading.at(last):
            raise last.target.error(
                "No line updates the estimate. One must start with theta_hat(t) =."
            )
    return reading
