"""Traces, determinants, lengths, gradients, moments and sums, against SymPy and enumeration."""

import random
from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from rid_core import InputError
from rid_core.symbolic import check
from rid_core.symbolic.problem.problem import read_problem
from rid_core.symbolic.prove.prover import prove
from rid_core.symbolic.refute.substitution import evaluate

SHAPES = dict.fromkeys("ABC", "n x n") | dict.fromkeys(["x", "z", "phi", "theta"], "n x 1")
SHAPES |= dict.fromkeys(["y", "lambda", "sigma"], "scalar") | {"Phi": "N x n"}
SHAPES |= {"e": "N x 1 random", "v": "n x 1 random", "w": "n x 1 random", "s": "scalar random"}
WHITE = ["E[e] = 0", "E[e*e'] = sigma^2*I"]
GROWING = ["R(t) = sum(lambda^(t-k)*phi(k)*phi(k)', k = 1..t)"]

# A true identity, a false one that is nearly the same, and their givens.
PAIRS = [
    ("tr(A*B*C) = tr(C*A*B)", "tr(A*B*C) = tr(A*C*B)", []),
    ("tr(A*B) = tr(B'*A')", "tr(A*B) = tr(A*B')", []),
    ("tr(inv(A)*B*A) = tr(B)", "tr(inv(A)*B*A') = tr(B)", []),
    ("tr(A*x*z') = z'*A*x", "tr(A*x*z') = x'*A*z", []),
    ("tr(Phi*inv(Phi'*Phi)*Phi') = n", "tr(Phi*inv(Phi'*Phi)*Phi') = N", []),
    ("det(A*inv(B)') = det(A)/det(B)", "det(A + B) = det(A) + det(B)", []),
    ("det([A B; 0 C]) = det(A)*det(C)", "det([A B; B C]) = det(A)*det(C)", []),
    ("det([y 1; sigma 2]) = 2*y - sigma", "det([y 1; sigma 2]) = 2*y + sigma", []),
    ("det(A^2) = det(A)^2", "det(-A) = det(A)", []),
    ("norm(-2*x) = 2*norm(x)", "norm(-2*x) = -2*norm(x)", []),
    ("norm(A*x) = norm(x)", "norm(A*x + z) = norm(x + z)", ["A'*A = I"]),
    ("||A||_F^2 = tr(A*A')", "||A||_F^2 = tr(A*A)", []),
    ("grad(x'*A*x, x) = (A + A')*x", "grad(x'*A*x, x) = 2*A'*x", []),
    ("∇_x norm(x) = x/norm(x)", "∇_x norm(x) = 2*x/norm(x)", []),
    ("grad(V, x) = -V^2*z", "grad(V, x) = V^2*z", ["V = 1/(1 + z'*x)"]),
    ("E[v'*A*v] = tr(A*cov(v)) + E[v]'*A*E[v]", "E[v'*A*v] = tr(A*cov(v))", []),
    ("E[v'*A*w] = tr(A*E[w*v'])", "E[v'*A*w] = tr(A*E[v*w'])", []),
    ("E[(x'*v)*w] = E[w*v']*x", "E[(x'*v)*w] = E[v*w']*x", []),
    ("E[(x'*v)*w'] = x'*E[v*w']", "E[(x'*v)*w'] = x'*E[w*v']", []),
    ("cov(v + x*s) = cov(v) + var(s)*x*x'", "cov(v + w) = cov(v) + cov(w)", ["cov(v, s) = 0"]),
    ("var(x'*v + s) = x'*x + 2", "var(x'*v + s) = x'*x", ["cov([v; s]) = [I, 0; 0, 2]"]),
    ("cov(Phi'*e) = sigma^2*Phi'*Phi", "cov(Phi'*e) = sigma*Phi'*Phi", WHITE),
    ("E[norm(e)^2] = N*sigma^2", "E[norm(e)^2] = sigma^2", WHITE),
    (
        "grad(E[(s - v'*x)^2], x) = 2*E[v*v']*x - 2*E[v*s]",
        "grad(E[(s - v'*x)^2], x) = 2*cov(v)*x",
        [],
    ),
    (
        "sum(x(k), k = 1..t) = sum(x(j), j = 1..t-1) + x(t)",
        "sum(x(k), k = 1..t) = sum(x(k), k = 2..t)",
        [],
    ),
    ("sum(x, k = 0..N) = (N + 1)*x", "sum(x, k = 0..N) = N*x", []),
    ("R(t) = lambda*R(t-1) + phi(t)*phi(t)'", "R(t) = R(t-1) + phi(t)*phi(t)'", GROWING),
    (
        r"\sum_{k=1}^N \phi_k (\theta^T \phi_k) = (\sum_{k=1}^N \phi_k \phi_k^T) \theta",
        r"\sum_{k=1}^N \varphi_k y_k = (\sum_{k=1}^N \varphi_k) (\sum_{k=1}^N y_k)",
        [],
    ),
    (
        "sum(y(k) - m, k = 1..N) = 0",
        "sum((y(k) - m)^2, k = 1..N) = 0",
        ["m = sum(y(k), k = 1..N)/N"],
    ),
    ("sum(d^2, k = 1..N) = sum(y(k)^2, k = 1..N)", "sum(d^2, k = 1..N) = N*d^2", ["d = -y(k)"]),
]


@pytest.mark.parametrize(("true", "false", "givens"), PAIRS, ids=[pair[0] for pair in PAIRS])
def test_the_true_one_is_proved_and_its_neighbour_is_not(true, false, givens):
    assert check(true, SHAPES, givens).status == "proved"
    assert check(false, SHAPES, givens).status == "refuted"
    assert not prove(read_problem(false, SHAPES, givens), seconds=0.2)


