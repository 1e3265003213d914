"""The small figures in the text: wrong models, a cancelled zero, an offset, the least variance."""

import numpy as np

import rid_core as rid
from lessons.kit import (
    ESTIMATE,
    INK,
    Diagram,
    Figure,
    Lab,
    Part,
    Settings,
    Slider,
    View,
    Wire,
    moves,
    number,
    parameter,
)
from lessons.kit.lab.dynamics import pole_plane

from .motor import POLE, controller, law_for, motor, wanted_polynomial, wanted_response
from .variance import variance

TRUE_LOAD = 4
_WANTED = wanted_polynomial(POLE)
_TIMES = np.arange(41)
_STEP = np.ones(len(_TIMES))
_GAINS = np.linspace(0, 0.55, 56)


def belief(s: Settings) -> View:
    real = motor(TRUE_LOAD)
    y = rid.closed_loop(real, controller(law_for(motor(s.believed), _WANTED)), _STEP).y
    wanted = wanted_response(real, _WANTED, False, _STEP)
    gap = round(float(np.abs(y - wanted).max()), 9)
    figure = Figure(
        "",
        "sample t",
        "angle y (rad)",
        y_range=(0, 1.6),
        wide=True,
        summary=f"The angle after a step of the reference. It peaks at {number(y.max())}.",
    )
    figure.line(_TIMES, y, "actual")
    figure.line(_TIMES, wanted, "desired", INK, "truth")
    caption = (
        f"The two curves differ by up to {number(gap, 2)} rad."
        if gap
        else "Now the two curves are equal."
    )
    return View([figure], caption, facts={"gap": gap, "peak": y.max()})


def zero(s: Settings) -> View:
    light = motor(1)
    model = rid.Model(
        a=light.a, b=np.asarray(light.b).sum() * np.array([1, -s.zero]) / (1 - s.zero)
    )
    times, step = _TIMES[:26], _STEP[:26]
    fate = "decays" if s.zero > -1 else "grows" if s.zero < -1 else "never decays"
    angle = Figure(
        "Angle $y$",
        "sample t",
        "rad",
        y_range=(0, 1.2),
        summary="At the samples, the angle rises smoothly under both designs.",
    )
    voltage = Figure(
        "Voltage $u$",
        "sample t",
        "volts",
        y_range=(-3, 3),
        summary=f"With the zero cancelled, the voltage has an alternating part that {fate}.",
    )
    loops = {}
    for name, colour in (("cancelled", parameter(1)), ("kept", parameter(0))):
        law = law_for(model, _WANTED, name == "cancelled")
        loops[name] = loop = rid.closed_loop(model, controller(law), step)
        angle.points(times, loop.y, f"zero {name}", colour)
        voltage.line(times, loop.u, "", colour, steps=True)
    caption = f"At each sample, the oscillation is multiplied by {number(s.zero)}, so it {fate}."
    return View([angle, voltage], caption, facts=loops)


def family(s: Settings) -> View:
    real = motor(1)
    rho, s0, s1, right_g = law_for(real, _WANTED)
    theta = real.theta + s.delta * np.array([s0, s1, -1, -rho])
    model = rid.Model(a=theta[:2], b=theta[2:])
    law = law_for(model, _WANTED)
    poles = rid.closed_loop(real, controller(law), _STEP).poles
    pulse = np.eye(1, 16)[0]
    responses = Figure(
        "Response to a voltage pulse",
        "sample t",
        "angle y (rad)",
        y_range=(-0.2, 2.5),
        summary=f"The model's first response is {number(theta[2])} rad. "
        f"The motor's is {number(real.theta[2])} rad.",
    )
    responses.line(_TIMES[:16], model.simulate(pulse), "model")
    responses.line(_TIMES[:16], real.simulate(pulse), "motor", INK, "truth")
    plane = pole_plane("Poles of the actual loop", 1.2, "The poles are at the desired places.")
    plane.points(poles.real, poles.imag, "actual", ESTIMATE, size=9)
    desired = np.r_[np.roots(_WANTED), 0]
    plane.points(desired.real, desired.imag, "desired", INK, size=9, symbol="x-thin")
    caption = (
        rf"The design gives $\rho$ = {number(law[0])}, $s_0$ = {number(law[1])}, "
        f"$s_1$ = {number(law[2])} and $g$ = {number(law[3])}. "
        f"For the true model, $g$ is {number(right_g)}."
    )
    return View([responses, plane], caption, facts={"theta": theta, "law": law, "poles": poles})


