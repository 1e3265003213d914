"""Which lines among a rule's formulas are not meant to run at each sample."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from ...symbolic.syntax.tree import Node
from ..questions import Answer, RuleError, replaced
from ..text.dialect import Prepared
from ..text.statements import Assignment, Statement, assignments, names_in, reads
from .line import Told
from .times import variables_of


def number(node: Node) -> float | None:
    """Of a formula with no names, if it is a number, a multiple of I, or all zeros."""
    parts = [number(arg) for arg in node.args]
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
            case "identity":
                found = 1.0
            case "block" | "transpose" if not any(numbers):
                found = 0.0
            case "group" | "negative" | "entrywise":
                found = -numbers[0] if node.kind == "negative" else numbers[0]
            case "product":
                found = math.prod(numbers)
            case "quotient" if not node.args[1].has("identity"):
                found = numbers[0] / numbers[1]
            case "power" | "inverse":
                found = numbers[0] ** (node.value if node.kind == "power" else -1)
    return found if found is not None and math.isfinite(found) else None


class InitialLines:
    def __init__(self, body: Sequence[Statement], source: Prepared, told: Told) -> None:
        self._body, self._source, self._told = body, source, told
        self._top = [each for each in body if isinstance(each, Assignment)]
        every = list(assignments(body))
        self._counts = Counter(each.variable for each in every)
        self._timed = {each.variable for each in every if each.use.offset is not None}
        self._updated = {
            each.variable for each in every if each.variable in variables_of(names_in(*each.sides))
        }
        numbers = (each for each in self._top if each.sides and number(each.sides[-1]) is not None)
        self._constants = {each.variable for each in numbers if self._counts[each.variable] == 1}

    def found(self) -> list[Assignment]:
        untimed = [each for each in self._top if each.use.offset is None]
        fixed = [each for each in untimed if self._is_constant(each) or self._has_first_index(each)]
        again = [
            each for each in untimed if self._counts[each.variable] > 1 and self._is_fixed(each)
        ]
        leading = self._leading()
        firsts = [each for each in again if self._starts_a_state(each, each in leading)]
        if not any(_is_filled(each) or each.variable in self._timed for each in firsts):
            self._refuse_doubtful(firsts)
        if firsts and not self._source.loop:  # they stand in a block of first values
            firsts += [each for each in again if each in leading]
        return [each for each in untimed if each in (*fixed, *firsts)]

    def _is_constant(self, each: Assignment) -> bool:
        is_size = each.variable == "n" and self._source.classic
        return each.variable in self._constants and not is_size

    def _has_first_index(self, each: Assignment) -> bool:
        """P(0) has, and so has P_0 if other lines update P."""
        if not each.use.first:
            return False
        owner, index = each.use.first
        updated = owner in self._timed or (owner in self._counts and self._is_fixed(each))
        return each.target.name.bracketed or (updated and index <= 0)

    def _is_fixed(self, each: Assignment) -> bool:
        """Whether its value looks the same at every sample, as I/δ and θ_0 do."""
        known = self._constants | self._told.constants
        others = [name for name in names_in(*each.sides) if name.value.variable not in known]
        given = all(n.value.offset is None and n.value.variable not in self._counts for n in others)
        named_so = all(name.name.parts[-1:] in (("0",), ("init",)) for name in others)
        return bool(each.sides) and (named_so or (given and _is_filled(each)))

    def _leading(self) -> list[Assignment]:
        found: list[Assignment] = []
        for each in self._body:
            if not (isinstance(each, Assignment) and (each.use.first or self._is_fixed(each))):
                break
            found.append(each)
        return found

    def _starts_a_state(self, each: Assignment, leads: bool) -> bool:
        """Inside a loop that the text shows, a line runs at each sample."""
        state = each.variable in self._updated or (leads and _is_filled(each))
        return each.variable in self._timed or (state and not self._source.loop)

    def _refuse_doubtful(self, firsts: list[Assignment]) -> None:
        """mu = 0.5 and then mu = mu/(x'*x) make sense at every sample too."""
        for each in firsts:
            writes = [each.variable in {a.variable for a in assignments([s])} for s in self._body]
            later = self._body[len(writes) - writes[::-1].index(True) :]
            if each.variable in variables_of(reads(later)):
                raise _once_or_always(each)


def _is_filled(each: Assignment) -> bool:
    return each.sides[-1].has("identity", "zero")


def _once_or_always(each: Assignment) -> RuleError:
    target, text = each.target, each.target.source
    first = f"{target.text}(0)"
    answers = [
        Answer("only before the first sample", text=replaced(text, target.span, first)),
        Answer("at every sample", text=f"for each sample\n{text}"),
    ]
    lead = f"Does {target.text} get this value once, or at every sample?"
    cure = f"Paste the loop's header too, or write {first} for a first value."
    return RuleError(lead, text, each.span, answers, cure)
