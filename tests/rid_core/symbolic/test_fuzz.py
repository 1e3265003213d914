"""Random input. The oracle is SymPy's ordinary Matrix, which the checker does not use."""

import random

import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from rid_core import InputError
from rid_core.symbolic import check, propose_shapes
from rid_core.symbolic.problem.problem import read_problem
from rid_core.symbolic.prove.prover import prove
from rid_core.symbolic.worksheet import check_lines

PIECES = [
    *"ABPIuφλθ̂ 0 12.+-−*/^'’()[]{},;=_ᵀ⁻¹²₀½·\\\n$&eT",
    *["inv(", "^-1", "^{-1}", "(t)", "(t-1)", "[[", "]]", " = ", "phi", "theta_hat", "1e3", ".T"],
    *[r"\frac{", r"\hat", r"\left(", "lambda", "^64", "I_n", "AB"],
]
SCRAPS = st.lists(st.sampled_from(PIECES), max_size=14).map("".join)
SHAPES = {
    "A": "n x n",
    "B": "n x n",
    "P": "n x n symmetric",
    "u": "n x 1",
    "v": "n x 1",
    "s": "scalar",
}


@settings(max_examples=1500)
@given(SCRAPS | st.text(max_size=20), SCRAPS, st.booleans())
def test_any_text_gets_a_verdict_or_an_input_error(left, right, declared):
    try:
        verdict = check(f"{left} = {right}", SHAPES if declared else None)
    except InputError as error:
        assert not error.span or 0 <= error.span[0] < error.span[1] <= len(error.text)
    else:
        assert (verdict.counterexample is not None) == (verdict.status == "refuted")


@settings(max_examples=500)
@given(SCRAPS, st.just("") | SCRAPS, st.dictionaries(st.sampled_from(PIECES), SCRAPS, max_size=1))
def test_any_worksheet_is_answered_without_raising(text, equations, shapes):
    sheet = check_lines(text, equations, shapes)
    for line in sheet.lines:
        assert text[line.start :].startswith(line.text)
        assert line.error or line.problem


def grow(inner):
    unary = st.tuples(st.sampled_from(["inv", "T", "neg", "scale", "sandwich", "divide"]), inner)
    return unary | st.tuples(st.sampled_from("+-*"), inner, inner)


TREES = st.recursive(st.sampled_from(["A", "B", "P", "I", "(u*v')"]), grow, max_leaves=5)
FORMS = {
    "inv": ("inv({})", lambda m, x: x.inv()),
    "T": ("({})'", lambda m, x: x.T),
    "neg": ("(-{})", lambda m, x: -x),
    "scale": ("(s*{})", lambda m, x: m["s"] * x),
    "sandwich": ("((u'*{}*v)*I)", lambda m, x: (m["u"].T * x * m["v"])[0] * m["I"]),
    "divide": ("({}/(1 + u'*P*u))", lambda m, x: x / (1 + (m["u"].T * m["P"] * m["u"])[0])),
    "+": ("({} + {})", lambda m, x, y: x + y),
    "-": ("({} - {})", lambda m, x, y: x - y),
    "*": ("({}*{})", lambda m, x, y: x * y),
}


def written(tree):
    return tree if isinstance(tree, str) else FORMS[tree[0]][0].format(*map(written, tree[1:]))


def value(tree, matrices):
    if isinstance(tree, str):
        return matrices[tree]
    return FORMS[tree[0]][1](matrices, *(value(part, matrices) for part in tree[1:]))


def rewritten(tree, chance):
    """Pushes a transpose or an inverse inwards, as a student might: rightly or not."""
    if isinstance(tree, str):
        return chance.choice([tree] * 6 + [("T", tree), ("inv", ("inv", tree))])
    kind, *parts = tree
    parts = [rewritten(part, chance) for part in parts]
    if kind in ("inv", "T") and not isinstance(parts[0], str):
        inner, *parts = parts[0]
        kind, parts = inner, [(kind, part) for part in parts]
    return (kind, *parts[:: chance.choice([1, -1])])


def matrices(seed):
    A, B, C, D = (sympy.randMatrix(3, 3, -99, 99, seed=4 * seed + i + 1) for i in range(4))
    u, v = D[:, 0], D[:, 1]
    return {"A": A, "B": B, "P": C + C.T, "I": sympy.eye(3), "u": u, "v": v, "s": 7 + seed} | {
        "(u*v')": u * v.T
    }


def test_proved_never_disagrees_with_exact_evaluation():
    seen = []

    @settings(max_examples=300)
    @given(TREES, st.integers(0, 99))
    def agrees(left, seed):
        right, values = rewritten(left, random.Random(seed)), matrices(seed)
        try:
            equal = value(left, values) == value(right, values)
        except sympy.matrices.exceptions.NonInvertibleMatrixError:
            assume(False)
        identity = f"A + {written(left)} = A + {written(right)}"
        status = check(identity, SHAPES).status
        assert (status == "refuted") == (not equal), identity
        # The trials shield the prover from false identities, so it is also asked directly.
        assert equal or not prove(read_problem(identity, SHAPES), seconds=0.05), identity
        seen.append(status)

    agrees()
    assert min(seen.count("proved"), seen.count("refuted")) > 40


@given(TREES)
def test_proposed_shapes_fit_what_has_shapes_that_fit(tree):
    identity = f"A*u*v' + {written(tree)} = 0"
    assert read_problem(identity, propose_shapes(identity)).sides
