"""Up to six methods side by side, each with its own sliders."""

import math
from dataclasses import dataclass

import numpy as np

import rid_core as rid
from lessons.kit import (
    INK,
    NOISE,
    SEED,
    Array,
    Choice,
    Figure,
    Lab,
    Note,
    Settings,
    Slider,
    Table,
    View,
    method,
    number,
    span,
)
from lessons.kit.lab.controls import Control
from lessons.kit.lab.methods import COUNTING, METHODS, method_sliders
from lessons.kit.lab.plant import OWN_SYSTEMS, PLANT_CONTROLS, PlantError, refusal
from lessons.kit.numbers import HOVER_BITS, coarsened

from .experiment import LAST, RUNS, SAMPLES, SETTLED, WILD, Scenario, Score, score, simulate

TIMES = np.arange(1, SAMPLES + 1)
AT_FIRST = ("rls", "projection", "lms", "none", "none", "none")
SPARE = ("information", "joseph", "kaczmarz", "kalman", "window", "square-root")
"""A method that is chosen again borrows the colour of the first of these that is not chosen."""
LOST = 1e6
"""A distance beyond which a method counts as diverged, although its numbers are still finite."""
EXACT = 1e-13
"""A distance that is only round-off."""
RISE = 1.2
"""A median is rising if it ends this many times higher than it was. Chance moves it far less."""


