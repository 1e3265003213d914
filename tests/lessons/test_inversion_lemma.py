import subprocess
import sys

import numpy as np
import pytest
from numpy.linalg import inv
from numpy.testing import assert_allclose

from lessons.inversion_lemma.algebra import cost_afresh, cost_by_lemma
from lessons.inversion_lemma.entries import FORMULAS, SIZES


@pytest.mark.parametrize(("n", "k"), [(2, 1), (5, 2), (3, 4)])
def test_the_displayed_lemma_is_numpys_inverse_and_the_labs(lesson, n, k):
    update = lesson.lab.view(n=n, k=k).facts["update"]
    A, B, C, D = update.A, update.B, update.C, update.D
    shown = lesson.step("lemma").evaluate({"A": A, "B": B, "C": C, "D": D})
    assert_allclose(shown, inv(A + B @ C @ D), atol=1e-13)
    assert_allclose(shown, update.by_lemma, atol=1e-13)


@pytest.mark.parametrize(
    ("step", "case", "sign"), [("plus", "weak", 1), ("minus", "denominator", -1)]
)
def test_sherman_morrison_is_numpys_inverse_and_the_labs(lesson, step, case, sign):
    update = lesson.lab.view(n=4, case=case, delta=0.3).facts["update"]
    A, u, v = update.A, update.B, update.D.T
    shown = lesson.step(step).evaluate({"A": A, "u": u, "v": v})
    assert_allclose(shown, inv(A + sign * u @ v.T), atol=1e-13)
    assert_allclose(shown, update.by_lemma, atol=1e-13)


def test_the_snippet_reproduces_the_lab(lesson, snippet):
    assert_allclose(snippet["new"], lesson.lab.view().facts["update"].by_lemma, atol=1e-14)


def test_the_costs_count_the_products_that_are_made():
    def product(left, right):
        return left.size * right.shape[1]

    n, k = 7, 3
    A, B, C, D = map(np.ones, [(n, n), (n, k), (k, k), (k, n)])
    assert cost_afresh(n, k) == product(B, C) + product(B @ C, D) + n**3
    pairs = [(A, B), (D, A), (D, A @ B), (A @ B, C), (A @ B @ C, D @ A)]
    assert cost_by_lemma(n, k) == sum(product(*pair) for pair in pairs) + 2 * k**3


def test_a_thick_change_is_correct_but_dear(preset):
    assert preset("thick")["gap"] < 1e-12
    assert preset("thick")["share"] > 2
    assert [k for k in range(1, 13) if preset("thick", k=k)["share"] < 1] == [1, 2, 3, 4]


def test_a_small_denominator_troubles_both_sides(preset):
    facts = preset("denominator")
    update = facts["update"]
    assert_allclose(1 - update.D @ np.linalg.solve(update.A, update.B), 1e-8, rtol=1e-6)
    assert 1e6 < facts["new"] < 1e8
    assert_allclose(np.abs(update.by_lemma).max(), facts["new"], rtol=1e-4)
    assert min(facts["afresh"], facts["lemma"]) > 1e6 * np.finfo(float).eps
    assert_allclose(preset("denominator", delta=1e-9)["new"], 10 * facts["new"], rtol=1e-4)


def test_a_nearly_singular_start_troubles_only_the_lemma(preset):
    facts = preset("weak")
    assert facts["afresh"] < 3e-15
    assert facts["lemma"] > 1e9 * facts["afresh"]
    assert facts["old"] > 1e10
    assert facts["new"] < 1.5


def test_sympy_checks_the_displayed_lemma(lesson):
    assert FORMULAS["lemma"] == lesson.step("lemma").formula


@pytest.mark.parametrize("sizes", SIZES)
def test_sympy_leaves_zero_for_the_lemma_and_no_zero_for_the_wrong_sign(preset, sizes):
    assert preset("wrong-sign", check="lemma", sizes=sizes)["difference"].is_zero_matrix
    assert all(entry != 0 for entry in preset("wrong-sign", sizes=sizes)["difference"])


def test_the_first_picture_does_not_import_sympy(lesson):
    code = (
        "import sys; from lessons.inversion_lemma.lab import LAB; LAB.view(); "
        "sys.exit('sympy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=lesson.folder.parents[1], check=True)


def test_eight_thin_changes_cost_less_than_one_thick_one(lesson):
    thin, thick = (lesson.lab.view(n=16, k=k).facts["cost"] for k in (1, 8))
    assert (thin, 8 * thin, thick) == (802, 6416, 9216)


def test_each_factor_of_ten_in_the_old_inverse_costs_a_digit(lesson, preset):
    for delta in (1e-4, 1e-6, 1e-8, 1e-10):
        facts = preset("weak", delta=delta)
        assert 0.1 < facts["old"] * delta < 1
        assert 0.2e-16 < facts["lemma"] * delta < 5e-16
    assert all(lesson.exercises["digits"].mark({"delta": delta}).right for delta in (1e-7, 1e-6))
