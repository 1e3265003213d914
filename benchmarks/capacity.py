"""The largest class on one server, against the baseline: python -m benchmarks.capacity

The class grows until its 95th-percentile response is five times a lone student's. The baseline
runs this same file, with its own simulated students.
"""

import asyncio
import shutil
import subprocess
import sys
from contextlib import redirect_stdout

from .classroom import SLOWDOWN, alone, arrive, leave, lecture, p95, report_theft
from .harness import Server, serving
from .report import Report

STEP, LARGEST = 30, 700


def tell(students: int, slowest: float, bound: float) -> None:
    with redirect_stdout(sys.stderr):  # the baseline's stdout carries its result
        print(f"{students} students: {slowest:.0f} ms of {bound:.0f}")
        report_theft(Report())


async def largest_class(server: Server, first: int) -> int:
    await alone(server, 3)
    server.wait_until_warm()
    bound, students = SLOWDOWN * p95(await alone(server, 20)), await arrive(server, first)
    while (slowest := p95(await lecture(students))) <= bound and len(students) < LARGEST:
        tell(len(students), slowest, bound)
        students += await arrive(server, STEP)
    tell(len(students), slowest, bound)
    await leave(students)
    return len(students) - STEP if len(students) > first else 0


def measured(first: int) -> int:
    """Zero if even the first class is too large."""
    with serving() as server:
        return asyncio.run(largest_class(server, first))


def main() -> None:
    from .harness import baseline

    report = Report()
    with baseline() as folder:
        shutil.copy(__file__, folder / "benchmarks")
        command = [sys.executable, "-m", "benchmarks.capacity", "100"]
        then = int(subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=True).stdout)
    report.figure("Students on one server", now := measured(220))
    report.figure(f"  over the baseline's {then}", now / max(then, 1), least=300 / 130)
    report.finish()


if __name__ == "__main__":
    print(measured(int(sys.argv[1]))) if sys.argv[1:] else main()
