"""A motor that turns a load J: 1/(s(Js + 1)) from volts to radians, sampled twice a second."""

import math

import numpy as np

import rid_core as rid
from lessons.kit import Array

from .tuner import design

PERIOD = 0.5
POLE = 0.66 + 0.25j
"""The wanted pole, unless the student moves it."""


def motor(load: float) -> rid.Model:
    """Exact, for a voltage that is held from each sample to the next."""
    kept = math.exp(-PERIOD / load)
    coasting = load * (1 - kept)
    return rid.Model(a=[-1 - kept, kept], b=[PERIOD - coasting, coasting - PERIOD * kept])


def wanted_polynomial(pole: complex) -> Array:
    """Aₘ, whose roots are this pole and its mirror image."""
    return np.array([1, -2 * pole.real, abs(pole) ** 2])


def law_for(model: rid.Model, wanted: Array, cancel: bool = False) -> Array:
    """(ρ, s₀, s₁, g). Unlike ``rid.pole_placement``, it will cancel an unstable zero."""
    law = np.zeros(4)
    design(np.array(model.theta), wanted[1], wanted[2], cancel, law)
    return law


def controller(law: Array) -> rid.Controller:
    return rid.Controller([1, law[0]], law[1:3], [law[3], 0])


def wanted_response(model: rid.Model, wanted: Array, cancel: bool, r: Array) -> Array:
    """What the design gives when its model is right, with no noise and no limit on u."""
    zeros = np.ones(1) if cancel else np.asarray(model.b) / np.asarray(model.b).sum()
    return rid.Model(a=wanted[1:], b=zeros * wanted.sum()).simulate(r)
