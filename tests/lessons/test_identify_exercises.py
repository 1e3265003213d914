"""Unknown plants: every draw can be solved from its record, and wrong models fail."""

import io
import warnings
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import least_squares
from scipy.signal import lfilter

import rid_core as rid
from lessons.kit.exercises import read_exercises
from lessons.kit.exercises.identify import Identify
from lessons.kit.exercises.identify.plant import Plant
from lessons.kit.exercises.identify.typed_model import read_model
from lessons.kit.lab.controls import read_settings
from lessons.tools.your_data import orders, panels
from lessons.tools.your_data.workbench import Workbench
from pages.answers import answer
from pages.answers.exercises import forms
from tests.lessons.test_every_exercise import every
from tests.lessons.wrong_identify import wrong_responses

DRAWS = [*range(10), 123_456_789, 10**9 - 1]
STRUCTURES = {"white": ["arx"], "coloured": ["armax"], "measurement": ["iv", "oe"]}


def made(**keys):
    entry = {"id": "mine", "kind": "identify", "title": "A plant", "task": "Find it."} | keys
    return read_exercises({"exercise": [entry]}, None)["mine"]


def marked(exercise, draw, model):
    return exercise.mark({"draw": draw, **model.boxes})


def output_error_fit(exercise, draw, na, nb, delay):
    """From the downloaded file alone, with SciPy. The start is a least-squares fit."""
    _, u, y = np.loadtxt(io.StringIO(exercise.problem(draw).csv), delimiter=",", skiprows=1).T
    rows = rid.arx(y=y, u=u, na=na, nb=nb, nk=delay)
    theta = np.linalg.lstsq(rows.phi, rows.y)[0]

    def errors(theta):
        output = lfilter(np.r_[np.zeros(delay), theta[na:]], np.r_[1, theta[:na]], u)
        return np.nan_to_num(y - output).clip(-1e6, 1e6)

    if exercise.family.noise != "white":
        theta = least_squares(errors, theta, method="lm", max_nfev=100).x
    return Plant(tuple(theta[:na]), tuple(theta[na:]), delay)


@every(Identify)
def test_an_independent_estimate_passes_only_with_the_right_structure(exercise):
    for draw in DRAWS:
        na, nb, delay = exercise.problem(draw).plant.orders
        found = output_error_fit(exercise, draw, na, nb, delay)
        assert marked(exercise, draw, found.rounded(3)).right
        rivals = [
            (na - 1, nb, delay),
            (na, nb - 1, delay),
            (na, nb, delay - 1),
            (na, nb, delay + 1),
        ]
        for rival in (each for each in rivals if each[1]):
            mark = marked(exercise, draw, output_error_fit(exercise, draw, *rival))
            assert not mark.right
            assert mark.is_try


@every(Identify)
def test_the_true_plant_passes_and_the_usual_mistakes_are_named(exercise):
    causes = ["too long", "too short", "signs in $A$", "gain is too large", "$n_a$", "biased"]
    for draw in DRAWS:
        assert exercise.mark(exercise.right_response(draw)).right
        for response, cause in zip(wrong_responses(exercise, draw), causes, strict=False):
            mark = exercise.mark(response)
            assert not mark.right
            assert cause in mark.message


@every(Identify)
@pytest.mark.filterwarnings("ignore::rid_core.AccuracyWarning")
def test_what_your_own_data_prints_passes(exercise):
    for draw in DRAWS[:4]:
        problem = exercise.problem(draw)
        bench = Workbench(rid.read_table(problem.csv.encode()), "plant.csv", {})
        na, nb, delay = problem.plant.orders
        for structure in STRUCTURES[exercise.family.noise]:
            address = {"structure": structure, "na": na, "nf": na, "nb": nb, "nk": delay}
            analysis = bench.analysis(read_settings(bench.controls, address)[0])
            typeset, plain = panels.equation_note(analysis).lines
            for text in (typeset, plain):
                assert exercise.mark({"draw": draw, "equation": text}).right
        if exercise.family.noise == "white":
            suggested = orders.suggestion(orders.candidates(analysis.signals, "arx"))
            assert suggested.settings == {"na": na, "nb": nb, "nk": delay}


