import pytest

from rid_core.symbolic import check
from rid_core.symbolic.syntax import printing
from rid_core.symbolic.worksheet import check_lines

GAIN = "K = P*phi/(lambda + phi'*P*phi)"
NEW = "inv(lambda*inv(P) + phi*phi')"


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        (f"{NEW} = (P + K*phi'*P)/lambda", "The sign of K*phi'*P is wrong."),
        ("(A*B)' = A'*B'", "A' and B' are in the wrong order."),
        ("(A + B)' = A' + B", "B lacks a transpose."),
        (f"{NEW} = (P - K*phi*P)/lambda", "phi lacks a transpose."),
        ("inv(A*B) = inv(B)*A", "A lacks an inverse."),
        (f"{NEW} = P - K*phi'*P", "P - K*phi'*P should be divided by lambda."),
        (f"{NEW}*phi = P*phi/(1 + phi'*P*phi)", "This 1 should be lambda."),
        (
            "K = P*phi/lambda + phi'*P*phi",
            "The denominator that starts with lambda needs brackets.",
        ),
        ("A*inv(I + B*A) = inv(1 + A*B)*A", "This 1 should be the identity I."),
    ],
)
def test_the_one_change_that_mends_a_line_is_found(line, advice):
    sheet = check_lines(line, GAIN)
    diagnosis = sheet.lines[0].diagnosis
    assert diagnosis.advice == advice
    assert check(printing.equation(diagnosis.mended), sheet.shapes, [GAIN]).status == "proved"


def test_a_line_with_two_slips_gets_none():
    (line,) = check_lines("inv(A*B) = -A*B + B").lines
    assert (line.verdict.status, line.diagnosis) == ("refuted", None)


def test_the_line_above_is_not_blamed():
    last = check_lines("A - B\n= A + B").lines[-1]
    assert last.text[slice(*last.place)] == "B"
