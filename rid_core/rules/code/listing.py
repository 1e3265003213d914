"""A rule's graph as named steps, for printing as code. Only numbers and safe names get this far."""

import keyword
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ...symbolic.syntax.names import GREEK, Name
from ...symbolic.syntax.tree import Node
from ..planning.graph import LEAVES, Value, in_order
from ..planning.plan import Plan
from .routines import NAMES

_TAKEN = {"n", "np", "estimates", "sample", *NAMES.values()}
"""The programs' own variables and functions."""
_TAKEN_IN = {"python": keyword.kwlist, "matlab": [], "c": [*"ijks"]}
_MACRO = re.compile(r"M_[A-Z0-9].*|[A-Z]_[A-Z][A-Z0-9_]+|[LP]_(tmp|c).*")
"""Names such as M_E and F_CPU, which C's headers may define."""
_ORDER = {"add": 1, "subtract": 1, "negate": 1, "multiply": 2, "divide": 2, "matmul": 2}
_BETWEEN = {"less": "<", "greater": ">", "at_most": "<=", "at_least": ">=", "equal": "=="}
_BETWEEN |= {"unequal": "!=", "and": "and", "or": "or"}


@dataclass(frozen=True)
class Step:
    formula: str
    """The line that it starts, if any, for a comment."""
    value: Value
    name: str


class Listing:
    """``apart`` says which further values a language needs in a variable, given their users."""

    def __init__(
        self, plan: Plan, apart: Callable[[Value, list[Value]], bool], language: str
    ) -> None:
        self._taken = _TAKEN | set(_TAKEN_IN[language])
        self._taken |= {"Phi", "Y"} if plan.reading.source.classic else set()
        self.names: dict[Value, str] = {}
        for key, value in sorted(plan.inputs.items(), key=lambda item: item[0][0] == "#"):
            self.names[value] = self.free(safe(key))
        roots = {line: value for line, value in plan.results.items() if value in plan.needed}
        for line, value in roots.items():
            if value.args and value not in self.names and value.op != "transpose":
                self.names[value] = self.free(
                    safe(line.key).rstrip("_") + "_new" if line.state else safe(line.key)
                )
        users: dict[Value, list[Value]] = {value: [] for value in plan.needed}
        for value in plan.needed:
            for arg in value.args if value.op != "transpose" else ():
                users[arg.args[0] if arg.op == "transpose" else arg].append(value)
        self.steps: list[Step] = []
        done = set[Value]()
        for line, root in roots.items():
            formula = "" if line.delay else f"{plain(line.target)} = {plain(line.value)}"
            for value in (each for each in in_order([root]) if each not in done):
                done.add(value)
                if value.op in (*LEAVES, "transpose"):
                    continue
                if value not in self.names and (
                    len(users[value]) > 1 or apart(value, users[value])
                ):
                    self.names[value] = self.free(self._described(value))
                if value in self.names:
                    self.steps.append(Step(formula, value, self.names[value]))
                    formula = ""

    def _described(self, value: Value) -> str:
        """P_phi for P*phi."""
        parts = [
            self.names.get(arg.args[0], "?") + "T"
            if arg.op == "transpose"
            else self.names.get(arg, "?")
            for arg in value.args
        ]
        name = "_".join(parts)
        short = value.op == "matmul" and "?" not in name and len(name) < 24
        return name if short else {"trace": "trace_of", "solve": "solved"}.get(value.op, "part")

    def free(self, wanted: str) -> str:
        wanted += "_" * bool(_MACRO.fullmatch(wanted) and not wanted.endswith("_"))
        names = (wanted, f"{wanted}_", *(f"{wanted.rstrip('_')}_{i}" for i in range(2, 2000)))
        self._taken.add(name := next(name for name in names if name not in self._taken))
        return name


def safe(key: str) -> str:
    """A word could be a keyword, a function or a macro in some language, and none ends in _."""
    key = key.removeprefix("#").replace("@", "_past").replace("^", "")
    name = re.sub(r"[^A-Za-z0-9_]", "_", key.replace("-", "_minus").replace("+", "_plus"))[:40]
    name = name if name[0].isalpha() else f"v{name}"
    stem = name.partition("_")[0]
    return name if len(stem) == 1 or stem in GREEK else f"{name}_"


def operands(
    value: Value, spell: Callable[[Value], str], named: Callable[[Value], bool]
) -> Iterator[str]:
    """Its arguments, with the brackets that keep the order in which the rule computes them."""
    for i, arg in enumerate(value.args):
        own, outer = 9 if named(arg) else _ORDER.get(arg.op, 9), _ORDER.get(value.op, 0)
        loose = own < outer or (own == outer and (i > 0 or value.op == "negate"))
        yield (
            f"({spell(arg)})"
            if loose or (arg.data or 0 if arg.op == "number" else 0) < 0
            else spell(arg)
        )


def plain(node: Node) -> str:
    """The formula as it would be typed, made from its tree and safe inside any comment."""
    args = list(map(plain, node.args))
    closed = [
        f"({text})" if arg.kind in ("sum", "negative", "product", "quotient") else text
        for arg, text in zip(node.args, args, strict=True)
    ]
    match node.kind:
        case "name":
            return _label(node.name)
        case "number":
            return re.sub(r"[^0-9.einf+-]", "", node.value)
        case "identity" | "zero":
            return "I" if node.kind == "identity" else "0"
        case "group":
            return f"({args[0]})"
        case "sum":
            return " + ".join(args).replace("+ -", "- ")
        case "negative":
            return "-" + (closed[0] if node.args[0].kind in ("sum", "negative") else args[0])
        case "product":
            signs = (".*" if sign == ".*" else "*" for sign in node.value)
            return args[0] + "".join(map(str.__add__, signs, closed[1:]))
        case "quotient":
            return f"{closed[0] if node.args[0].kind == 'sum' else args[0]}/{closed[1]}"
        case "transpose":
            return f"{closed[0]}'"
        case "power":
            return f"{closed[0]}^{node.value}"
        case "blank":
            return "NaN"
        case "picked":
            return f"{closed[0]}{node.value}"
        case "function" if node.value in _BETWEEN:
            return f" {_BETWEEN[node.value]} ".join(args)
        case "function" if node.value == "power":
            return f"{closed[0]}^({args[1]})"
        case "function" if node.value == "where":
            return f"({args[1]} if {args[0]} else {args[2]})"
        case "entrywise":
            return ".^".join(args[0].rsplit("^", 1))
        case "block":
            return "[" + "; ".join(", ".join(map(plain, row)) for row in node.rows) + "]"
    word = {"inverse": "inv", "trace": "tr", "norm": "norm"}.get(node.kind, node.value)
    word = {"bars": "abs", "total": "sum"}.get(word, word)
    return f"{word}({', '.join(args)})"


def _label(name: Name) -> str:
    return re.sub(r"[^A-Za-z0-9_(){}+-]", "_", name.label)
