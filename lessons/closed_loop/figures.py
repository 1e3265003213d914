"""The small figures in the text: what feedback does, what it hides, and the price of a dither."""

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
    span,
)

from .heater import (
    RUNS,
    SAMPLES,
    TRUTH,
    A,
    B,
    extra_variance,
    last_estimates,
    pole,
    records,
    relative_miss,
    unit_dither,
)
from .panels import A_RANGE, B_RANGE, INPUT, OUTPUT, RLS, line_of_models, percent, shaken

GAIN = 1.0
_STEPS = np.arange(16)
_GLIMPSE = np.arange(1, 26)
_DITHER = unit_dither(1)


def feedback(s: Settings) -> View:
    p = round(pole(s.gain), 9)
    y = -(p**_STEPS)
    temperature = Figure(
        "Temperature $y$",
        "sample t",
        "",
        y_range=(-1.6, 1.6),
        summary=f"From −1, the output is multiplied by {number(p)} at each sample.",
    )
    temperature.rule(y=0, colour=f"{INK}/0.3")
    temperature.line(_STEPS, -(pole(0) ** _STEPS), "no feedback", INK, "thin")
    power = Figure(
        "Heater power $u$",
        "sample t",
        "",
        y_range=(-4.5, 4.5),
        summary=f"The input starts at {number(s.gain)}, and always opposes the output.",
    )
    power.rule(y=0, colour=f"{INK}/0.3")
    for figure, signal, colour in ((temperature, y, OUTPUT), (power, -s.gain * y, INPUT)):
        figure.line(_STEPS, signal, "feedback" * (figure is temperature), colour)
        figure.points(_STEPS, signal, "", colour)
    caption = f"Each sample multiplies $y$ by {number(p)}."
    if p < 0:
        caption += " The controller overshoots" + (
            "." if p > -1 else ", and the swings never fade."
        )
    return View([temperature, power], caption, facts={"y": y})


def rivals(s: Settings) -> View:
    loop = records((GAIN, GAIN), dither=s.dither * _DITHER)
    phi = rid.arx(y=loop.y[0], u=loop.u[0], na=1, nb=1).phi
    true, own = phi @ TRUTH, phi @ [s.a, s.b]
    gap = round(float(np.sqrt(np.mean((own - true) ** 2))), 9)
    plane = Figure(
        "Models",
        "a",
        "b",
        x_range=A_RANGE,
        y_range=B_RANGE,
        summary=f"A line through the truth, and your model at {number(s.a)}, {number(s.b)}.",
    )
    plane.line(*line_of_models(GAIN), "", INK, "truth")
    plane.truth(A, B)
    plane.handle("model", s.a, s.b, "Your model")
    caption = f"Its predictions differ from the truth’s by {number(gap, 2)} (root mean square)."
    predictions = Figure("Predictions of $y$", "sample t", "", y_range=(-3, 3), summary=caption)
    predictions.line(_GLIMPSE, own[: len(_GLIMPSE)], "yours", ESTIMATE)
    predictions.line(_GLIMPSE, true[: len(_GLIMPSE)], "truth", INK, "truth")
    return View([plane, predictions], caption, facts={"gap": gap})


def price(s: Settings) -> View:
    calm, loop = records((GAIN, GAIN)), records((GAIN, GAIN), dither=s.dither * _DITHER)
    b = last_estimates(loop)[:, 1]
    cost, miss = extra_variance(loop.y, calm.y), relative_miss(b)
    caption = (
        f"The variance of $y$ rises by {percent(cost)}. In these {RUNS} runs of {SAMPLES} samples, "
        f"RLS misses $b$ by {percent(miss)} (root mean square). Theory expects "
        f"{percent(1 / (B * s.dither * SAMPLES**0.5))}."
    )
    spread = Figure(
        "Estimates of $b$",
        "run",
        "",
        y_range=span(b, [-0.1, 1.1], pad=0.03),
        summary=f"In {RUNS} runs they range from {number(b.min(), 2)} to {number(b.max(), 2)}.",
    )
    spread.points(np.arange(1, RUNS + 1), b, "RLS", RLS)
    spread.rule(y=B, name="truth", style="truth")
    figures = [shaken(loop.y[0], calm.y[0], y_range=(-6, 6)), spread]
    return View(figures, caption, facts={"cost": cost, "miss": miss})


FIGURES = {
    "feedback": Lab([Slider("gain", "Feedback gain", 0.0, 4.0, GAIN, 0.1)], feedback),
    "rivals": Lab(
        [
            Slider("a", "Your a", *A_RANGE, -0.2, 0.05),
            Slider("b", "Your b", *B_RANGE, 0.5, 0.05),
            Slider("dither", "Dither", 0.0, 1.5, 0.0, 0.1),
        ],
        rivals,
        {"model": moves("a", "b")},
    ),
    "price": Lab([Slider("dither", "Dither", 0.2, 3.0, 1.0, 0.1)], price),
}

DIAGRAMS = {
    "loop": Diagram(
        "The reference less the output goes through the gain k. The dither is added, and the sum "
        "drives the plant. The plant's noisy output is fed back.",
        {
            "r": Part(0, 1, "r", "signal"),
            "compare": Part(0.6, 1, kind="sum"),
            "gain": Part(1.35, 1, "gain k"),
            "d": Part(2.1, 0.2, "dither d", "signal"),
            "add": Part(2.1, 1, kind="sum"),
            "e": Part(3, 0.2, "noise e", "signal"),
            "plant": Part(3, 1, "plant"),
            "fork": Part(3.65, 1, kind="dot"),
            "y": Part(4.1, 1, "y", "signal"),
            "sensor": Part(2.1, 1.9, "thermometer"),
        },
        [
            Wire("r", "compare"),
            Wire("compare", "gain"),
            Wire("gain", "add"),
            Wire("d", "add"),
            Wire("add", "plant", "u"),
            Wire("e", "plant"),
            Wire("plant", "fork"),
            Wire("fork", "y"),
            Wire("fork", "sensor", down_first=True),
            Wire("sensor", "compare", minus=True),
        ],
    )
}
