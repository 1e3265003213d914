"""Whole numbers that decide a rule's structure: a model's orders, a delay, a filter's length."""

from collections import Counter
from collections.abc import Collection, Sequence

from ...symbolic.syntax.tree import Node
from ..questions import RuleError
from ..text.statements import Statement, assignments, is_function
from .line import Told

MAX_ORDER = 64
_MOST_STEPS = 10_000
_USUAL = {"M": 4, "L": 4, "N": 4, "D": 1, "d": 1, "nk": 1, "n_k": 1, "nc": 1, "n_c": 1}


class Orders:
    def __init__(
        self, statements: Sequence[Statement], told: Told, clocks: Collection[str]
    ) -> None:
        self._told, self._clocks = told, clocks
        named = [each for each in assignments(statements) if each.target.kind == "name"]
        counts = Counter(each.target.value for each in named)
        once = (each for each in named if each.sides and counts[each.target.value] == 1)
        self._defined = {each.target.value: each.sides[-1] for each in once}
        self.used: dict[str, int] = {}
        """Those that are not formulas of others, and that the rule could not do without."""
        self._open: set[str] = set()
        self._steps = 0

    def known(self, key: str) -> int | None:
        """With no guess, and without counting it as used."""
        used, told = dict(self.used), self._told
        self._told = Told(whole=told.whole)
        try:
            return (
                told.whole[key]
                if key in told.whole
                else self.whole(self._defined[key])
                if key in self._defined
                else None
            )
        except RuleError:
            return None
        finally:
            self.used, self._told = used, told

    def needed(self, key: str, place: Node, usual: int = 2) -> int:
        formula = self._defined.get(key)
        if key in self._told.whole:
            value = self._told.whole[key]
        elif formula and key not in self._open and key not in self._told.constants:
            self._open.add(key)
            try:
                value = self.whole(formula)
            finally:
                self._open.remove(key)
            if formula.names():
                return value
        elif self._told.guess_orders:
            value = _USUAL.get(key, usual)
        else:
            message = f"{key} must be a whole number here. Add a line such as {key} = {usual}."
            raise RuleError(message, place.source, place.span, in_python="Or give it in constants.")
        self.used[key] = value
        return value

    def whole(self, node: Node) -> int:
        steps, number = self.linear(node)
        if steps:
            raise RuleError("The time cannot stand here.", node.source, node.span)
        return number

    def linear(self, node: Node, counted: Collection[str] | None = None) -> tuple[int, int]:
        """How many times it holds the time, or another ``counted`` word, and the rest."""
        counted, self._steps = self._clocks if counted is None else counted, self._steps + 1
        if self._steps > _MOST_STEPS:
            raise RuleError("Give this order as a number.", node.source, node.span)
        if node.kind == "name" and node.value in counted:
            return 1, 0
        if node.kind == "name":
            return 0, self.needed(node.value, node)
        if node.kind == "zero" or (node.kind == "number" and float(node.value).is_integer()):
            return 0, int(float(node.value)) if node.kind == "number" else 0
        if is_function(node, "max", "min") and len(node.args) == 2:  # for t = max(na, nb) + 1:N
            return 0, (max if node.value == "max" else min)(map(self.whole, node.args))
        if node.kind in ("group", "negative", "sum", "product"):
            steps, numbers = zip(*(self.linear(arg, counted) for arg in node.args), strict=True)
            if node.kind != "product":
                sign = -1 if node.kind == "negative" else 1
                return sign * sum(steps), sign * sum(numbers)
            if len(numbers) == 2 and not any(steps) and max(map(abs, numbers)) <= MAX_ORDER:
                return 0, numbers[0] * numbers[1]
        message = "An index is the time plus or minus whole numbers, as in u(t - 2) or u(t - n_b)."
        raise RuleError(message, node.source, node.span)
