import html
import json
import re
import tomllib

import numpy as np
import pytest

import rid_core as rid
from lessons.tools import read_text
from lessons.tools.workshop.challenges import CHALLENGES, _records
from lessons.tools.workshop.lab import FIRST, race, sheet
from pages.answers import answer
from tests.rid_core.printed_rules import CASES, RUNNING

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
    shown = answer({"ask": "rule-verdict", "rule": text})["html"]
    assert wanted in shown
    assert ("✓" in shown) == (text == FIRST)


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


NLMS = "e(n) = d(n) - w(n)'*u(n)\nw(n+1) = w(n) + mu*e(n)*u(n)/(epsilon + u(n)'*u(n))"
EXAMPLES = tomllib.loads(read_text("workshop/examples.toml"))["example"]


def offers(found):
    """The changes that the buttons in an answer's HTML make, each under its label."""
    buttons = re.findall(
        r'<button[^>]*data-reading="([^"]*)"(?: aria-label="([^"]*)")?', found["html"]
    )
    return {label: json.loads(html.unescape(change)) for change, label in buttons}


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["title"])
def test_an_example_races_well_at_its_first_settings(example):
    view = race(example["text"]).view()
    assert view.facts["scores"][0].final < 0.2
    assert not (view.warning or view.remarks)


@pytest.mark.parametrize("name", RUNNING[::10])
def test_a_printed_rule_gets_a_picture_after_one_question_at_most(name):
    asked = {"rule": CASES[name]["text"]}
    if not (found := answer({"ask": "rule", **asked}))["read"]:
        asked |= next(iter(offers(found).values()))
    assert "view" in answer({"ask": "lab", "lab": "workshop", **asked})


def test_the_page_shows_every_index_and_the_transposes_that_numpy_omits():
    shown = answer({"ask": "rule", "rule": FIRST})["html"]
    assert "P{(t-1)}" in shown and r"\varphi{(t)}" in shown
    shown = answer({"ask": "rule", "rule": "w += mu*(y[k] - X[k] @ w)*X[k]*X[k]"})["html"]
    assert r"X^{\mathsf{T}}{(k)}" in shown and r"\odot" in shown


def test_one_click_changes_a_role_and_a_rule_without_its_output_says_so():
    change = offers(answer({"ask": "rule", "rule": NLMS}))["Make d a constant"]
    asked = {"rule": NLMS, **change}
    assert "never reads the output" in answer({"ask": "rule", **asked})["html"]
    raced = answer({"ask": "lab", "lab": "workshop", **asked})
    assert "d" in raced["settings"] and "never reads the output" in raced["view"]["remarks"][0]
    back = offers(answer({"ask": "rule", **asked}))["Make d the output"]
    assert "d" not in answer({"ask": "lab", "lab": "workshop", "rule": NLMS, **back})["settings"]


def test_a_name_with_a_time_is_a_constant_only_if_the_student_or_the_link_says_so():
    text = LMS.replace("gamma", "gamma(t)")
    question = answer({"ask": "rule", "rule": text})
    assert not question["read"] and "in constants" not in question["html"]
    assert list(offers(question).values()) == [{"roles": "gamma:constant"}]
    linked = {"ask": "rule", "rule": text, "address": {"gamma": "0.1"}}
    assert answer(linked)["roles"] == "gamma:constant"
    assert not answer(linked | {"roles": ""})["read"]
    defined = f"{LMS}\ngamma = 1/t"
    assert not sheet(defined, "gamma:constant,gone:output").sliders


def test_the_recursive_mean_gets_a_level_whatever_the_address_held():
    asked = {"ask": "lab", "lab": "workshop", "address": {"system": "fir", "input": "white"}}
    found = answer(asked | {"rule": "theta_hat(t) = theta_hat + (y - theta_hat)/t"})
    own, rls, _ = (row[1] for row in found["view"]["panels"][2]["rows"])
    assert own == rls and not found["notices"]


@pytest.mark.parametrize(
    ("regressor", "kind"),
    [
        ("[u(t-2); y(t-1); u(t-3); 1]", "ARX"),
        ("[u(t); u(t-2)]", "FIR"),
        ("[-y(t-2); -y(t-1)]", "AR"),
        ("[y(t-3); -y(t-1); y(t-2); -u(t-1)]", "ARX"),
        ("[-p(t-1); u(t-1)]", "output error"),
    ],
)
def test_a_built_regressor_gets_a_system_that_it_can_learn(regressor, kind):
    view = race(f"phi = {regressor}\n{FIRST}\np(t) = phi'*theta_hat(t)").view(**{"lambda": 1})
    assert f"The system is {kind}," in view.caption
    assert view.facts["scores"][0].final < 0.08


def test_a_regressor_with_no_known_truth_is_raced_on_a_file():
    text = f"phi = [-y(t-1); u(t-3); u(t-3)^2]\n{FIRST}"
    assert (
        "a file of your own" in answer({"ask": "lab", "lab": "workshop", "rule": text})["problem"]
    )
    found = answer({"ask": "race", "example": "gas_furnace", "rule": text})
    assert 0 < float(found["view"]["panels"][2]["rows"][0][1]) < 1


def test_an_order_gets_a_slider_of_whole_numbers():
    lab = race(EXAMPLES[-1]["text"])
    assert "Here n = 4" in lab.view(n_a=3, n_b=1).caption
    assert "Here n = 8" in lab.view(n_a=4, n_b=4).caption


def test_a_challenge_takes_any_letters_but_no_rule_with_its_own_regressor():
    assert met(CHALLENGES["loud"], NLMS, mu=0.1)
    with pytest.raises(rid.InputError, match="gives the rule its regressor"):
        met(CHALLENGES["loud"], EXAMPLES[-1]["text"])
