"""The checker's worst cases, in time and memory: python -m benchmarks.checker"""

import resource
import time
from contextlib import suppress

from rid_core import InputError
from rid_core.symbolic import check
from rid_core.symbolic.worksheet import check_lines

from .report import Report

_MANY = [f"A_{i}" for i in range(50)]
_CHAIN = " ".join(_MANY)
WORST: dict[str, tuple[str, list[str]]] = {
    "a power that expands without end": ("(A + B + C)^40 = (A + B + C)^20 (C + B + A)^20", []),
    "powers of powers": ("((A^64)^64)^64 = A", []),
    "inverses in inverses": ("inv(A + " * 22 + "B" + ")" * 22 + " = A", []),
    "a sum of many inverses": (f"inv({' + '.join(f'inv({a})' for a in _MANY)}) = A_0", []),
    "fifty sizes": (f"{_CHAIN} = 2 {_CHAIN}", []),
    "a completion that never ends": ("B A = I", ["A B = I", "C A C = A C A", "A A' = A' A"]),
    "definitions that double": ("A_29 = A_0", [f"A_{i + 1} = A_{i} A_{i} + I" for i in range(29)]),
    "blocks that double": (
        "A_29 = A_29'",
        [f"A_{i + 1} = [A_{i}, 0; I, A_{i}]" for i in range(29)],
    ),
    "many conditions": ("A_0 = A_1", [f"A_{i} A_{i + 1} = A_{i + 1} A_{i}" for i in range(30)]),
    "sums in sums": ("sum(sum(sum(A(i)*A(j)*A(k), i=1..j), j=1..k), k=1..N+9) = 0", []),
    "sequences that double": (
        "sum(A_12(k), k=1..N) = 0",
        [f"A_{i + 1}(t) = A_{i}(t) A_{i}(t-1)" for i in range(12)],
    ),
    "traces that never settle": ("tr(B A C) = tr(C)", ["A B = I", "C A C = A C A"]),
    "a slip that no change mends": (" + ".join(["A B C D inv(A) B'"] * 40) + " = A", []),
    "letters that fit in no way": ("a b c d e f g h x z + phi + phi' = u v w p q r", []),
}


def main() -> None:
    report, pages = Report(), []
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    for name, (identity, given) in WORST.items():
        start = time.perf_counter()
        with suppress(InputError):
            check(identity, given=given)
        middle = time.perf_counter()
        check_lines("\n".join([identity] * min(30, 4500 // len(identity))), "\n".join(given))
        pages.append(time.perf_counter() - middle)
        report.figure(f"check, {name}, s", middle - start, most=3)
    report.figure("The slowest page of such lines, s", max(pages), most=3)
    grown = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    report.figure("Growth of peak memory, MB", grown / 1024)
    report.finish()


if __name__ == "__main__":
    main()
