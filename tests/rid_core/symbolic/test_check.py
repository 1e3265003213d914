import numpy as np
import pytest
import sympy

from rid_core import InputError
from rid_core.symbolic import check
from rid_core.symbolic.problem.problem import read_problem
from rid_core.symbolic.prove.prover import prove
from rid_core.symbolic.refute.substitution import entrywise, evaluate

LEMMA = {"A": "n x n", "B": "n x k", "C": "k x k", "D": "k x n"}
BLOCKS = {"A": "n x n", "B": "n x k", "C": "k x n", "D": "k x k"}
SQUARE = dict.fromkeys("ABC", "n x n") | {"u": "n x 1", "v": "n x 1", "a": "scalar", "b": "scalar"}
RLS = {"P": "n x n symmetric", "phi": "n x 1", "theta": "n x 1", "y": "scalar", "lambda": "scalar"}
FILTER = {"P": "n x n symmetric", "H": "m x n", "R": "m x m symmetric"}
CONTROL = {"A": "n x n", "B": "n x m", "S": "n x n symmetric", "R": "m x m symmetric"}
FIT = {"Phi": "N x n", "Y": "N x 1", "theta": "n x 1", "C": "m x n", "d": "m x 1"}
SCHUR = ["E = D - C inv(A) B", "F = A - B inv(D) C"]
GAIN = ["K = P H' inv(H P H' + R)"]
FEEDBACK = ["L = inv(R + B' S B) B' S A"]
WOODBURY = "inv(A + B*C*D) = inv(A) - inv(A)*B*inv(inv(C) + D*inv(A)*B)*D*inv(A)"

TRUE = {
    "lemma": (WOODBURY, LEMMA, []),
    "lemma, singular C": (
        "inv(A+BCD) = inv(A) - inv(A) B inv(I + C D inv(A) B) C D inv(A)",
        LEMMA,
        [],
    ),
    "push-through": ("inv(I + B D) B = B inv(I + D B)", LEMMA, []),
    "Sherman-Morrison": (
        "inv(A + u v') = inv(A) - inv(A) u v' inv(A)/(1 + v' inv(A) u)",
        SQUARE,
        [],
    ),
    "Hua": ("inv(inv(A) + inv(inv(B) - A)) = A - A B A", SQUARE, []),
    "Searle": ("inv(inv(A) + inv(B)) = A inv(A + B) B = B inv(A + B) A", SQUARE, []),
    "resolvent": ("inv(a I - A) - inv(b I - A) = (b - a) inv(a I - A) inv(b I - A)", SQUARE, []),
    "Cayley": ("((I - A) inv(I + A))' (I - A) inv(I + A) = I", SQUARE, ["A' = -A"]),
    "Householder": ("(I - 2 u u'/(u' u))^2 = I", SQUARE, []),
    "product": ("inv(A B C)' = inv(A') inv(B)' inv(C')", SQUARE, []),
    "scalars commute": ("u v' A u v' = (u' A' v) u v'", SQUARE, []),
    "decimals": ("0.1 A + 0.2 A = 0.3 A", SQUARE, []),
    "commuting": ("(A + B)^2 = A^2 + 2 A B + B^2", SQUARE, ["A B = B A"]),
    "orthogonal": ("(A u)' (A u) = u' u", SQUARE, ["A' A = I"]),
    "projector": ("(I - A)^3 = I - A", SQUARE, ["A^2 = A"]),
    "Joseph": ("(I - K H) P (I - K H)' + K R K' = (I - K H) P", FILTER, GAIN),
    "information gain": ("K = inv(inv(P) + H' inv(R) H) H' inv(R)", FILTER, GAIN),
    "Riccati": ("A' S (A - B L) = A' inv(inv(S) + B inv(R) B') A", CONTROL, FEEDBACK),
    "cost to go": ("A' S (A - B L) = (A - B L)' S (A - B L) + L' R L", CONTROL, FEEDBACK),
    "RLS": ("inv(inv(P) + phi*phi') = P - K*phi'*P", RLS, ["K = P*phi/(1 + phi'*P*phi)"]),
    "forgetting": (
        "P(t) (lambda inv(P) theta + phi y) = theta + P phi (y - phi' theta)/(lambda + phi' P phi)",
        RLS,
        ["inv(P(t)) = lambda inv(P) + phi phi'"],
    ),
    "two updates": (
        "inv(inv(P) + phi phi' + theta theta') = M - M theta theta' M/(1 + theta' M theta)",
        RLS,
        ["M = P - P phi phi' P/(1 + phi' P phi)"],
    ),
    "block inverse": (
        "inv([[A, B], [C, D]]) = [[inv(F), -inv(A) B inv(E)], [-inv(D) C inv(F), inv(E)]]",
        BLOCKS,
        SCHUR,
    ),
    "LDU": (
        "[[A,B],[C,D]] = [[I,0],[C inv(A),I]] [[A,0],[0,E]] [[I,inv(A) B],[0,I]]",
        BLOCKS,
        SCHUR,
    ),
    "bordered": ("[[0, 1]] inv([[A, u], [v', a]]) [[0], [1]] = 1/(a - v' inv(A) u)", SQUARE, []),
    "2x2": ("inv([[a, b], [b, a]]) = [[a, -b], [-b, a]]/(a^2 - b^2)", SQUARE, []),
    "hat matrix": ("M M = M = M'", FIT, ["M = Phi inv(Phi' Phi) Phi'"]),
    "normal equations": ("theta = inv(Phi' Phi) Phi' Y", FIT, ["Phi' (Y - Phi theta) = 0"]),
    "constrained": (
        "[[I, 0]] inv([[Phi' Phi, C'], [C, 0]]) [[Phi' Y], [d]] = x - P C' inv(C P C') (C x - d)",
        FIT,
        ["P = inv(Phi' Phi)", "x = P Phi' Y"],
    ),
}

