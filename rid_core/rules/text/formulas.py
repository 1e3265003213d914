"""From a rule's outline to its statements: each formula is cut out, and then parsed."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from ...errors import InputError
from ...symbolic.syntax.limits import MAX_LINES, MAX_SHEET_LENGTH
from ...symbolic.syntax.names import IDENTIFIER, Name
from ...symbolic.syntax.parsing import Reader, lines, parse_name
from ...symbolic.syntax.parsing.computing.signs import EQUAL
from ...symbolic.syntax.questions import Span
from ...symbolic.syntax.tree import Node
from ..questions import RandomError, RuleError, located
from .clutter import REPLACES, blank_all, blanked, outside_brackets, pieces
from .dialect import Prepared, heads, prepared
from .outline import Branching, Part
from .statements import Assignment, Conditional, Statement, assignments, names_in, reads

MAX_NODES = 1500
MAX_AROUND = 60
"""Formulas before the loop."""
_LONGEST_CHAIN = 6
_TOO_MANY_PARTS = f"The rule has more than {MAX_NODES} parts, which is the limit."
_EXAMPLE = "theta_hat(t) = theta_hat + gamma*phi*(y - phi'*theta_hat)"
_LABEL = re.compile(
    r"[\w)\]}](?:\s|(?<=\)\)))((?:\([0-9.]+[-–][1-9][0-9]*\))|\[[0-9]+\]|(?<=\))\([0-9]+\))$"
    r"|(?<=[a-z]\))(\([0-9]+\)|\s\{[0-9]+\})$"
)
_UPDATES = {"+": "sum", "-": "sum", "*": "product", "@": "product", "/": "quotient"}
_TRAILING_CONDITION = re.compile(r"\bif\b[^,;\n]*|\\begin\{d?cases\}.*?\\end\{d?cases\}", re.S)


@dataclass(frozen=True, eq=False)
class Parsed:
    source: Prepared
    before: tuple[Assignment, ...]
    body: tuple[Statement, ...]
    first: Node | int | None
    """The first value of the loop's counter."""


@lru_cache(64)
def parsed(typed: str, known: frozenset[str]) -> Parsed:
    """``known`` has the keys of names that the caller gives values."""
    return _Parser(checked(typed), known).read()


def checked(typed: str) -> Prepared:
    check_length(typed)
    return prepared(typed)


def check_length(typed: str) -> None:
    if len(typed) > MAX_SHEET_LENGTH:
        raise InputError(f"The rule has {len(typed)} characters; the limit is {MAX_SHEET_LENGTH}.")
    if typed.count("\n") > 10 * MAX_LINES:
        raise _too_many_lines(typed)
    if max(map(typed.count, "([{,;")) > MAX_NODES:
        raise InputError(_TOO_MANY_PARTS)


def letters(typed: str) -> tuple[set[str], set[str]]:
    """The keys of all its names, and of those that a line gives a value with no time index."""
    found = parsed(typed, frozenset())
    statements = [*found.before, *found.body]
    targets = [each.target for each in assignments(statements)]
    names = [node.name for node in (*names_in(*targets), *reads(statements))]
    every = {key for name in names for key in (name.key, name.plain.key, name.stem)}
    return every, {target.value for target in targets if target.kind == "name"}


def check_size(formulas: Sequence[Node]) -> None:
    if sum(1 for formula in formulas for _ in formula.walk()) > MAX_NODES:
        raise InputError(_TOO_MANY_PARTS)


def _too_many_lines(typed: str) -> InputError:
    message = f"A rule has from 1 to {MAX_LINES} lines, such as {_EXAMPLE}."
    return InputError(message, text=typed, span=(0, 0))


