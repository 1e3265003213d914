"""Statements that run in order become lines in which each value has a key of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ...symbolic.syntax.indices import Index
from ...symbolic.syntax.names import Name
from ...symbolic.syntax.tree import Node
from ..text.dialect import Prepared
from ..text.statements import Assignment, Conditional, Statement, names_in
from .alignment import Timing
from .flow import Flow
from .line import RuleLine
from .roles import Roles

Latest = dict[str, Node]
"""For each variable, the target of the line that gave it its latest value."""


@dataclass
class Sequenced:
    lines: list[RuleLine] = field(default_factory=list)
    full: dict[str, Name] = field(default_factory=dict)
    """For each key, its name with the time index in full."""
    sources: dict[str, str] = field(default_factory=dict)
    """For each stored older value, the variable or signal that it is a value of."""
    regressor: str | None = None
    """The key of a regressor that the rule builds."""


def older(variable: str, lag: int) -> str:
    return f"{variable}@{lag}"


def _with_values(formula: Node, values: Mapping[str, Node]) -> Node:
    return formula.rewritten(
        lambda node: values.get(node.value, node) if node.kind == "name" else node
    )


class Sequencer:
    def __init__(
        self, flow: Flow, roles: Roles, timing: Timing, source: Prepared, letter: str
    ) -> None:
        """The ``letter`` is the time index of the names that are typed with none."""
        self._letter = letter
        self._flow, self._roles, self._timing, self._source = flow, roles, timing, source
        self._found = Sequenced()
        self._variables: dict[str, str] = {}
        self._in_branches: set[str] = set()
        self._merged: set[str] = set()
        self._depths: dict[str, int] = {}
        self._row: Node | None = None

    def read(self, statements: Sequence[Statement]) -> Sequenced:
        latest: Latest = {}
        self._run(statements, latest, in_branch=False)
        self._add_regressor(latest)
        finals = {target.value: variable for variable, target in latest.items()}
        lines = self._inlined(self._needed(latest))
        self._found.lines = [*self._named(lines, finals), *self._delays(latest, lines)]
        return self._found

    def _run(self, statements: Sequence[Statement], latest: Latest, in_branch: bool) -> None:
        for each in statements:
            if isinstance(each, Assignment):
                self._add(each.target, self._formula(each.sides[0], latest), latest, in_branch)
            else:
                self._branch(each, latest, in_branch)

    def _add(self, target: Node, value: Node, latest: Latest, in_branch: bool) -> str:
        variable, key = target.value.variable, f"#{len(self._found.lines)}"
        latest[variable], self._variables[key] = replace(target, value=key), variable
        self._found.lines.append(RuleLine(latest[variable], value, variable))
        self._in_branches |= {key} if in_branch else set()
        return key

    def _branch(self, statement: Conditional, latest: Latest, in_branch: bool) -> None:
        tests = [self._formula(test, latest) for test, _ in statement.branches if test]
        ends = [dict(latest) for _ in range(len(tests) + 1)]
        for (_, inner), end in zip(statement.branches, ends, strict=False):
            self._run(inner, end, in_branch=True)
        for variable in dict.fromkeys(
            key for end in ends for key in end if end[key] is not latest.get(key)
        ):
            target = self._flow.place(variable)
            values = [
                replace(end[variable]) if variable in end else self._unset(target) for end in ends
            ]
            value = values.pop()
            for test, chosen in zip(tests[::-1], values[::-1], strict=True):
                value = target.made("function", test, chosen, value, value="where")
            self._merged.add(self._add(target, value, latest, in_branch))

    def _unset(self, target: Node) -> Node:
        """A state keeps its value where no branch gives it one."""
        flow, variable = self._flow, target.value.variable
        keeps = variable in flow.stored and (
            variable not in flow.timed
            or variable in flow.reached([variable], flow.stored - {variable})
        )
        return (
            self._old(target, 1)
            if keeps or variable == self._roles.estimate
            else target.made("blank")
        )

    def _formula(self, formula: Node, latest: Latest) -> Node:
        found, factor = self._roles.comparison, None
        if found and found.built is not None:
            factor = found.factor

        def change(node: Node) -> Node:
            node = self._name(node, latest) if node.kind == "name" else node
            if factor and (node.span, node.kind) == (factor.span, factor.kind) and not self._row:
                self._row = node
            return node

        return formula.rewritten(change)

    def _name(self, node: Node, latest: Latest) -> Node:
        use, flow = node.value, self._flow
        variable, lag = use.variable, flow.lag(use)
        if variable in self._timing.present:
            return self._old(
                node, 0 if use.offset is None else self._timing.present[variable] - use.offset
            )
        if lag is None:
            return replace(node, value=variable)
        if lag == 0 and variable in latest:
            return replace(node, value=latest[variable].value)
        in_place = any(each.in_place for each in flow.assignments[variable])
        if lag == 0 and (
            not flow.script or (variable in flow.timed and node.name.bracketed and not in_place)
        ):
            line = node.source.count("\n", 0, flow.place(variable).span[0]) + 1
            raise node.error(
                f"{node.text} has no value yet, since line {line} is the first to give it one. "
                "Check the order of the lines, and the time indices."
            )
        return self._old(node, lag or 1)

    def _old(self, node: Node, lag: int) -> Node:
        variable = node.value.variable
        self._depths[variable] = max(lag, self._depths.get(variable, 0))
        return replace(node, value=self._key(variable, lag))

    def _key(self, variable: str, lag: int) -> str:
        """A signal's plain key is its present sample, and a state's is its last value."""
        key = variable if lag == (variable in self._flow.assignments) else older(variable, lag)
        self._found.full[key] = self._full(variable, lag)
        self._found.sources |= {key: variable} if key != variable else {}
        return key

    def _full(self, variable: str, lag: int) -> Name:
        flow, clocks = self._flow, self._source.dialect.clocks
        timed = next((name for name in flow.uses(variable) if name.value.offset is not None), None)
        sample = flow.place(variable) if variable in flow.assignments or not timed else timed
        if sample.value.offset is not None:
            by = self._timing.present.get(variable, sample.value.offset) - sample.value.offset - lag
            return sample.name.reindexed({clock: Index(by, ((clock, 1),)) for clock in clocks})
        varies = (flow.reached([variable]) | {variable}) & {
            *flow.stored,
            *self._timing.present,
            *clocks,
            "t",
        }
        time = Index(self._timing.now - lag, ((self._letter, 1),))
        return sample.name.with_part(str(time), bracketed=True) if varies else sample.name

    def _add_regressor(self, latest: Latest) -> None:
        roles = self._roles
        if not roles.built:
            return
        named = self._row.args[0] if self._row and self._row.kind == "transpose" else self._row
        if roles.regressor and not (
            named
            and named.kind == "name"
            and self._variables.get(named.value, named.value) == roles.regressor
        ):
            self._found.regressor = latest[roles.regressor].value
        elif named and named.kind == "name":
            self._found.regressor = named.value
        elif named:
            self._found.regressor = "#regressor"
            target = replace(named.named(Name("phi")), value="#regressor")
            self._found.lines.append(RuleLine(target, named, "regressor"))

    def _needed(self, latest: Latest) -> list[RuleLine]:
        """A classic rule keeps the lines that nothing reads, as saved states have room for them."""
        lines = {line.target.value: line for line in self._found.lines}
        waiting = [latest[self._roles.estimate].value, self._found.regressor]
        if self._source.classic:
            waiting += [
                target.value for target in latest.values() if target.value not in self._merged
            ]
        found: set[str | None] = set()
        while waiting:
            if (key := waiting.pop()) in found:
                continue
            found.add(key)
            variable = self._found.sources.get(key or "", key)
            if key in lines:
                waiting += lines[key].value.names()
            elif variable in latest:
                waiting.append(latest[variable].value)
        kept = [line for key, line in lines.items() if key in found]
        for line in kept:
            if (
                line.target.value in self._merged
                and line.value.has("blank")
                and len(self._flow.assignments[line.key]) == 1
            ):
                raise line.target.error(
                    f"{line.target.text} has no value when its condition is false. Add an “else”."
                )
        return kept

    def _inlined(self, lines: list[RuleLine]) -> list[RuleLine]:
        """What a branch assigns goes straight into the list of cases, if nothing else reads it."""
        readers = [name.value for line in lines for name in names_in(line.value)]
        values: dict[str, Node] = {}
        found: list[RuleLine] = []
        for line in lines:
            key, value = line.target.value, line.value
            if key in self._merged:
                own = {
                    name
                    for name in value.names()
                    if name in values and self._variables[name] == line.key
                }
                value = _with_values(value, {name: values[name] for name in own})
                found = [each for each in found if each.target.value not in own]
            if (
                key in self._in_branches
                and readers.count(key) == 1
                and key != self._found.regressor
            ):
                values[key] = value
            found.append(replace(line, value=value))
        return found

    def _named(self, lines: list[RuleLine], finals: Mapping[str, str]) -> list[RuleLine]:
        flow, found, counts = self._flow, [], dict[str, int]()
        read = {self._found.sources.get(key, key) for line in lines for key in line.value.names()}
        read |= {self._found.regressor or ""}
        for line in lines:
            key, variable = line.target.value, line.key
            if key == "#regressor":
                found.append(line)
                continue
            name = self._full(variable, 0)
            alone = [each.key for each in lines].count(variable) == 1
            if key in finals or alone:
                conditional = len(line.target.name.index) > 1
                recorded = self._source.classic and variable in flow.timed and not conditional
                state = key in finals and (
                    variable in read or variable == self._roles.estimate or recorded
                )
                line = replace(line, state=state)
                if state:
                    self._key(variable, 1)
            else:
                counts[variable] = counts.get(variable, 0) + 1
                name = replace(name, parts=(f"[{counts[variable]}]", *name.parts))
                line = replace(line, key=f"{variable}_{counts[variable]}")
            self._found.full[key] = name
            found.append(line)
        return found

    def _delays(self, latest: Latest, lines: list[RuleLine]) -> list[RuleLine]:
        read = {key for line in lines for key in line.value.names()}
        found = []
        for variable, depth in self._depths.items():
            lags = [lag for lag in range(depth + 1) if older(variable, lag) in read]
            place = self._flow.place(variable)
            for lag in range(1 + (variable in latest), max(lags, default=0) + 1):
                newer, key = self._key(variable, lag - 1), self._key(variable, lag)
                target = replace(place, value=f"#{key}", name=self._found.full[key])
                value = replace(place, value=newer, name=self._found.full[newer])
                found.append(RuleLine(target, value, key, state=True, delay=True))
        return found