def offset(s: Settings) -> View:
    model, real = (rid.Model(a=[-0.9], b=[0.5 * ratio]) for ratio in (1, s.ratio))
    times = np.arange(61)
    r, disturbance = np.full(len(times), 10.0), s.disturbance * (times >= 30)
    figure = Figure(
        "",
        "sample t",
        "speed y",
        y_range=(6, 13),
        wide=True,
        summary="The speed after a step of the reference to 10, with and without integral action.",
    )
    loops, fates = {}, {}
    for name, colour in (("without", parameter(1)), ("with", parameter(0))):
        law = rid.pole_placement(model, [1, -0.64], integral=name == "with")
        loops[name] = loop = rid.closed_loop(real, law, r, dither=disturbance)
        figure.line(times, loop.y, f"{name} integral action", colour)
        final = rid.closed_loop(real, law, np.full(1000, 10.0), dither=s.disturbance).y[-1]
        stable = np.abs(loop.poles).max() < 1
        fates[name] = f"the speed settles at {final:.2f}" if stable else "the loop is unstable"
    figure.rule(y=10, name="reference", style="truth")
    caption = f"Without integral action, {fates['without']}. With it, {fates['with']}."
    return View([figure], caption, facts=loops)


def calm(s: Settings) -> View:
    ratio = float(variance(np.array(s.k)))
    figure = Figure(
        "",
        "gain k",
        "variance of y / σ²",
        x_range=(-0.02, 0.57),
        y_range=(0, 4),
        wide=True,
        summary="The output's variance against the gain. At 0.2 it equals the noise's variance.",
    )
    figure.line(_GAINS, variance(_GAINS))
    figure.rule(y=1, name="variance of the noise", style="truth")
    figure.points([s.k], [ratio], "", ESTIMATE, size=9)
    figure.handle("gain", s.k, ratio, "The gain", along="x")
    return View(
        [figure], rf"The variance is {number(ratio, 4)} $\sigma^2$.", facts={"ratio": ratio}
    )


FIGURES = {
    "belief": Lab([Slider("believed", "The load in the model", 1.0, 8.0, 1.0, 0.1)], belief),
    "zero": Lab([Slider("zero", "The zero", -1.1, -0.1, -0.85, 0.01)], zero),
    "family": Lab([Slider("delta", "Position on the line", -0.15, 0.1, -0.05, 0.01)], family),
    "offset": Lab(
        [
            Slider("ratio", "The true b, divided by its estimate", 0.5, 1.8, 1.2, 0.1),
            Slider("disturbance", "The disturbance", -1.0, 1.0, 0.0, 0.1),
        ],
        offset,
    ),
    "calm": Lab([Slider("k", "Gain", 0.0, 0.55, 0.0, 0.01)], calm, {"gain": moves("k")}),
}

DIAGRAMS = {
    "tuner": Diagram(
        "A controller drives the motor from the reference and the angle. RLS receives the voltage "
        "and the angle, and its estimate is used to design the controller.",
        {
            "r": Part(0, 1, "r", "signal"),
            "controller": Part(1, 1, "controller"),
            "u": Part(2.2, 1, kind="dot"),
            "motor": Part(3.1, 1, "motor"),
            "y": Part(4, 1, kind="dot"),
            "out": Part(4.5, 1, "y", "signal"),
            "back": Part(2.5, 1.8, "feedback", "signal"),
            "rls": Part(2.2, 0, "RLS"),
            "design": Part(1, 0, "design"),
        },
        [
            Wire("r", "controller"),
            Wire("controller", "u", "u"),
            Wire("u", "motor"),
            Wire("motor", "y"),
            Wire("y", "out"),
            Wire("y", "back", down_first=True),
            Wire("back", "controller"),
            Wire("u", "rls"),
            Wire("y", "rls", down_first=True),
            Wire("rls", "design", "θ̂"),
            Wire("design", "controller"),
        ],
    )
}
