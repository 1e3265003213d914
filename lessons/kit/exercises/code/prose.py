"""The words that students write around their formulas become comments.

Words that could change the algorithm, such as "divide" or "only if", stay. The reader asks then.
"""

import re
from collections.abc import Collection

from rid_core import InputError
from rid_core.rules.text.clutter import ASSIGNS, CONDITIONAL, MEANS_SOMETHING, outside_brackets
from rid_core.symbolic.toolkit import GREEK, NUMERIC, is_known

from .definitions import WORD, indent

_LONGEST = 300
_COMMENT = re.compile(r"[%#]|//")
_LIST_MARK = re.compile(
    r"^( *)(?:(?:[-–*>⇒→]|=>|\(?(?:[a-h]|i{1,3}|iv|vi?)[.)]|[Ss]tep ?[0-9]+(?: ?[-–—])?) +(?=\S)"
    r"|[1-9][.)](?=[^\W\d]))"
)
_DECORATION = re.compile(r"^( *)(?:[-=_*]{2,} *([^-=*]*?) *[-=_*]{2,}(:?)(?= |$)|`([^`]+)` *$)")
_WORDS = r"[A-Za-z][A-Za-z'’-]*+(?:[ ,]++[^\W\d_][\w'’-]*+)*"
_CHANGES = re.compile(
    r"\b(?:twice|again|times|plus|minus|half|squared?|scaled?|negated?|sign|swap|reversed?|instead"
    r"|zero|constant|fixed|inverted|invert|transposed|never|not|don't|without(?! forgetting)|except"
    r"|but|opposite|last(?! step)|second|other|set|once|sometimes|occasionally|inverse|change"
    r"|increment|derivative|(?:divid|multipl[iy]|add|subtract|clipp?|reset)(?:e?s|ed|ing))\b",
    re.I,
)
_NO_CONDITION = re.compile(
    r"\bfor (?=[Pθ]|theta|the (?:gain|est|cov|mat|par|next))"
    r"|\b(?:for|at) (?:each|every) (?=new|sample|step|time)|\b(?:does not|doesn't|no) change",
    re.I,
)
_INTRODUCTION = re.compile(
    r"( *)((?:[A-Za-z][\w'’-]*+,? +)*?(?:[A-Za-z]++ [A-Za-z]++,"
    r"|(?:so|then|thus|hence|therefore|first|next|now|finally|lastly),?"
    r"|is|are|becomes?|gives?|get|have|as|by|via|using|with|use|gain|error|estimate|covariance"
    r"|update|vector|matrix|regressor|prediction|correction|innovation|gradient)(?: [-–—])? +)"
    r"(?=\$?[\w\\][^\s=+*/@:<←(]*+(?:\([^()]*\))? *(?:=(?!=)|←|<-|:=|\\gets|\\leftarrow))",
    re.I,
)
_REMARK = re.compile(
    rf"(?<=[\w)\]}}'ᵀ¹;$])(?: +\((?P<round>{_WORDS}|[\w ]+= ?\w+\^?\(?-1\)?)\)"
    rf"|(?:,? +(?:<-+|←|-+>|→|--|—)|, +(?=which|this|the|where)| (?=is the)| (?= ))"
    rf" *(?P<bare>{_WORDS})"
    rf"| +\[(?P<square>{_WORDS})\])\.? *$"
)
_ALSO_WORDS = ("covariance", "variance", "gradient")
_A_FACTOR = re.compile(r"error|innovation|residual|gradient")
_ONLY_ZEROS = re.compile(
    r" *(?:with |where )?(?:[yu](?:\([tk]\)|_[tk])(?: *= *0)?(?: *[=,] *| and ))+"
    r"(?:[yu](?:\([tk]\)|_[tk]) *= *)?0,? +(?:for|if|when) (?:all )?[tk] *"
    r"(?:(?:<=?|≤) *0|< *1)\.? *"
)
_MODEL = re.compile(r" *y\(t\)[^=]*=[^=]*\+ *e\(t\)[ .,]*")
_NOTE = re.compile(
    r" *(?:Note:? |With |For )?(?:lambda|λ) ?= ?1,? (?:this|gives|we|it|is) [\w ,.]+"
)
_NAMED_IN_PASSING = re.compile(r"\b(where|with) the (?:\w+ )?(?:error|gain|regressor) (?=\S+ =)")
_INSTRUCTION = re.compile(r"\b(?:twice|two times|swap)\b")
_OPERATION = re.compile(r"\b(?:adds|subtracts|divides|multiplies|resets)\b")
_NUMBER = re.compile(r"(?<=[^-+*/=\s]) \(([0-9])\) *$", re.M)
_COUNTING = re.compile(r"(?<=[\w)\]]) (?=for [tkn] ?(?:= ?[01], ?[12],|>= ?1|≥ ?1))")


