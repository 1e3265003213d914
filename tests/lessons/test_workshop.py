import numpy as np
import pytest

from lessons.tools.workshop.challenges import CHALLENGES, _records
from lessons.tools.workshop.lab import FIRST, race, sheet
from pages.answers import answer

LMS = "theta_hat(t) = theta_hat + gamma*phi*(y - phi'*theta_hat)"
each_challenge = pytest.mark.parametrize("challenge", CHALLENGES.values(), ids=CHALLENGES)


def met(challenge, text, **sliders):
    return all(row.met for row in challenge.mark({"rule": text, **sliders}))


@each_challenge
def test_its_answer_meets_a_challenge(challenge):
    assert met(challenge, challenge.solution)
    address = challenge.address(challenge.solution)
    assert not race(address.pop("rule")).view(**address).warning


@each_challenge
def test_no_slider_of_the_first_rule_meets_it(challenge):
    for slider in sheet(challenge.start).sliders.values():
        ends = slider.low, slider.high
        values = np.geomspace(*ends, 7) if slider.log else 1 - np.geomspace(0.005, 0.3, 9)
        assert not any(met(challenge, challenge.start, **{slider.name: v}) for v in values)


def test_the_truth_cannot_be_typed_in():
    _, _, truths = _records(CHALLENGES["outliers"], CHALLENGES["outliers"].goals[0], (1, 0))
    assert len(np.unique(truths[:, 0], axis=0)) > 30


def test_rls_typed_in_ties_with_the_librarys_and_its_products_are_counted():
    view = race(FIRST).view(forgetting1=0.98, change="jump")
    own, rls, _ = view.facts["scores"]
    assert (own.final, own.tracking) == pytest.approx((rls.final, rls.tracking))
    assert view.panels[2].rows[0][1:] == view.panels[2].rows[1][1:]
    assert view.panels[2].rows[0][-1] == str(4 * 4**2 + 4 * 4)


def test_each_constant_and_first_value_gets_a_slider_of_its_own():
    text = f"c = -2\nP(0) = 5*I\nz(t) = phi\n{FIRST} + c*0.001*z*z'*noise"
    found = {each.name: each.default for each in sheet(text).sliders.values()}
    assert found == {"lambda": 0.98, "c--2": -2, "noise_": 1, "first_P-5": 5, "first_z": 0}


def test_a_diverging_rule_is_named_and_a_costly_one_refused():
    assert "diverges" in race(LMS).view(gamma=5).warning
    costly = "A = [I, I, I; I, I, I; I, I, I] + 0*[phi; phi; phi]*[phi; phi; phi]'\n"
    costly += f"{LMS}*tr(A*A*A)"
    found = answer({"ask": "lab", "lab": "workshop", "rule": costly, "address": {"system": "echo"}})
    assert "a race allows" in found["problem"]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (FIRST, "This is RLS with forgetting."),
        (FIRST.replace("lambda +", "1 +"), "one change away"),
        (LMS.replace("(y -", "sign(y -"), "did not prove"),
    ],
)
def test_the_verdict(text, wanted):
    html = answer({"ask": "rule-verdict", "rule": text})["html"]
    assert wanted in html
    assert ("✓" in html) == (text == FIRST)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("", "A rule has from 1"),
        (LMS.replace("*theta_hat", "*theta"), "cannot see the true"),
        (f"{LMS} <script>", "&lt;"),
        (LMS.replace("gamma", "gamma/2a"), "data-reading"),
    ],
)
def test_a_fault_is_explained_and_stays_text(text, wanted):
    found = answer({"ask": "rule", "rule": text})
    assert not found["read"]
    assert wanted in found["html"]
    assert "<script" not in found["html"]


def test_the_code_has_the_sliders_values():
    asked = {"ask": "rule-code", "rule": LMS, "address": {"gamma": 0.125}, "language": "c-single"}
    assert b"0.125f" in answer(asked | {"n": 3})["content"]
    assert "number of parameters" in answer(asked)["problem"]


def test_on_a_file_typed_rls_ties_with_the_librarys():
    asked = {"ask": "race", "example": "gas_furnace", "rule": FIRST, "address": {"lambda": 1}}
    own, rls, nlms = (row[1:] for row in answer(asked)["view"]["panels"][2]["rows"])
    assert own == rls != nlms


def test_the_race_says_when_a_rules_p_has_lost_its_symmetry():
    lopsided = FIRST.replace("K*phi'*P", "K*(P*phi)'")
    assert "P has lost its symmetry" in race(lopsided).view(**{"lambda": 0.9}).remarks[0]
    assert not race(FIRST).view(**{"lambda": 0.9}).remarks
