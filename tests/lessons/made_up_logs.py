"""Seeded logs as benches give them, each with its true roles."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

INPUTS = ("step", "second row", "steps", "stairs", "on/off", "prbs", "white", "smooth", "chirp")
PLANTS = ("lag", "lag", "two lags", "oscillating", "integrating")
EXTRAS = ("second sensor", "ambient", "noise", "constant", "flag", "alarm", "run", "counter")
EXTRAS += ("step number", "product", "filtered")
KINDS = (*INPUTS, "two inputs", "closed loop", "one signal")
HONEST = {"t": "Time (s)", "u": "Heater", "u2": "Fan", "y": "Temperature", "sp": "Setpoint"}
MISLEADING = {"t": "x", "u": "Output", "u2": "Output B", "y": "Input temperature"}


@dataclass
class Log:
    table: dict
    time: str
    output: str
    inputs: set
    about: str

    def verdict(self, found):
        """Whether the roles are "right", "asked" about, or "wrong" with no question."""
        if found.doubt and found.time == self.time:
            return "asked"
        right = (found.time, found.output, set(found.inputs)) == (
            self.time,
            self.output,
            self.inputs,
        )
        return "right" if right else "wrong"


def excitation(rng, kind, rows):
    k = np.arange(rows)
    if kind in ("step", "second row"):
        return 1.0 * (k >= (1 if kind == "second row" else rng.integers(5, rows // 2)))
    if kind == "stairs":
        return 1.0 * (k // (rows // rng.integers(4, 9)))
    if kind in ("steps", "on/off"):
        turns = np.searchsorted(np.sort(rng.integers(5, rows - 20, rng.integers(3, 10))), k)
        return turns % 2.0 if kind == "on/off" else rng.uniform(-1, 1, 10).round(2)[turns]
    if kind == "prbs":
        return rng.choice([0.0, 1.0], rows)[k // rng.integers(1, 8)]
    if kind == "chirp":
        return np.sin(np.pi * rng.uniform(0.03, 0.15) * k**2 / rows)
    white = rng.normal(size=rows)
    return white if kind == "white" else lag(lag(white, rng.uniform(2, 8)), 2)


def lag(u, tau):
    pole = np.exp(-1 / tau)
    return lfilter([1 - pole], [1, -pole], u)


def response(rng, plant, u, tau):
    u = np.r_[np.zeros(1 + int(rng.choice([0, 0, 0.1, 0.4]) * tau)), u][: len(u)]
    if plant == "oscillating":
        pole = np.exp((-rng.uniform(0.1, 0.5) + 1j) / max(tau / 2, 1))
        a = np.poly([pole, pole.conjugate()]).real
        return lfilter([a.sum()], a, u)
    if plant == "integrating":
        return np.cumsum(u)
    return lag(lag(u, tau), tau / 3) if plant == "two lags" else lag(u, tau)


def unit(x):
    return x / (np.ptp(x) or 1)


def closed_loop(rng, rows, noise):
    setpoint = 40 + 10 * excitation(rng, rng.choice(["step", "steps"]), rows)
    tau, gain, kp = rng.uniform(5, rows / 12), rng.uniform(0.5, 2), rng.uniform(0.7, 3)
    y, u, state, total = np.zeros(rows), np.zeros(rows), 0.0, 0.0
    reset = rng.choice([0.5, 1, 2]) / tau
    for k, error in enumerate(10 * noise * rng.normal(size=rows)):
        y[k] = setpoint[0] + state + error
        total += reset * (setpoint[k] - y[k])
        u[k] = np.clip(30 + kp / gain * (setpoint[k] - y[k] + total), 0, 100)
        state += (gain * (u[k] - 30) - state) / tau
    columns = {"sp": setpoint, "y": y, "u": u}
    return columns | {"error": setpoint - y} if rng.random() < 0.4 else columns


def log(seed, kind=None, rows=None):
    rng = np.random.default_rng(seed)
    kind, plant = kind or KINDS[seed % len(KINDS)], rng.choice(PLANTS)
    rows = rows or int(rng.choice([120, 300, 800, 2500]))
    k, noise = np.arange(rows), rng.choice([0, 0.002, 0.01, 0.03])
    about = [kind, plant, f"{rows} rows", f"noise {noise}"]

    def sensor(x, size=1.0):
        return level + gain * (size * x + noise * rng.normal(size=rows))

    level, gain = rng.choice([0, 20, 300]), rng.choice([-1, 1, 1]) * 10 ** rng.uniform(0, 2)
    shape = kind if kind in INPUTS else rng.choice(["steps", "prbs", "smooth"])
    slowest = 12 if shape in ("prbs", "white", "smooth", "chirp") else rows / 5
    u, tau = excitation(rng, shape, rows), np.exp(rng.uniform(0, np.log(slowest)))
    clean = unit(response(rng, plant, u - (u.mean() if shape == "prbs" else 0), tau))
    columns = {"u": u if kind == "on/off" else rng.choice([0, 30]) + rng.choice([-20, 2.5, 50]) * u}
    if kind == "two inputs":
        columns["u2"] = 5 * excitation(rng, rng.choice(["steps", "prbs", "white"]), rows)
        moved = columns["u2"] - columns["u2"].mean()
        clean = clean + rng.uniform(0.5, 1) * unit(response(rng, "lag", moved, min(tau, 10)))
    if kind != "on/off" and rng.random() < 0.3:
        columns["u"] = columns["u"] + 0.01 * np.ptp(columns["u"]) * rng.normal(size=rows)
        about.append("measured input")
    columns["y"] = sensor(clean)
    if rng.random() < 0.25:
        digit = abs(gain) / rng.choice([30, 100])
        columns["y"] = np.round(columns["y"] / digit) * digit
        about.append("quantised")
    if kind == "closed loop":
        columns = closed_loop(rng, rows, noise)
    y = columns["y"]

    extras = {
        "second sensor": lambda: sensor(lag(clean, 2 * tau + 3), rng.uniform(0.1, 0.5)),
        "ambient": lambda: (
            21 + 0.5 * unit(np.cumsum(rng.normal(size=rows))) + rng.normal(0, 0.03, rows)
        ),
        "noise": lambda: 5 + 0.01 * rng.normal(size=rows),
        "constant": lambda: np.full(rows, 12.0),
        "flag": lambda: 1.0 * (k > 0 if rng.random() < 0.5 else rng.random(rows) > 0.03),
        "alarm": lambda: 1.0 * (y > np.quantile(y, 0.8)),
        "run": lambda: 1.0 + k // (rows // 3 + 1),
        "counter": lambda: k % rng.choice([16.0, 100.0]),
        "step number": lambda: 1.0 + np.cumsum(np.diff(u, prepend=u[0]) != 0),
        "product": lambda: columns["u"] * y,
        "filtered": lambda: y[0] + lag(y - y[0], tau + 3),
    }
    allowed = EXTRAS if kind in ("steps", "stairs") else [e for e in EXTRAS if e != "step number"]
    if kind == "one signal":
        allowed = ["constant", "flag", "run", "counter"]
        del columns["u"]
    if kind == "closed loop":
        allowed = ["ambient", "noise", "constant", "flag", "run", "counter"]
    for extra in rng.choice(allowed, rng.integers(0, 4), replace=False):
        columns[str(extra)] = extras[extra]()
    if rng.random() < 0.15:
        columns["y"] = np.where((rng.random(rows) < 0.03) & (k > 0), np.nan, y)
        about.append("gaps")

    order = [str(role) for role in rng.permutation(list(columns))]
    clocks = [0.1 * k, 50_000 + 50.0 * k + rng.integers(-1, 2, rows), np.round(0.013 * k, 2)]
    clocks += [np.r_[0.0, k[:-1]] + np.r_[0, 0, rng.choice([0, 0.01], rows - 2)]]
    if rng.random() < 0.85:
        columns["t"] = clocks[rng.integers(len(clocks))]
        order.insert(0 if rng.random() < 0.7 else rng.integers(len(order) + 1), "t")
    naming = rng.choice(["none", "none", "honest", "misleading"])
    given = {"none": {}, "honest": HONEST, "misleading": MISLEADING}[naming]
    table = {given.get(r, f"column {i}"): columns[r].round(6) for i, r in enumerate(order, 1)}
    keys = {role: str(place) for place, role in enumerate(order, 1)}
    inputs = {keys[role] for role in ("u", "u2") if role in keys}
    about += [f"{naming} names", f"tau {tau:.0f}", str(order)]
    return Log(table, keys.get("t", "none"), keys["y"], inputs, ", ".join(about))
