"""NIST's Statistical Reference Datasets for linear regression. The tests use these too."""

import math
import re
from pathlib import Path

import numpy as np

from lessons.kit import Array

REQUIRED_DIGITS = {
    "Norris": 11,
    "Pontius": 11,
    "NoInt1": 14,
    "NoInt2": 14,
    "Filip": 6,
    "Longley": 10,
    "Wampler1": 9,
    "Wampler2": 12,
    "Wampler3": 9,
    "Wampler4": 7,
    "Wampler5": 5,
}


def problem(reference_data: Path, name: str) -> tuple[Array, Array, Array]:
    """Φ, y and the certified coefficients."""
    path = reference_data / "nist" / f"{name}.dat"
    certified = re.findall(r"^\s+B(\d+)\s+(\S+)\s+\S+\s*$", path.read_text(), re.MULTILINE)
    powers, theta = np.array(certified, float).T
    table = np.loadtxt(path, skiprows=60)
    y, x = table[:, 0], table[:, 1:]
    return (x**powers if x.shape[1] == 1 else np.column_stack([np.ones(len(y)), x])), y, theta


def correct_digits(theta: Array, certified: Array) -> float:
    """In the worst coefficient, from 0 to the 15 that NIST certifies."""
    error = float(np.abs(theta / certified - 1).max())
    return -math.log10(max(error, 1e-15)) if error < 1 else 0.0
