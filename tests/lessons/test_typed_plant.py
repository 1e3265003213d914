"""A plant that the user types: how it is read, when it is refused, and what the labs make of it."""

import json
from urllib.parse import parse_qsl

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import cont2discrete

import rid_core as rid
from lessons import course
from lessons.kit import Figure, Settings, Text
from lessons.kit.lab.controls import read_settings
from lessons.kit.lab.plant import PLANT_CONTROLS, PlantError, own_plant
from lessons.kit.lab.plant.continuous import formula_text, read_sample_time, read_transfer
from lessons.tools.workshop.lab import race
from lessons.tools.your_data.sending import links
from pages.answers.lesson.notebook import notebook

LABS = ("dynamic-models", "compare", "workshop")


def in_s(g, dt="1"):
    return {"system": "own-g", "plant_g": g, "plant_dt": dt}


def in_q(a, b="1", delay=""):
    return {"system": "own-ab", "plant_a": a, "plant_b": b, "plant_delay": delay}


def plant_of(typed):
    return own_plant(Settings(**{c.name: c.default for c in PLANT_CONTROLS} | typed))


def refusal_of(typed):
    with pytest.raises(PlantError) as caught:
        plant_of(typed)
    return caught.value


TRANSFERS = {
    ((2,), (5, 1), 0): [
        *("2/(5s+1)", "G(s) = 2 / (1 + 5*S);", "Y(s)/U(s) = 2/[5 s + 1]", "0,4/(s+0,2)"),
        *("[2],[5,1]", "tf(2,[5,1])", "num = [2]; den = [5 1];", "[2]/[5 1]", "2(5s+1)^-1"),
        *(r"$G_p(s)=\dfrac{2}{5\,s+1}$", "2/(5e0s+1)", "(0.4/s)/(1+0.2/s)", "tf([0,4],[1 0,2])"),
        *("s = tf('s'); G = 2/(5*s+1)", "2e-3/(5e-3s+1e-3)", "2×10⁻³/(0.005s+.001)"),
    ],
    ((1,), (1, 2, 1), 0): [
        *("1/(s^2+2s+1)", "1/(s**2+2*s+1)", "1/(s²+2s+1)", "1/(s+1)²", "[1],[1 2 1]"),
        *("tf([1],[1 2 1])", "sys = control.tf([1], [1, 2, 1])", "tf([1],[1,2,1])"),
        *(r"\frac{1}{\left(s+1\right)^{2}}", "1/(s+1)/(s+1)", r"\frac{1}{s+1}\cdot\frac{1}{s+1}"),
    ],
    ((2,), (5, 6, 1), 3): [
        *("G(s) = 2 e^(-3s)/((5s+1)(s+1))", "2e^{-3s}/(5s^2+6s+1)", "2e^-3s/(5s^2+6s+1)"),
        *("2*exp(−3*s)/(5s²+6s+1)", "2e⁻³ˢ/(5s²+6s+1)", "2/(5s^2+6s+1) e^(-s*3)"),
        *("tf(2,[5 6 1],'InputDelay',3)", "tf([2],[5 6 1])*exp(-3*s)", "2 e−3s/(5s^2+6s+1)"),
        r"\frac{2\,\mathrm{e}^{-3s}}{(5s+1)(s+1)}",
    ],
    ((-1, 1), (1, 3, 2), 0.5): [
        "(1-s)exp(-0.5*s)/((s+1)(s+2))",
        "(2/(s+1) - 3/(s+2))e^(-s/2)",
        "(1-s)exp(-5e-1s)/(s^2+3s+2)",
    ],
}


def test_the_ways_to_write_a_transfer_function():
    for (num, den, delay), texts in TRANSFERS.items():
        for text in texts:
            g = read_transfer(text)
            found = np.r_[np.r_[g.num, g.den] / g.den[0], g.delay]
            assert_allclose(found, np.r_[np.r_[num, den] / den[0], delay], err_msg=text)


def test_the_ways_to_write_a_sample_time():
    for text in ("0.02", "0,02", "20 ms", "20ms", "1/50", "Ts = 0.02 s", "2e-2", "50 Hz"):
        assert read_sample_time(text) == pytest.approx(0.02), text


