"""Translates the compiled loops to JavaScript, since Numba does not run in a browser.

It knows ``for`` over a range or a tuple, ``if``, arithmetic, indexing, and calls of other loops,
and refuses the rest. Each set of argument types gets a version. As in Numba, no index is checked;
unlike there, none may be negative.
"""

import ast
import inspect
import math
from collections.abc import Iterator
from functools import cache, reduce
from numbers import Integral, Real
from textwrap import dedent
from typing import Any

from rid_core.loops import CompiledLoop

from .values import BOOL, DOUBLE, INT, LONG, SINGLE, RefusedError, Type, Value, joined, scalar

Result = Type | list[Type] | None
_HELPERS = """"use strict";
const square = (x) => x * x, modulo = (a, b) => ((a % b) + b) % b;
const least = (a, b) => (b < a ? b : a), most = (a, b) => (b > a ? b : a);
"""
_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.BitAnd: "&"}
_RELATIONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_FUNCTIONS = {
    "math.isnan": (BOOL, "Number.isNaN({})"),
    "math.isfinite": (BOOL, "Number.isFinite({})"),
    "math.isinf": (BOOL, "Math.abs({}) == Infinity"),
    "int": (INT, "Math.trunc({})"),
    "float": (DOUBLE, "+{}"),
    "abs": ("", "Math.abs({})"),
    "math.sqrt": ("real", "Math.sqrt({})"),
    "math.hypot": ("real", "Math.hypot({}, {})"),
    "np.power": ("real", "Math.pow({}, {})"),
    **{
        f"np.{name}": ("real", f"Math.{name}({{}})")
        for name in ("exp", "log", "tanh", "sin", "cos", "floor")
    },
}


class Program:
    """One loop with these types of arguments, and all that it calls."""

    def __init__(self, loop: CompiledLoop, types: tuple[Type, ...]) -> None:
        self._versions: dict[tuple[CompiledLoop, tuple[Type, ...]], _Function] = {}
        self.main = self.version(loop, types)

    def version(self, loop: CompiledLoop, types: tuple[Type, ...]) -> "_Function":
        if (loop, types) not in self._versions:
            made = _Function(self, loop, types)
            made.name += f"_{len(self._versions)}"
            self._versions[loop, types] = made
        return self._versions[loop, types]

    @property
    def source(self) -> str:
        return _HELPERS + "\n".join(f"function {f.name}{f.code}" for f in self._versions.values())


@cache
def _tree(loop: CompiledLoop) -> Any:
    return ast.parse(dedent(inspect.getsource(loop.function))).body[0]


