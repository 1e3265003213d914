"""Minimum-variance control of y(t+1) = 0.9y(t) + 3u(t) + e(t+1) − 0.3e(t), by u = −ky."""

from dataclasses import dataclass

import numpy as np

import rid_core as rid
from lessons.kit import Array

from .tuner import minimise_variance

A, B, C = -0.9, 3.0, -0.3
BEST = (C - A) / B
GUESS = (0.0, 1.0)
SAMPLES = 2000


@dataclass(frozen=True)
class Regulated:
    e: Array
    free: Array
    """The output with no control."""
    y: Array
    theta: Array

    @property
    def k(self) -> Array:
        return -self.theta[:, 0] / self.theta[:, 1]


def variance(k: Array) -> Array:
    """Of y over that of e, for gains that keep the loop stable."""
    pole = -A - B * k
    return (1 + 2 * pole * C + C**2) / (1 - pole**2)


def regulated(seed: int) -> Regulated:
    e = rid.scenarios.stream(seed, "disturbance").standard_normal(SAMPLES)
    (y, error), (phi, gain, theta) = np.zeros((2, SAMPLES)), np.zeros((3, SAMPLES, 2))
    v = e + C * np.r_[0, e[:-1]]
    minimise_variance(A, B, v, np.array(GUESS), np.eye(2), np.zeros(2), y, phi, error, gain, theta)
    return Regulated(e, rid.Model(a=[A], b=[1], nk=0).simulate(v), y, theta)