@pytest.mark.parametrize("noise", STRUCTURES)
def test_the_record_obeys_the_equation_in_the_worked_answer(noise):
    problem = made(noise=noise).problem(3)
    plant, record = problem.plant, problem.record
    b = np.r_[np.zeros(plant.delay), plant.b]
    v = lfilter([1, *plant.a], 1, record.y) - lfilter(b, 1, record.u)
    e = lfilter([1], [1, *problem.c], v)
    assert e.std() == pytest.approx(problem.deviation, rel=0.1)
    assert abs(np.corrcoef(e[1:], e[:-1])[0, 1]) < 0.1


def test_a_saved_draw_keeps_its_plant():
    found = [made(noise=noise).problem(7).plant for noise in STRUCTURES]
    assert found == [
        Plant((-0.69,), (0.56,), 4),
        Plant((-0.63,), (2.19, 1.06), 1),
        Plant((-0.91, 0.58), (1.59,), 1),
    ]


def test_spare_terms_pass_but_a_much_larger_model_does_not():
    exercise = made(delay=3)
    na, nb, delay = exercise.problem(1).plant.orders
    for spare in [(na + 1, nb + 1, delay), (na + 2, nb + 2, delay), (na, nb + 1, delay - 1)]:
        assert marked(exercise, 1, output_error_fit(exercise, 1, *spare)).right
    for large in [(na + 3, nb + 3, delay), (0, 40, delay)]:
        mark = marked(exercise, 1, output_error_fit(exercise, 1, *large))
        assert not mark.right
    assert marked(exercise, 1, output_error_fit(exercise, 1, na + 3, nb, delay)).nearly


def test_an_unstable_pole_fails_even_if_a_zero_hides_it():
    exercise = made(na=1, nb=1)
    plant = exercise.problem(0).plant
    a, b = (np.convolve(part, [1, -1.0001]) for part in ([1, *plant.a], plant.b))
    assert "unstable" in marked(exercise, 0, Plant(tuple(a[1:]), tuple(b), plant.delay)).message


