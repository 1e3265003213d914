"""The outline of a script or an algorithm: what comes before the loop, and the loop's branches."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ...symbolic.syntax.limits import MAX_DEPTH
from ...symbolic.syntax.names import IDENTIFIER
from ...symbolic.syntax.questions import Span
from ..questions import RuleError
from .clutter import ASSIGNS, SHOWS, Cleaned, outside_brackets, pieces

_BOLD = r"(?:\\text(?:bf|rm)?\{\s*|\\)?"
_CONTROL = re.compile(
    rf"(?:[\s&$]|\\q?quad)*{_BOLD}(?:"
    r"(?P<end>end ?(?:if|for|while|function)?|until\b[^\n]*)(?=[\s}]*(?:[;,.]|\\\\|$))"
    r"|(?P<elseif>elseif|else +if|elsif|elif)|(?P<else>else|otherwise)|(?P<if>if|when)"
    r"|(?P<loop>(?:do |repeat )?for|while|repeat|loop)"
    r"|(?P<define>def|function|class)|(?P<stop>continue|return)|(?P<unread>break|switch(?! *:)|try)"
    r")(?![\w]|\s*[-+*/]?=)(?:\s*\})?",
    re.I | re.M,
)
_INNER_CONTROL = re.compile(
    r"[;,]\s*(?=(?:if|else|elseif|end)\b|for\s*\w+\s*=[^,;]*:)|\s(?=(?:else|end)\b)", re.I
)
_CONDITION_ENDS = re.compile(rf"[,:;]?\s*{_BOLD}then\b:?\s*\}}?|[,;]|:(?!=)|\\\\|$", re.I)
_FIRST_TIME = re.compile(r"isempty|nargin|is None")
_MATLAB_LOOP = re.compile(r"\s*\(?\s*(\w+)\s*=([^:;,]+):(?:([^:;,]+):)?[^;,]*")
_PYTHON_LOOP = re.compile(r"\s*\(?(\w+)([^=]*?)\s+in\s+(?:(range|enumerate)\((.*)\)|.*)\s*:")
COUNTING = re.compile(
    r"(?<![A-Za-z\\])([a-z])\s*(=|≥|>=|>|←|\\geq?|\\gets|\\leftarrow|from)\s*(-?[0-9]+)(?![0-9.])"
)


@dataclass
class Branching:
    branches: list[tuple[Span | None, "list[Part]"]]
    """Each with its condition. That of "else" is None."""
    coded: bool = False
    """It is written as in a program, with a colon or an "end"."""


Part = Span | Branching
"""A span holds one or more formulas."""


@dataclass(frozen=True)
class Loop:
    counter: str = ""
    first: Span | int | None = None
    """The counter's first value, or the place of its formula."""
    base: int | None = None
    """The index of the first sample in this language: 0 in Python, 1 in MATLAB, None in a book."""


@dataclass
class Outline:
    before: list[Part] = field(default_factory=list)
    body: list[Part] = field(default_factory=list)
    after: list[Span] = field(default_factory=list)
    loop: Loop | None = None
    items: frozenset[str] = frozenset()
    """The names that a Python loop gives a value at each turn."""
    bounds: frozenset[str] = frozenset()
    """The words in the loop's header that say where it ends."""
    coded: bool = False
    """It has a program's loop or function."""


@dataclass
class _Token:
    kind: str
    span: Span
    """Of its condition or header, or of the formulas for "text"."""
    indent: int
    line: int
    opens_line: bool


def outline(clean: Cleaned, typed: str) -> Outline:
    return _Outliner(clean, typed).read()


def _tokens(text: str) -> Iterator[_Token]:
    top = outside_brackets(text)
    for number, (start, end) in enumerate(pieces(text, "\n")):
        indent = len(re.split(r"\S", text[start:end].expandtabs(4), maxsplit=1)[0])
        at, in_branch = start, False
        while text[at:end].strip(" \t;,:$}\\"):
            opens, control = at == start, _CONTROL.match(text, at, end)
            kind = (control and control.lastgroup) or "text"
            first = control.end() if control else at
            last = following = first
            if kind in ("if", "elseif"):
                last, following = _condition_end(text, top, first, end)
            elif kind == "loop":
                last = following = _header_end(text, top, first, end)
            elif kind in ("define", "stop", "unread"):
                last = following = (
                    _before(_INNER_CONTROL, top, first, end) if kind != "define" else end
                )
            elif kind == "text":
                last = following = _text_end(top, at, end, in_branch)
            in_branch |= kind in ("if", "elseif", "else")
            yield _Token(kind, (first, last), indent, number, opens)
            at = following + len(re.split(r"[^\s;,:]", text[following:end], maxsplit=1)[0])


