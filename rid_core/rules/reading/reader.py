"""``read``: all the steps from a rule's text to its ``Reading``."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from ...symbolic.syntax.names import DOTS
from ...symbolic.syntax.parsing import parse_name
from ...symbolic.syntax.tree import Node
from ..questions import RuleError, in_lines
from ..text.formulas import Parsed, check_size, parsed
from ..text.statements import Assignment, Statement, assignments, changed
from . import letters, spellings
from .aliases import Shared, shared_arrays
from .alignment import Timing, moved_ahead, timing
from .first_values import Values, number, values_apart
from .flow import Flow
from .line import Told
from .ordering import in_running_order, with_one_side
from .orders import Orders
from .reading import Reading, Stated
from .roles import NO_ESTIMATE, Roles, find_roles
from .samples import Sampler
from .sequencing import Sequenced, Sequencer, older
from .simulation import simulation
from .times import with_times

_NOTHING = Told()
_MATLAB_EPS = 2.0**-52


@lru_cache(64)
def read(text: str, told: Told = _NOTHING) -> Reading:
    with in_lines(text):
        return _Reader(parsed(text, told.starts | told.constants), told).read()


class _Reader:
    def __init__(self, found: Parsed, told: Told) -> None:
        self._parsed, self._source, self._told = found, found.source, told
        self._left_out: list[Assignment] = []
        self._shared: list[Shared] = []
        targets = [
            each for each in assignments([*found.before, *found.body]) if each.target.kind == "name"
        ]
        counts = Counter(each.target.value for each in targets)
        defined = {
            each.target.value: each.sides[-1]
            for each in targets
            if each.sides and counts[each.target.value] == 1
        }
        self._orders = Orders(defined, told, found.source.dialect.clocks)

    def read(self) -> Reading:
        source, told = self._source, self._told
        values = self._values()
        body, plain_old = letters.with_plain_names_settled(
            self._flow(values.body, values), source, told, values
        )
        flow = self._flow(with_one_side(self._flow(body, values)), values)
        simulated = simulation(flow, values, told)
        values.constants |= {
            key: flow.assignments[key][0] for key in simulated if flow.assignments[key][0].fault
        }
        flow = self._flow(self._leave_out(flow, simulated), values)
        if not flow.assignments:
            raise RuleError(NO_ESTIMATE, source.typed, (0, 0))
        counters = letters.counters(flow, source, told, values)
        fixed = {*told.constants, *counters, *values.sizes, DOTS}
        fixed |= {key for key, each in values.constants.items() if not each.fault}
        roles = find_roles(flow, set(flow.given) - fixed, told.roles, source.classic)
        variables = tuple(flow.assignments)
        candidates = tuple(
            key for key in flow.assignments if key in flow.stored or key == roles.estimate
        )
        flow = self._flow(self._live(flow, roles), values)
        for _ in range(len(flow.assignments) + 1):
            if (moved := moved_ahead(flow, roles, source.dialect.clocks)) is None:
                break
            flow = self._flow(moved, values)
            roles = find_roles(flow, set(flow.given) - fixed, roles.named, source.classic)
        else:
            raise flow.place(roles.estimate).error(
                "The lines read ahead of each other. Write them all for the same sample."
            )
        times = timing(flow, roles, self._parsed, self._orders)
        statements = flow.statements if flow.script else in_running_order(flow.statements, flow)
        found = Sequencer(flow, roles, times, source).read(statements)
        check_size([line.value for line in found.lines if not line.delay])
        stated, firsts = self._first_values(values, flow, found, times)
        formulas = [
            *(line.value for line in found.lines),
            *firsts.values(),
            *(each.formula for each in stated if each.formula),
        ]
        sizes, lengths = self._sizes(formulas, flow, roles, stated, firsts)
        reading = Reading(
            source, tuple(found.lines), roles, times, flow.script, tuple(stated), firsts,
            letters.from_zero(flow, roles, plain_old) | frozenset(found.sources),
            letters.clock_values(flow, counters, source, times, values.firsts.get(roles.estimate, {}), roles.estimate),
            frozenset((lengths | values.sizes | {"n"} - {*counters}) - told.constants - values.constants.keys() - {*roles.signals, *flow.assignments}),
            sizes, dict(self._orders.used), found.full, found.sources, found.regressor,
            tuple(sorted({*source.cleaned.left_out, *source.outline.after, *(each.span for each in (*self._left_out, *values.left_out))})),
            variables, candidates,
            {each.changed: each.fault for each in self._shared if each.names <= {*flow.assignments, *flow.given}},
        )  # fmt: skip
        letters.check(reading, flow, told, values)
        return replace(reading, stated=(*reading.stated, *self._stated_constants(reading, values)))

    def _values(self) -> Values:
        source, count = self._source, len(self._parsed.before)
        both: tuple[Statement, ...] = (*self._parsed.before, *self._parsed.body)
        both = both if source.dialect.program else spellings.with_own_names(both)
        sampler = Sampler(both, self._orders, source.dialect.clocks)
        before, body = (
            changed(spellings.with_plain_targets(sampler.read(part)), _if_it_says_something)
            for part in (both[:count], both[count:])
        )
        self._left_out += sampler.descriptions
        self._shared = shared_arrays([*before, *body]) if source.dialect.numpy else []
        early = [each for each in before if isinstance(each, Assignment)]
        body = (*(each for each in before if each not in early), *body)
        body = spellings.with_running_sums(body, source.clock)
        if not source.classic:
            body = spellings.with_handovers(spellings.without_reshapes(body))
            body = spellings.with_usual_symbols(
                body, {*self._told.constants, *(each.target.value for each in early)}
            )
            body = body if source.dialect.program else spellings.with_two_epsilons(body)
        both, count = with_times((*early, *body), source.dialect), len(early)
        return values_apart(list(assignments(both[:count])), both[count:], source, self._told)

    def _flow(self, statements: Sequence[Statement], values: Values) -> Flow:
        source = self._source
        sliced = source.dialect.numpy or (source.dialect.program and ":" in source.text)
        return Flow(statements, source.outline.coded, sliced, {*self._told.starts, *values.firsts})

    def _leave_out(self, flow: Flow, unwanted: set[str]) -> tuple[Statement, ...]:
        self._left_out += [each for key in unwanted for each in flow.assignments[key]]
        return changed(
            flow.statements, lambda each: None if each.variable in unwanted else each
        )

    def _live(self, flow: Flow, roles: Roles) -> tuple[Statement, ...]:
        """What the estimate depends on. In the classic letters, any other line that can run too."""
        roots = [roles.estimate, *[roles.regressor or ""] * roles.built]
        live = {*roots, *flow.reached(roots)}
        for fault in (
            each.fault
            for each in assignments(flow.statements)
            if each.variable in live
        ):
            if fault:
                raise fault

        def can_run(key: str) -> bool:
            needs = {key} | flow.reached([key])
            names = [name for each in needs - live for name in flow.reads.get(each, ())]
            unknown = [
                name
                for name in names
                if name.value.variable not in (*flow.assignments, *roles.signals)
            ]
            sound = all(
                not each.fault for other in needs for each in flow.assignments.get(other, ())
            )
            ahead = any((flow.lag(name.value) or 0) < 0 for name in names)
            return (
                sound
                and not ahead
                and all(
                    name.value.offset is None or name.value.variable in self._told.constants
                    for name in unknown
                )
            )

        return self._leave_out(
            flow,
            {
                key
                for key in flow.assignments
                if key not in live and not (self._source.classic and can_run(key))
            },
        )

    def _first_values(
        self, values: Values, flow: Flow, found: Sequenced, times: Timing
    ) -> tuple[list[Stated], dict[str, Node]]:
        stated, formulas = [], {}
        states = {line.key for line in found.lines if line.state}
        for variable, given in values.firsts.items():
            for lag, each in self._lags(variable, given, flow, times):
                key = variable if lag == 1 else older(variable, lag)
                plain = bool(each.sides) and number(each.sides[-1]) is not None
                if key not in states or (key in self._told.starts and not plain):
                    continue
                if each.fault:
                    raise each.fault
                formula = self._constant_formula(each.sides[-1], values, flow, (variable,))
                if (
                    variable in flow.timed
                    and not each.use.first
                    and self._source.outline.coded
                ):
                    formula = formula.rewritten(_one_entry)  # the array that holds every sample
                if (value := number(formula)) is None:
                    formulas[key] = formula
                else:
                    stated.append(Stated(key, value, formula))
        return stated, formulas

    def _lags(
        self, variable: str, given: dict[int | None, Assignment], flow: Flow, times: Timing
    ) -> Iterator[tuple[int, Assignment]]:
        """How many samples before the first update each first value stands."""
        indices = sorted((index for index in given if index is not None), reverse=True)
        loop = self._source.loop
        if variable in flow.timed and loop and loop.base is not None:
            newest = times.first + times.skipped + flow.offsets[variable]
            lags = {newest - index: given[index] for index in indices if index < newest}
        elif variable not in flow.timed and None in given:
            lags = {}
        else:
            lags = {indices[0] - index + 1: given[index] for index in indices}
        yield from (({1: given[None]} if None in given else {}) | lags).items()

    def _constant_formula(
        self, formula: Node, values: Values, flow: Flow, path: tuple[str, ...]
    ) -> Node:
        """With the formulas of the other names put in, and keys for the constants."""
        derived = {each.variable: each for each in assignments(values.body)}

        def change(node: Node) -> Node:
            if node.kind != "name":
                return node
            use = node.value
            owner = use.first[0] if use.first and node.name.bracketed else use.variable
            inner = next(iter(values.firsts.get(owner, {}).values()), None) or derived.get(owner)
            sampled = use.offset is not None or (
                owner != use.variable and not inner and flow.has_time(owner)
            )
            if sampled or owner in path or len(path) > 4 or (inner and not inner.sides):
                raise node.error(letters.FIRST_VALUES)
            if not inner:
                return replace(node, value=use.variable)
            found = self._constant_formula(inner.sides[-1], values, flow, (*path, owner))
            return found if found.kind in ("name", "number", "zero") else found.wrapped("group")

        check_size([found := formula.rewritten(change)])
        return found

    def _sizes(
        self,
        formulas: list[Node],
        flow: Flow,
        roles: Roles,
        stated: list[Stated],
        firsts: dict[str, Node],
    ) -> tuple[dict[str, int], set[str]]:
        """The names in sizes that have values, and those that stand for the number of parameters."""
        sizes, lengths = {}, set()
        starts = {each.key: each.formula for each in stated} | firsts
        buffers = [
            starts.get(key)
            for key in flow.stored
            if roles.built
            and key in flow.reached([key], flow.stored - {key})
            and key
            in {roles.regressor, *flow.reached([roles.regressor or ""], [roles.estimate])}
            - {roles.estimate}
        ]
        needed = {word for formula in buffers if formula for word, _ in _size_words(formula)}
        for word, node in (pair for formula in formulas for pair in _size_words(formula)):
            name = parse_name(word)
            key = name.key if name else word
            value = self._orders.known(key)
            if word in needed or (roles.built and value is not None):
                sizes[word] = self._orders.needed(key, node, usual=4)
            elif value is None or word == "n":
                lengths.add(key)
            else:
                sizes[word] = value
        return sizes, lengths

    def _stated_constants(self, reading: Reading, values: Values) -> Iterator[Stated]:
        for key in dict.fromkeys([*reading.constants, *reading.orders]):
            each, typed = (
                values.constants.get(key),
                reading.inputs[key].text if key in reading.inputs else "",
            )
            if each and each.sides:
                yield Stated(key, number(each.sides[-1]) or 0.0, each.sides[-1])
            elif each and each.fault and key not in self._told.constants:
                raise each.fault
            elif key == "pi":
                yield Stated(key, math.pi)
            elif typed == "eps" and self._source.dialect.program and not self._source.dialect.numpy:
                yield Stated(key, _MATLAB_EPS)


def _if_it_says_something(each: Assignment) -> Assignment | None:
    """self.mu = mu and I = eye(n) do not."""
    same = (
        len(each.sides) == 1
        and each.sides[0].kind == "name"
        and each.sides[0].value == each.target.value
    )
    return None if (same and "self." in each.target.text) or each.target.value == "I" else each


def _one_entry(node: Node) -> Node:
    if node.kind == "zero":
        return node.made("zero")
    return (
        node.made("number", value="1") if (node.kind, node.value) == ("function", "ones") else node
    )


def _size_words(formula: Node) -> Iterator[tuple[str, Node]]:
    for node in formula.walk():
        texts = (
            [node.value] if node.kind == "identity" else node.value if node.kind == "zero" else ()
        )
        words = (word for text in texts or () for word in (text or "").split("+"))
        yield from ((word, node) for word in words if word and not word.isdecimal())
