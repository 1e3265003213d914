"""What a verdict admits that it rests on, and the givens from which there is none."""

import pytest
import sympy

from rid_core import InputError
from rid_core.symbolic import check, propose_shapes

SQUARE = dict.fromkeys("ABC", "n x n")


@pytest.mark.parametrize(
    ("identity", "caveat"),
    [
        ("inv(R'*R) = inv(R*R')", "R is taken to be symmetric."),
        ("(P*A*R)' = R'*A'*P", "P is taken to be symmetric."),
        ("inv(Phi'*Phi)*Phi' = Phi'*inv(Phi*Phi')", "The inverses exist only if Phi is square."),
        ("inv(Phi'*Phi)*Phi' = inv(Phi)", "Phi must be square."),
        ("x'*z = z'*x", "x and z are taken to be columns."),
        ("a*c = c*a", "a and c are taken to be scalars."),
        ("H*P*H'/(1 + H*P*H') = 1 - 1/(1 + H*P*H')", "H is taken to be a row."),
        ("1/(1/P + 1) = P/(1 + P)", "P is taken to be a scalar."),
        ("grad(z'*z, theta) = 0", "Nothing in z'*z depends on theta."),
        ("𝐱 = x", "x stands in two fonts, and both are read as the same letter."),
        ("Pnew + Pnew = 2*Pnew", "Pnew is read as one name."),
        (r"\mathbf{u} = u", "u stands in two fonts, and both are read as the same letter."),
    ],
)
def test_a_guess_that_the_proof_needs_is_a_caveat(identity, caveat):
    verdict = check(identity)
    assert (verdict.status, verdict.caveats) == ("proved", (caveat,))


@pytest.mark.parametrize(
    "identity",
    [
        "(A*B)' = B'*A'",
        "(I - K*H)*P = P - K*H*P",
        "inv(A + B*C*D) = inv(A) - inv(A)*B*inv(inv(C) + D*inv(A)*B)*D*inv(A)",
        "inv(inv(P) + phi*phi')*phi = P*phi/(1 + phi'*P*phi)",
    ],
)
def test_a_guess_that_it_does_not_need_is_none(identity):
    verdict = check(identity)
    assert (verdict.status, verdict.caveats) == ("proved", ())
    assert verdict.shapes == propose_shapes(identity)


def test_what_is_declared_is_no_guess():
    verdict = check("R' = R", {"R": "n x n symmetric", "Z": "scalar"})
    assert (verdict.shapes, verdict.caveats) == ({"R": "n x n symmetric"}, ())
    assert hash(verdict) == hash(check("R' = R", {"R": "n x n symmetric"}))


@pytest.mark.parametrize(
    "identity", ["A/B = A*inv(B)", "1 + A*B = 1 + B*A", "A/(B*C) = inv(B*C)*A", "P*phi = phi*P"]
)
def test_no_matrix_is_shrunk_to_make_a_formula_fit(identity):
    shapes = propose_shapes(identity)
    assert not any(
        "1" in shapes[name] or shapes[name] == "scalar" for name in shapes if name.isupper()
    )
    with pytest.raises(InputError):
        check(identity)


@pytest.mark.parametrize(
    "given",
    [
        "P = P - K*H*P",
        "P = (I - K*H)*P",
        "P = (P - K*H*P)/lambda",
        "P = inv(inv(P) + phi*phi')",
        "inv(P) = inv(P) + phi*phi'",
    ],
)
def test_an_assignment_gets_the_offer_of_a_new_name(given):
    with pytest.raises(InputError, match=r"assignment.*P\(t\)") as caught:
        check("P = P", given=[given])
    mended = caught.value.answered(caught.value.readings[0])
    assert check(mended, given=[mended]).status == "proved"


@pytest.mark.parametrize("given", ["x'*x = 0", "2*x = x", "A*x = A*x + x"])
def test_givens_that_force_a_zero_give_no_verdict(given):
    for identity in ("A*x = 0", "x = z"):
        with pytest.raises(InputError, match="only with x = 0"):
            check(identity, given=[given])


