"""The rules of reading: what is one name, what is a product, and what is a question."""

import pickle

import pytest

from rid_core import InputError
from rid_core.symbolic import check, propose_shapes
from rid_core.symbolic.syntax.questions import QuestionError

SQUARE = dict.fromkeys("ABP", "n x n")


@pytest.mark.parametrize(
    "spellings",
    [
        ["P(k-1)", "P[k-1]", "P_{k-1}", "Pₖ₋₁", r"P\left(k - 1\right)", "P_(k−1)", "P_{-1+k}"],
        ["P_{k|k-1}", "P(k|k-1)", r"P_{k\mid k-1}", "P_k|k-1", "Pₖ|ₖ₋₁", r"{\bf P}_{k \vert k-1}"],
        ["P_k^-", "P^-_k", "P_k^{-}", "Pₖ⁻", "P^-(k)", "P_k_minus"],
        ["theta_hat(0)", "θ̂₀", r"\hat{\boldsymbol\theta}_0", r"\widehat{\theta_0}", "hat(theta)_0"],
        ["A", "𝐀", "𝐴", "Ａ", r"\mathbf A", "{{A}}", r"\textcolor{red}{A}", r"\boxed{A}"],
    ],
)
def test_these_are_one_name(spellings):
    assert check(" = ".join(spellings)).status == "proved"


@pytest.mark.parametrize(
    "pair",
    [
        "P(k) = P(k-1)",
        "P(t-1) = P",
        "P_k^- = P_k^+",
        "P_{k|k} = P_{k|k-1}",
        "x_1(t) = x_t(1)",
        "I_F P = P",
    ],
)
def test_these_are_two_names(pair):
    assert check(pair).status == "refuted"


def test_a_name_with_an_index_has_the_shape_of_its_letter():
    verdict = check("P(k-1)' = P_{k-1}", {"P": "n x n symmetric"})
    assert (verdict.status, verdict.shapes) == ("proved", {"P(k-1)": "n x n symmetric"})
    assert len(set(propose_shapes("tr(H_k'*H_k) = tr(H_{k-1}'*H_{k-1})").values())) == 1


def test_a_proposal_keeps_the_spelling_of_an_index():
    assert set(propose_shapes("P_k*x(t) = P_0*x(t-1)")) == {"P_k", "x(t)", "P_0", "x(t-1)"}


@pytest.mark.parametrize(
    ("text", "statuses"),
    [
        ("a(n-1) = a*n - a", ["refuted", "proved"]),
        ("y_k-1 = y_{k-1}", ["proved", "refuted"]),
        ("A/B = inv(B)*A", ["refuted", "proved"]),
        (r"R\phi = inv(R)*phi", ["refuted", "proved"]),
        ("1/2a = a/2", ["refuted", "proved"]),
        ("ATA = A'*A", ["proved", "refuted"]),
        ("Ainv*A = I", ["proved", "refuted"]),
        ("Pk*x = P_k*x", ["refuted", "proved"]),
        ("|A B| = det(A) det(B)", ["proved", None]),
        ("[A B, C] = [A, B, C]", ["proved", None]),
        ("A * B == A @ B", ["proved"]),
        ("A**2 == A @ A", ["proved"]),
        ("A^H = A'", ["proved"]),
        ("2A = A + A (3)", ["proved", "refuted"]),
        (r"{\color{red} A + B} C = AC + BC", ["proved", None]),
        (r"{\bf AB}^T = B^T A^T", ["proved", "refuted"]),
        (r"\frac{\partial}{\partial a}(a^2) a = 2a^2", ["proved", "refuted"]),
        ("(AB)ᵗ = B'A'", ["proved", "refuted"]),
        ("(a + c)2 = (c + a)^2", ["proved", "refuted"]),
        ("A−1A = I", ["proved", "refuted"]),
        ("(2) A = A", ["proved", "refuted"]),
    ],
)
def test_two_readings_get_a_question_and_each_answer_a_verdict(text, statuses):
    with pytest.raises(QuestionError) as caught:
        check(text)
    error = pickle.loads(pickle.dumps(caught.value))
    assert len(error.readings) == len(statuses)
    for reading, status in zip(error.readings, statuses, strict=True):
        assert reading.typed.strip() in str(error)
        if status:
            assert check(error.answered(reading)).status == status


