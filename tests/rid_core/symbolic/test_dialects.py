"""Random trees, printed as a book, LaTeX, MATLAB and NumPy would, by printers of the test's own."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rid_core import InputError
from rid_core.symbolic.syntax import printing
from rid_core.symbolic.syntax.parsing import parse

LETTERS = {"A": "A", "B": "B", "P": "P", "x": "x", "phi": "φ", "theta": "θ"}
INDICES = ["", "", "k", "k-1", "k+2", "3"]
NAMES = st.tuples(st.just("name"), st.sampled_from(list(LETTERS)), st.sampled_from(INDICES))
LEAVES = NAMES | NAMES | st.sampled_from([("identity",), ("number", "2"), ("number", "47")])


def grow(inner):
    unary = st.sampled_from(["inverse", "transpose", "trace", "determinant", "norm", "square"])
    binary = st.sampled_from(["add", "subtract", "times", "times", "divide", "solve"])
    block = st.tuples(st.just("block"), inner, inner, inner, inner)
    return st.tuples(unary, inner) | st.tuples(binary, inner, inner) | block


TREES = st.recursive(LEAVES, grow, max_leaves=6)
LOWERED = str.maketrans("k-+123", "ₖ₋₊₁₂₃")
# What stands between « and » is dress, or a sign that may be left out.
DIALECTS = {
    "book": {
        "name": lambda s, i: LETTERS[s] + i.translate(LOWERED),
        "identity": "I",
        "group": "({})",
        "add": "{}« »+« »{}",
        "subtract": "{}« »−« »{}",
        "times": "{}«·»{}",
        "divide": "{}/{}",
        "solve": "{}⁻¹«·»{}",
        "inverse": "{}⁻¹",
        "transpose": "{}ᵀ",
        "square": "{}²",
        "trace": "tr({})",
        "determinant": "det({})",
        "norm": "‖{}‖",
        "block": "[[{},{}],[{},{}]]",
    },
    "latex": {
        "name": lambda s, i: (
            (rf"«\mathbf{{»{s}«}}»" if len(s) == 1 else rf"«\»{s}« »") + (f"_{{{i}}}" if i else "")
        ),
        "identity": r"«\mathbf{»I«}»",
        "group": r"«\left»({}«\right»)",
        "add": "{}« »+« »{}",
        "subtract": "{}« »-« »{}",
        "times": r"{}« \cdot »{}",
        "divide": r"\frac{{{}}}{{{}}}",
        "solve": r"{}^{{-1}}« \cdot »{}",
        "inverse": "{}^{{-1}}",
        "transpose": r"{}^{{«\mathsf{{»T«}}»}}",
        "square": "{}^{{2}}",
        "trace": r"«\operatorname{{»tr«}}»({})",
        "determinant": r"«\»det({})",
        "norm": r"«\left»\|{}«\right»\|",
        "block": r"«\begin{{bmatrix}} »{} & {} \\ {} & {}« \end{{bmatrix}}»",
    },
    "matlab": {
        "name": lambda s, i: s + (f"({i})" if i else ""),
        "identity": "«eye(size(Z))»",
        "group": "({})",
        "add": "{}« »+« »{}",
        "subtract": "{}« »-« »{}",
        "times": "{}«*»{}",
        "divide": "{}/{}",
        "solve": "{}\\({})",
        "inverse": "inv({})",
        "transpose": "{}«.»'",
        "square": "{}^2",
        "trace": "trace({})",
        "determinant": "det({})",
        "norm": "norm({})",
        "block": "[{}« »{}; {}« »{}]",
    },
    "numpy": {
        "name": lambda s, i: s + (f"[{i}]" if i else ""),
        "identity": "«np.eye(len(Z))»",
        "group": "({})",
        "add": "{}« »+« »{}",
        "subtract": "{}« »-« »{}",
        "times": "{}« @ »{}",
        "divide": "{}/{}",
        "solve": "«np.linalg.»solve({}, {})",
        "inverse": "«np.linalg.»inv({})",
        "transpose": "{}.T",
        "square": "«np.linalg.matrix_power»({}, 2)",
        "trace": "«np.»trace({})",
        "determinant": "«np.linalg.»det({})",
        "norm": "«np.linalg.»norm({})",
        "block": "«np.block»([[{},{}],[{},{}]])",
    },
}


def printed(tree, forms):
    kind, *parts = tree
    if kind in ("name", "number", "identity"):
        return forms["name"](*parts) if kind == "name" else parts[0] if parts else forms[kind]
    texts = [printed(part, forms) for part in parts]
    closed = ("name", "identity", "trace", "determinant", "block")
    texts = [
        text if part[0] in closed else forms["group"].format(text)
        for part, text in zip(parts, texts, strict=True)
    ]
    return forms[kind].format(*texts)


def expected(tree):
    kind, *parts = tree
    if kind == "name":
        return ("name", "_".join(filter(None, parts)))
    if kind in ("number", "identity"):
        return tree
    a, *rest = map(expected, parts)
    return {
        "add": lambda: ("sum", a, *rest),
        "subtract": lambda: ("sum", a, ("negative", *rest)),
        "times": lambda: ("product", a, *rest),
        "solve": lambda: ("product", ("inverse", a), *rest),
        "divide": lambda: ("quotient", a, *rest),
        "square": lambda: ("power", 2, a),
        "block": lambda: ("block", 2, a, *rest),
    }.get(kind, lambda: (kind, a))()


def structure(node):
    node = node.bare
    value = [node.value] if node.kind in ("name", "number", "power", "raised", "block") else []
    return (node.kind, *value, *map(structure, node.args))


def read(text):
    return [structure(side) for side in parse(text)]


def undressed(text):
    return re.sub("[«»]", "", text)


@pytest.mark.parametrize("dialect", DIALECTS)
@settings(max_examples=150)
@given(TREES)
def test_a_printed_tree_reads_back_as_itself(dialect, tree):
    assert read(undressed(printed(tree, DIALECTS[dialect]))) == [expected(tree)]


@settings(max_examples=150)
@given(TREES)
def test_the_latex_on_the_page_reads_back_as_what_was_checked(tree):
    (node,) = parse(undressed(printed(tree, DIALECTS["matlab"])))
    assert read(printing.latex(node)) == [expected(tree)]


@pytest.mark.parametrize("dialect", DIALECTS)
@settings(max_examples=60)
@given(TREES, st.sampled_from(["", "Q", "9", "?", "'", "|", "!"]))
def test_changing_a_meaningful_character_changes_the_tree_or_is_refused(dialect, tree, other):
    text = printed(tree, DIALECTS[dialect])
    dress = {i for match in re.finditer("«.*?»", text) for i in range(*match.span())}
    for i, character in enumerate(text):
        if i in dress or character in (" ", other) or character + other == "T'":
            continue
        changed = undressed(text[:i] + other + text[i + 1 :])
        try:
            assert read(changed) != [expected(tree)], (undressed(text), changed)
        except InputError:
            continue
