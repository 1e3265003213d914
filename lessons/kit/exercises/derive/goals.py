"""Which of an exercise's milestones and results a student's true lines reach."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from rid_core import InputError

from .checking import Line
from .links import clear_errors
from .notation import read
from .patterns import Group, Pattern, sides_of
from .quantities import Side
from .sample import Sample
from .steps import Form, Step


@dataclass(frozen=True)
class _Way:
    pattern: Pattern
    after: "_Way | None"

    def is_in(self, groups: Sequence[Group], as_result: bool = False) -> bool:
        found = self.pattern.is_result_in if as_result else self.pattern.is_milestone_in
        for group in groups:
            with suppress(InputError), clear_errors(group[0].node):
                if found(group):
                    return not self.after or self.after.is_in(groups)
        return False


class Goals:
    def __init__(self, steps: Sequence[Step], given: Sequence[str], sample: Sample) -> None:
        """Raises ValueError for a goal that needs no work."""
        self.sample = sample
        self._given = [sides_of(read(text, sample.givens), sample) for text in given]
        self._ways = [(step, list(map(self._way, step.forms))) for step in steps]
        for step, reached in zip(steps, self.reached_by(()), strict=True):
            if reached:
                raise ValueError(
                    f"The given equations alone reach `{step.formula}`. Give it `parts` or `lacks`."
                )

    def reached_by(self, lines: Sequence[Line]) -> list[bool]:
        true = (link for line in lines for link in line.links if link.status != "false")
        pairs = [*self._given, *(pair for link in true for pair in link.valued)]
        groups, on_the_way = _joined(pairs), self._without_results(pairs)
        return [
            any(
                way.is_in(
                    groups if step.result or way.pattern.is_expression else on_the_way, step.result
                )
                for way in ways
            )
            for step, ways in self._ways
        ]

    def _without_results(self, pairs: Sequence[Group]) -> list[Group]:
        """One jump from the start to a result may use a milestone, but it does not show it."""
        results = [way.pattern for step, ways in self._ways if step.result for way in ways]

        def is_answer(side: Side) -> bool:
            return any(each.is_answer(side) for each in results)

        # A pair with an answer stays, because it may join two parts of a chain.
        kept = (
            pair
            for pair in pairs
            if any(map(is_answer, pair)) or not any(each.is_multiple(pair) for each in results)
        )
        groups = ([side for side in group if not is_answer(side)] for group in _joined(kept))
        return list(filter(None, groups))

    def _way(self, form: Form) -> _Way:
        givens = self.sample.givens
        first, *rest = read(form.formula, givens)
        parts = [read(text, givens)[0] for text in form.parts]
        lacks = [read(text, givens)[0] for text in form.lacks]
        pattern = Pattern(self.sample, (first, *rest[-1:]), parts, lacks)
        return _Way(pattern, self._way(form.after) if form.after else None)


def _joined(pairs: Iterable[Sequence[Side]]) -> list[Group]:
    """Chains that share a side are joined."""
    groups: list[dict[str, Side]] = []
    for pair in pairs:
        joined = {side.identity: side for side in pair}
        for group in [each for each in groups if not each.keys().isdisjoint(joined)]:
            groups.remove(group)
            joined |= group
        groups.append(joined)
    return [list(group.values()) for group in groups]
