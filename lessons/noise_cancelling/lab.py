"""LMS, NLMS and RLS take an engine's noise, or an echo, out of a sound."""

import numpy as np

from lessons.kit import (
    FORGETTING,
    GAMMA,
    SEED,
    Call,
    Choice,
    Lab,
    Playback,
    Readout,
    Settings,
    Slider,
    View,
    number,
)
from lessons.kit.lab.sound import RATE

from .experiment import ALPHA, BEFORE, END, FRAMES, NAMES, TIMES, Outcome, experiment
from .panels import panels
from .signals import INTERRUPTION, PATH, SECONDS

_WINDOWS = {"before": BEFORE, "during": INTERRUPTION, "end": END}
_OPENING = slice(RATE // 2)
_SHOWN = 1
"""The tap whose update is read out. Even the shortest filter has it."""


def run(s: Settings) -> View:
    outcomes = experiment(s)
    nlms, heard = outcomes["projection"], outcomes["rls"].recording
    errors = {NAMES[key]: outcome.error for key, outcome in outcomes.items()}
    facts = {
        f"{NAMES[key].lower()}_{name}": outcome.attenuation(window)
        for key, outcome in outcomes.items()
        for name, window in _WINDOWS.items()
    }
    facts["output"] = float(np.mean(errors["RLS"][END] ** 2) / np.mean(heard.wanted[END] ** 2))
    opening = {"U": heard.u[_OPENING], "Y": heard.y[_OPENING]}
    return View(
        panels(outcomes, s.scene == "echo"),
        _caption(s, facts),
        warning=_warning(outcomes),
        remarks=[f"The path has {len(PATH)} taps, and the filter cannot reach them all."]
        * (s.taps < len(PATH)),
        playback=_playback(nlms),
        facts=facts | {"outcomes": outcomes},
        data={"seconds": SECONDS, "u": heard.u, "y": heard.y, "wanted": heard.wanted}
        | {name.lower(): error for name, error in errors.items()},
        symbols={"alpha": ALPHA},
        call=Call(
            opening | {"n": s.taps, "gamma": s.gamma, "alpha": ALPHA},
            nlms.error[_OPENING],
            "the first half second of NLMS's output",
        ),
        sounds={"Before": heard.y, **errors, "Ideal": heard.wanted},
    )


def _playback(nlms: Outcome) -> Playback:
    """NLMS's update of one tap, at the last sample of each block."""
    y, error = nlms.recording.y[FRAMES], nlms.error[FRAMES]
    new, gain = nlms.theta[:, _SHOWN], nlms.gain[:, _SHOWN]
    entry = _SHOWN + 1
    readouts = [
        Readout("wanted $s$", nlms.recording.wanted[FRAMES], symbol="s"),
        Readout(r"NLMS's $\varepsilon$", error, symbol="epsilon"),
        Readout("$y$", y, "=", symbol="y"),
        Readout(r"$\varphi^\mathsf{T}\hat\theta$", y - error, "−"),
        Readout(rf"new $\hat\theta_{entry}$", new),
        Readout(rf"old $\hat\theta_{entry}$", new - gain * error, "="),
        Readout(f"gain $K_{entry}$", gain, "+"),
        Readout(r"$\varepsilon$", error, "×"),
    ]
    return Playback(TIMES, readouts, label="seconds")


def _caption(s: Settings, facts: dict[str, float]) -> str:
    def scores(window: str) -> str:
        levels = {name: facts[f"{name.lower()}_{window}"] for name in NAMES.values()}
        return ", ".join(
            f"{name} {number(round(level))} dB"
            for name, level in levels.items()
            if np.isfinite(level)
        )

    if s.scene == "echo":
        return (
            f"Attenuation of the simulated echo in the half second before both talk: "
            f"{scores('before')}. While they do: {scores('during')}."
        )
    return (
        f"Attenuation of the simulated noise in the last half second: {scores('end')}. "
        f"RLS's output then has {facts['output']:.2f} times the power of the tune alone."
    )


def _warning(outcomes: dict[str, Outcome]) -> str:
    return " ".join(
        f"{NAMES[key]} blew up after {number(outcome.blew_up, 2)} s, and was switched off."
        + r" Its step is not normalised, so lower $\gamma$." * (key == "lms")
        for key, outcome in outcomes.items()
        if outcome.blew_up
    )


NOISY, ECHOING = {"scene": ["noise"]}, {"scene": ["echo"]}
LAB = Lab(
    [
        GAMMA.but(
            low=0.001,
            high=1.0,
            default=0.02,
            step=0.02,
            log=True,
            help="NLMS's step. LMS gets γ/n, since φᵀφ is about n on average here.",
        ),
        Slider("taps", "Taps $n$", 2, 16, 12, 1, symbol="n", help="The length of the filter."),
        Choice("scene", "Remove", {"noise": "engine noise", "echo": "an echo"}),
        Slider(
            "colour",
            "Colour $c$",
            0.0,
            0.95,
            0.6,
            0.01,
            when=NOISY,
            help="The correlation between neighbouring samples of noise: 0 hisses, 0.95 rumbles.",
        ),
        Slider(
            "leak",
            r"Leak $\beta$",
            0.0,
            1.0,
            0.0,
            0.01,
            when=NOISY,
            symbol="beta",
            help="How much of the tune the reference microphone hears.",
        ),
        Choice(
            "talk",
            "While both talk",
            {"learn": "keep learning", "pause": "pause"},
            when=ECHOING,
            help="The lab is told when both talk. A real phone has to detect it.",
        ),
        FORGETTING.but(
            label=r"RLS's forgetting $\lambda$", low=0.99, default=0.9999, step=0.0001, more=True
        ),
        SEED,
    ],
    run,
    {"length": lambda _, delay, __: {"taps": delay + 1}},
)
