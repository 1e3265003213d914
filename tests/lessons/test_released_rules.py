"""Rules that a released workshop ran keep their sliders, results, states and C structs."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rid_core as rid
from lessons.tools.workshop.lab import sheet
from lessons.tools.workshop.roles import roles_in

RULES = json.loads((Path(__file__).parents[1] / "released/rules.json").read_text(encoding="utf-8"))
RANDOM = np.random.default_rng(0)
PHI = RANDOM.normal(size=(30, 3))
Y = PHI @ [1, 2, 3] + RANDOM.normal(size=30)


@pytest.mark.parametrize("released", RULES)
def test_a_released_link_means_what_it_meant(released):
    text, n = released["text"], len(released["last"])
    own = sheet(text, roles_in(text, released["sliders"]))
    assert {each.name: each.default for each in own.sliders.values()} == released["sliders"]
    rule = own.rule()
    assert_allclose(rule.run(PHI[:, :n], Y).theta[-1], released["last"], rtol=1e-8)
    members = re.search(r"struct \{(.*?)\}", rule.code("c", n), re.S)[1]
    assert " ".join(members.split()) == released["struct"]
    if "state" in released:
        state = rid.State.from_json(json.dumps(released["state"]))
        assert_allclose(
            rule.run(PHI[15:, :n], Y[15:], state).theta[-1], released["last"], rtol=1e-8
        )
