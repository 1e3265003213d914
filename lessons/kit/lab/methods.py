"""The registry of estimation methods: each one's name, colour, call and cost.

Pages, style sheets and tests take their lists from ``METHODS``. See docs/adding-an-estimator.md.
"""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, NamedTuple

import rid_core as rid

from .controls import ALPHA, FORGETTING, GAMMA, P0, Control, Settings, Slider

COUNTING = (
    "Products are the multiplications, divisions and square roots in one sample, counted from the "
    "formulas as they are written. Using the symmetry of P would save up to half of them."
)
"""How the whole course counts a cost, in the words that its pages show.

``Rule.multiplications`` counts a typed rule in this way. Additions are free, a part that occurs
twice is counted once, and the zeros of a triangular matrix are skipped.
"""


class Colour(NamedTuple):
    """Figures and a lesson's symbols name it by the token ``@method-<number>``.

    The first ones are Paul Tol's colours, which stay distinct with the common kinds of colour
    blindness. The light theme darkens them, so that they can be read as text.
    """

    number: int
    light: str
    dark: str

    @property
    def name(self) -> str:
        return f"method-{self.number}"


@dataclass(frozen=True)
class Method:
    label: str
    kind: type[Any]
    _: KW_ONLY
    colour: Colour
    products: Callable[[int], int]
    """The cost of one sample with n parameters, counted as ``COUNTING`` says."""
    sliders: tuple[str, ...] = ()
    """Names from ``_SLIDERS``. Each one sets a keyword of the class."""
    takes: Literal["rows", "instruments", "record"] = "rows"
    """What its ``run`` is given: φ and y; φ, y and instruments; or a record of y and u."""
    diverges_because: str = ""
    """The usual cause, which a page gives when the method diverges."""

    def arguments(self, settings: Settings, suffix: str = "") -> dict[str, Any]:
        """The class's keywords, from the sliders whose names end in the suffix."""
        return {
            _KEYWORDS.get(name, name): getattr(settings, name + suffix) for name in self.sliders
        }


def _rls_products(n: int) -> int:
    """Pφ, φᵀP, K times φᵀP and the division by λ take n² each. ε, φᵀPφ, K and Kε take n each."""
    return 4 * n**2 + 4 * n


def _rotation_products(n: int) -> int:
    """To rotate one row into a triangular factor."""
    return 2 * n**2 + 7 * n - 2


def _window_products(n: int) -> int:
    """The sample goes into two factors, these are merged, and the result is solved for θ̂."""
    merging = sum(_rotation_products(length) for length in range(1, n + 1))
    return 2 * _rotation_products(n) + merging + n * (n + 1) // 2


_RLS = ("forgetting", "p0")
_WINDUP = "it forgets faster than these data inform it, so P has wound up"
_KEYWORDS = {"step": "gamma", "variance": "noise_variance"}
"""The sliders whose names differ from the keywords that they set."""

