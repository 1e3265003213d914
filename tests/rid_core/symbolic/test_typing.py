"""What students type and paste, and what they are told when it cannot be read."""

import pytest

from rid_core import InputError
from rid_core.symbolic import check, propose_shapes
from rid_core.symbolic.syntax import limits

SQUARE = dict.fromkeys("AB", "n x n")


@pytest.mark.parametrize("times", ["*", " ", "", "·", " × ", "@", "⋅", r" \cdot ", "\u00a0"])
def test_a_product_can_be_written_in_many_ways(times):
    assert check(f"(A{times}B)' = B'{times}A'", SQUARE).status == "proved"
    assert check(f"A{times}B = B{times}A", SQUARE).status == "refuted"


@pytest.mark.parametrize("mark", ["⁻¹", "^-1", "^{-1}", "^(-1)", "**-1", "^−1", "^{−1}", " ^ -1"])
def test_an_inverse_can_be_written_in_many_ways(mark):
    assert check(f"(A B){mark} = inv(B) A{mark}", SQUARE).status == "proved"


@pytest.mark.parametrize("mark", ["'", "’", "‘", "′", "ᵀ", ".T", "^T", "^{T}", r"^\top", ".'"])
def test_a_transpose_can_be_written_in_many_ways(mark):
    assert check(f"(A B){mark} = B{mark} transpose(A)", SQUARE).status == "proved"
    assert check(f"A{mark} = A", SQUARE).status == "refuted"


@pytest.mark.parametrize(
    "identity",
    [
        "A − B == –(B — A)",
        "φ ϕ' = phi \\varphi^T",
        "θ̂ + θ₀ = \\hat\\theta + theta_0 = thetahat + theta0",
        "λ/lambda = 1",
        "E S = E*S",
        "N O Q + gamma N O Q = (1 + γ) N O Q",
        "pi*I*E = E*pi",
        "0.1 + 0.2 = 0.3 = 3e-1",
        "½ A² = A A/2",
        "P⁻¹(t) P(t) = I",
        r"$\left(\frac{A}{2}\right)^{-1} = 2A^{-1}$",
        "[A, B; B, A]' = [[A', B'], [B', A']]",
    ],
)
def test_pasted_notation_is_read_with_no_shapes_given(identity):
    assert check(identity).status == "proved"


@pytest.mark.parametrize("identity", ["I*I = -I", "E = 2.718281828459045", "pi = 3.14", "S = 1"])
def test_no_name_means_what_it_means_to_sympy(identity):
    assert check(identity).status == "refuted"


@pytest.mark.parametrize(
    ("text", "place", "advice"),
    [
        ("(A + B = A", "(", "never closed"),
        ("A + B) = A", ")", "closes nothing"),
        ("A + * B = A", "*", "is missing"),
        ("A = B +", "+", "Add what should follow"),
        ("A^0.5 = A", "^", "whole number"),
        ("chol(A) = A", "chol", "not part of the notation"),
        ("A = 0,5 B", ",", "use a point"),
        ("A + 1 = B", "1", "Multiply the scalar by I"),
        ("A/B = A", "B", "Multiply by its inverse"),
        ("A = C", "C", "has no shape"),
        ("A + B", "A + B", "two sides"),
        ("A ≤ B", "≤", "not inequalities"),
    ],
)
def test_an_error_points_at_its_place_and_says_what_to_do(text, place, advice):
    with pytest.raises(InputError, match=advice) as caught:
        check(text, SQUARE)
    assert caught.value.text[slice(*caught.value.span)] == place


def test_code_is_never_run(tmp_path):
    target = tmp_path / "touched"
    code = f"__import__('pathlib').Path('{target}').touch()"
    for arguments in ([f"{code} = A"], ["A = A", {"A": code}], ["A = A", {code: "n x n"}]):
        with pytest.raises(InputError):
            check(*arguments)
    with pytest.raises(InputError):
        check("A = A", SQUARE, [f"B = {code}"])
    assert not target.exists()


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("A + " * 600 + "A = A", limits.MAX_LENGTH),
        ("(" * 900 + "A" + ")" * 900 + " = A", limits.MAX_DEPTH),
        ("A" + "'" * 1500 + " = A", limits.MAX_DEPTH),
        ("A^99999999999 = A", limits.MAX_POWER),
        ("1e999999999 = 1", limits.MAX_DIGITS),
        (" + ".join(f"A_{i}" for i in range(70)) + " = 0", limits.MAX_NAMES),
    ],
    ids=["length", "brackets", "transposes", "power", "digits", "names"],
)
def test_a_limit_is_named_when_it_is_passed(text, limit):
    with pytest.raises(InputError, match=str(limit)):
        check(text)


def test_the_courses_letters_keep_their_meaning():
    assert propose_shapes("K = P φ/(λ + φ' P φ)") == {
        "K": "n x 1",
        "P": "n x n symmetric",
        "phi": "n x 1",
        "lambda": "scalar",
    }


def test_other_letters_get_the_most_general_shapes():
    shapes = propose_shapes("inv(I + B D) B = B inv(I + D B)")
    assert shapes == {"B": "n x k", "D": "k x n"}


@pytest.mark.parametrize("identity", ["x y' = y x'", "a b' = b a'", "A B' = B A'"])
def test_a_false_identity_is_not_made_true_by_proposing_scalars(identity):
    assert check(identity).status == "refuted"


def test_a_misplaced_transpose_is_a_misfit_and_not_a_scalar_identity():
    with pytest.raises(InputError, match="does not fit"):
        check("P φ/(1 + φ P φ') = P φ/(1 + φ' P φ)")


def test_letters_that_can_only_be_scalars_are():
    assert propose_shapes("1/(1/P + 1) = P/(1 + P)") == {"P": "scalar"}