@pytest.mark.parametrize(
    "boxes",
    [
        ("1, -1.5, 0.7", "2, 0.5", "3"),
        ("-1.5 0.7", "2 .5", "nk = 3"),
        ("[1.0000   -1.5000    0.7000]", "[0 0 0 2.0000 0.5000]", ""),
        ("A = [1 -1.5 0.7];", "B = [0 0 0 2 0.5];", "3"),
        ("array([ 1. , -1.5,  0.7])", "np.array([2.e+00, 5.e-01])", "3 samples"),
        ("[np.float64(-1.5), np.float64(0.7)]", "(2; 0.5)^T", "3"),
        ("1; −1,5; 0,7", "2,0 0,5", "3"),
        ("1, -1,5, 0,7", "2, 5×10⁻¹", "3"),
        ("1,-1.5,0.7", "0,0,0,2,0.5", "0"),
        ("a1 = -1.5, a2 = 0.7", "b₁=2 b₂=0.5", "n_k=3"),
        ("1 - 1.5q^-1 + 0.7q^-2", "2 + 0.5q^-1", "3"),
        ("A(z) = 1 - 1.5 z^-1 + 0.7 z^-2", "B(z) = 2 z^-3 + 0.5 z^-4", "3"),
        ("F(q⁻¹) = 1 − 1,5q⁻¹ + 0,7q⁻²", "q^{-3}(2 + 0.5q^{-1})", ""),
        ("1 − 1.5q−1 + 0.7q−2", "2*z**-3 + 0.5*z**(-4)", ""),
        ("z^4 - 1.5z^3 + 0.7z^2", "2z + 0.5", ""),
        ("y(t) = 1.5y(t-1) - 0.7y(t-2) + 2u(t-3) + 0.5u(t-4)", "", ""),
        "y(t) − 1.5 y(t − 1) + 0.7 y(t − 2) = 2 u(t − 3) + 0.5 u(t − 4) + e(t) − 0.8e(t−1).",
        "y[k+1] = 1,5*y[k] - 0,7*y[k-1] + 2*u[k-2] + 0,5*u[k-3]",
        r"\hat y_t = 1.5\,y_{t-1} - 0.7\,y_{t-2} + 2u_{t-3} + 5{\cdot}10^{-1}u_{t-4}",
        "ŷ(n) = -(-1.5)y(n-1) + -0.7y(n-2) + 2u(n-3) + 1/2 u(n-4)",
        "2y(t) - 3y(t-1) + 1.4y(t-2) = 4u(t-3) + u(t-4)",
        "(1 - 1.5q^-1 + 0.7q^-2) y(t) = (2 + 0.5q^-1) u(t-3) + (1 - 0.8q^-1) e(t)",
        r"y = \dfrac{2q^{-3} + 0.5q^{-4}}{1 - 1.5q^{-1} + 0.7q^{-2}}\,u + \frac{1}{1 - .9q^{-1}}e",
        "G(z) = z^-2 (2z + 0.5)/(z^2 - 1.5z + 0.7)",
        "To copy: A = [1, -1.5, 0.7], B = [2, 0.5], delay = 3",
        "A(z)y(t) = B(z)u(t) + e(t)\nA(z) = 1 - 1.5 z^-1 + 0.7 z^-2\nB(z) = 2 z^-3 + 0.5 z^-4",
        "na = 2, nb = 2, nk = 3, a1 = -1.5, a2 = 0.7, b1 = 2, b2 = 0.5, c1 = -0.8",
    ],
)
def test_one_model_is_read_from_many_notations(boxes):
    names = ["a", "b", "delay"]
    response = (
        {"equation": boxes} if isinstance(boxes, str) else dict(zip(names, boxes, strict=True))
    )
    assert read_model(response).rounded(9) == Plant((-1.5, 0.7), (2, 0.5), 3)


@pytest.mark.parametrize(
    ("response", "said"),
    [
        ({"a": "1 -0.8", "b": "2"}, "Give the delay"),
        ({"a": "1 -0.8", "b": "0 2", "delay": "3"}, "two ways"),
        ({"a": "1 -0.8", "b": "-0.00 2", "delay": "1"}, "two ways"),
        ({"a": "1 -0.8", "b": "2q^-1", "delay": "2"}, "two ways"),
        ({"a": "1,-0,8", "b": "2", "delay": "1"}, "decimal comma"),
        ({"a": "1 -0.8", "b": "1,5", "delay": "1"}, "decimal comma"),
        ({"a": "a2 = 0.7, a1 = -1.5", "b": "2", "delay": "1"}, "in order"),
        ({"a": "-0.8q^-1", "b": "2", "delay": "1"}, "starts with 1"),
        ({"a": "z - 0.8", "b": "2 1", "delay": "1"}, "polynomial too"),
        ({"a": "B = 2", "b": "A = 1 -0.8", "delay": "1"}, "only that polynomial"),
        ({"a": "1 -0.8", "b": "0", "delay": "1"}, "zero"),
        ({"a": "1 -0.8", "b": "1e999", "delay": "1"}, "too large"),
        ({"a": "1 -0.8", "b": "2", "delay": "1.5"}, "whole number"),
        ({"a": "1 -0.8", "b": "2", "equation": "y(t) = u(t-1)"}, "once"),
        ({"equation": "y(t) = 0.8y(t-1) + u(t-1)", "delay": "2"}, "has the delay 1"),
        ({"equation": "y(t) = 0.8y(t-1) u(t-1)"}, "multiplied"),
        ({"equation": "y(t) = 0.8y(t-1) + u(t+1)"}, "future"),
        ({"equation": "y(t) = 0.8y(t-1) + u(t-1) + 0.1"}, "offset"),
        ({"equation": "y(t) = -a1 y(t-1) + b1 u(t-1)"}, "and a number"),
        ({"equation": "y(t) = u(t-99999999)"}, "at most"),
        ({"equation": "(" * 500}, "brackets"),
    ],
)
def test_a_doubtful_model_gets_a_question_and_no_verdict(response, said):
    with pytest.raises(rid.InputError, match=said):
        made().mark(response)