@pytest.mark.parametrize(
    ("given", "true", "false"),
    [
        ("A = 0", "A*B = 0", "B = 0"),
        ("A = A'", "(B'*A*B)' = B'*A*B", "A*B = B*A"),
        ("C = B + A'*C*A", "C - A'*C*A = B", "C = B"),
        ("A*A' = B*B'", "C*A*A' = C*B*B'", "A'*A = B'*B"),
        ("A'*A = B'*B", "tr(A*A') = tr(B*B')", "A = B"),
        ("A*B = 0", "A*B*C = 0", "B*A = 0"),
        ("A^2 = -I", "A^4 = I", "A = I"),
        ("AB = BA", "(A + B)^2 = A^2 + 2AB + B^2", "A = B"),
    ],
)
def test_givens_that_can_be_met_are_used(given, true, false):
    assert check(true, SQUARE, [given]).status == "proved"
    assert check(false, SQUARE, [given]).status == "refuted"


def test_trials_at_special_matrices_and_givens_at_another_index_are_caveats():
    assert "only some ways" in check("A^2 = 0", SQUARE, ["A^3 = 0"]).caveats[0]
    verdict = check("P(t-1)*R(t-1) = I", given=["P(t) = inv(R(t))"])
    assert verdict.caveats == ("What is given for P(t) says nothing about P(t-1).",)


def test_a_scalar_quadratic_condition_is_met_at_many_points():
    shapes, given = dict.fromkeys("abch", "scalar"), ["h^2 = a^2 + b^2 + c^2"]
    assert check("(a/h)^2 + (b/h)^2 = 1 - (c/h)^2", shapes, given).status == "proved"
    assert check("a*b*c = 0", shapes, given).status == "refuted"


def test_givens_that_the_search_cannot_meet_are_not_called_contradictory():
    with pytest.raises(InputError, match="found no values") as caught:
        check("a^4 = 4", {"a": "scalar"}, ["a^2 = 2"])
    assert "contradict" not in str(caught.value)


@pytest.mark.parametrize(
    "identity",
    [
        "inv(lambda*inv(P) + phi*phi') = (P - P*phi*phi'*P/(1 + phi'*P*phi))/lambda",
        "(N*m + y)/(N + 1) = m + (y - m)/N",
        "lambda*P*R/(t - 1) = lambda*R*P/(t - 1)",
        "(1 - lambda)/(N*(N - 1)*(N - 2)) = lambda/t",
    ],
)
def test_a_counterexample_keeps_each_letter_in_its_domain(identity):
    values = check(identity).counterexample.values
    assert 0 < values.get("lambda", [1])[0] <= 1
    assert all(
        values[name][0].is_Integer and values[name][0] >= 1 for name in {*values} & {"N", "t"}
    )
    assert values.get("P", sympy.eye(1)).is_positive_definite


def test_a_counterexample_that_must_leave_a_domain_says_so():
    verdict = check("norm(lambda*x) = lambda*norm(x)")
    assert verdict.counterexample.values["lambda"][0] < 0
    assert "No counterexample was found in which lambda" in verdict.caveats[0]
    shapes = {"lambda": "positive", "x": "n x 1"}
    assert check("norm(lambda*x) = lambda*norm(x)", shapes).status == "tested"


@pytest.mark.parametrize("shape", ["positive definite", "n x n positive definite"])
def test_a_positive_definite_matrix_is_symmetric_and_can_be_cancelled(shape):
    shapes = {"Q": shape, "x": "n x 1", "z": "n x 1"}
    assert check("Q' = Q", shapes).status == "proved"
    assert check("x = z", shapes, ["Q*x = Q*z"]).status == "proved"
    assert check("Q*x = x", shapes).counterexample.values["Q"].is_positive_definite