def as_comments(text: str) -> str:
    """Each line keeps its number."""
    if '"""' in text or "%{" in text:
        return text
    text = re.sub(r"/\* ([^*\n]*)\*/ *$", r"# \1", text, flags=re.M)
    text = re.sub(r"^( *)'''(.*)''' *$", r"\1# \2", text, flags=re.M)
    lines = _without_numbers(text).split("\n")
    heads = (ASSIGNS.split(line)[0] for line in lines if ASSIGNS.search(line))
    names = {word for head in heads for word in WORD.findall(outside_brackets(head))[-1:]}
    above = ""
    for at, line in enumerate(lines):
        code = _COMMENT.split(line)[0].rstrip()
        no_more_formulas = not ASSIGNS.search("\n".join(lines[at:]))
        if _INSTRUCTION.search(code) or (no_more_formulas and _OPERATION.search(code)):
            raise InputError(f"Write “{code.strip()}” as formulas, or put a % before it.")
        if code.strip() and len(code) < _LONGEST and not _is_unfinished(above):
            lines[at] = _line(code, names) + line[len(code) :]
        above = f"{above}\n{_COMMENT.split(lines[at])[0]}".rstrip()
    return "\n".join(lines)


def _without_numbers(text: str) -> str:
    """One (2) at the end of a line may be a factor, but (1), (2), (3) number the equations."""
    numbers = [int(each) for each in _NUMBER.findall(text)]
    in_turn = numbers[1:] and numbers == list(range(1, len(numbers) + 1))
    return _NUMBER.sub("", text) if in_turn else text


def _is_unfinished(text: str) -> bool:
    depth = sum(map(text.count, "([")) - sum(map(text.count, ")]"))
    return depth > 0 or bool(re.search(r"(?: [-+*/@=]|[^, ] ?\.\.\.| \\)\Z", text[-6:]))


def _line(line: str, names: Collection[str]) -> str:
    line = _DECORATION.sub(lambda m: m[1] + (m[4] or f"{m[2]}:" * bool(m[2])), line)
    unmarked = _LIST_MARK.sub(r"\1", line)
    restates = any(each.fullmatch(unmarked) for each in (_ONLY_ZEROS, _MODEL, _NOTE))
    if restates or (" " in line.strip() and _is_sentence(unmarked, names)):
        return f"{indent(line)}# {unmarked.strip()}"
    if not ASSIGNS.search(unmarked):
        return line
    line = _COUNTING.sub(", ", unmarked) if ASSIGNS.search(unmarked.split("for ")[0]) else unmarked
    line = _NAMED_IN_PASSING.sub(r"\1 ", line)
    if (start := _INTRODUCTION.match(line)) and _is_idle(start[2]) and start[2] != "with ":
        line = start[1] + line[start.end() :]
    if (end := _REMARK.search(line)) and _is_remark(end, line[: end.start()], names):
        line = f"{line[: end.start()]}  # {end[0].strip()}"
    return line


def _is_idle(words: str) -> bool:
    words = _NO_CONDITION.sub("", words)
    return not any(each.search(words) for each in (CONDITIONAL, MEANS_SOMETHING, _CHANGES))


def _english(text: str, names: Collection[str]) -> list[str]:
    """The words that cannot be part of a formula."""
    words = re.findall(r"(?<![\w\\.{])[A-Za-z][a-z]{2,}(?![\w(\[{])", text)
    return [
        word
        for word in words
        if word not in names
        and word.lower() not in GREEK
        and (word in _ALSO_WORDS or not (word.lower() in NUMERIC or is_known(word)))
    ]


def _is_sentence(line: str, names: Collection[str]) -> bool:
    """It has no formula, or it starts with two words and only mentions one."""
    if ASSIGNS.search(line) or not _is_idle(line) or re.match(r" *(?:import|from|global) ", line):
        return False
    words = _english(line, names)
    if re.fullmatch(r"[\w\s,.:!?'’()-]+", line) and not re.search(r"\w\((?![tkn])|\s-|[0-9]", line):
        return bool(words)
    words += re.findall(r" (?:is|of|we|to) ", line)
    return len(words) > 1 and bool(re.match(r" *\(?[A-Za-z]+ [A-Za-z]{2,} ", line))


def _is_remark(found: re.Match[str], formula: str, names: Collection[str]) -> bool:
    """In θ = θ + K (prediction error), the words are a factor."""
    words = found["round"] or found["bare"] or found["square"]
    if not ASSIGNS.search(formula) or CONDITIONAL.search(formula):
        return False
    if "=" in words:  # R = …  (R = P^-1)
        return words.split("=")[0].split()[-1:] == WORD.findall(formula)[:1]
    a_factor = _A_FACTOR.search(words) and not re.search(r"(?<![A-Za-z])y", formula)
    return bool(_english(words, names)) and _is_idle(words) and not a_factor