def _before(pattern: re.Pattern[str], top: str, start: int, end: int) -> int:
    return found.start() if (found := pattern.search(top, start, end)) else end


def _text_end(top: str, start: int, end: int, in_branch: bool) -> int:
    """The "if" of "a = 1, if e > 0" and the "else" of "a if c else b" belong to the formula."""
    for found in _INNER_CONTROL.finditer(top, start + 1, end):
        rest = top[found.end() : end]
        condition = _CONDITION_ENDS.search(rest)
        if rest.lower().startswith("if"):
            assert condition
            if ASSIGNS.search(rest, condition.end()) or found[0].startswith(";"):
                return found.start()
        elif in_branch or not rest.lower().startswith("else") or ASSIGNS.search(rest):
            return found.start()
    return end


def _condition_end(text: str, top: str, start: int, end: int) -> tuple[int, int]:
    found = _CONDITION_ENDS.search(top[:end], start)
    assert found
    worded = re.compile(r"\\text(?:bf|rm)?\{\s*then\s*\}").search(text, start, end)
    found = worded if worded and worded.start() < found.start() else found
    bracketed = re.compile(r"\s*\(·*\)(?=\s*[A-Za-z]\w*(?:\(·*\))?\s*[-+*/]?=[^=])")
    if short := bracketed.match(top, start, found.start()):  # if (e > 1) mu = 2
        return short.end(), short.end()
    return found.span()


def _header_end(text: str, top: str, start: int, end: int) -> int:
    if found := _MATLAB_LOOP.match(top, start, end) or _PYTHON_LOOP.match(top, start, end):
        return found.end()
    for word in re.compile(r":|\b(?:do|compute)\b").finditer(top, start, end):
        rest = text[word.end() : end]
        if ASSIGNS.search(rest) and not COUNTING.match(rest.strip()):
            return word.end()
    return end