@dataclass(frozen=True)
class Entry:
    key: str
    label: str
    colour: str
    score: Score
    tolerance: float

    @property
    def rising(self) -> bool:
        median = self.score.band.median.clip(max=LOST)
        earlier, later = median[-4 * LAST : -2 * LAST].mean(), median[-LAST:].mean()
        return bool(later > max(RISE * earlier, EXACT))

    @property
    def settles(self) -> int | None:
        """A curve that is rising, or that dips under the tolerance as the run ends, has not."""
        passed = rid.repeated.settling_time(self.score.band.median, self.tolerance)
        return None if passed is None or passed > SAMPLES - LAST or self.rising else passed + 1

    @property
    def arrival(self) -> str:
        # A curve that swings may end higher than it was, and yet be on its way down.
        median = self.score.band.median
        upwards = self.rising and median[-1] > median[-LAST // 2]
        return str(self.settles or ("still rising" if upwards else "not settled"))

    @property
    def error(self) -> float:
        return self.score.final if self.score.final < LOST else math.inf

    @property
    def verdict(self) -> str:
        if math.isnan(self.score.final) and not self.score.diverged:
            return "no estimate"
        return shown(self.error)

    @property
    def tracking(self) -> str:
        undetermined = math.isnan(self.score.tracking) and not self.score.diverged
        return "no estimate" if undetermined else shown(self.score.tracking)


def shown(error: float) -> str:
    return number(error, 2) if math.isfinite(error) and error < LOST else "diverges"


def run(s: Settings) -> View:
    try:
        scenario = Scenario.of(s)
    except PlantError as error:
        return refusal(error)
    truth, entries = simulate(scenario).truth, _entries(s, scenario)
    if not entries:
        advice = "Choose at least one method."
        return View([Note("Nothing to compare", [advice], wide=True)], "", warning=advice)
    unit = scenario.unit
    b1 = unit * truth[:, scenario.orders["na"]]
    columns = {"t": TIMES, "true b1": b1}
    for entry in entries:
        columns |= {f"{entry.label}: {k} distance": v for k, v in vars(entry.score.band).items()}
        columns[f"{entry.label}: b1 in run 1"] = scenario.as_typed(entry.score.first_run)
    curves = [(e.label, e.colour, e.score, e.verdict) for e in entries]
    return View(
        [distance_figure(curves, s.tolerance), _run_figure(entries, b1, unit), _table(entries)],
        _caption(entries, s.tolerance),
        warning=_warning(entries),
        remarks=plant_remarks(scenario),
        facts={"entries": entries},
        data=columns,
    )


def plant_remarks(scenario: Scenario) -> list[str]:
    """How a typed plant was read, and what the race does with it."""
    if not (plant := scenario.plant):
        return []
    scaled = (
        f" They see $y$ divided by {number(plant.size, 4)}, the size of the largest $b$. "
        "The noise, the changes of $b_1$ and the errors of the $b$’s are in this unit."
    )
    known = "The methods know the orders and the delay." + scaled * (plant.size != 1)
    return [f"{plant.read} {known}", *plant.remarks]


def _entries(s: Settings, scenario: Scenario) -> list[Entry]:
    keys = [getattr(s, f"method{slot}") for slot in range(1, len(AT_FIRST) + 1)]
    spare = [key for key in SPARE if key not in keys]
    entries = []
    for slot, key in enumerate(keys, 1):
        if key in METHODS:
            result = score(scenario, key, **METHODS[key].arguments(s, str(slot)))
            label = METHODS[key].label + f" ({slot})" * (keys.count(key) > 1)
            colour = method(spare.pop(0) if key in keys[: slot - 1] else key)
            entries.append(Entry(key, label, colour, result, s.tolerance))
    return entries


def distance_figure(curves: list[tuple[str, str, Score, str]], tolerance: float = 0) -> Figure:
    """Each curve has a label, a colour, a score and that score in words."""
    lowest = min(np.nanmin(np.r_[score.band.low, tolerance or 0.1]) for _, _, score, _ in curves)
    floor = 10.0 ** max(-6, math.floor(math.log10(max(lowest, 1e-9) / 2)))
    figure = Figure(
        rf"Parameter error $\|\hat\theta - \theta\|$: the median and middle 90% of {RUNS} runs",
        "sample t",
        "",
        summary="; ".join(f"{label}: {verdict}" for label, _, _, verdict in curves),
        wide=True,
        log_y=True,
        x_range=(0, SAMPLES),
        y_range=(floor, 10),
    )
    for label, colour, result, _ in curves:
        low, median, high = (np.clip(v, floor, 1e3) for v in vars(result.band).values())
        figure.band(TIMES, low, high, colour=f"{colour}/0.8")
        figure.line(TIMES, coarsened(median, HOVER_BITS), label, colour)
    if tolerance:
        figure.line([0, SAMPLES], [tolerance] * 2, "tolerance", f"{INK}/0.6", "thin")
    return figure


def _run_figure(entries: list[Entry], truth: Array, unit: float) -> Figure:
    figure = Figure(
        r"The estimate of $b_1$ in the first run",
        "sample t",
        "",
        summary=f"Each method's estimate of b1, whose true value ends at {number(truth[-1])}.",
        y_range=span(truth - 0.6 * unit, truth + 0.6 * unit),
    )
    for entry in entries:
        path = unit * np.clip(entry.score.first_run, -LOST, LOST)
        figure.line(TIMES, path, "", entry.colour, "thin")
    figure.line(TIMES, truth, "truth", INK, "truth")
    return figure


def _table(entries: list[Entry]) -> Table:
    rows = [[e.label, e.arrival, e.verdict, e.tracking, f"{e.score.products:,}"] for e in entries]
    return Table("Scores", ["Method", "Settles at", "Final error", "Tracking", "Products"], rows)


def _caption(entries: list[Entry], tolerance: float) -> str:
    return (
        f"{_lead(entries)}The final error is the root mean square over the last {LAST} samples of "
        f"all runs, and tracking that over samples {SETTLED + 1} to {SAMPLES}. A settled median "
        f"stays below {number(tolerance)}, for the last {LAST} samples at least, and is not "
        f"rising. {COUNTING}"
    )


def _lead(entries: list[Entry]) -> str:
    best = min(entries, key=lambda entry: entry.error)
    if len(entries) == 1 or best.error >= LOST:
        return ""
    *others, last = (e.label for e in entries if e.verdict == best.verdict or e.error < EXACT)
    if others:
        level = "within round-off of the truth" if best.error < EXACT else f"at {best.verdict}"
        return f"{', '.join(others)} and {last} tie, {level}. "
    return f"{last} ends closest, at {best.verdict}. "


def _warning(entries: list[Entry]) -> str:
    return " ".join(f"{entry.label} {_fault(entry)}." for entry in entries if entry.error >= LOST)


def _fault(entry: Entry) -> str:
    if entry.verdict == "no estimate":
        return "has no estimate: its samples do not determine all the parameters"
    cause = METHODS[entry.key].diverges_because
    return f"diverges: {cause}" if cause else "diverges on these data"


def _slot(slot: int, first: str) -> list[Control]:
    options = {"none": "none"} | {key: entry.label for key, entry in METHODS.items()}
    name, group = f"method{slot}", "Methods"
    choice = Choice(name, f"Method {slot}", options, start=first, group=group)
    return [choice, *method_sliders(name, str(slot), group=group)]


DATA: list[Control] = [
    Choice(
        "system",
        "System",
        {
            "fir": "FIR, 4 taps",
            "echo": "FIR, 12 taps",
            "arx": "ARX, second order",
            "armax": "ARMAX, first order",
            "oe": "output error, second order",
            "gain": "a gain, 1 tap",
            **OWN_SYSTEMS,
        },
        help="In ARMAX and output error, the noise gets into φ. The others have white noise.",
    ),
    *PLANT_CONTROLS,
    Choice(
        "input",
        "Input",
        {
            "white": "white noise",
            "coloured": "coloured noise",
            "prbs": "PRBS",
            "two-sines": "two sines",
            "sine": "one sine",
            "step": "a step",
            "pause": "goes quiet halfway",
        },
    ),
    NOISE.but(default=0.3),
    Slider("amplitude", "Input size", 0.1, 10.0, 1.0, 0.02, log=True, help="Its root mean square."),
    Choice(
        "change",
        "The true $b_1$",
        {
            "constant": "stays put",
            "jump": "jumps halfway",
            "ramp": "ramps up",
            "wave": "swings",
            "walk": "wanders",
        },
    ),
    Slider(
        "outliers",
        "Outliers",
        0.0,
        0.2,
        0.0,
        0.005,
        more=True,
        help=f"The share of the readings that get a wild error, of about {WILD:g}.",
    ),
    Slider("tolerance", "Settled below", 1e-3, 1.0, 0.1, 0.05, log=True, more=True),
    SEED,
]
LAB = Lab(
    [
        *(control.but(group="Data") for control in DATA),
        *(control for slot, first in enumerate(AT_FIRST, 1) for control in _slot(slot, first)),
    ],
    run,
)