class _Parser:
    def __init__(self, source: Prepared, known: Collection[str]) -> None:
        self._source, self._known = source, known
        self._text = _with_plain_signs(source)
        self._texts: dict[Span, str] = {}
        self._operators: dict[Span, str] = {}

    def read(self) -> Parsed:
        source, outline = self._source, self._source.outline
        before = [span for span in self._cut(outline.before) if not isinstance(span, Branching)]
        if any(isinstance(part, Branching) for part in outline.before):
            place = next(p for p in outline.before if isinstance(p, Branching)).branches[0][0]
            message = "A condition cannot stand before the loop. Keep only the values that apply."
            raise RuleError(message, source.typed, place or (0, 0))
        around, body = len(self._texts), self._cut(outline.body)
        if not 0 < len(self._operators) - around <= MAX_LINES or around > MAX_AROUND:
            raise _too_many_lines(source.typed)
        first = source.loop.first if source.loop else None
        if isinstance(first, tuple):
            self._texts[first] = self._text[slice(*first)]
        self._reader = Reader(
            self._texts.values(),
            known=self._names(),
            latex=lines.is_laid_out(source.text),
            rule=source.dialect,
        )
        early = [found for span in before for found in self._assignments(span, needed=False)]
        statements = self._statements(body)
        check_size([side for each in assignments([*early, *statements]) for side in each.sides])
        check_size(reads(statements))
        start = self._sides(first)[0] if isinstance(first, tuple) else first
        return Parsed(source, tuple(early), statements, start)

    def _names(self) -> set[str]:
        """The names that are surely not products or functions, with their usual indices."""
        source = self._source
        left = [name for text in self._texts.values() for name in heads(text)[:1]]
        clocks = source.dialect.clocks

        def untimed(name: Name) -> Name:
            return name.plain if name.index and name.index[0].letter in clocks else name

        plain = {*self._known, *(untimed(name).key for name in left)} - {"I"}
        plain |= {"phi", "y", "t", "theta_hat"} if source.classic else set()
        steps = [f"{clock}{step}" for clock in clocks for step in ("", "-1", "+1")]
        timed = {f"{key}_{step}" for key in plain - clocks for step in steps}
        return plain | timed | {f"{name.plain.key}_0" for name in left if untimed(name) != name}

    def _cut(self, parts: Sequence[Part]) -> list[Part]:
        """With one span for each formula."""
        found: list[Part] = []
        run: list[Span] = []
        for part in [*parts, None]:
            if isinstance(part, tuple) and not (run and self._is_apart(run[-1], part)):
                run.append(part)
                continue
            found += self._formulas((run[0][0], run[-1][1])) if run else []
            run = [part] if isinstance(part, tuple) else []
            if isinstance(part, Branching):
                for test in filter(None, (test for test, _ in part.branches)):
                    self._texts[test] = _compared(self._text[slice(*test)])
                branches = [(test, self._cut(inner)) for test, inner in part.branches]
                found.append(replace(part, branches=branches))
        return found

    def _is_apart(self, above: Span, below: Span) -> bool:
        between = self._text[above[1] : below[0]]
        return below[0] < above[1] or bool(between.strip(" \t\n;,\\$"))

    def _formulas(self, whole: Span) -> Iterator[Span]:
        text, operators = self._text[slice(*whole)], {}
        for sign in REPLACES.finditer(text):
            operators[sign.start()] = sign[0]
            text = blanked(text, sign.span(), "=")
        spans: list[Span] = []
        for start, end in lines.formulas(text):
            piece = text[start:end]
            a_case = "=" not in piece and re.search(
                rf"\b(if|otherwise|else)\b|{EQUAL}|[<>≤≥]", piece
            )
            goes_on = (
                lines.CONTINUES.match(piece)
                or a_case
                or ("=" not in piece and piece[0] in "-−" and not self._source.dialect.program)
            )
            if spans and piece.startswith("=") and re.search(r"\b(if|otherwise|else)\b", piece):
                text = blanked(text, (start, start + 1), ",")  # the next of several cases
            open_ended = spans and text[spans[-1][1] : start].strip(" \n\t&") == "="
            spans.append((spans.pop()[0] if spans and (goes_on or open_ended) else start, end))
        for start, end in spans:
            span = whole[0] + start, whole[0] + end
            if pairs := self._unpacked(span):
                self._texts |= pairs
                self._operators |= dict.fromkeys(pairs, "")
                yield from pairs
                continue
            self._texts[span] = text[start:end]
            self._operators[span] = operators.get(
                start + outside_brackets(text[start:end]).find("="), ""
            )
            yield span

    def _unpacked(self, span: Span) -> dict[Span, str]:
        """Python's a, b = 1, 2 as two formulas, in an order in which neither disturbs the other."""
        text = self._text[slice(*span)]
        equals = outside_brackets(text).find("=")
        targets, values = list(pieces(text[:equals], ",")), list(pieces(text[equals + 1 :], ","))
        if equals < 0 or not self._source.dialect.program or not 1 < len(targets) == len(values):
            return {}
        pairs = [
            (text[a:b], a, equals + 1 + c, equals + 1 + d)
            for (a, b), (c, d) in zip(targets, values, strict=True)
        ]
        for order in (pairs, pairs[::-1]):
            words = [IDENTIFIER.findall(text[first:last]) for _, _, first, last in order]
            names = [IDENTIFIER.findall(target.replace("self.", ""))[:1] for target, *_ in order]
            if not any(
                set(name) & set(later) for i, name in enumerate(names) for later in words[i + 1 :]
            ):
                return {
                    (span[0] + start, span[0] + last): f"{target}=".ljust(first - start)
                    + text[first:last]
                    for target, start, first, last in order
                }
        raise RuleError("Write these assignments on separate lines.", self._source.typed, span)

    def _statements(self, parts: Sequence[Part]) -> tuple[Statement, ...]:
        found: list[Statement] = []
        for part in parts:
            if isinstance(part, Branching):
                branches = tuple(
                    (self._sides(test)[0] if test else None, self._statements(inner))
                    for test, inner in part.branches
                )
                found.append(Conditional(branches, part.coded))
            else:
                found += self._assignments(part, needed=True)
        return tuple(found)

    def _sides(self, span: Span) -> list[Node]:
        typed = self._source.typed

        def moved(node: Node) -> Node:
            return replace(
                node, span=(span[0] + node.span[0], span[0] + node.span[1]), source=typed
            )

        try:
            return [side.rewritten(moved) for side in self._reader.read(self._texts[span])]
        except InputError as error:
            raise located(error, typed, span[0]) from error

    def _assignments(self, span: Span, needed: bool) -> list[Assignment]:
        """A line before the loop is not ``needed`` unless the loop reads its name."""
        text, typed = self._texts[span], self._source.typed
        try:
            if re.search(r"\brand[ni]?\b|\brandom\.", text):
                message = "A rule draws no random numbers. Remove the lines that simulate the data."
                cure = "A first value must be fixed, as in zeros(n, 1)."
                raise RandomError(f"{message} {cure}", typed, span)
            if label := _LABEL.search(text):
                number = (label[1] or label[2]).strip()
                message = (
                    f"{number} may be the number of an equation. Remove it, or put * before it."
                )
                raise RuleError(message, typed, (span[1] - len(number), span[1]))
            target, *sides = self._sides(span)
            if not 0 < len(sides) <= _LONGEST_CHAIN:
                raise RuleError("A line gives one name a value, as in K = P*phi.", typed, span)
        except RuleError as error:
            name = self._head(text)
            if needed and (
                not name or (self._source.classic and not isinstance(error, RandomError))
            ):
                raise
            head = [Node("name", (), span, typed, name.key, name)] if name else []
            return [Assignment(each, (), fault=error) for each in head]
        operator = self._operators[span]
        if operator[:1] in _UPDATES:
            sides = [self._updated(target, operator[0], sides[-1])]
        return [Assignment(target, tuple(sides), in_place=bool(operator))]

    def _head(self, text: str) -> Name | None:
        head, equals, _ = text.partition("=")
        words, word = self._source.dialect.words, IDENTIFIER.search(head.replace("self.", ""))
        if words and word and equals and "," not in outside_brackets(head):
            name = words[word[0]]
            indexed = re.search(rf"[(\[].*\b{self._source.clock or '$'}\b", head)
            return name.with_part(self._source.clock, bracketed=True) if indexed else name
        return parse_name(head.strip()) if equals else None

    def _updated(self, target: Node, sign: str, value: Node) -> Node:
        """The right side of x += value, written out."""
        value = (
            value.wrapped("group")
            if value.kind in ("sum", "negative", "product", "quotient")
            else value
        )
        between = ".*" if sign == "*" and self._source.dialect.numpy else sign
        return Node(
            _UPDATES[sign],  # type: ignore[arg-type]
            (replace(target), value.wrapped("negative") if sign == "-" else value),
            (target.span[0], value.span[1]),
            target.source,
            (between,) if sign in "*@" else None,
        )