class _Function:
    def __init__(self, program: Program, loop: CompiledLoop, types: tuple[Type, ...]) -> None:
        self._program, self._scope, tree = program, loop.function.__globals__, _tree(loop)
        self.name: str = tree.name
        self.result: Result = None
        names = [argument.arg for argument in tree.args.args]
        self._types, before, body = dict(zip(names, types, strict=True)), None, ""
        while self._types != before:  # a variable's type is the join of all that it is given
            before, self._temporaries = dict(self._types), 0
            body = self._block(tree.body[bool(ast.get_docstring(tree)) :])
        parts = {name: each.parts(name) for name, each in self._types.items()}
        given = ", ".join(part for name in names for part in parts.pop(name))
        own = "".join(f"let {part};\n" for each in parts.values() for part in each)
        self.code = f"({given}) {{\n{own}{body}\n}}"

    def _block(self, statements: list[ast.stmt]) -> str:
        return "\n".join(line for each in statements for line in self._statement(each))

    def _statement(self, node: ast.stmt) -> Iterator[str]:
        match node:
            case ast.Assign(targets=targets, value=given):
                lines, values = self._held(given)
                yield from lines
                for target in targets:
                    places = target.elts if isinstance(target, ast.Tuple) else [target]
                    yield from (self._store(*pair) for pair in zip(places, values, strict=True))
            case ast.AugAssign(target=target, op=op, value=given):
                yield self._store(target, self._binary(self._value(target), op, given))
            case ast.If(test=test, body=body, orelse=other):
                yield f"if ({self._value(test).truth}) {{\n{self._block(body)}\n}}"
                yield f"else {{\n{self._block(other)}\n}}" * bool(other)
            case ast.For(iter=ast.Call(func=ast.Name(id="range"), args=args), orelse=[]):
                ends = [self._value(arg).code for arg in args[:2]]
                step = ast.literal_eval(args[2]) if args[2:] else 1
                (first, last), i = ["0", *ends][-2:], self._temporary()
                more = f"{i} {'<' if step > 0 else '>'} {i}_end"
                yield f"for (let {i} = {first}, {i}_end = {last}; {more}; {i} += {step}) {{"
                yield self._store(node.target, scalar(INT, i))
                yield self._block(node.body) + "\n}"
            case ast.For(iter=ast.Tuple(elts=items), orelse=[]):
                values, i = list(map(self._value, items)), self._temporary()
                yield f"for (const {i} of [{', '.join(each.code for each in values)}]) {{"
                yield self._store(node.target, Value(joined(each.type for each in values), [i]))
                yield self._block(node.body) + "\n}"
            case ast.Return(value=ast.Tuple(elts=items)):
                values = list(map(self._value, items))
                self.result = [each.type for each in values]
                yield f"return [{', '.join(each.code for each in values)}];"
            case ast.Return(value=ast.expr() as given):
                value = self._value(given)
                earlier = self.result if isinstance(self.result, Type) else value.type
                self.result = joined([earlier, value.type])
                yield f"return {value.code};"
            case ast.Return() | ast.Break():
                yield f"{ast.unparse(node)};"
            case ast.Expr(value=ast.Call() as call) if self._is_loop(call):
                yield f"{self._called(call)[1]};"
            case _:
                raise RefusedError(ast.unparse(node))

    def _temporary(self) -> str:
        self._temporaries += 1
        return f"t{self._temporaries}"

    def _held(self, node: ast.expr) -> tuple[list[str], list[Value]]:
        """The right side of an assignment, worked out before anything is stored."""
        if isinstance(node, ast.Call) and self._is_loop(node):
            result, code = self._called(node)
            if isinstance(result, list):
                name = self._temporary()
                values = [Value(each, [f"{name}[{i}]"]) for i, each in enumerate(result)]
                return [f"const {name} = {code};"], values
        lines, values = [], []
        for value in map(self._value, node.elts if isinstance(node, ast.Tuple) else [node]):
            values.append(Value(value.type, names := [self._temporary() for _ in value.parts]))
            lines += [f"const {a} = {b};" for a, b in zip(names, value.parts, strict=True)]
        return lines, values

    def _store(self, target: ast.expr, value: Value) -> str:
        if isinstance(target, ast.Name):
            self._types[target.id] = joined([self._types.get(target.id, value.type), value.type])
            pairs = zip(value.type.parts(target.id), value.parts, strict=True)
            return " ".join(f"{name} = {code};" for name, code in pairs)
        if not isinstance(target, ast.Subscript) or (entry := self._indexed(target)).type.axes:
            raise RefusedError(f"storing in {ast.unparse(target)}")
        array, at = entry.parts
        if entry.type.letter == LONG:
            return f"{array}[2 * {at} + 1] = ({array}[2 * {at}] = {value.code}) >> 31;"
        return f"{array}[{at}] = {value.code};"

    def _indexed(self, node: ast.Subscript) -> Value:
        """An array with fewer axes. With none left, it still has its typed array and offset."""
        whole = self._value(node.value)
        given = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        indices = list(map(self._value, given))
        backwards = any(isinstance(each, ast.UnaryOp) for each in given)
        if backwards or len(indices) > whole.type.axes or {i.type.letter for i in indices} != {INT}:
            raise RefusedError(ast.unparse(node))
        (array, offset, *sizes), at = whole.parts, indices[0].code
        for axis, size in enumerate(sizes[1:], 1):
            at = f"({at} * {size} + {indices[axis].code if axis < len(indices) else 0})"
        rest = sizes[len(indices) :]
        return Value(Type(whole.type.letter, len(rest)), [array, f"({offset} + {at} | 0)", *rest])

    def _value(self, node: ast.expr) -> Value:
        match node:
            case ast.Name(id=name) if name in self._types:
                return Value(self._types[name], self._types[name].parts(name))
            case ast.Name(id=name):
                return _literal(self._scope.get(name))
            case ast.Constant(value=constant):
                return _literal(constant)
            case ast.Attribute(value=ast.Name(id="math" | "np"), attr="inf" | "nan"):
                return _literal(getattr(math, node.attr))
            case ast.Attribute(value=inner, attr="real"):
                return self._value(inner)
            case ast.Subscript(
                value=ast.Attribute(attr="shape") as of, slice=ast.Constant() as axis
            ):
                return scalar(INT, self._value(of.value).parts[2 + ast.literal_eval(axis)])
            case ast.Subscript():
                found = self._indexed(node)
                (array, at), long = found.parts[:2], found.type.letter == LONG
                entry = Value(
                    Type(INT if long else found.type.letter), [f"{array}[{'2 * ' * long}{at}]"]
                )
                return found if found.type.axes else entry
            case ast.BinOp(left=left, op=op, right=right):
                return self._binary(self._value(left), op, right)
            case ast.UnaryOp(op=ast.Not(), operand=inner):
                return scalar(BOOL, f"!{self._value(inner).truth}")
            case ast.UnaryOp(op=ast.USub(), operand=inner):
                return scalar((value := self._value(inner)).type.letter, f"-{value.code}")
            case ast.BoolOp(op=op, values=items):
                sign = " && " if isinstance(op, ast.And) else " || "
                return scalar(BOOL, sign.join(f"!!{self._value(item).truth}" for item in items))
            case ast.Compare(left=left, ops=ops) if all(type(op) in _RELATIONS for op in ops):
                sides = [self._value(side).code for side in (left, *node.comparators)]
                links = (
                    f"{sides[i]} {_RELATIONS[type(op)]} {sides[i + 1]}" for i, op in enumerate(ops)
                )
                return scalar(BOOL, " && ".join(links))
            case ast.IfExp(test=test, body=body, orelse=other):
                truth, yes, no = self._value(test).truth, self._value(body), self._value(other)
                parts = [
                    f"({truth} ? {a} : {b})" for a, b in zip(yes.parts, no.parts, strict=False)
                ]
                return Value(joined([yes.type, no.type]), parts)
            case ast.Call(keywords=[]):
                return self._call(node)
        raise RefusedError(ast.unparse(node))

    def _binary(self, left: Value, op: ast.operator, node: ast.expr) -> Value:
        right = self._value(node)
        letter, a, b = joined([left.type, right.type]).letter, left.code, right.code
        if isinstance(op, ast.Pow) and ast.unparse(node) == "2":
            return scalar(left.type.letter, f"square({a})")
        if isinstance(op, ast.Mod | ast.FloorDiv) and letter == INT:
            return scalar(
                INT, f"modulo({a}, {b})" if type(op) is ast.Mod else f"Math.floor({a} / {b})"
            )
        if type(op) not in _SIGNS:
            raise RefusedError(type(op).__name__)
        if letter in (BOOL, INT) and not isinstance(op, ast.BitAnd):
            letter = DOUBLE if isinstance(op, ast.Div) else INT
        return scalar(letter, f"{a} {_SIGNS[type(op)]} {b}")

    def _is_loop(self, node: ast.Call) -> bool:
        return (
            isinstance(self._scope.get(getattr(node.func, "id", "")), CompiledLoop)
            and not node.keywords
        )

    def _called(self, node: ast.Call) -> tuple[Result, str]:
        args = list(map(self._value, node.args))
        callee = self._program.version(
            self._scope[ast.unparse(node.func)], tuple(a.type for a in args)
        )
        return callee.result, f"{callee.name}({', '.join(part for a in args for part in a.parts)})"

    def _call(self, node: ast.Call) -> Value:
        name = ast.unparse(node.func)
        if self._is_loop(node):
            result, code = self._called(node)
            if isinstance(result, Type):
                return Value(result, [code])
        elif isinstance(node.func, ast.Attribute) and node.func.attr == "conjugate":
            return self._value(node.func.value)
        elif name == "np.zeros" and len(node.args) == 1:
            sizes = [self._value(size).code for size in getattr(node.args[0], "elts", node.args)]
            return Value(
                Type(DOUBLE, len(sizes)), [f"new Float64Array({' * '.join(sizes)})", "0", *sizes]
            )
        elif name == "len":
            return scalar(INT, self._value(node.args[0]).parts[2])
        elif name in ("min", "max", *_FUNCTIONS):
            args = list(map(self._value, node.args))
            common, codes = joined(arg.type for arg in args).letter, [arg.code for arg in args]
            if name in ("min", "max"):
                helper = "least" if name == "min" else "most"
                return scalar(common, reduce(lambda a, b: f"{helper}({a}, {b})", codes))
            letter, form = _FUNCTIONS[name]
            real = SINGLE if common == SINGLE else DOUBLE
            return scalar({"": common, "real": real}.get(letter, letter), form.format(*codes))
        raise RefusedError(ast.unparse(node))


def _literal(value: object) -> Value:
    if isinstance(value, bool | Integral):
        return scalar(BOOL if isinstance(value, bool) else INT, str(int(value)))
    if not isinstance(value, Real):
        raise RefusedError(f"the value {value!r}")
    return scalar(DOUBLE, repr(float(value)).replace("inf", "Infinity").replace("nan", "NaN"))
