"""A whole class on one real server: python -m benchmarks.classroom

Students are spread evenly over the lessons. Each moves its lab's first slider to a random place,
every two seconds on average. The class is simulated in this process, on the server's own cores.
"""

import asyncio
import random
import time
from collections.abc import Awaitable, Callable, Sequence

import numpy as np
import psutil

from lessons import course
from lessons.kit import Slider

from .checker import WORST
from .harness import Server, serving
from .report import Report
from .tables import measurements
from .visitor import Visitor

STUDENTS, PERIOD, SECONDS, SLOWDOWN = 100, 2.0, 30, 5
RANDOM = random.Random(0)
Nuisance = Callable[[], Awaitable[object]]


async def move(student: Visitor) -> float:
    lab = course.lab(student.slug)
    settings = lab.settings()
    slider = next(c for c in lab.controls if isinstance(c, Slider) and c.shown(settings))
    value = RANDOM.uniform(slider.low, slider.high)
    if slider.log:
        value = slider.low * (slider.high / slider.low) ** RANDOM.random()
    address = vars(settings) | {slider.name: round(value) if slider.whole else value}
    start = time.perf_counter()
    await student.ask(ask="lab", lab=student.slug, address=address)
    return time.perf_counter() - start


async def arrive(server: Server, number: int) -> list[Visitor]:
    slugs = (course.SLUGS[i % len(course.SLUGS)] for i in range(number))
    return await asyncio.gather(*(Visitor.arriving(server, slug) for slug in slugs))


async def leave(students: Sequence[Visitor]) -> None:
    await asyncio.gather(*(student.close() for student in students))


async def alone(server: Server, moves: int) -> list[float]:
    times = []
    for slug in course.SLUGS:
        student = await Visitor.arriving(server, slug)
        for _ in range(moves):
            await asyncio.sleep(0.03)
            times.append(await move(student))
        await leave([student])
    return times


async def lecture(students: Sequence[Visitor], *nuisances: Nuisance) -> list[float]:
    times, end = [], time.monotonic() + SECONDS

    async def work(student: Visitor) -> None:
        due = time.monotonic() + RANDOM.uniform(0, PERIOD)
        while due < end:
            await asyncio.sleep(due - time.monotonic())
            times.append(await move(student))
            due += PERIOD * RANDOM.uniform(0.75, 1.25)

    async def repeat(nuisance: Nuisance) -> None:
        while time.monotonic() < end:
            await nuisance()

    await asyncio.gather(*map(work, students), *map(repeat, nuisances))
    return times


async def heavy_users(server: Server) -> list[Nuisance]:
    """One who asks the checker's hardest page over and over, and one who does so with a file."""
    checker, loader = [await Visitor.arriving(server, slug) for slug in ("checker", "your-data")]
    (identity, given), content = WORST["many conditions"], measurements(1_000_000)

    async def load() -> None:
        file = await loader.upload(content)
        assert "1,000,000 rows" in (await loader.ask(ask="table", file=file))["html"]
        assert (await loader.ask(ask="model", file=file))["view"]["caption"]

    lines = {"identity": "\n".join([identity] * 30), "given": "\n".join(given)}
    return [lambda: checker.ask(ask="check", **lines), load]


def p95(times: Sequence[float]) -> float:
    return 1000 * float(np.quantile(times, 0.95))


def report_theft(report: Report) -> None:
    """Since the last call. On a shared host, a figure means little if this is more than a few."""
    stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
    report.figure("Processor time lost to other virtual machines meanwhile, %", stolen)


async def measure(server: Server, report: Report) -> None:
    await alone(server, 20)
    server.wait_until_warm()
    psutil.cpu_times_percent()
    times, empty = await alone(server, 20), server.megabytes
    lone = p95(times)
    report.figure("Memory with nobody there, MB", empty)
    report.figure("A lone student, median, ms", 1000 * float(np.median(times)))
    report.figure("A lone student, 95th percentile, ms", lone)

    students = await arrive(server, STUDENTS)
    busy = p95(await lecture(students))
    report.figure(f"{STUDENTS} students, 95th percentile, ms", busy)
    report.figure("That, over the lone student's", busy / lone, most=SLOWDOWN)
    report.figure("Memory a student, MB", (server.megabytes - empty) / STUDENTS, most=5)
    report_theft(report)
    await leave(students)

    # Streamlit keeps the last 128 sessions that left, so two waves go to fill that store.
    sizes = []
    for _ in range(8):
        students = await arrive(server, STUDENTS)
        await asyncio.gather(*map(move, students))
        await leave(students)
        sizes.append(server.megabytes)
    report.figure(
        "Memory after 8 waves of visitors, over that after 3", sizes[7] / sizes[2], most=1.03
    )

    students = await arrive(server, STUDENTS)
    nuisances = await heavy_users(server)
    psutil.cpu_times_percent()
    busy = p95(await lecture(students, *nuisances))
    report.figure("With the checker's worst case and the largest file, ms", busy)
    report.figure("That, over the lone student's", busy / lone, most=SLOWDOWN)
    report_theft(report)

    await leave(students)


if __name__ == "__main__":
    results = Report()
    with serving() as running:
        asyncio.run(measure(running, results))
    results.finish()