def test_the_ways_to_write_a_and_b():
    for typed in [
        in_q("1 -1.5 0.7", "1 0.5", "2"),
        in_q("[1, -1.5, 0.7]", "[0, 0, 1, 0.5]"),
        in_q("1,-1.5,0.7", "0 0 1 .5", "2"),
        in_q("1 −1,5 0,7", "1; 0,5", "2 samples"),
        in_q("A = np.array([1., -1.5, 0.7])", "B = 1, 1/2", "nk = 2"),
        in_q("1 - 1.5q^-1 + 0.7q^-2", "q^-2 + 0.5 q^-3"),
        in_q("A(z^-1) = 1 − 1,5z⁻¹ + 0,7z⁻²", "z^{-2}(1 + 0.5z^{-1})"),
        in_q("2 - 3*q**-1 + 1.4*q**(-2)", "2 + q^-1", "2"),
        in_q("z^3 - 1.5z^2 + 0.7z", "z + 0.5"),
        in_q("To copy: A = [1, -1.5, 0.7], B = [1, 0.5], delay = 2", "7", "5"),
        in_q("1", "A = [1, -1.5, 0.7], B = [1, 0.5], delay = 2"),
    ]:
        plant = plant_of(typed)
        assert (plant.a, plant.b, plant.nk) == ((-1.5, 0.7), (1, 0.5), 2), typed


def test_a_missing_delay_and_an_unused_field_are_pointed_out():
    plant = plant_of(in_q("1 -0,5", "0,5"))
    assert (plant.b, plant.nk) == ((0.5,), 1)
    assert "no delay" in plant.remarks[0]
    assert "$B = 0.5q^{-1},$" in plant.read
    assert "B is not used" in plant_of(in_q("A = [1], B = [2], delay = 0", "7")).remarks[0]


def test_two_readings_are_offered_and_each_offer_settles_the_question():
    for typed, count in [
        (in_s("1/5s+1"), 3),
        (in_s("2/(5s+1)(s+1) e^(-s)"), 2),
        (in_s("1/s^2+2s+1"), 2),
        (in_s("2e-3s/(5s+1)"), 2),
        (in_q("-1.5 0.7"), 2),
        (in_q("0.5"), 2),
        (in_q("-0.5q^-1"), 1),
        (in_q("1 -0.5", "0 1", "3"), 3),
        (in_q("A = [-0.5], B = [2], delay = 3"), 2),
    ]:
        offers, readings = refusal_of(typed).offers, set()
        assert len(offers) == count, typed
        for offer in offers.values():
            try:
                readings.add(plant_of(typed | offer).read)
            except PlantError as error:
                readings.add(error.read)
        assert len(readings - {""}) == count, typed
    first = next(iter(refusal_of(in_s("1/5s+1")).offers))
    assert read_transfer(first).den == (5, 1)


def test_a_plant_that_the_labs_cannot_use_gets_its_cause():
    for cause, cases in {
        "improper": [in_s("s^2/(s+1)"), in_s("s"), in_q("1 -0.5", "q + 1")],
        "unstable": [in_s("1/(s-1)"), in_s("1/(s^2-s+1)"), in_q("1 -1.1"), in_q("1 -3 2")],
        "integrator": [in_s("1/(s(s+1))"), in_s("1/s"), in_q("1 -1.7 0.7"), in_q("1 -2 1")],
        "no damping": [in_s("1/(s^2+4)"), in_q("1 0 1"), in_q("1 1")],
        "gain is zero": [in_s("0/(s+1)"), in_q("1 -0.5", "0 0")],
        "negative": [in_s("e^(2s)/(s+1)")],
        "order is too high": [in_s("1/(s+1)^7"), in_q("1", "1 " * 17)],
        "too long": [in_s("e^(-40s)/(9s+1)"), in_s("1/(s+1)", "50"), in_q("1", "1", "31")],
        "too short": [in_s("1/(s+1)", "0.001"), in_s("1/(20s+1)^6")],
        "too slow": [in_q("1 -0.999")],
        "sample time": [
            in_s("1/(s+1)", dt) for dt in ("", "0", "-1", "fast", "1e99", "1/0", "1e99/1e-300")
        ],
        "comma": [in_q("1,5"), in_q("1,-0,8"), in_q("1 -1.5 0,7"), in_s("[2,5],[5 1]")],
        "two ways": [in_s("1,000/(s+1)")],
        "sign is missing": [in_s("1/(s2+s+1)")],
        "power or a difference": [in_q("1 - 0.8z-1")],
        "cannot be read": [in_s("K/(τs+1)"), in_s("__import__('os')"), in_s("tf(1,[1 -.5],0.1)")],
        "cannot have the letter": [in_s("1/(z-0.5)"), in_q("5s+1")],
        "whole number": [in_q("1", "1", "1.5"), in_s("1/(s^0.5+1)")],
        "too large": [in_s("1e30/(s+1)"), in_q("1", "1e-30")],
        "bracket": [in_s("1/(s+1"), in_s("(" * 300)],
        "text is too long": [in_s("1" + "+1" * 199 + "0")],
    }.items():
        for typed in cases:
            assert cause in refusal_of(typed).cause, typed


