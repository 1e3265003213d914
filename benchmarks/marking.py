"""How long a mark takes on a warm server: python -m benchmarks.marking

Every exercise gets a right response and a wrong one, each for the first time, so no cache of
verdicts helps. A wrong response is the slow case, because the marking then looks for its cause.
"""

import asyncio
import re
import statistics
import time
from collections import defaultdict
from typing import Any

from lessons import course

from .harness import Server, serving
from .report import Report
from .visitor import Visitor

_DRAW = 271_828


def with_a_slip(response: Any) -> Any:
    """The last plus or minus of each text is reversed. A text with neither gets a minus."""
    if isinstance(response, list):
        return list(map(with_a_slip, response))
    if isinstance(response, dict):
        return {name: with_a_slip(value) for name, value in response.items()}
    if not isinstance(response, str) or response.isdigit():
        return response
    if signs := list(re.finditer(r" [-+] ", response)):
        start, end = signs[-1].span()
        return response[:start] + (" - " if "+" in signs[-1][0] else " + ") + response[end:]
    return re.sub(r"^(\[?)(-?)(?=.)", lambda found: found[1] + "-" * (not found[2]), response)


async def measure(server: Server) -> dict[str, list[float]]:
    server.wait_until_warm()
    student, seconds = await Visitor.arriving(server, "practice"), defaultdict(list)
    for slug in course.SLUGS:
        for name, exercise in course.lesson(slug).exercises.items():
            right, other = (exercise.right_response(draw) for draw in (_DRAW, _DRAW + 1))
            for response in (with_a_slip(other), right):
                start = time.perf_counter()
                mark = await student.ask(ask="mark", lesson=slug, exercise=name, response=response)
                seconds[exercise.kind].append(time.perf_counter() - start)
            if not mark["right"]:
                raise RuntimeError(f"{slug}/{name} did not accept its own solution")
    await student.close()
    return seconds


def main() -> None:
    report = Report()
    with serving() as server:
        seconds = asyncio.run(measure(server))
    usual = statistics.median(seconds["write"])
    for kind, times in sorted(seconds.items()):
        report.figure(f"{kind}: the slowest of {len(times)} marks, s", max(times), most=1)
        report.figure(f"{kind}: the median, over that of write", statistics.median(times) / usual)
    report.finish()


if __name__ == "__main__":
    main()
