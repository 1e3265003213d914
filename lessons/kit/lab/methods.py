"""Every estimator as a choice on a page, with its sliders and its cost."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import rid_core as rid

from .controls import ALPHA, FORGETTING, GAMMA, P0, Control, Settings, Slider


@dataclass(frozen=True)
class Method:
    label: str
    kind: type[Any]
    sliders: tuple[str, ...]
    operations: Callable[[int], float]
    """In one update of n parameters. A product and the addition that takes it count as one."""

    def arguments(self, settings: Settings, suffix: str = "") -> dict[str, Any]:
        """The class's keywords, from the sliders whose names end in the suffix."""
        return {
            _KEYWORDS.get(name, name): getattr(settings, name + suffix) for name in self.sliders
        }


def _rotation(n: int) -> int:
    return 2 * n**2 + 7 * n


def _covariance_update(n: int) -> int:
    """RLS divides each entry of P's triangle by λ, where the Kalman filter adds R₁ to it."""
    return 2 * n**2 + 5 * n


_RLS = ("forgetting", "p0")
_KEYWORDS = {"step": "gamma", "variance": "noise_variance"}
METHODS = {
    "rls": Method("RLS", rid.RLS, _RLS, _covariance_update),
    "window": Method(
        "Sliding window",
        rid.SlidingWindowLS,
        ("window",),
        lambda n: 2 * _rotation(n) + sum(map(_rotation, range(n + 1))) + n * (n + 3) / 2,
    ),
    "kalman": Method("Kalman", rid.Kalman, ("drift", "variance", "p0"), _covariance_update),
    "kaczmarz": Method("Kaczmarz", rid.Kaczmarz, (), lambda n: 3 * n + 1),
    "projection": Method("Projection", rid.Projection, ("gamma", "alpha"), lambda n: 3 * n + 2),
    "sa": Method("Stochastic approx.", rid.StochasticApproximation, (), lambda n: 3 * n + 1),
    "lms": Method("LMS", rid.LMS, ("step",), lambda n: 2 * n + 1),
    "els": Method("ELS", rid.ELS, _RLS, lambda n: 2 * n**2 + 6 * n),
    "information": Method(
        "Information RLS", rid.InformationRLS, _RLS, lambda n: (n**3 + 21 * n**2 + 20 * n) / 6
    ),
    "joseph": Method(
        "Joseph RLS", rid.JosephRLS, _RLS, lambda n: (3 * n**3 + 7 * n**2) / 2 + 5 * n
    ),
    "square-root": Method("Square-root RLS", rid.SquareRootRLS, _RLS, lambda n: 3 * n**2 + 10 * n),
    "directional": Method("Directional RLS", rid.DirectionalRLS, _RLS, lambda n: 2 * n**2 + 7 * n),
    "riv": Method("RIV", rid.RIV, _RLS, lambda n: 4 * n**2 + 4 * n),
    "rpem": Method("RPEM", rid.RPEM, _RLS, lambda n: 2 * n**2 + 10 * n),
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
