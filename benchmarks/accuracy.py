"""Correct digits on NIST's regressions, beside other libraries: python -m benchmarks.accuracy"""

import math
import os
import sys
import warnings
from pathlib import Path

from padasip.filters import FilterRLS
from statsmodels.regression.recursive_ls import RecursiveLS

import rid_core as rid
from lessons.kit import Array

from .nist import REQUIRED_DIGITS, correct_digits, problem


def padasip(phi: Array, y: Array, p0: float) -> Array:
    peer = FilterRLS(phi.shape[1], mu=1.0, eps=1 / p0, w="zeros")
    peer.run(y, phi)
    return peer.w


def main(folder: Path) -> None:
    warnings.simplefilter("ignore")  # the peers overflow on the hard sets
    print("| Data | Required | `SquareRootRLS` | statsmodels | padasip |\n|---|---|---|---|---|")
    missed = []
    for name, required in REQUIRED_DIGITS.items():
        phi, y, certified = problem(folder, name)
        digits = [
            correct_digits(rid.SquareRootRLS(p0=math.inf).run(phi, y).theta[-1], certified),
            correct_digits(RecursiveLS(y, phi).fit().params, certified),
            max(correct_digits(padasip(phi, y, 100.0**k), certified) for k in range(9)),
        ]
        print(f"| {name} | {required} | {' | '.join(f'{d:.1f}' for d in digits)} |")
        missed += [name] * (digits[0] < required)
    sys.exit(f"missed on {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main(Path(os.environ.get("RID_REFERENCE_DATA") or sys.exit("Set RID_REFERENCE_DATA first.")))
