"""A rule has no functions, so each call of a student's own function becomes that one's lines."""

import re
from collections.abc import Mapping

from rid_core import InputError
from rid_core.rules.text.clutter import SHOWS, outside_brackets
from rid_core.rules.text.formulas import check_length

from .definitions import LOOP, WORD, Function, functions, indent, listed, statements, targets

_MOST_FUNCTIONS, _MOST_CALLS = 8, 20
_NUMBER = re.compile(r"[0-9.]+(?:e-?[0-9]+)?")


def written_out(text: str) -> str:
    """The same text if it calls no function of its own."""
    for _ in range(_MOST_FUNCTIONS):
        lines = statements(text)
        every = list(functions(lines))
        simple = (each for each in every if not LOOP.search(each.text))
        for function in simple:
            rest = [line for i, line in enumerate(lines) if i not in function.lines]
            idle = not function.body and any(each.body for each in every)
            if idle or any(_call(function, line) for line in rest):
                break
        else:
            break
        text = "\n".join(_without_calls(function, line, "\n".join(rest)) for line in rest)
        check_length(text)
    return text


def _call(function: Function, line: str) -> re.Match[str] | None:
    if SHOWS.fullmatch(line.strip(" ;")):
        return None
    return re.search(rf"(?<![\w.])(?<!def )(?:self\.)?{function.name}\(", line)


def _without_calls(function: Function, line: str, around: str) -> str:
    if not (call := _call(function, line)):
        return line
    brackets = re.match(r"\(·*\)", outside_brackets(line[call.end() - 1 :]))
    too_many = line.count(call[0]) > _MOST_CALLS
    if too_many or not brackets or _call(function, function.text):
        raise _cannot(function)
    end = call.end() - 1 + brackets.end()
    before, after = line[: call.start()], line[end:]
    arguments = _arguments(function, listed(line[call.end() - 1 : end]))
    sets_a_constant = any(map(_is_a_setting, arguments.values()))
    if not (function.body or sets_a_constant) and len(function.results) == 1:
        values = {name: _as_factor(value) for name, value in arguments.items()}
        formula = _renamed(function.results[0], values)
        whole = before.rstrip().endswith(" =") and not after.strip(" ;")
        rest = _without_calls(function, after, around)
        return before + (formula if whole else f"({formula})") + rest
    head = re.fullmatch(r"\s*(?:(?:\[([^=;]*)\]|([^=;:]*(?:[(\[][^=;]*)?[\w)\]]))\s*=\s*)?", before)
    if not head or after.strip(" ;") or re.search(r"\b(?:return|persistent)\b", function.text):
        raise _cannot(function)
    receivers = listed(re.sub(r"(?<=[\w~]) +(?=[\w~])", ",", head[1] or head[2] or ""))
    fitting = range(len(function.results) + 1) if function.closed else (0, len(function.results))
    if len(receivers) not in fitting:
        raise InputError(f"The call of {function.name} must give one name to each of its results.")
    lines = _in_place_of_call(function, arguments, receivers, around)
    return "\n".join(indent(line) + each for each in lines)


def _is_a_setting(argument: str) -> bool:
    """A number sets a constant, as a line lambda = 0.9 does. But 0 and 1 switch one off."""
    return bool(_NUMBER.fullmatch(argument)) and not re.fullmatch(r"[01](?:\.0*)?", argument)


def _cannot(function: Function) -> InputError:
    return InputError(f"Write the lines of {function.name} in place of its call.")


def _arguments(function: Function, typed: list[str]) -> dict[str, str]:
    found = dict(function.parameters)
    for name, each in zip(function.parameters, typed, strict=False):
        keyword = re.fullmatch(r"(\w+)\s*=(?!=)\s*(.*)", each, re.S)
        found |= {keyword[1]: keyword[2]} if keyword else {name: each}
    if max(len(typed), len(found)) > len(function.parameters) or not all(found.values()):
        raise InputError(f"The call of {function.name} must give one value to each argument.")
    return found


def _in_place_of_call(
    function: Function, arguments: Mapping[str, str], receivers: list[str], around: str
) -> list[str]:
    """A variable of the function gets another name wherever it could disturb one outside."""
    own = _own_variables(function, around)
    handed = dict(zip(receivers, function.results, strict=False))
    outside, taken = set(WORD.findall(around)), set(WORD.findall(f"{around} {function.text}"))
    names, lines = {}, []
    for name in dict.fromkeys([*arguments, *own]):
        value = arguments.get(name, "")
        alone = list(arguments.values()).count(value) == 1
        same = WORD.fullmatch(value) and (name not in own or (alone and handed.get(value) == name))
        if same or (name not in own and _NUMBER.fullmatch(value) and not _is_a_setting(value)):
            names[name] = value
            continue
        new = name
        while new in (outside if new == name else taken):
            new += "_local"
        names[name] = new
        lines += [f"{new} = {value}"] * bool(value)
    margin = len(indent(function.body[0])) if function.body else 0
    for line in function.body:
        lines.append(_renamed(line[min(margin, len(indent(line))) :], names))
    pairs = {each: _renamed(value, names) for each, value in handed.items() if each not in "_~"}
    pairs = {each: value for each, value in pairs.items() if each != value}
    return lines + [f"{', '.join(pairs)} = {', '.join(pairs.values())}"] * bool(pairs)


def _own_variables(function: Function, around: str) -> list[str]:
    """Written out, a variable that is read before it has a value would pass for a state."""
    shared = {"self", *WORD.findall(" ".join(re.findall(r"\bglobal\b.*", function.text)))}
    own = [name for name in function.assigned if name not in shared]
    hidden = {*own, *(targets(around) if function.closed else ())} - shared
    known = set(function.parameters)
    for line in function.text.replace(";", "\n").split("\n"):
        plain = re.match(r"[\w\s,\[\]]*=(?!=)(.*)", line)
        for name in WORD.findall(plain[1] if plain else line):
            if name in hidden - known:
                raise InputError(
                    f"{name} has no value inside {function.name}. Make it one of the arguments."
                )
        known |= set(targets(line))
    return own


def _as_factor(value: str) -> str:
    return (
        value if re.fullmatch(r"[\w.]+(?:[(\[]·*[)\]])?", outside_brackets(value)) else f"({value})"
    )


def _renamed(text: str, names: Mapping[str, str]) -> str:
    return WORD.sub(lambda word: names.get(word[0], word[0]), text)