# Menus list the methods in this order, and links hold their keys. Add a new one at the end.
METHODS = {
    "rls": Method(
        "RLS",
        rid.RLS,
        colour=Colour(0, "#4c3fb5", "#ada3ff"),
        products=_rls_products,
        sliders=_RLS,
        diverges_because=_WINDUP,
    ),
    "window": Method(
        "Sliding window",
        rid.SlidingWindowLS,
        colour=Colour(5, "#5aa9d6", "#a5dcf5"),
        products=_window_products,
        sliders=("window",),
        diverges_because="the samples in its window barely determine the parameters",
    ),
    "kalman": Method(
        "Kalman",
        rid.Kalman,
        colour=Colour(2, "#2f9c8b", "#4cc2ae"),
        products=lambda n: 3 * n**2 + 4 * n,
        sliders=("drift", "variance", "p0"),
    ),
    "kaczmarz": Method(
        "Kaczmarz",
        rid.Kaczmarz,
        colour=Colour(6, "#117733", "#5fbf77"),
        products=lambda n: 3 * n + 1,
    ),
    "projection": Method(
        "Projection",
        rid.Projection,
        colour=Colour(3, "#94790f", "#ddcc77"),
        products=lambda n: 3 * n + 2,
        sliders=("gamma", "alpha"),
    ),
    "sa": Method(
        "Stochastic approx.",
        rid.StochasticApproximation,
        colour=Colour(7, "#5b6b1f", "#b4c95a"),
        products=lambda n: 3 * n + 1,
    ),
    "lms": Method(
        "LMS",
        rid.LMS,
        colour=Colour(4, "#882255", "#c8579a"),
        products=lambda n: 2 * n + 1,
        sliders=("step",),
        diverges_because="its step is too large for these data",
    ),
    "els": Method(
        "ELS",
        rid.ELS,
        colour=Colour(1, "#cc6677", "#ee8899"),
        products=lambda n: _rls_products(n) + n,
        sliders=_RLS,
        takes="record",
        diverges_because=_WINDUP,
    ),
    "information": Method(
        "Information RLS",
        rid.InformationRLS,
        colour=Colour(8, "#d9730d", "#f5a04c"),
        products=lambda n: (n**3 - n) // 3 + 3 * n**2 + 2 * n,
        sliders=_RLS,
        diverges_because=_WINDUP,
    ),
    "joseph": Method(
        "Joseph RLS",
        rid.JosephRLS,
        colour=Colour(9, "#3b82a8", "#6fb7dd"),
        products=lambda n: 2 * n**3 + 4 * n**2 + 4 * n,
        sliders=_RLS,
        diverges_because=_WINDUP,
    ),
    "square-root": Method(
        "Square-root RLS",
        rid.SquareRootRLS,
        colour=Colour(10, "#7a5230", "#c9a27c"),
        products=lambda n: 3 * n**2 + 9 * n - 2,
        sliders=_RLS,
        diverges_because=_WINDUP,
    ),
    "directional": Method(
        "Directional RLS",
        rid.DirectionalRLS,
        colour=Colour(13, "#a63ba0", "#e592e0"),
        products=lambda n: 3 * n**2 + 5 * n + 1,
        sliders=_RLS,
        diverges_because=_WINDUP,
    ),
    "riv": Method(
        "RIV",
        rid.RIV,
        colour=Colour(11, "#b8690a", "#f2b457"),
        products=_rls_products,
        sliders=_RLS,
        takes="instruments",
        diverges_because="its instruments say too little about the regressors",
    ),
    "rpem": Method(
        "RPEM",
        rid.RPEM,
        colour=Colour(12, "#0d7f72", "#56d6c6"),
        # The residual takes n. The filters take n if all the orders are equal, and about n if not.
        products=lambda n: _rls_products(n) + 2 * n,
        sliders=_RLS,
        takes="record",
        diverges_because=_WINDUP,
    ),
}

_SLIDERS = (
    FORGETTING.but(low=0.8),
    Slider("window", "Window", 16, 500, 50, 1, help="The number of samples that are kept."),
    Slider(
        "drift",
        "Drift $R_1$",
        1e-10,
        1.0,
        1e-4,
        0.05,
        log=True,
        help="The variance of each parameter's step from one sample to the next, as assumed.",
    ),
    Slider(
        "variance",
        "Noise $R_2$",
        1e-6,
        1e4,
        0.1,
        0.05,
        log=True,
        help="The variance of the measurement noise, as assumed.",
    ),
    P0,
    GAMMA.but(default=0.5),
    ALPHA,
    Slider(
        "step",
        r"Step size $\gamma$",
        1e-6,
        1.0,
        0.01,
        0.02,
        log=True,
        help="Not normalised: the right size depends on the size of the data.",
    ),
)


def method_sliders(
    choice: str,
    suffix: str = "",
    *,
    group: str = "",
    methods: Mapping[str, Method] = METHODS,
    **changes: Mapping[str, Any],
) -> list[Control]:
    """Each shows only while the control ``choice`` names a method that has it."""
    return [
        slider.but(
            name=slider.name + suffix,
            group=group,
            when={
                choice: [key for key, method in methods.items() if slider.name in method.sliders]
            },
            **changes.get(slider.name, {}),
        )
        for slider in _SLIDERS
    ]