FALSE = {
    "commute": ("A B = B A", SQUARE, []),
    "symmetric product": ("(P M)' = P M", {"P": "n x n symmetric", "M": "n x n symmetric"}, []),
    "not symmetric": ("u' A v = v' A u", SQUARE, []),
    "outer is not inner": ("u u' = (u' u) I", SQUARE, []),
    "sign": ("inv(A + u v') = inv(A) - inv(A) u v' inv(A)/(1 - v' inv(A) u)", SQUARE, []),
    "one-sided inverse": ("Phi inv(Phi' Phi) Phi' = I", FIT, []),
    "tall orthogonal": ("B B' = I", LEMMA, ["B' B = I"]),
    "no cancelling": ("u = v", SQUARE, ["u' A u = u' A v"]),
    "true for 2x2 only": ("(AB - BA)^2 C = C (AB - BA)^2", SQUARE, []),
    "nearly": ("0.3333333333333333333 A = A/3", SQUARE, []),
    "last link": ("A + A = 2 A = A^2", SQUARE, []),
    "nested 1x1": ("(u' u) (v' v) = (u' v)^2", SQUARE, []),
}


@pytest.mark.parametrize("name", TRUE)
def test_textbook_identities_are_proved(name):
    assert check(*TRUE[name]).status == "proved"


@pytest.mark.parametrize("name", FALSE)
def test_false_identities_are_refuted_and_the_prover_alone_accepts_none(name):
    verdict = check(*FALSE[name])
    assert verdict.status == "refuted"
    assert verdict.counterexample.left != verdict.counterexample.right
    assert not prove(read_problem(*FALSE[name]), seconds=0.3)


def test_a_counterexample_is_small_and_can_be_checked_by_hand():
    example = check("A*B = B*A", SQUARE).counterexample
    A, B = example.values["A"], example.values["B"]
    assert example.sizes == {"n": 2}
    assert set(A) | set(B) <= {0, 1}
    assert (example.left, example.right) == (A * B, B * A)


def test_a_counterexample_keeps_symmetric_matrices_positive_definite_if_it_can():
    values = check(*FALSE["symmetric product"]).counterexample.values
    assert all(matrix.is_positive_definite for matrix in values.values())


def test_a_counterexample_meets_the_given_equations():
    B = check(*FALSE["tall orthogonal"]).counterexample.values["B"]
    assert sympy.eye(B.cols) == B.T * B


def test_assumptions_list_what_is_inverted():
    assert set(check(WOODBURY, LEMMA).assumptions) == {"A + B*C*D", "A", "C", "inv(C) + D*inv(A)*B"}
    assert check("(A/2 + A/2)' = A'", SQUARE).assumptions == ()


