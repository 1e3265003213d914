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


def test_an_align_environment_is_one_step_a_row():
    text = r"""\begin{align*}  % from the notes
      (A + B)^2 &= (A + B)
                   (A + B) \label{a} \\
                &= A^2 + AB \\
                &\quad + BA + B^2 \\[2pt]
                &= A^2 + 2AB + B^2. \nonumber
    \end{align*}"""
    sheet = check_lines(text)
    assert outcomes(sheet) == ["proved", "proved", "refuted"]
    assert [line.number for line in sheet.lines] == [2, 4, 6]


def test_a_matrix_may_run_over_lines_and_a_line_may_hold_two_formulas():
    text = "M' = [A' C'\n      B' D']\n"
    text += "\\begin{pmatrix} A & B \\\\\n C & D \\end{pmatrix} = M; 2*A = A + ...\n A;"
    assert outcomes(check_lines(text, "M = [A B; C D];  % blocks\n% no more")) == ["proved"] * 3


def test_a_letter_means_the_same_on_every_line():
    assert outcomes(check_lines("P(n-1) = P[n-1]")) == ["proved"]
    assert outcomes(check_lines("a(n-1) = a*(n-1)\nn*a = a*n")) == ["error", "proved"]


@pytest.mark.parametrize(
    "start", ["&{}+", r"&\phantom{=} +", r"&\hspace{1cm} +", "+", r"& \;\; - -"]
)
def test_a_row_without_an_equals_sign_goes_on_with_the_one_above(start):
    text = rf"\begin{{align}} (A+B)^2 &= A^2 + B^2 \\ {start} AB + BA \end{{align}}"
    assert outcomes(check_lines(text)) == ["proved"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A*B = A*B\nC*D = chol(C)\n= A*B", ["proved", "error", None]),
        ("(A+B)' = A'+B'\n(AB)' =\nB'A'", ["proved", None, "proved"]),
        ("(A+B)' = A'+B'\n\n(AB)'\n= B'A'", ["proved", None, "proved"]),
        ("1. (A+B)' = A'+B'\n2) (AB)' = B'A'", ["proved", "proved"]),
        ("(A-B)^2 = A^2 + B^2\n- AB - BA", ["refuted", "error"]),
        (
            "(AB)' &= B'A' && \\text{(by rule 3)} \\\\\n\\nonumber &\\overset{(a)}{=} (B')A'",
            ["proved"] * 2,
        ),
        ("A/B = A\nK = P*phi\ninv(Phi'*Phi)*Phi'*Phi = I", ["error", "refuted", "proved"]),
    ],
)
def test_a_line_is_compared_only_with_what_it_follows(text, expected):
    assert outcomes(check_lines(text)) == expected


def test_a_name_under_an_expectation_that_was_not_marked_random_is_a_caveat():
    (line,) = check_lines("cov(A*x + w) = A*cov(x)*A'", "", {"x": "n x 1 random"}).lines
    assert line.verdict.caveats == ("w is taken to be fixed, not random.",)


def test_a_line_after_a_slip_is_compared_with_the_last_true_line():
    sheet = check_lines("(A*B)' = B'*A'\n= A'*B'\n= A'*B' + I\n= (A*B)'\n= A*B")
    assert [line.refuted for line in sheet.lines] == [False, True, True, True, True]
    assert [line.support and line.support.line.number for line in sheet.lines] == [
        *[None] * 3,
        1,
        None,
    ]
    assert sheet.first_wrong.number == 2
    opening_slip = check_lines("(A*B)' = A'*B'\n= B'*A'").lines[1].support
    assert (opening_slip.line.number, opening_slip.side) == (1, "left")


@pytest.mark.parametrize("arrow", [r"\Rightarrow", r"&\implies\quad", r"\iff", "⇒", "=>", "∴"])
@pytest.mark.parametrize("mark", [r"\quad\blacksquare", r"\hfill$\square$", r"\qed", "∎", "QED."])
def test_a_line_may_open_with_an_arrow_and_close_a_proof(arrow, mark):
    sheet = check_lines(f"(A B)^T = B^T A^T\n{arrow} (A B)^T C = B^T A^T C {mark}\n{mark}")
    assert [line.verdict.status for line in sheet.lines] == ["proved", "proved"]


def test_a_line_with_an_arrow_is_checked_with_the_line_above_as_its_assumption():
    sheet = check_lines("A*x = b\n⇒ x = inv(A)*b\n⇒ x = A*b")
    first, follows, wrong = sheet.lines
    assert sheet.is_premise(first) and follows.support.verdict.status == "proved"
    assert wrong.refuted and not wrong.support and not sheet.is_premise(follows)