def test_an_offered_sample_time_suits_the_plant():
    for typed in (in_s("1/(s+1)", "1e-4"), in_s("1/(s+1)", "99"), in_s("e^(-90s)/(30s+1)")):
        (offer,) = refusal_of(typed).offers.values()
        assert not plant_of(typed | offer).remarks
    assert "false frequency" in plant_of(in_s("1/(s^2+0.2s+16)")).remarks[0]
    assert "gain is zero" in plant_of(in_s("s/(3s+1)")).remarks[0]
    assert "common factor" in plant_of(in_s("(2s+1)/((2s+1)(3s+1))")).remarks[0]


@settings(max_examples=30)
@given(
    st.lists(st.floats(0.5, 15), min_size=1, max_size=3),
    st.lists(st.floats(-5, -0.1) | st.floats(0.1, 5), min_size=1, max_size=2),
    st.integers(0, 20),
    st.sampled_from([1e-3, 1.0, 60.0]),
)
def test_the_sampled_plant_is_scipys(lags, numerator, wait, dt):
    den = np.poly(-1 / np.array(lags))
    num, own = (part * dt ** np.arange(len(part))[::-1] for part in (np.array(numerator), den))
    plant = plant_of(in_s(formula_text(num, own, wait * dt, 17), str(dt)))
    (b,), a, _ = cont2discrete((numerator, den), 1.0, "zoh")
    assert_allclose(plant.a, a[1:], atol=1e-9)
    assert_allclose(np.r_[np.zeros(plant.nk - wait), plant.b], b, atol=1e-9)


PIECES = [
    *"sqze0129.,;+-*/^()[]{}= ²$\\",
    "exp",
    "e^",
    "1e300",
    "tf(",
    "[1 2]",
    r"\frac",
    "A=",
    "B=",
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=6)


@settings(max_examples=100)
@given(TEXTS)
def test_any_text_gives_a_stable_plant_or_a_message(text):
    for typed in (
        *(in_s(text), in_s(f"1/(s+1+{text})"), in_s("1/(s+1)", text)),
        *(in_q(text), in_q("1 -0.5", text), in_q("1", "1", text)),
    ):
        try:
            assert plant_of(typed).model.stable
        except PlantError:
            continue


def test_a_text_control_keeps_what_was_typed_up_to_its_length():
    control = Text("dt", "Sample time", "1")
    assert read_settings([control], {"dt": " 0,5 $"}) == (Settings(dt=" 0,5 $"), [])
    chosen, notices = read_settings([control], {"dt": "1" * 41})
    assert (chosen.dt, len(notices)) == ("1", 1)


@pytest.mark.parametrize(
    ("slug", "system"), [("dynamic-models", "linear"), ("compare", "arx"), ("workshop", "arx")]
)
def test_a_labs_own_system_gives_the_same_run_when_it_is_typed(slug, system):
    lab, a = course.lab(slug), "1 -1.5 0.7" if system == "linear" else "1 -1.2 0.5"
    typed, usual = lab.view(**in_q(a, "1 0.5", "1")), lab.view(system=system)
    assert typed.caption == usual.caption
    assert_allclose(list(typed.data.values()), list(usual.data.values()))


