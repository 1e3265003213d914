import pytest

from rid_core.symbolic.worksheet import check_lines


def outcomes(sheet):
    return ["error" if line.error else line.verdict and line.verdict.status for line in sheet.lines]


def test_only_the_line_with_the_slip_is_false():
    sheet = check_lines("(A + B)^2\n= (A + B)(A + B)\n\n= A^2 + 2AB + B^2\n= A(A + 2B) + B^2")
    assert outcomes(sheet) == [None, "proved", "refuted", "proved"]
    assert sheet.first_wrong.number == 4


@pytest.mark.parametrize(
    "text",
    [
        "(AB)' = B'A'\n= (B')(A')",
        "(AB)' =\r\nB'A' =\r\n(B')(A')",
        "(AB)^T &= B^T A^T \\\\\n&= (B^T)(A^T).",
    ],
)
def test_a_chain_can_be_broken_into_lines_in_several_ways(text):
    assert outcomes(check_lines(text))[-2:] == ["proved", "proved"]


def test_given_equations_hold_on_every_line():
    text = "inv(inv(P) + φ φ') = P - K φ' P\ninv(inv(P) + φ φ') φ = K"
    assert outcomes(check_lines(text, "K = P φ/(1 + φ' P φ)")) == ["proved"] * 2
    assert outcomes(check_lines(text)) == ["refuted"] * 2


def test_an_error_stays_on_its_line_and_knows_its_place():
    text = "φ' P φ\n  = φ' (P φ\n = φ P φ'\n\nP' = P"
    sheet = check_lines(text)
    assert outcomes(sheet) == [None, "error", "error", "proved"]
    places = [text[line.start :][slice(*line.place)] for line in sheet.lines[1:3]]
    assert places == ["(", "φ P"]


def test_declared_shapes_are_kept_and_unused_ones_dropped():
    sheet = check_lines("A B = B A", declared={"A": "scalar", "Z": "n x n"})
    assert outcomes(sheet) == ["proved"]
    assert sheet.shapes == {"A": "scalar", "B": "n x k"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["A = A\n" * 31], "limit is 30"),
        (["A = A", "B = A" * 2000], "limit is 6000"),
        (["A = A", "B = (A"], "never closed"),
        (["A = A", "", {"A": "tall"}], "The shape of A is 'tall'"),
    ],
)
def test_a_fault_outside_the_lines_stops_them_all(arguments, message):
    sheet = check_lines(*arguments)
    assert message in str(sheet.error)
    assert not sheet.lines
