"""The course's methods as rules, under the keys that the pages use for them."""

from dataclasses import dataclass
from typing import Any

from ..reading.reader import read
from ..rule import Rule

ESTIMATE = "theta_hat"
ERROR = "epsilon = y - phi'*theta_hat"
_LEVEL_ERROR = "epsilon = y - theta_hat"
_MOVE = "theta_hat(t) = theta_hat + K*epsilon"


@dataclass(frozen=True)
class Known:
    name: str
    lines: tuple[str, ...]
    error: str = ERROR

    @property
    def text(self) -> str:
        return "\n".join([self.error, *self.lines])

    def rule(self, **values: Any) -> Rule:
        """With 1 for each constant and start that is not given."""
        reading = read(self.text)
        start, constants = (
            {key: values.get(key, 1.0) for key in keys if key != ESTIMATE}
            for keys in (reading.started, reading.constants)
        )
        return Rule(self.text, start, constants)


def _with_p(offset: str, new_p: str) -> tuple[str, ...]:
    return f"K = P*phi/({offset} + phi'*P*phi)", _MOVE, f"P(t) = {new_p}"


def _predicting_first(drift: str) -> tuple[str, ...]:
    return f"M = P + {drift}", "K = M*phi/(R_2 + phi'*M*phi)", _MOVE, "P(t) = M - K*phi'*M"


def _with_transition(drift: str) -> tuple[str, ...]:
    gain, move = "K = M*phi/(R_2 + phi'*M*phi)", "theta_hat(t) = x + K*(y - phi'*x)"
    return "x = F*theta_hat", f"M = F*P*F' + {drift}", gain, move, "P(t) = M - K*phi'*M"


def _adding(step: str) -> tuple[str, ...]:
    return (f"theta_hat(t) = theta_hat + {step}",)


def _information(old: str) -> tuple[str, ...]:
    return f"R(t) = {old} + phi*phi'", "K = inv(R(t))*phi", _MOVE


KNOWN = {
    "plain": Known("RLS", _with_p("1", "P - K*phi'*P")),
    "rls": Known("RLS with forgetting", _with_p("lambda", "(P - K*phi'*P)/lambda")),
    "weighted": Known("weighted RLS", _with_p("R_2", "P - K*phi'*P")),
    "weighted-sigma": Known("weighted RLS", _with_p("sigma^2", "P - K*phi'*P")),
    "kalman": Known("the Kalman filter", _with_p("R_2", "P - K*phi'*P + R_1")),
    "kalman-scalar": Known("the Kalman filter", _with_p("R_2", "P - K*phi'*P + q*I")),
    "kalman-unit": Known("the Kalman filter, with R₂ = 1", _with_p("1", "P - K*phi'*P + q*I")),
    "kalman-unit-matrix": Known(
        "the Kalman filter, with R₂ = 1", _with_p("1", "P - K*phi'*P + R_1")
    ),
    "kalman-first": Known("the Kalman filter, predicting first", _predicting_first("R_1")),
    "kalman-first-scalar": Known("the Kalman filter, predicting first", _predicting_first("q*I")),
    "kalman-transition": Known("the Kalman filter, with a transition F", _with_transition("R_1")),
    "information-plain": Known("RLS in information form", _information("R")),
    "information": Known("RLS with forgetting, in information form", _information("lambda*R")),
    "lms": Known("LMS", _adding("gamma*phi*epsilon")),
    "kaczmarz": Known("Kaczmarz's method", _adding("phi*epsilon/(phi'*phi)")),
    "projection": Known(
        "the projection algorithm, or NLMS", _adding("gamma*phi*epsilon/(alpha + phi'*phi)")
    ),
    "unguarded": Known(
        "the projection algorithm, with α = 0", _adding("gamma*phi*epsilon/(phi'*phi)")
    ),
    "guard-of-one": Known(
        "the projection algorithm, with α = 1", _adding("gamma*phi*epsilon/(1 + phi'*phi)")
    ),
    "full-step": Known(
        "the projection algorithm, with γ = 1", _adding("phi*epsilon/(alpha + phi'*phi)")
    ),
    "mean": Known("the recursive mean", _adding("epsilon/t"), _LEVEL_ERROR),
    "forgetting-mean": Known("the mean with forgetting", _adding("gamma*epsilon"), _LEVEL_ERROR),
    "sa": Known("stochastic approximation", ("r(t) = r + phi'*phi", *_adding("phi*epsilon/r(t)"))),
    "sa-inverse": Known(
        "stochastic approximation", ("p(t) = 1/(1/p + phi'*phi)", *_adding("p(t)*phi*epsilon"))
    ),
}