@pytest.mark.parametrize(
    "identity",
    ["det(I + x*z') = 1 + z'*x", "det(y*A) = y^n*det(A)", "sum(k, k = 1..t) = t*(t + 1)/2"],
)
def test_what_the_prover_cannot_reach_is_tested(identity):
    assert check(identity, SHAPES).status == "tested"


@pytest.mark.parametrize(
    ("identity", "givens", "cause"),
    [
        ("E[v*v'*v] = 0", [], "more than means and covariances"),
        ("E[1/s] = 1/E[s]", [], "more than means and covariances"),
        ("E[v] = 0", ["A*v = B*v"], "state its moments"),
        ("E[s] = 0", ["var(s) = -1"], "found no values"),
        ("grad(y, x) = 0", [], "Nothing says how y depends on x"),
        ("grad(z'*(A*x - d), x) = A'*z", ["A*x = d"], "Does d move with x"),
        ("grad(z'*grad(x'*x, x), x) = 2*z", [], "gradient of a gradient"),
        ("sum(y(k)) = 0", [], "both its limits"),
        ("sum(y(k)^2, k = 1..N) = N", ["y(k)^2 = 1"], "every term"),
        ("sum(A_{ij}, i = 1..N) = N*A_{ij}", [], "comma"),
    ],
)
def test_what_is_beyond_the_method_is_refused(identity, givens, cause):
    with pytest.raises(InputError, match=cause):
        check(identity, SHAPES | {"A_{ij}": "scalar"}, givens)


def test_an_expectation_is_no_product_after_a_letter_and_asks_where_it_ends():
    assert check("E[Av] = AE[v] = AE(v)", SHAPES).status == "proved"
    with pytest.raises(InputError, match=r"E\[\(s - y\)\^2\] for the mean of the whole"):
        check("E(s - y)^2 = 0", SHAPES, ["y = E[s]"])


def test_an_expectation_with_nothing_random_says_how_to_mark_a_name():
    with pytest.raises(InputError, match="N x 1 random"):
        check("E[A*x] = A*E[x]")


def test_a_counterexample_about_moments_is_a_real_distribution():
    example = check("cov(v + w) = cov(v) + cov(w)", SHAPES).counterexample
    vv, vw, ww = (example.values[f"cov({names})"] for names in ("v", "v, w", "w"))
    assert sympy.Matrix(sympy.BlockMatrix([[vv, vw], [vw.T, ww]])).is_positive_semidefinite
    assert example.left == vv + vw + vw.T + ww


def test_a_counterexample_about_lengths_has_their_values():
    example = check("norm(x) = y", SHAPES | {"x": "3 x 1"}, ["y = x'*x"]).counterexample
    assert float(example.left[0]) == pytest.approx(float(example.values["x"].norm()), rel=1e-15)


def test_a_gradient_equals_sympys_derivative():
    A, z, x = (
        sympy.Matrix([[2, 1], [-1, 3]]),
        sympy.Matrix([1, -2]),
        sympy.Matrix(sympy.symbols("a b")),
    )
    whole = (z.T * (A + x * x.T).inv() * x)[0] + (A + x * z.T).det() * sympy.sqrt(x.dot(x))
    exact = sympy.Matrix([whole]).jacobian(x).subs(dict(zip(x, (1, 2), strict=True)))
    text = "grad(z'*inv(A + x*x')*x + det(A + x*z')*norm(x), x)"
    value = evaluate(text, {"A": A.tolist(), "z": [1, -2], "x": [1, 2]})
    np.testing.assert_allclose(value[:, 0], np.array(exact, float)[0], rtol=1e-12)


MATRICES = st.sampled_from(["A", "B'", "inv(A)", "I", "(x*z')"])
VECTORS = ["v", "w", "x"]


@settings(max_examples=60)
@given(MATRICES, MATRICES, st.integers(0, 10_000))
def test_no_rearranged_moment_sum_or_trace_is_proved_unless_it_is_true(a, b, seed):
    """The oracle averages over three outcomes, which serve as the terms of the sum too."""
    chance, rng = random.Random(seed), np.random.default_rng(seed)
    p, q, r, s = (chance.choice(VECTORS[:2]) for _ in range(4))
    lefts = [f"({p}'*{a}*{q})*{b}*x", f"(x'*{a}*{p})*{b}*{q}", f"{a}*{p}*{q}'*{b}*x"]
    rights = [f"tr({a}*<{r}*{s}'>)*{b}*x", f"{b}*<{r}*{s}'>*{a}'*x", f"{a}*<{r}*{s}'>*{b}*x"]
    fixed = {"A": rng.normal(size=(3, 3)), "B": rng.normal(size=(3, 3))}
    fixed |= {name: rng.normal(size=3) for name in "xz"}
    outcomes = [fixed | {name: rng.normal(size=3) for name in "vw"} for _ in range(3)]
    moment = sum(np.outer(each[r], each[s]) for each in outcomes)
    for left, right in product(lefts, rights):
        total = sum(evaluate(left, each) for each in outcomes)
        other = evaluate(right.replace(f"<{r}*{s}'>", "M"), fixed | {"M": moment})
        for opening, closing, index in (("E[", "]", ""), ("sum(", ", k = 1..t)", "(k)")):
            text = f"<{left}> = {right}".replace("v", f"v{index}").replace("w", f"w{index}")
            text = text.replace(f"inv{index}", "inv").replace("<", opening).replace(">", closing)
            shapes = SHAPES | dict.fromkeys("vw" if index else "", "n x 1")
            assert prove(read_problem(text, shapes)) == np.allclose(total, other), text
