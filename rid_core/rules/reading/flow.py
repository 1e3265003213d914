"""Which variable of a rule reads which, and which are stored from one sample to the next."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from ...symbolic.syntax.tree import Node
from ..text.statements import Assignment, Statement, guarded, names_in, reads
from .first_values import repeated
from .times import Use, variables_of


class Flow:
    def __init__(
        self, statements: Sequence[Statement], coded: bool, sliced: bool, started: Collection[str]
    ) -> None:
        """``coded`` text is surely a program, and ``sliced`` text indexes as one does.

        The ``started`` have first values.
        """
        self.statements = tuple(statements)
        self.assignments: dict[str, list[Assignment]] = {}
        self.reads: dict[str, list[Node]] = {}
        for each, tests in guarded(statements):
            variable = each.variable
            others = self.assignments.setdefault(variable, [])
            offsets = {other.use.offset for other in (*others, each)}
            if len(offsets) > 1:
                raise repeated(each, others[0])
            others.append(each)
            self.reads.setdefault(variable, []).extend(names_in(*tests, *each.sides))
        self.names = reads(statements)
        self._uses: dict[str, list[Node]] = {}
        for name in self.names:
            self._uses.setdefault(name.value.variable, []).append(name)
        self.timed = {
            key for key, found in self.assignments.items() if found[0].use.offset is not None
        }
        self.offsets = {key: self._offset(key) for key in self.assignments}
        """The time of the value that each variable gets at this sample."""
        older = {name.value.variable for name in self.names if (self.lag(name.value) or 0) > 0}
        early = self._read_early(statements, set(), {})
        self_made = {
            key
            for key, found in self.assignments.items()
            if all(self.replaces(each) for each in found)
        }
        self.script = (
            coded
            or (sliced and not early & self.timed)
            or not older & self.timed
            or bool(self_made or (early & set(started)) - self.timed)
        )
        """Whether the lines run in their order. Otherwise they are equations."""
        self.stored = older | (early if self.script else set())

    def _offset(self, variable: str) -> int:
        if variable in self.timed:
            return int(self.assignments[variable][0].use.offset)
        return max(0, *(name.value.offset or 0 for name in self.uses(variable)), 0)

    def uses(self, variable: str) -> list[Node]:
        return self._uses.get(variable, [])

    def lag(self, use: Use) -> int | None:
        """How many samples old a variable's value is. None for a name that no line computes."""
        if use.variable not in self.offsets:
            return None
        return 0 if use.offset is None else self.offsets[use.variable] - use.offset

    def replaces(self, each: Assignment) -> bool:
        """Whether it reads its own target at the same time, as in P = P/lambda."""
        own = each.variable
        return any(
            name.value.variable == own and not self.lag(name.value)
            for name in names_in(*each.sides)
        )

    def _read_early(
        self, statements: Sequence[Statement], sure: set[str], early: dict[str, None]
    ) -> set[str]:
        """The variables that may be read before they are assigned. ``sure`` gains the assigned."""

        def note(*formulas: Node) -> None:
            for name in names_in(*formulas):
                if self.lag(name.value) == 0 and name.value.variable not in sure:
                    early[name.value.variable] = None

        for statement in statements:
            if isinstance(statement, Assignment):
                note(*statement.sides)
                sure.add(statement.variable)
                continue
            note(*(test for test, _ in statement.branches if test))
            ends = [set(sure) for _ in statement.branches]
            for (_, inner), end in zip(statement.branches, ends, strict=True):
                self._read_early(inner, end, early)
            if statement.branches[-1][0] is None:
                sure |= set.intersection(*ends)
        return set(early)

    @cached_property
    def given(self) -> list[str]:
        """The names that are read, and that no line computes."""
        return [key for key in variables_of(self.names) if key not in self.assignments]

    def has_time(self, variable: str) -> bool:
        return any(name.value.offset is not None for name in self.uses(variable))

    def formulas(self, variable: str) -> list[Node]:
        return [side for each in self.assignments.get(variable, ()) for side in each.sides]

    def reached(self, variables: Iterable[str], not_through: Collection[str] = ()) -> set[str]:
        """All that their formulas read, directly or through other variables."""
        found: set[str] = set()
        waiting = list(variables)
        while waiting:
            for key in variables_of(self.reads.get(waiting.pop(), [])):
                if key not in found:
                    found.add(key)
                    waiting += [key] * (key not in not_through)
        return found

    @cached_property
    def learning(self) -> set[str]:
        """The variables that are stored, or that depend on one that is."""
        return {
            key
            for key in self.assignments
            if key in self.stored or self.reached([key]) & self.stored
        }

    def place(self, variable: str) -> Node:
        found = self.assignments.get(variable)
        return found[0].target if found else self.uses(variable)[0]
