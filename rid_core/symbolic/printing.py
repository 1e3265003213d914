"""Tree to LaTeX, in the author's own order of terms and with the author's own brackets."""

from . import names
from .tree import Equation, Node

_SELF_CONTAINED = ("name", "number", "identity", "zero", "group", "block")


def equation(sides: Equation) -> str:
    return " = ".join(map(latex, sides))


def latex(node: Node) -> str:
    args = node.args
    match node.kind:
        case "name":
            return names.latex(node.value)
        case "number":
            digits, _, exponent = node.value.partition("e")
            return rf"({digits}\cdot 10^{{{int(exponent)}}})" if exponent else digits
        case "identity":
            return "I"
        case "zero":
            return "0"
        case "group":
            return _bracketed(args[0])
        case "negative":
            return "- " + _operand(args[0])
        case "sum":
            rest = (latex(a) if a.kind == "negative" else "+ " + latex(a) for a in args[1:])
            return " ".join([latex(args[0]), *rest])
        case "product":
            return _product(args)
        case "quotient":
            small = "t" if all(arg.kind == "number" for arg in args) else ""
            return rf"\{small}frac{{{latex(args[0].bare)}}}{{{latex(args[1].bare)}}}"
        case "block":
            rows = r" \\ ".join(" & ".join(map(latex, row)) for row in node.rows)
            return rf"\begin{{bmatrix}} {rows} \end{{bmatrix}}"
    exponent = {"inverse": "-1", "transpose": r"\mathsf{T}"}.get(node.kind, node.value)
    base = latex(args[0]) if args[0].kind in _SELF_CONTAINED else _bracketed(args[0])
    if args[0].kind == "name" and "(" in args[0].value:  # P⁻¹(t), as books have it
        base, _, time = base.rpartition("{(")
        return f"{base}^{{{exponent}}}{{({time}"
    return f"{base}^{{{exponent}}}"


def _product(factors: tuple[Node, ...]) -> str:
    text = _operand(factors[0])
    for factor in factors[1:]:
        following = _operand(factor)
        # Without a dot, 2·3 would read as 23, and x·(t) as x at time t.
        unclear = following[0] in "0123456789." or following.startswith((r"\tfrac", "(t)", "(t "))
        text += (r" \cdot " if unclear else " ") + following
    return text


def _operand(node: Node) -> str:
    return _bracketed(node) if node.kind in ("sum", "negative") else latex(node)


def _bracketed(node: Node) -> str:
    """Only tall contents get \\left and \\right, between which a long line cannot break."""
    inner = latex(node)
    if r"\frac" in inner or r"\begin" in inner:
        return rf"\left({inner}\right)"
    nested = any(part.kind == "group" or _gets_brackets(part) for part in node.walk())
    return rf"\bigl({inner}\bigr)" if nested else f"({inner})"


def _gets_brackets(node: Node) -> bool:
    raised = node.kind in ("inverse", "transpose", "power")
    return raised and node.args[0].kind not in _SELF_CONTAINED
