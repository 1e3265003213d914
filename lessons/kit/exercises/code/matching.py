"""Which of a student's names stand for the exercise's constants and start values."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product

from rid_core import InputError
from rid_core.rules.planning.graph import ONE, Shape, in_order
from rid_core.rules.planning.plan import Plan
from rid_core.rules.planning.searching import plan as best_plan
from rid_core.rules.questions import Answer
from rid_core.rules.reading.reading import Reading
from rid_core.symbolic.toolkit import Node

from .match import Match, Start
from .solution import Solution
from .texts import question, with_line_moved

_MOST_MATCHES, _MOST_NAMES = 24, 6


def own_firsts(reading: Reading) -> dict[str, Node]:
    """The formula that the text itself has for each first value."""
    stated = {each.key: each.formula for each in reading.stated if each.formula}
    return {
        key: each for key, each in (stated | dict(reading.firsts)).items() if key in reading.states
    }


class Matcher:
    def __init__(self, reading: Reading, solution: Solution) -> None:
        self._solution, self._estimate = solution, reading.roles.estimate
        self._same = {key: found for key in reading.constants if (found := self._meant(key))}
        self.typed, self._firsts = reading, own_firsts(reading)
        self._derived = {
            key for key, each in self._firsts.items() if self._same.keys() & each.names()
        }
        self._derived -= {self._estimate}
        self._dropped = {
            key for key in self._firsts.keys() - self._derived if self._is_default(key)
        }
        replaced = {*self._dropped, *self._same}
        self.reading = replace(
            reading,
            stated=tuple(each for each in reading.stated if each.key not in replaced),
            firsts={key: each for key, each in reading.firsts.items() if key not in self._dropped},
        )
        self._valued = {each.key for each in self.reading.stated}

    def _meant(self, key: str) -> str | None:
        """A given constant under its own name, or a given first value under a name such as P_0."""
        solution = self._solution
        if key in solution.constants or key in solution.starts:
            return key
        owner = key.removesuffix("_0").removesuffix("_init")
        if owner != key and owner in (self._estimate, solution.plan.estimate, "theta"):
            return solution.plan.estimate
        return owner if owner in solution.starts else None

    def _is_default(self, key: str) -> bool:
        """A first value that is replaced must not fix a shape, as [100 0; 0 100] would."""
        solution = self._solution
        inputs, n = solution.plan.inputs, solution.plan.n
        matrices = [each for each in solution.starts if n != ONE and inputs[each].shape == (n, n)]
        nodes = self._firsts[key].walk()
        listed = any(
            each.value == "diag" or (each.kind == "block" and each.value > 1) for each in nodes
        )
        return key in (self._estimate, *matrices) or (listed and bool(matrices))

    def plan(self, reading: Reading | None = None) -> Plan:
        reading, solution = reading or self.reading, self._solution
        sources = self._same | {key: key for key in solution.starts if key in reading.started}
        arrays = {own: solution.given(key, solution.trials[0]) for own, key in sources.items()}
        known = ((key, each.shape) for key, each in arrays.items() if each.size > 1)
        return best_plan(reading, tuple(sorted(known)))

    @property
    def fits(self) -> bool:
        with suppress(InputError):
            return bool(self.plan())
        return False

    def matches(self, plan: Plan) -> list[Match]:
        """The likeliest first. It raises a question if some name can get no value."""
        self._check_lines(plan)
        found = [
            Match(self._solution, plan, constants, starts)
            for starts in islice(self._starts(plan), _MOST_MATCHES)
            for constants in islice(self._constants(plan, starts), _MOST_MATCHES)
        ]
        if not found:
            raise self._no_value(plan)
        return found[:_MOST_MATCHES]

    def _no_value(self, plan: Plan) -> InputError:
        reading, solution = plan.reading, self._solution
        key = next(iter(self._unknown(plan, {})[::-1]), None)
        if key is None or key in self._valued:
            place = self._firsts[min(self._dropped - {self._estimate}, default=self._estimate)]
            return question(place, "Write this first value for any size, as in 100*eye(n).")
        names = ", ".join(solution.reading.name(each).label for each in solution.constants)
        given = f"The given constants are: {names}." if names else "No constant is given here."
        place = reading.inputs[key]
        return question(place, f"{place.text} has no value. {given} Add a line for any other name.")

    def _check_lines(self, plan: Plan) -> None:
        """These faults may come from how the text was read, so they are not held against it."""
        reading = plan.reading
        for key in self._free_states(plan):
            old = plan.inputs[key]
            if key not in self._firsts and old.thin and old not in in_order([plan.updates[key]]):
                place = reading.inputs[key]
                line = next(each for each in reading.lines if each.key == key)
                moved = with_line_moved(reading.text, line.target.span[0], place.span[0])
                raise question(
                    place,
                    f"{place.text} is used before the line that computes it. Lines without time "
                    "indices run in their order, so move that line up.",
                    *([Answer("Move the line up", text=moved)] if moved else []),
                )
        used = {key for line in reading.lines for key in line.value.names()}
        for key in (key for key in self._solution.starts if key in self._same and key in used):
            place = reading.inputs[key]
            if any(place.text in reading.text[slice(*span)] for span in reading.left_out):
                raise question(
                    place,
                    f"No line gives {place.text} a new value. If one of your lines computes that "
                    f"value under another name, add a line that assigns it to {place.text}.",
                )

    def _free_states(self, plan: Plan) -> list[str]:
        reading = plan.reading
        fixed = {self._estimate, *reading.from_zero, *self._derived, *self._solution.starts}
        return [key for key in reading.started if key not in fixed][:_MOST_NAMES]

    def _starts(self, plan: Plan) -> Iterator[dict[str, Start]]:
        solution, reading = self._solution, plan.reading
        inverted = {
            key
            for line in reading.lines
            for node in line.value.walk()
            if node.inverted and node.inverted.kind == "name"
            for key in (node.inverted.value, *_variables(reading, node.inverted.value))
        }
        options: list[list[tuple[str, Start] | None]] = []
        for key in solution.starts:
            right = solution.plan.inputs[key]
            fitting = (own for own in self._free_states(plan) if _fits(plan, own, right.shape))
            takers = (
                list(fitting) if key not in reading.started else [key] * (key not in self._derived)
            )
            turns = (
                right.shape[0] == right.shape[1] and solution.given(key, solution.trials[0]).any()
            )
            pairs = [
                (own, Start(key, turn)) for own in takers for turn in (False, True)[: 1 + turns]
            ]
            pairs.sort(
                key=lambda pair: pair[1].inverted != (pair[0] in inverted and pair[0] != key)
            )
            options.append([*pairs, None])
        for choice in islice(product(*options), _MOST_MATCHES**2):
            chosen = [each for each in choice if each]
            starts = {self._estimate: Start(solution.plan.estimate), **dict(chosen)}
            needs = (self._dropped | {*solution.starts} - self._firsts.keys()) & {*reading.started}
            if len(starts) == len(chosen) + 1 and needs <= starts.keys():
                yield starts

    def _unknown(self, plan: Plan, starts: Mapping[str, Start]) -> list[str]:
        """The constants that matter and are not given, those with no value last."""
        reading = plan.reading
        firsts = (each for key, each in reading.firsts.items() if key not in starts)
        formulas = (*(line.value for line in reading.lines), *firsts)
        used = {key for formula in formulas for key in formula.names()} - {*self._same, "pi"}
        found = [key for key in reading.constants if key in used]
        return sorted(found, key=lambda key: key not in self._valued)

    def _constants(self, plan: Plan, starts: Mapping[str, Start]) -> Iterator[dict[str, str]]:
        """Those that use the most given constants come first."""
        solution, unknown = self._solution, self._unknown(plan, starts)[::-1]
        spare = [key for key in solution.constants if key not in (*self._same, *solution.orders)]
        if not set(unknown[_MOST_NAMES:]) <= self._valued:
            return
        unknown = unknown[:_MOST_NAMES]
        options = [[*spare[:_MOST_NAMES], *[""] * (key in self._valued)] for key in unknown]
        found = []
        for choice in product(*options):
            pairs = {own: key for own, key in zip(unknown, choice, strict=True) if key}
            if len(set(pairs.values())) == len(pairs):
                found.append(self._same | pairs)
        yield from sorted(found, key=len, reverse=True)


def _variables(reading: Reading, key: str) -> list[str]:
    return [line.key for line in reading.lines if line.target.value == key]


def _fits(plan: Plan, key: str, shape: Shape) -> bool:
    """Rows and columns are alike, and a rule for one parameter has only scalars."""
    own = plan.inputs[key]
    return plan.fixed_n == 1 or own.shape.count(ONE) == shape.count(ONE)