def test_a_truth_that_needs_a_fixed_size_is_only_tested():
    shapes = dict.fromkeys("ABC", "2 x 2")
    assert check(FALSE["true for 2x2 only"][0], shapes).status == "tested"


@pytest.mark.parametrize(
    ("identity", "given", "message"),
    [
        ("inv(u u') u u' = I", [], "singular"),
        ("inv(A - A) = inv(A - A)", [], "singular"),
        ("0*inv(u v') = 0", [], "singular"),
        ("A/0 = A/0", [], "singular"),
        ("A = A", ["K = inv(u u')"], "singular"),
        ("A = B", ["a = a + 1"], "contradict"),
        ("A = 2 A", ["A u = u + A u", "u' u = 1"], "contradict"),
    ],
)
def test_impossible_assumptions_prove_nothing(identity, given, message):
    with pytest.raises(InputError, match=message):
        check(identity, SQUARE, given)


def test_a_shape_error_names_both_shapes_and_its_place():
    with pytest.raises(InputError, match=r"B is n×k and D is n×k, so B\*D does not fit") as error:
        check("A + B*D = A", {"A": "n x n", "B": "n x k", "D": "n x k"})
    assert error.value.span == (4, 7)


def test_sympy_finds_the_zero_matrix_entry_by_entry():
    _, difference = entrywise(WOODBURY, LEMMA, {"n": 2, "k": 1})
    assert difference == sympy.zeros(2)
    _, difference = entrywise(*TRUE["block inverse"][:2], {"n": 2, "k": 1}, SCHUR)
    assert difference == sympy.zeros(3)
    matrices, difference = entrywise("A B = B A", SQUARE, {"n": 2})
    assert difference == (matrices["A"] * matrices["B"] - matrices["B"] * matrices["A"]).expand()


def test_evaluation_on_numbers_agrees_with_numpy():
    A, u = np.array([[2.0, 0.5], [-1.0, 3.0]]), np.array([1.0, -0.25])
    value = evaluate("inv(A + u u')' u/3", {"A": A, "u": u})
    np.testing.assert_allclose(value[:, 0], np.linalg.inv(A + np.outer(u, u)).T @ u / 3)


NUMBERS = {
    "A": np.array([[2.0, 0.5], [-1.0, 3.0]]),
    "M": np.arange(9.0).reshape(3, 3),
    "u": np.array([1.0, -0.25]),
    "a": 2.0,
    "n": 3,
}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("tr(eye(n))", 3),
        ("tr(I_n)", 3),
        ("det(a*eye(4))", 16),
        ("||eye(n)||_F^2", 3),
        ("tr(I + A)", 7),
        ("a*eye(n)", 2 * np.eye(3)),
        ("a*I", 2),
        ("tr(I + a)", 3),
        ("eye(2)*u", NUMBERS["u"]),
        ("M*[u; a]", NUMBERS["M"] @ [1, -0.25, 2]),
        ("[a, u']*M", [2, 1, -0.25] @ NUMBERS["M"]),
        ("A*[a; 1]", NUMBERS["A"] @ [2, 1]),
        ("[[A, u], [u', a]]*[[I, 0], [0, 0]]", [[2, 0.5, 0], [-1, 3, 0], [1, -0.25, 0]]),
    ],
)
def test_evaluation_takes_its_sizes_from_the_values(text, value):
    np.testing.assert_allclose(evaluate(text, NUMBERS).squeeze(), value)
    assert evaluate(text, NUMBERS).size == np.size(value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("tr(I)", "depends on a size"),
        ("1 + det(a*I)", "depends on a size"),
        ("||I||_F", "depends on a size"),
        ("tr(eye(m))", "depends on a size"),
        ("det([[a*I, 0], [0, A]])", "depends on a size"),
        ("tr(eye(h))", "h is a size"),
        ("A(t-1)*u", r"A\(t-1\) has no value"),
        ("M*u", "does not fit"),
        ("a^n", "an exponent as a number"),
        ("sum(a*k, k = 1..n)", "term by term"),
    ],
)
def test_evaluation_guesses_no_size_and_no_value(text, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(text, NUMBERS | {"h": 2.5})
