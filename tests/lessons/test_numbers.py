"""How a model's fit is written."""

import math

import pytest

from lessons.kit.numbers import fit_text


@pytest.mark.parametrize(
    ("percent", "decimals", "text"),
    [
        (87.64, 0, "88%"),
        (87.64, 1, "87.6%"),
        (-12.3, 0, "−12%"),
        (-0.2, 0, "0%"),
        (-1000.0, 0, "−1000%"),
        (-1e100, 1, "below −1000%"),
        (-math.inf, 0, "below −1000%"),
        (math.nan, 0, "undefined"),
    ],
)
def test_a_fit_is_short_and_has_a_true_minus_sign(percent, decimals, text):
    assert fit_text(percent, decimals) == text