@pytest.mark.parametrize(
    "identity",
    [
        "t(t - 1) = t^2 - t",
        "m(n) - m(n-1) = n*(m(n) - m(n-1))/n",
        "AB(C + D) = ABC + ABD",
        "A(BC) = (AB)C",
        "[I - K H] P = P - K H P",
        r"[\Phi^T \Phi]^{-1} \Phi^T \Phi = I",
        "[A -B] = [A, -B]",
        "[A - B] = A - B",
        "[A B\n C D] = [A, B; C, D]",
        r"\left[\begin{array}{c|c} A & B \\ \hline C & D \end{array}\right] = [A B; C D]",
        r"\begin{align} (AB)^T &= B^T A^T \label{eq:a_1} \\ &= (B^T)(A^T) \end{align}",
        r"{1 \over 1 + a} = \frac1{a + 1} \qquad (3.2)",
        r"R\phi = R φ",
        "2*A\\b = inv(A)*b/2",
        "A \\ b = inv(A)*b",
        "INV(A)*A = eye(n)  # why not",
        "phi @ P @ phi == np.dot(P @ phi, phi)",
        "np.outer(K, phi @ P) == np.outer(K, phi) @ P",
        "np.allclose(np.vstack([A, B]).T, np.hstack((A.T, B.T)))",
        "lambda_ * P == P.transpose().T * lam",
        "2.*A = A./0.5",
        r"A {\color{red} + B} \underbrace{- C + C}_{=0} = A{+}B",
        r"\frac{d}{dx} x^2 = 2x",
        r"\nabla_xx^Tx = 2x",
        "np.allclose(A @ (B + C), A @ B + A @ C, atol=1e-9)",
        "A %*% B = A B",
        "∑_(k=1)^N▒x_k = sum(x[k], (k, 1, N))",
        "⟨x, A z⟩ = x'*A*z",
        r"\sigma^2_i = σᵢ²",
    ],
)
def test_text_with_one_reading_gets_it(identity):
    assert check(identity).status == "proved"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("f(x + z) = f(z + x)", "looks like a function"),
        ("foo(A + B) = foo(B + A)", "not a function"),
        ("SVD(A + B) = SVD(B + A)", "not part of the notation|not a function"),
        ("P(i,j) = P(j,i)", "cannot pick entries"),
        ("dV/dtheta = V/theta", "grad"),
        ("A = B where B = A", "prose"),
        (r"A = A \quad B = B", "second formula"),
        ("A = A\nB = B", "second formula"),
        (r"\mathbf{1}^T x = x", "column of ones"),
        (r"\alpha \vx = x", "macro"),
        (r"\mathbb{E}xy = x\mathbb{E}y", "square brackets"),
        (r"\mathcal{I} P = P", "in any font"),
        (r"\sum_{t=1}^T \gamma^t = \gamma^T", "call this limit N"),
        ("grad(lambda^t, t) = 0", "whole number"),
        ("grad(x'*x, x_1) = 0", "how x depends on x_1"),
        ("A^+ A = I", "pseudo-inverse"),
        ("P -= K @ H @ P", "new value"),
        ("norm(A)^2 = tr(A'*A)", "several norms"),
        ("x @ x * x @ x.T == x @ x.T", "flat array"),
    ],
)
def test_what_cannot_be_checked_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        check(text)


@pytest.mark.parametrize("character", '≤≠≈±⊗√!?:<>|%)]}∞"')
def test_no_message_advises_removing_a_character(character):
    with pytest.raises(InputError) as caught:
        check(f"A = 2{character}B", SQUARE)
    assert "remove" not in str(caught.value).lower()


def test_an_identity_with_a_size_has_only_that_size():
    assert check("I_n*A = A*eye(k)", {"A": "n x k"}).status == "proved"
    assert check("eye(2) = [1 0; 0 1]").status == "proved"
    with pytest.raises(InputError, match="does not fit"):
        check("I_k*A = A", {"A": "n x k"})