@pytest.mark.parametrize(
    "response",
    [None, -1, 99, 1.5, True, "", [], " ", {}, {"a": 1}, {"equation": "y = u", "draw": "1"}],
)
def test_a_senseless_response_is_refused(response):
    with pytest.raises(rid.InputError):
        made().mark(response)


COEFFICIENTS = st.lists(st.integers(-999, 999).filter(bool).map(lambda n: n / 250), max_size=4)
PIECES = st.sampled_from([*"yuqze()+-*/^=,;. 019AB", "(t-1)", "^-1", "1e300", "1e-300", r"\frac"])


@settings(derandomize=True, max_examples=60, deadline=None)
@given(COEFFICIENTS, COEFFICIENTS.filter(len), st.integers(0, 9))
def test_a_model_is_read_back_from_its_preview_and_from_its_boxes(a, b, delay):
    model = Plant(tuple(a), tuple(b), delay)
    assert read_model({"equation": model.equation}) == read_model(model.boxes) == model


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(PIECES, max_size=10).map("".join))
def test_any_text_gets_a_mark_or_a_message(text):
    for response in ({"equation": f"y = u(t-1) {text}"}, {"a": text, "b": text, "delay": "1"}):
        with suppress(rid.InputError), warnings.catch_warnings(action="error"):
            assert not made().mark(response).right


@pytest.mark.parametrize(
    "keys",
    [
        {"noise": "pink"},
        {"na": 0},
        {"nb": [2, 1]},
        {"delay": "2"},
        {"samples": 10},
        {"nk": 1},
        {"na": 3, "noise": "coloured"},
    ],
)
def test_a_faulty_entry_is_named(keys):
    with pytest.raises(ValueError, match="mine"):
        made(**keys)


def test_the_record_and_the_worked_answer_belong_to_their_draw():
    exercise, name = forms.find("coloured-noise", "identify"), "coloured-noise/identify/5"
    table = rid.read_table(answer({"ask": "plant-record", "record": name})["content"])
    assert np.allclose(table["y"], exercise.problem(5).record.y)
    true = exercise.problem(5).plant.equation
    assert true in answer({"ask": "plant-solution", "record": name})["html"]
    assert true in forms.form("coloured-noise", "identify", 1, 5, "practice")
    assert true not in forms.form("coloured-noise", "identify", 1, 5, "exam")


@pytest.mark.parametrize(
    "name", [None, "", "rls/after/1", "no/identify/1", "coloured-noise/identify/-1"]
)
def test_a_record_that_does_not_exist_is_refused(name):
    assert answer({"ask": "plant-record", "record": name}).keys() == {"problem"}


def test_a_slip_of_copying_is_named():
    exercise = made(na=2, nb=2)
    plant = exercise.problem(0).plant
    (a1, a2), (b1, b2) = plant.a, plant.b
    for a, b, said in [
        ((a2, a1), (b1, b2), "of $A$ are in reverse order"),
        ((a1, a2), (b1, -b2), "of $B$ has the wrong sign"),
        ((a1, a2), (b1, b2, -0.8), "of $B$ does not belong"),
    ]:
        assert said in marked(exercise, 0, Plant(a, b, plant.delay)).message


def test_a_model_may_be_given_twice_only_if_both_agree():
    boxes = {"a": "1, -0.8", "b": "2", "delay": "3"}
    for name in ("y", "x", "w", "y_m"):
        twice = boxes | {"equation": f"{name}(t) = 0.8{name}(t-1) + 2u(t-3)"}
        assert read_model(twice) == Plant((-0.8,), (2,), 3)
    with pytest.raises(rid.InputError, match="once"):
        read_model(boxes | {"equation": "y(t) = -0.8y(t-1) + 2u(t-3)"})
