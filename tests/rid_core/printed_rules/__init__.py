"""Rules as books and scripts have them, with the estimates that plain loops give."""

import tomllib
from functools import cache
from pathlib import Path

import numpy as np

import rid_core as rid

_RANDOM = np.random.default_rng(0)
PHI = _RANDOM.normal(size=(200, 3))
_THETA = np.where(np.arange(200)[:, None] < 100, [1, 2, 3], [2, 1, 3])
Y = (PHI * _THETA).sum(1) + 0.1 * _RANDOM.normal(size=200)

CASES = {
    f"{path.stem} {number}: {case['name']}" if path.stem != "first" else case["name"]: case
    for path in sorted(Path(__file__).parent.glob("*.toml"))
    for number, case in enumerate(tomllib.loads(path.read_text(encoding="utf-8"))["rule"], 1)
}
RUNNING = [name for name, case in CASES.items() if "refused" not in case]


@cache
def rule_of(name):
    case = CASES[name]
    return rid.Rule(case["text"], case.get("start"), case.get("constants"))


def estimates(rule, signals=False):
    return (rule.run(y=Y, u=PHI[:, 0]) if signals else rule.run(PHI, Y)).theta
