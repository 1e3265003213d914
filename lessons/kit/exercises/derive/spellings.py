"""Other spellings of sums, derivatives and names, turned into those that the parser reads.

Some of them have words, as "sum from i = 1 to t" has. So this comes before words are cut out.
"""

import re

from rid_core.symbolic.toolkit import GREEK

_LAST = r"[tknN](?: ?[-−+] ?\d)?"
_RANGE = rf"([ijks]) ?= ?(\d) ?(?:\.{{2,3}}|…|:|→|->|to|, ?(?:\.{{3}}|…),) ?({_LAST})"
_SUM = r"(?:[Σ∑]|\\sum|\b[Ss]um)"
_INSIDE = r"(?:[^()]|\((?:[^()]|\([^()]*\))*\))*"
_VARIABLE = r"(?:\\?theta|θ|\\?mu|μ|[a-z])(?![A-Za-z])"
_BEST = r"(?:(?:\\?theta|θ) ?= ?|u ?= ?)?(?:θ\u0302|theta_?hat|u_star|u\^?\*)(?:_c|\(t\))?"
_RULES = [
    (re.compile(pattern), new)
    for pattern, new in (
        (rf"{_SUM}_?[(\[{{]{_RANGE}[)\]}}]", r"Σ_{\1=\2}^{\3} "),
        (rf"(?<!the ){_SUM} (?:from|over) {_RANGE}(?: of)?", r"Σ_{\1=\2}^{\3} "),
        (rf"{_SUM}_\{{([ijks]) ?< ?t\}}", r"Σ_{\1=1}^{t-1} "),
        (r"[Σ∑]ᵢ₌₁ᵗ⁻¹", "Σ_{i=1}^{t-1} "),
        (r"[Σ∑]ᵢ₌₁ᵗ", "Σ_{i=1}^{t} "),
        (rf"{_SUM}_(?:1|\{{1\}})(?=\^.{{0,60}}?[(\[_{{]([ijks])\b)", r"Σ_{\1=1}"),
        (rf"\bsum\((\w)\(1 ?(?::|\.\.) ?\(?({_LAST})\)?\)\)", r"sum(\1(i), i = 1..\2)"),
        (r" for ([ijks]) in range\(1, ?t\)", r", \1 = 1..t-1"),
        (r" for ([ijks]) in range\(1, ?t ?\+ ?1\)", r", \1 = 1..t"),
        (r"(?<!\\)\bpartial ?([VJ](?:\(t\))?) ?/ ?partial ?", r"∂\1/∂"),
        (r"\\(?:operatorname|text|mathrm)\{grad\}", "grad"),
        (r"(?<!\\)\b(?:nabla|del)(?=_| ?[VJ]\b)", "∇"),
        (rf"(?:\bgrad|\\partial|∂|\bD)_(\{{?{_VARIABLE}\}}?)(?= ?\(?[VJ]\b)", r"∇_\1 "),
        (r"\bdiff(?=\(.*,)", "grad"),
        (rf"\bd ?\(({_INSIDE})\) ?/ ?d ?({_VARIABLE})", r"grad(\1, \2)"),
        (rf"(/ ?[d∂] ?(?:theta|θ|u))(?: ?\({_BEST}\)| at {_BEST}| ?\|_?{_BEST})(?= ?=)", r"\1"),
        (r"(?<![A-Za-z])PHI(?![A-Za-z])", "Phi"),
        (r"(?<![A-Za-z])THETA(?![A-Za-z])", "theta"),
        (r"ɸ", "φ"),
        (r"∗", "*"),
        (r"(θ\u0302?)c(?![A-Za-z])", r"\1_c"),
        (r"\b([PRKfvx]|theta)(new|old|prev|next)\b", r"\1_\2"),
        (r"(?<!\\)\b(?:(theta|th|a)_?Hat|hat_?(theta))(?![a-z])", r"\1\2_hat"),
        (r"\bu_?Star\b", "u_star"),
        (r"\b([PRf])(?:⁺|\^\+|\^\{\+\}|\+(?= ?=))", r"\1_new "),
        (r"\bx\+(?= ?=)", "x^+"),
        (r"\b([LR])\.H\.S\b\.?", r"\1HS"),
    )
]
_GROUPING = re.compile(
    r"(?<=[-+*/=(] )\[([^\[\],;&\n]* [-+−] [^\[\],;&\n]*)\]|(?<=\*)\[([^\[\],;&\n]*)\]"
)
_COMMAND = re.compile(r"([\w)']?)\\([A-Za-z]+)")


def standard(text: str) -> str:
    text = _with_left_divisions(text)
    for pattern, new in _RULES:
        text = pattern.sub(new, text)
    # Beside a *, the parser would ask whether the spaces in [a - b c] part columns.
    return _GROUPING.sub(lambda match: f"({match[1] or match[2]})", text)


def _with_left_divisions(text: str) -> str:
    r"""W\Phi is MATLAB's division if products have a *, and nothing in the text is LaTeX."""
    bare = set(re.findall(r"(?<![\\A-Za-z])[A-Za-z]+", text))

    def may_divide(match: re.Match[str]) -> bool:
        return bool(match[1]) and match[2] in bare

    def spaced(line: str) -> str:
        doubtful = "*" not in line and any(each[2] in GREEK for each in _COMMAND.finditer(line))
        return line if doubtful else _COMMAND.sub(r"\1 \\ \2", line)

    if "*" not in text or "{" in text or not all(map(may_divide, _COMMAND.finditer(text))):
        return text
    return "\n".join(map(spaced, text.split("\n")))