@pytest.mark.parametrize("slug", LABS)
def test_the_gain_changes_only_the_units(slug):
    small, large = (course.lab(slug).view(**in_s(f"{k}e^(-2s)/(5s+1)")) for k in (0.001, 1000))
    true = "theta_2" if slug == "dynamic-models" else "true b1"
    assert large.data[true][-1] == pytest.approx(1000 * (1 - np.exp(-0.2)), rel=0.05)
    for name, column in large.data.items():
        ratio = np.abs(column).max() / np.abs(small.data[name]).max()
        assert np.log10(ratio) == pytest.approx(6 * round(np.log10(ratio) / 6), abs=1e-6), name
    for view in (small, large):
        assert not view.warning
        assert len(view.spec()["remarks"]) == 1
        assert "n_k = 3" in view.remarks[0]
        for figure in (p for p in view.panels if isinstance(p, Figure) and p.y_range):
            low, high = figure.y_range
            for trace in (t for t in figure.traces if t.get("name") in ("truth", "true system")):
                assert low <= np.nanmin(trace["y"]) <= np.nanmax(trace["y"]) <= high, figure.title


@pytest.mark.parametrize("slug", LABS)
def test_a_lab_explains_a_plant_that_it_cannot_use(slug):
    view = course.lab(slug).view(**in_s("1/(s-2)"))
    assert view.warning == "The plant is unstable."
    assert r"\dfrac{1}{s - 2}" in view.panels[0].lines[-1]


def test_a_rule_that_chooses_its_system_keeps_the_typed_text():
    lab = race("theta_hat(t) = theta_hat + (y - theta_hat)/t")
    chosen = lab.settings(plant_g="1/(s-2)")
    assert not any(c.shown(chosen) for c in lab.controls if isinstance(c, Text))
    assert not lab.run(chosen).warning


def test_the_notebook_names_the_plant_and_repeats_the_run():
    typed = in_s("1000e^(-2.5s)/(5s+1)")
    cells = json.loads(notebook({"lab": "dynamic-models", "address": typed})["content"])["cells"]
    assert any(r"\dfrac{1000}{5s + 1}" in cell["source"] for cell in cells)
    call, loop = course.lab("dynamic-models").view(**typed).call, {}
    exec(course.lesson("dynamic-models").text("loop.py"), loop)
    assert_allclose(loop["arx_rls"](**call.arguments), call.result, rtol=1e-6, atol=1e-6)


def sent(addresses):
    assert [address.partition("?")[0] for address in addresses.values()] == list(LABS)
    (query,) = {address.partition("?")[2] for address in addresses.values()}
    return dict(parse_qsl(query))


@pytest.mark.parametrize("continuous", [([0.7], [147, 1], 17), None])
def test_a_step_tests_model_is_sent_with_a_longer_sample_time(continuous):
    model = rid.Model.from_continuous([0.7], [147, 1], dt=1, delay=17)
    addresses, said = links(model, 1.0, continuous)
    plant = plant_of(sent(addresses))
    assert_allclose([plant.model.gain, plant.memory * plant.dt, plant.source.delay], [0.7, 147, 17])
    assert f"every {plant.dt:g} s" in said
    view = course.lab("dynamic-models").view(**sent(addresses))
    assert (view.warning, len(view.remarks)) == ("", 1)
    assert view.facts["fitted"].model.gain == pytest.approx(0.7, rel=0.15)


def test_a_sampled_model_is_sent_as_it_is_or_not_at_all():
    model = rid.Model(a=[-1.23456789, 0.5], b=[0, 1e-5, -2.5e-6], nk=2)
    addresses, said = links(model, None)
    plant = plant_of(sent(addresses))
    assert (plant.a, plant.b, plant.nk, said) == ((-1.23456789, 0.5), (1e-5, -2.5e-6), 3, "")
    for cause, unfit in {
        "unstable": rid.Model(a=[-1.1], b=[1]),
        "order": rid.Model(b=np.ones(40)),
        "input": rid.Model(a=[-0.5]),
    }.items():
        addresses, said = links(unfit, 0.1)
        assert not addresses
        assert cause in said
