"""``read``: all the steps from a rule's text to its ``Reading``."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache

from ...symbolic.syntax.names import DOTS
from ..questions import RuleError, in_lines
from ..text.formulas import Parsed, check_size, parsed
from ..text.statements import Assignment, Statement, assignments, changed
from . import checks, letters, spellings
from .aliases import Shared, shared_arrays
from .alignment import moved_ahead, timing
from .first_values import Values, values_apart
from .flow import Flow
from .line import Told
from .ordering import in_running_order, with_one_side
from .orders import Orders
from .pruning import simulated, unused
from .reading import Reading
from .roles import NO_ESTIMATE, Roles, find_roles
from .samples import Sampler
from .sequencing import Sequencer
from .starts import Starts
from .times import with_times

_NOTHING = Told()


@lru_cache(64)
def read(text: str, told: Told = _NOTHING) -> Reading:
    with in_lines(text):
        return _Reader(parsed(text, told.starts | told.constants), told).read()


class _Reader:
    def __init__(self, found: Parsed, told: Told) -> None:
        self._parsed, self._source, self._told = found, found.source, told
        self._orders = Orders([*found.before, *found.body], told, found.source.dialect.clocks)
        self._left_out: list[Assignment] = []
        self._shared: list[Shared] = []
        self._values = self._standardised()

    def read(self) -> Reading:
        source, told, values = self._source, self._told, self._values
        flow = self._flow(values.body)
        body, plain_old = letters.with_plain_names_settled(flow, source, told, values)
        whole = self._without_simulation(self._flow(with_one_side(self._flow(body))))
        letters.check_own_counter(whole, source, values)
        counters = letters.counters(whole, source, told, values)
        flow, roles = self._cast(whole, counters)
        times = timing(flow, roles, self._parsed, self._orders)
        ordered = flow.statements if flow.script else in_running_order(flow.statements, flow)
        letter = source.clock or next(iter(counters), "t")
        found = Sequencer(flow, roles, times, source, letter).read(ordered)
        check_size([line.value for line in found.lines if not line.delay])
        starts = Starts(source, told, values, flow, roles)
        starts.read(found.lines, times, self._orders)
        valued = {
            *counters,
            *source.outline.bounds,
            *told.constants,
            *values.constants,
            *roles.signals,
            *flow.assignments,
        }
        names = {*flow.assignments, *flow.given}
        left_out = [each.span for each in (*self._left_out, *values.left_out)]
        reading = Reading(
            source=source,
            lines=tuple(found.lines),
            roles=roles,
            timing=times,
            script=flow.script,
            stated=tuple(starts.stated),
            firsts=starts.formulas,
            from_zero=letters.from_zero(flow, roles, plain_old) | frozenset(found.sources),
            clocks=letters.clock_values(flow, counters, source, times, values, roles.estimate),
            lengths=frozenset({*({"n"} - values.extents), *starts.lengths, *values.sizes} - valued),
            sizes=starts.sizes,
            orders=dict(self._orders.used),
            full=found.full,
            sources=found.sources,
            built=found.regressor,
            left_out=tuple(sorted({*source.cleaned.left_out, *source.outline.after, *left_out})),
            prepared=tuple(key for key in values.prepared if key in roles.signals),
            variables=tuple(whole.assignments),
            shared={each.changed: each.fault for each in self._shared if each.names <= names},
        )
        checks.check(reading, flow, told, values)
        return replace(reading, stated=(*reading.stated, *starts.constants(reading)))

    def _standardised(self) -> Values:
        """With one spelling for each name and time, and with the first values taken out."""
        source, count = self._source, len(self._parsed.before)
        both: tuple[Statement, ...] = (*self._parsed.before, *self._parsed.body)
        both = both if source.dialect.program else spellings.with_own_names(both)
        sampler = Sampler(both, self._orders, source.dialect.clocks)
        before, body = (
            spellings.with_plain_targets(sampler.read(part))
            for part in (both[:count], both[count:])
        )
        self._left_out += sampler.descriptions
        self._shared += shared_arrays([*before, *body]) if source.dialect.numpy else []
        early = [each for each in before if isinstance(each, Assignment)]
        body = (*(each for each in before if each not in early), *body)
        body = spellings.with_running_sums(body, source.clock)
        if not source.classic:
            valued = {*self._told.constants, *(each.target.value for each in early)}
            body = spellings.without_reshapes(body)
            # A program's own loop shows all that passes from one sample to the next.
            whole = source.loop and source.loop.base is not None
            body = body if whole else spellings.with_handovers(body)
            body = spellings.with_usual_symbols(body, valued)
            body = body if source.dialect.program else spellings.with_two_epsilons(body)
        both, count = with_times((*early, *body), source.dialect), len(early)
        return values_apart(list(assignments(both[:count])), both[count:], source, self._told)

    def _flow(self, statements: Sequence[Statement]) -> Flow:
        source, started = self._source, {*self._told.starts, *self._values.firsts}
        sliced = source.dialect.numpy or (source.dialect.program and ":" in source.text)
        return Flow(statements, source.outline.coded, sliced, started)

    def _without(self, flow: Flow, unwanted: Collection[str]) -> Flow:
        self._left_out += [each for key in unwanted for each in flow.assignments[key]]
        kept = changed(flow.statements, lambda each: None if each.variable in unwanted else each)
        return self._flow(kept)

    def _without_simulation(self, flow: Flow) -> Flow:
        """A random number that turns out to be no signal is a constant that cannot be read."""
        keys = simulated(flow, self._values, self._told)
        drawn = (flow.assignments[key][0] for key in keys)
        self._values.constants |= {each.variable: each for each in drawn if each.fault}
        if keys == flow.assignments.keys():
            raise RuleError(NO_ESTIMATE, self._source.typed, (0, 0))
        return self._without(flow, keys)

    def _cast(self, flow: Flow, counters: Collection[str]) -> tuple[Flow, Roles]:
        """The roles, and the lines that the estimate needs, all written for the same sample."""
        source, told, values = self._source, self._told, self._values
        numbers = [key for key, each in values.constants.items() if not each.fault]
        signals = set(flow.given) - {
            *told.constants,
            *counters,
            *values.sizes,
            *values.extents,
            *numbers,
            DOTS,
        }
        roles = find_roles(flow, signals, told.roles, source.classic)
        flow = self._without(flow, unused(flow, roles, told, source.classic))
        for _ in range(len(flow.assignments) + 1):
            if (moved := moved_ahead(flow, roles, source.dialect.clocks)) is None:
                return flow, roles
            flow = self._flow(moved)
            roles = find_roles(flow, signals, roles.named, source.classic)
        message = "The lines read ahead of each other. Write them all for the same sample."
        raise flow.place(roles.estimate).error(message)