def _compared(text: str) -> str:
    return blank_all(re.compile("==?"), text, EQUAL)


def _running_average(found: re.Match[str]) -> str:
    """Machine learning's E[g²]_t is one name, with a time."""
    letters = re.sub(r"[\W_²]", "", found[1])
    return f"E_{{{letters[: len(found[0]) - 4]}}}".rjust(len(found[0]))


def _with_plain_signs(source: Prepared) -> str:
    """So that each = that is left assigns, and each * that is left multiplies."""
    text = source.text
    for sign, plain in {"<=": "≤ ", ">=": "≥ ", "~=": "≠ ", "!=": "≠ ", "°": "₀"}.items():
        text = text.replace(sign, plain)
    text = re.sub(r"(=[^\n=]*?)==", rf"\1{EQUAL} ", text)
    for found in _TRAILING_CONDITION.finditer(text):
        line = text[text.rfind("\n", 0, found.start()) + 1 : found.start()]
        statement = re.search(r"(^|[;,]|else)[\s\\{a-z]*$", line) and "begin" not in found[0]
        if not statement or not re.search(r"then|:|\)\s*\w+\s*=", found[0]):
            opens_line = not line.strip()
            if not opens_line or "begin" in found[0]:
                text = text[: found.start()] + _compared(found[0]) + text[found.end() :]
    text = blank_all(re.compile(r"(?<=\w):\s*(?:float|int|np\.ndarray)(?=\s*=)"), text)
    text = re.sub(
        r"\(([-−+])\)", lambda mark: "⁺\u2060\u2060" if mark[1] == "+" else "⁻\u2060\u2060", text
    )  # Gelb's P(−)
    text = re.sub(r"E\[([^\[\]\n]+)\](?=[_ₜₖₙ])", _running_average, text)
    if source.clock and not source.dialect.program:  # x_{k,k−1} and x(k/k−1)
        text = re.sub(
            rf"(?<=[({{])({source.clock}(?:[-+−]1)?)[,/](?= ?{source.clock}\b)", r"\1|", text
        )
    if source.clock and not source.classic:  # the star of e*(n) marks a conjugate
        star = rf"([^\W\d_][\u0300-\u036f]?)[*∗](?=\({source.clock}\))"
        text = re.sub(star, lambda m: m[1] + "\u2060" if m[1] + "(" in text else m[0], text)
    for found in re.finditer(r"^[^=\n]*?(⁰|\^(?:[0o]|\{[0o]\}|\{?\\circ\}?))[^=\n]*=", text, re.M):
        text = text.replace(found[1], "\u2060" * (len(found[1]) - 1) + "₀")  # Landau's ε⁰
    return text
