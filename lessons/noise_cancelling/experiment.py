"""Three cancellers on one recording. Each is run again only when its own settings change."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import rid_core as rid
from lessons.kit import Array, Settings
from lessons.kit.lab.sound import RATE

from .signals import INTERRUPTION, PATH, SAMPLES, SECONDS, Recording, engine, phone_call

NAMES = {"lms": "LMS", "projection": "NLMS", "rls": "RLS"}
ALPHA, P0 = 0.1, 10.0
BLOCK = RATE // 40
FRAMES = np.arange(BLOCK - 1, SAMPLES, BLOCK)
"""The last sample of each block."""
TIMES = SECONDS[FRAMES]
BEFORE, END = slice(RATE // 2, RATE), slice(3 * RATE // 2, SAMPLES)
_RUNAWAY = 30
"""An output this many times the microphone's peak has blown up."""


@dataclass(frozen=True)
class Scene:
    echo: bool
    taps: int
    seed: int
    colour: float = 0.0
    leak: float = 0.0
    paused: bool = False
    """Nothing is learnt during the interruption."""


@dataclass(frozen=True)
class Outcome:
    """``theta`` and ``gain`` have a row for each frame. All is NaN from where it ``blew_up``."""

    recording: Recording
    error: Array
    theta: Array
    gain: Array
    blew_up: float | None

    def attenuation(self, during: slice) -> float:
        wanted = self.recording.wanted[during]
        before, after = self.recording.y[during] - wanted, self.error[during] - wanted
        return float(decibels(np.mean(before**2) / np.mean(after**2)))

    @property
    def attenuations(self) -> Array:
        wanted = self.recording.wanted
        return decibels(powers(self.recording.y - wanted) / powers(self.error - wanted))

    @property
    def distances(self) -> Array:
        """From the path, with zeros for the taps that either of them lacks."""
        miss = np.zeros((len(self.theta), max(len(PATH), self.theta.shape[1])))
        miss[:, : self.theta.shape[1]] = self.theta
        miss[:, : len(PATH)] -= PATH
        return np.linalg.norm(miss, axis=1)


def decibels(ratio: Array | np.floating | float) -> Array:
    return 10 * np.log10(np.asarray(ratio))


def powers(signal: Array) -> Array:
    """The mean square of each block."""
    return np.mean(signal.reshape(-1, BLOCK) ** 2, axis=1)


def experiment(s: Settings) -> dict[str, Outcome]:
    if s.scene == "echo":
        scene = Scene(True, s.taps, s.seed, paused=s.talk == "pause")
    else:
        scene = Scene(False, s.taps, s.seed, s.colour, s.leak)
    return {key: _cancel(scene, key, s.forgetting if key == "rls" else s.gamma) for key in NAMES}


@lru_cache(maxsize=1)
def _record(scene: Scene) -> tuple[Recording, Array]:
    heard = phone_call(scene.seed) if scene.echo else engine(scene.colour, scene.leak, scene.seed)
    after_silence = np.pad(heard.u, (scene.taps - 1, 0))
    windows = np.lib.stride_tricks.sliding_window_view(after_silence, scene.taps)
    return heard, windows[:, ::-1].copy()


@lru_cache(maxsize=6)
def _cancel(scene: Scene, key: str, setting: float) -> Outcome:
    heard, phi = _record(scene)
    y = heard.y.copy()
    if scene.paused:
        y[INTERRUPTION] = np.nan  # an estimator passes over a missing measurement
    trace = _estimator(key, setting, scene.taps).run(phi, y)
    error, theta, gain = trace.error.copy(), trace.theta[FRAMES], trace.gain[FRAMES]
    with np.errstate(all="ignore"):
        if scene.paused:
            held = trace.theta[INTERRUPTION.start - 1]
            error[INTERRUPTION] = heard.y[INTERRUPTION] - phi[INTERRUPTION] @ held
            gain[np.isnan(y[FRAMES])] = 0
        wild = np.flatnonzero(~(np.abs(error) < _RUNAWAY * np.abs(heard.y).max()))
    if not wild.size:
        return Outcome(heard, error, theta, gain, None)
    error[wild[0] :] = theta[wild[0] // BLOCK :] = gain[wild[0] // BLOCK :] = np.nan
    return Outcome(heard, error, theta, gain, float(SECONDS[wild[0]]))


def _estimator(key: str, setting: float, taps: int) -> rid.Estimator:
    if key == "rls":
        return rid.RLS(forgetting=setting, p0=P0)
    if key == "lms":
        return rid.LMS(gamma=setting / taps)
    return rid.Projection(gamma=setting, alpha=ALPHA)
