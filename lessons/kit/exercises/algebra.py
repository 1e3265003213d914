"""The exercises that the checker marks: find the slip, and write the step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rid_core import InputError
from rid_core.symbolic import printing
from rid_core.symbolic.limits import unhurried
from rid_core.symbolic.parsing import parse, parse_name
from rid_core.symbolic.problem import Problem, known_names, read_problem
from rid_core.symbolic.tree import Node
from rid_core.symbolic.verdicts import judge
from rid_core.symbolic.worksheet import Line, check_lines

from .base import Exercise, Mark, chosen


@dataclass(frozen=True, kw_only=True, eq=False)
class _Algebra(Exercise):
    shapes: Mapping[str, str]
    given: Sequence[str] = ()

    @cached_property
    def known(self) -> set[str]:
        return known_names(self.shapes, self.given)

    def latex(self, formula: str) -> str:
        sides = parse(formula.removeprefix("="), self.known)
        return "= " * formula.startswith("=") + printing.equation(sides)


@dataclass(frozen=True, kw_only=True, eq=False)
class Slip(_Algebra):
    kind = "slip"
    heading = "Find the slip"
    lines: Sequence[str]
    """One is false, or does not fit. A line that starts with = continues the one before."""
    solution: str
    """The false line, corrected and with both its sides."""
    reasons: Sequence[str] = ()
    """For each line, why it holds, in Markdown. The false line has an empty one."""

    @cached_property
    def checked(self) -> list[Line]:
        with unhurried():
            return check_lines("\n".join(self.lines), "\n".join(self.given), self.shapes).lines

    def mark(self, response: Any) -> Mark:
        line = self.checked[chosen(response, len(self.lines))]
        if line.error:
            return Mark(True, "That line does not even fit together.", fault=line)
        if line.verdict and (example := line.verdict.counterexample):
            return Mark(True, "That line is false.", counterexample=example)
        follows = "does follow from the one above" if line.before else "is true"
        return Mark(False, f"That line {follows}. Look at the others.")


@dataclass(frozen=True, kw_only=True, eq=False)
class Write(_Algebra):
    """Any expression equal to ``target`` is right if it has the form that the last fields ask for.

    The target must lack that form, so that typing it back, however disguised, is wrong.
    """

    kind = "write"
    heading = "Write the step"
    target: str
    solution: str
    mistakes: Sequence[str]
    """Plausible wrong answers, for the tests."""
    names: Sequence[str]
    """All that the answer may use."""
    inverts: Sequence[str] | None = None
    """The names and shapes that may be inverted or divided by. None allows any."""
    expanded: bool = False
    """No sum may stand in brackets."""

    @property
    def form(self) -> str:
        """The rules, in Markdown."""
        rules = [f"Use only {_listed(list(map(self._spelled, self.names)))}."]
        if self.inverts is not None:
            rules.append(self._inversion_rule)
        if self.expanded:
            rules.append("Multiply out all brackets.")
        if "'" in self.solution:
            rules.append("Type `A'` for a transpose.")
        if "inv(" in self.solution:
            rules.append("Type `inv(A)` for an inverse.")
        return " ".join(rules)

    def mark(self, response: Any) -> Mark:
        if not isinstance(response, str) or not response.strip():
            raise InputError("Type an expression first.")
        # The student may write the left side too, or a chain that leads to the answer.
        line = Line(1, 0, response)
        try:
            last = parse(response, self.known)[-1]
            self._check_names(last)
            line = Line(1, last.span[0], last.text, before=f"{self.target} = ")
            problem = read_problem(line.formula, self.shapes, self.given)
            verdict = judge(problem)
        except InputError as error:
            line.error = error
            return Mark(False, fault=line)
        if example := verdict.counterexample:
            return Mark(False, "The two are not equal.", counterexample=example)
        if broken := self._broken_rule(problem):
            message = f"That is equal, but not in the form asked for. {broken}"
            return Mark(False, message, latex=verdict.latex)
        how = "Proved equal." if verdict.status == "proved" else "Every exact trial agrees."
        return Mark(True, how, latex=verdict.latex)

    def _spelled(self, name: str) -> str:
        return f"${self.latex(name)}$" + f" (`{name}`)" * (len(name.partition("(")[0]) > 1)

    @property
    def _inversion_rule(self) -> str:
        things = [
            "scalars"
            if entry == "scalar"
            else f"{entry.replace(' x ', '×')} matrices"
            if " x " in entry
            else f"${self.latex(entry)}$"
            for entry in self.inverts or ()
        ]
        return f"Invert nothing but {_listed(things)}." if things else "Use no inverse."

    def _check_names(self, answer: Node) -> None:
        allowed = set(map(parse_name, self.names))
        for node in answer.walk():
            if node.kind == "name" and node.value not in allowed:
                raise node.error(
                    f"The answer should do without {node.text}. "
                    f"Write it with {_listed(self.names)}."
                )

    def _broken_rule(self, problem: Problem) -> str:
        for node in problem.sides[-1].walk():
            part = node.inverted
            if part and part.names() and self.inverts is not None:
                shape = str(problem.shape_of[part]).removesuffix(" symmetric")
                named = part.kind == "name" and part.value in map(parse_name, self.inverts)
                if not (named or shape in self.inverts):
                    return self._inversion_rule
            if self.expanded and node.kind not in ("sum", "group"):
                inside = (arg.bare for arg in node.args if arg.bare is not part)
                if node.kind != "block" and any(arg.kind == "sum" for arg in inside):
                    return "Multiply out all brackets."
        return ""


def _listed(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]