class _Outliner:
    def __init__(self, clean: Cleaned, typed: str) -> None:
        self._text, self._typed, self._found = clean.text, typed, Outline()
        self._left_out, self._waiting = clean.left_out, list(_tokens(clean.text))[::-1]
        kinds = [token.kind for token in self._waiting]
        self._ended = any(each.kind == "end" and each.opens_line for each in self._waiting)
        self._all_ended = kinds.count("end") >= kinds.count("if") + kinds.count("loop")
        self._functions, self._defined = 0, list[str]()
        self._defaulted: list[str] = []
        self._nest_spaced_branches()

    def _nest_spaced_branches(self) -> None:
        """MATLAB's "else if" opens a condition of its own, which has its own "end"."""
        tokens, kinds = self._waiting, [token.kind for token in self._waiting]
        spaced = [
            each
            for each in tokens
            if each.kind == "elseif" and re.search(r"else +if$", self._text[: each.span[0]][-12:])
        ]
        if kinds.count("end") >= kinds.count("if") + kinds.count("loop") + len(spaced):
            for token in spaced:
                at = tokens.index(token)
                tokens[at : at + 1] = replace(token, kind="if"), replace(token, kind="else")

    def _error(self, message: str, token: _Token) -> RuleError:
        start = self._text.rfind("\n", 0, token.span[0]) + 1
        return RuleError(message, self._typed, (start, max(token.span[1], start + 1)))

    def read(self) -> Outline:
        found = self._found
        while self._waiting:
            token = self._waiting[-1]
            if token.kind == "loop":
                self._loop(self._waiting.pop())
            elif token.kind == "define":
                self._function(self._waiting.pop())
            elif token.kind in ("end", "stop"):
                self._waiting.pop()
            else:
                found.body += self._statement(0)
        return found

    def _function(self, header: _Token) -> None:
        """Its default arguments, and all of a class's __init__, come before the first sample."""
        found, (start, end) = self._found, header.span
        found.coded, text = True, self._text[start:end]
        opening = text.find("(") + 1
        arguments = text[opening : text.rfind(")")] if opening else ""
        self._defined += IDENTIFIER.findall(text[:opening] if opening else text)[-1:]
        self._defaulted += re.findall(r"(\w+)(?:: *\w+)? *=", arguments)
        defaults: list[Part] = [
            (start + opening + first, start + opening + last)
            for first, last in pieces(arguments, ",")
            if "=" in arguments[first:last] and "None" not in arguments[first:last]
        ]
        if "__init__" in text:
            found.before += defaults + self._block(header, by_indent=True, depth=0)
            return
        if found.body and any(token.kind == "text" for token in self._waiting[-1:]):
            self._functions += 1
            if self._functions > 1 or "self" in text:
                raise self._error("Keep only the function that updates the estimate.", header)
            found.before, found.body = found.before + found.body, []
        found.before += defaults

    def _loop(self, header: _Token) -> None:
        found, loop = self._found, self._header(header)
        following = self._waiting[-1] if self._waiting else header
        indented = following.indent > header.indent or following.line == header.line
        if following is header:  # "for n = 0, 1, 2, …" below the equations
            found.loop = found.loop or loop
            return
        python = self._text[slice(*header.span)].rstrip().endswith(":") and loop.base == 0
        body = self._block(header, by_indent=python and indented, depth=0, to_the_end=True)
        if later := next((each for each in reversed(self._waiting) if each.kind == "loop"), None):
            message = "This is a second loop. Keep only the loop that updates the estimate."
            raise self._error(message, later)
        found.before, found.body, found.loop = found.before + found.body, body, loop
        found.coded |= loop.base is not None
        start = loop.first[1] if isinstance(loop.first, tuple) else header.span[0]
        items, _, bounds = self._text[start : header.span[1]].rpartition(" in ")
        found.items, found.bounds = (
            frozenset(IDENTIFIER.findall(each)) for each in (items, bounds)
        )
        self._check_after()
        found.after = [each.span for each in self._waiting if each.kind == "text"]
        self._waiting.clear()

    def _check_after(self) -> None:
        """What follows the loop is left out, so it must not change what the loop means."""
        kinds = [each.kind for each in self._waiting]
        if kinds.count("end") > kinds.count("if") + len(self._defined) + 1:
            raise self._error(
                "This “end” closes nothing. Check the ones above it.", self._waiting[0]
            )
        for token in (each for each in self._waiting if each.kind == "text"):
            for name in self._defined:
                values = "|".join(["=", r"\b[0-9]", *(rf"\b{word}\b" for word in self._defaulted)])
                if re.search(rf"\b{name}\(.*({values})", self._text[slice(*token.span)]):
                    message = "Remove this call, and give its values to the names in the function."
                    raise self._error(message, token)

    def _header(self, header: _Token) -> Loop:
        start, end = header.span
        top = outside_brackets(self._text)
        steps = "A rule takes every sample in turn, so its loop must count in steps of 1."
        if found := _MATLAB_LOOP.match(top, start, end):
            if found[3] and found[3].strip() != "1":
                raise self._error(steps, header)
            return Loop(found[1], found.span(2), 1)
        if found := _PYTHON_LOOP.match(self._text, start, end):
            at = found.start(4)
            spans = [(at + a, at + b) for a, b in pieces(found[4] or "", ",")]
            texts = [self._text[slice(*span)].strip() for span in spans]
            if found[3] == "range":
                if texts[2:] not in ([], ["1"]):
                    raise self._error(steps, header)
                return Loop(found[1], spans[0] if spans[1:] else 0, 0)
            if re.search(r":|reversed", self._text[found.end(2) : found.end() - 1]):
                raise self._error("Let the loop take all the samples, with no slice.", header)
            digits = re.search("[0-9]+$", texts[1]) if texts[1:] else None
            return Loop(found[1] * bool(found[3]), int(digits[0][:6]) if digits else 0, 0)
        words = self._text[start:end]
        if found := COUNTING.search(words):
            listed = re.match(r"\s*,\s*(-?[0-9]+)", words[found.end() :])
            first = int(found[3][:6]) + (found[2] == ">")
            if listed and int(listed[1][:6]) != first + 1:
                raise self._error(steps, header)
            return Loop(found[1], first)
        keyword = self._text[:start][-8:].lower()
        if "for" in keyword and (
            re.search("[0-9]", words) or not re.search(r"\b(each|every|all|in|ever)\b|=", words)
        ):
            message = "Write a condition with “if”, as in: if mod(t, 50) == 0 then P(t) = 100*I."
            raise self._error(message, header)
        return Loop()

    def _block(
        self, header: _Token, by_indent: bool, depth: int, to_the_end: bool = False
    ) -> list[Part]:
        """The statements that a header governs, up to its "else" or "end"."""
        parts: list[Part] = []
        inline = bool(self._waiting) and self._waiting[-1].line == header.line
        one_line = inline and not (self._all_ended or to_the_end)
        while self._waiting and (token := self._waiting[-1]).kind not in ("end", "else", "elseif"):
            later = token.line != header.line
            if later and (one_line or (by_indent and token.indent <= header.indent)):
                break
            if token.kind == "define":
                break
            if token.kind == "stop" and not depth:
                self._waiting.pop()
            elif token.kind == "stop":
                break
            else:
                parts += self._statement(depth, header if by_indent else None)
        return parts

    def _statement(self, depth: int, indented_under: _Token | None = None) -> list[Part]:
        token = self._waiting.pop()
        if token.kind == "text":
            return (
                [] if SHOWS.fullmatch(self._text[slice(*token.span)].strip(" ;")) else [token.span]
            )
        if token.kind == "if" and depth < MAX_DEPTH // 5:
            return self._branching(token, depth, indented_under)
        messages = {
            "loop": "A rule has one loop, which takes the samples. Write this one with vectors, "
            "as in w = w + mu*e*x, or remove it.",
            "unread": "A rule cannot use this word. Write a condition with “if” and “else”.",
            "if": "These conditions are nested too deep. Join them with “and”.",
        }
        raise self._error(messages.get(token.kind, "This has no “if” before it."), token)

    def _next(self, kinds: tuple[str, ...]) -> _Token | None:
        return self._waiting[-1] if self._waiting and self._waiting[-1].kind in kinds else None

    def _branching(self, first: _Token, depth: int, indented_under: _Token | None) -> list[Part]:
        token, found, stopped = first, Branching([]), False
        while True:
            parts = self._block(token, by_indent=not self._ended, depth=depth + 1)
            found.branches.append((None if token.kind == "else" else token.span, parts))
            stop = self._next(("stop",))
            if stop and (self._ended or stop.indent > first.indent or stop.line == token.line):
                if depth or token is not first:
                    raise self._error("Write this with “else”, and without this word.", stop)
                stopped = bool(self._waiting.pop())
            elif not (parts or self._ended or token.kind == "else"):
                self._check_shows_something(token)
            following = self._next(("else", "elseif") if token.kind != "else" else ())
            if not following or not (self._ended or following.indent >= first.indent):
                break
            token = self._waiting.pop()
        found.coded = self._takes_end(first) or self._text[first.span[1] :].lstrip().startswith(":")
        if _FIRST_TIME.search(self._text[slice(*first.span)]):
            self._found.before += found.branches[0][1]
            return [part for _, parts in found.branches[1:] for part in parts]
        if stopped:  # after "continue", all the rest belongs to the other branches
            rest = self._block(indented_under or first, indented_under is not None, 0, True)
            found.branches += [(None, [])] if found.branches[-1][0] else []
            for _, parts in found.branches[1:]:
                parts += rest
        return [found] if any(parts for _, parts in found.branches) else []

    def _check_shows_something(self, header: _Token) -> None:
        """A branch may be empty because it only prints, and not because its indent was lost."""
        start, end = header.span[1], self._waiting[-1].span[0] if self._waiting else len(self._text)
        left_out = any(start <= first < end for first, _ in self._left_out)
        if not (left_out or SHOWS.search(self._text, start, end)):
            message = "Indent the lines that this condition governs, or close them with “end”."
            raise self._error(message, header)

    def _takes_end(self, header: _Token) -> bool:
        """An "end" just below a condition of one line may be the loop's."""
        end = self._next(("end",))
        if end and (end.line != header.line + 1 or self._all_ended):
            return bool(self._waiting.pop())
        return False
