"""Find the functions that a MATLAB or Python text defines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from rid_core.rules.text.clutter import outside_brackets, pieces

WORD = re.compile(r"(?<![\w.])[^\W\d]\w*")
"""A name that is no attribute."""
LOOP = re.compile(r"^[ \t]*(?:for|while)\b", re.M)
PROGRAM = re.compile(r"^[ \t]*(?:for|while|def|function)\b", re.M)
_PYTHON = re.compile(r"([ \t]*)def (\w+)\((.*)\)[^()]*:\s*", re.S)
_MATLAB = re.compile(r"\s*function\s+(?:\[?([\w ,]*?)\]?\s*=\s*)?(\w+)\s*\(([\w\s,]*)\)[\s;]*")
_ANONYMOUS = re.compile(r"\s*(\w+) *= *(?:@\(([\w ,]*)\)|lambda ([\w ,]+):)([^;]+)[\s;]*")
_TARGETS = re.compile(r"(?:^|;)([^=;\n]*?)[-+*/@]?(?<![<>~!])=(?!=)", re.M)


@dataclass(frozen=True)
class Function:
    name: str
    parameters: dict[str, str]
    """Each with its default, which may be empty."""
    body: list[str]
    """Without the last line's "return"."""
    results: list[str]
    lines: range
    closed: bool = False
    """As in MATLAB, it cannot see the variables around it."""

    @property
    def text(self) -> str:
        return "\n".join([*self.body, *self.results])

    @property
    def assigned(self) -> list[str]:
        return targets("\n".join(self.body))


def targets(text: str) -> list[str]:
    """The names that its lines give a value."""
    heads = (re.sub(r"^\s*\[(.*)\]\s*$", r"\1", each) for each in _TARGETS.findall(text))
    return [word for head in heads for word in WORD.findall(outside_brackets(head))]


def listed(text: str) -> list[str]:
    """What stands between the commas of a, b or of (a, b)."""
    text = text.strip()
    text = text[1:-1] if re.fullmatch(r"\(·*\)", outside_brackets(text)) else text
    return [text[slice(*span)].strip() for span in pieces(text, ",")]


def statements(text: str) -> list[str]:
    """Its lines without comments. A formula that goes on over several lines counts as one."""
    remarks = r'""".*?"""|#[^\n]*' if re.search(r"\bdef |\bnp\.", text) else r"[%#][^\n]*"
    text = re.sub(remarks, "", text.replace("\r", ""), flags=re.S).expandtabs(4)
    return [text[slice(*span)].rstrip() for span in pieces(text, "\n")]


def indent(line: str) -> str:
    return line[: len(line) - len(line.lstrip())]


def functions(lines: list[str]) -> Iterator[Function]:
    for at, line in enumerate(lines):
        if found := _PYTHON.fullmatch(line):
            yield _python(found, lines, at)
        elif found := _MATLAB.fullmatch(line):
            yield _matlab(found, lines, at)
        elif found := _ANONYMOUS.fullmatch(line):
            names = dict.fromkeys(WORD.findall(found[2] or found[3] or ""), "")
            yield Function(found[1], names, [], [found[4].strip()], range(at, at + 1))


def _python(header: re.Match[str], lines: list[str], at: int) -> Function:
    outside = (i for i in range(at + 1, len(lines)) if len(indent(lines[i])) <= len(header[1]))
    end = next(outside, len(lines))
    body, results = lines[at + 1 : end], []
    if body and (last := re.fullmatch(rf"{indent(body[0])}return\b(.*)", body[-1], re.S)):
        body, results = body[:-1], listed(last[1])
    declared = (each.partition("=") for each in listed(header[3]))
    parameters = {name.partition(":")[0].strip(): value.strip() for name, _, value in declared}
    parameters.pop("self", None)
    return Function(header[2], parameters, body, results, range(at, end))


def _matlab(header: re.Match[str], lines: list[str], at: int) -> Function:
    """Its "end" may be missing."""
    depth, last, end = 1, len(lines), len(lines)
    for i in range(at + 1, len(lines)):
        words = WORD.findall(outside_brackets(lines[i]))
        depth += sum(each in ("if", "for", "while") for each in words)
        depth -= sum(each in ("end", "endif", "endfor", "endfunction") for each in words)
        if depth <= 0 or "function" in words:
            last, end = i, i + (depth <= 0)
            break
    parameters, results = dict.fromkeys(WORD.findall(header[3]), ""), WORD.findall(header[1] or "")
    return Function(header[2], parameters, lines[at + 1 : last], results, range(at, end), True)
