"""What students leave out, because the exercise makes it clear. The parser needs it written."""

import re

from rid_core.symbolic.toolkit import Name

from .givens import Givens

_THETA = r"\\?(?:hat|widehat)?[\s{]*\\?(?:theta|θ)\}?(?:\u0302|_?hat)?(?:_\w+|\([tkN]\))?"
_ARGUMENT = re.compile(
    rf"(?<![A-Za-z])([VJL](?:_\w|_\{{\w\}})?)(['’′])?(?:\\left)?\((?:([tkN]), ?)?"
    rf"(?:x, ?)?(?:{_THETA}|u(?:\^?\*|_star|_opt|\^\\star|\^\{{\*\}})?)"
    r"(?:[,;] ?(?:([tkN])|\\?mu|μ))?(?:\\right)?\)"
)
_STARRED = re.compile(
    r"(theta|θ|u)(?:\^(?:\*|\\star|\\ast|\{(?:\*|\\star|\\ast)\})|\*(?=\s*(?:[=)']|[-+−]\s|$)))"
)
_EVALUATED = re.compile(
    r"(?:\\(?:[Bb]igg?|right))?(?<![\\|])\|_(?=.{0,16}(?:theta|θ|u))"
    r"(?:\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}|\(.*?=.*?\))|\\left\."
)
_OF_A_TERM = re.compile(r"(?:∇|\\nabla|\bgrad) ?\(((?:[^(),]|\([^()]*\))*)\)(?=\s*(?:[-−+=]|\Z))")
_HAT = re.compile(r"(theta|θ)(?:[ -]hat\b(?!\s*\(?theta)|\^(?=\([tkN]\b|_|\s*(?:[=)]|\Z)))")
_TIMELESS = re.compile(r"(E\}?[\[({]|[Vv]ar\}?[\[(])y(?=(?:\^2|²)?[\])}])")
_DOTS = re.compile(r"\s*\+\s*(?:\.{2,4}|[…⋯]|···|\\[lc]?dots[bc]?)\s*\+\s*")
_FIRST_INDEX = re.compile(r"\(1\)|\[1\]|_1(?!\d)|_\{1\}|₁|(?<=[A-Za-z])1(?!\d)")
_LAST_INDEX = r"(?:_?[(\[{]\s*[tknN]\s*(?:[-−+]\s*\d\s*)?[)\]}]|_?[tknN]\b|ₜ(?:₋₁)?)"
_RAISED = str.maketrans("ₜ₋₁₂₃", "t-123")
_OPEN_SUM = re.compile(
    r"(?:[Σ∑]|\\sum(?![a-z])|(?<![\w\\])sum(?=[(_]))(?:_[ijks]\b|_\{[ijks]\})?"
    r"(?!\s*(?:[_^=]|\\(?:no)?limits))"
)
_COUNTER = re.compile(r"[(\[_{]([ijks])(?!\w)")


def spelled_out(text: str, givens: Givens) -> str:
    text = _HAT.sub(r"\1_hat", text)
    if "y_t-1" in givens.names:  # the variance of a stationary output needs no time
        text = _TIMELESS.sub(r"\1y(t-1)", text)
    if not givens.losses:
        text = re.sub(r"(?:(?<![A-Za-z_])V|\\mathbb\{V\})(?=\[)", "var", text)
    if givens.has_sums:
        text = _without_dots(with_limits(text, givens))
    return _with_plain_loss(text, givens.optimum[0].name) if givens.optimum else text


def with_limits(text: str, givens: Givens) -> str:
    """A sum with no limits has those of the first given sum."""
    ranges = (
        node.value
        for sides in givens.equations
        for side in sides
        for node in side.walk()
        if node.kind == "series"
    )
    given = next(ranges, None)

    def limited(match: re.Match[str]) -> str:
        rest = text[match.end() :]
        counter = _COUNTER.search(rest)
        if not given or not counter or (rest.startswith("(") and _has_range(rest)):
            return match[0]
        return f"Σ_{{{counter[1]}={given.first}}}^{{{given.last}}} "

    return _OPEN_SUM.sub(limited, text)


def _has_range(text: str) -> bool:
    """Whether the bracket that opens the text says more than what is summed."""
    depth = 0
    for i, character in enumerate(text):
        depth += (character in "([{") - (character in ")]}")
        if not depth:
            return bool(re.search(r"[,=]|\bfor\b", text[:i]))
    return True


def _without_dots(text: str) -> str:
    """y(1) + y(2) + … + y(t) is a sum, if its terms differ in nothing but their index."""
    for dots in reversed(list(_DOTS.finditer(text))):
        head, tail = text[: dots.start()], text[dots.end() :]
        for opening in re.finditer(r"(?:\A|[=+(\[{])\s*(?=[^\s=+(\[{])", head):
            first, *others = (term.strip() for term in head[opening.end() :].split("+"))
            around = _FIRST_INDEX.split(first)
            if len(around) < 2 or re.search(r"[-−=]", first) or not _is_balanced(first):
                continue
            counted = (re.sub(r"[1₁]", str(i), first) for i in range(2, len(others) + 2))
            last = re.match(f"({_LAST_INDEX})".join(map(re.escape, around)), tail)
            if not last or [term.translate(_RAISED) for term in others] != list(counted):
                continue
            ends = {re.sub(r"[\s_()\[\]{}]", "", each) for each in last.groups()}
            rest = tail[last.end() :]
            if len(ends) == 1 and re.match(r"\s*(?:\Z|[-−+=)\]}]|\\(?:right|[bB]ig))", rest):
                total = f"sum({'(i)'.join(around)}, i = 1..{ends.pop().translate(_RAISED)})"
                text = head[: opening.end()] + total + rest
                break
    return text


def _is_balanced(text: str) -> bool:
    return sum(map(text.count, "([{")) == sum(map(text.count, ")]}"))


def _with_plain_loss(text: str, variable: Name) -> str:
    """The checker knows no functions, so V(θ) becomes V. Its gradient has only one meaning here."""

    def plain(match: re.Match[str]) -> str:
        loss, prime, time = match[1], match[2], match[3] or match[4]
        return "∇" * bool(prime) + loss + (f"({time})" if time else "")

    text = _STARRED.sub(r"\1_star ", _EVALUATED.sub("", _ARGUMENT.sub(plain, text)))
    text = with_partials(text)
    loss = r"([VJL](?:_\w|\([tkN]\))?)"
    bare = rf"(?:∇|\\nabla|\b[Gg]rad(?:ient)?)\s*(?:{loss}|\({loss}\))"
    # The word theta would make the parser read a \theta in the same line as MATLAB's division.
    letter = "θ" if variable.label == "theta" else variable.label
    text = re.sub(bare, lambda m: f"grad({m[1] or m[2]}, {letter})", text)
    return _OF_A_TERM.sub(rf"grad(\1, {letter})", text)


def with_partials(text: str) -> str:
    """The parser reads the d of dV/dθ as a name."""
    text = re.sub(r"\bd ?([VJL][^/]{0,6})/ ?d ?", r"∂\1/∂", text)
    text = re.sub(r"\\mathrm\{d\}", "d", text)
    text = re.sub(r"\\frac\{d ?([VJL][^{}]{0,6})?\}\{d ?", r"\\frac{∂\1}{∂", text)
    return re.sub(r"\bd/d ?", "∂/∂", text)
