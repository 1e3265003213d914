"""The labs across a slow link, against the baseline: python -m benchmarks.network [slug ...]"""

import statistics
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

from playwright.sync_api import Browser

from lessons import course
from pages.answers.tools import TOOLS

from .harness import RID_LAB, Server, baseline, chromium, serving
from .labs import DRAGGED_AT, opened, redraws_a_second, settled
from .relay import relaying
from .report import Report


@dataclass
class Figures:
    megabytes: float
    first_visit: float
    first_megabytes: float
    near: dict[str, float] = field(default_factory=dict)
    far: dict[str, float] = field(default_factory=dict)
    kilobytes: dict[str, float] = field(default_factory=dict)


def measure(browser: Browser, server: Server, slugs: list[str]) -> Figures:
    server.wait_until_warm()
    idle, visits = server.megabytes, []
    with relaying(server.port) as relay:
        for _ in range(3):
            start, before = time.perf_counter(), relay.down.carried
            with opened(browser, f"{relay.url}/rls"):
                visits.append((time.perf_counter() - start, (relay.down.carried - before) / 1e6))
        seconds, megabytes = map(statistics.median, zip(*visits, strict=True))
        found = Figures(idle, seconds, megabytes)
        with opened(browser, f"{relay.url}/rls") as page:
            for slug in slugs:
                # Through the relay first, so that it finds nothing in the server's cache.
                settled(page, f"{relay.url}/{slug}{DRAGGED_AT.get(slug, '')}")
                before = relay.down.carried
                found.far[slug] = redraws_a_second(page)
                page.locator(".rid-lab[aria-busy=false]").wait_for()
                found.kilobytes[slug] = (
                    (relay.down.carried - before) / page.evaluate("answers") / 1e3
                )
                settled(page, f"{server.url}/{slug}{DRAGGED_AT.get(slug, '')}")
                found.near[slug] = redraws_a_second(page)
                near, far, size = found.near[slug], found.far[slug], found.kilobytes[slug]
                print(f"  {slug:<26}{near:6.1f}/s{far:6.1f}/s through the relay{size:6.1f} kB")
    return found


def main(slugs: list[str]) -> None:
    report = Report()
    with chromium() as browser, baseline() as folder:
        released = [slug for slug in slugs if slug in TOOLS or _is_in(folder, slug)]
        print("The baseline:")
        with serving([RID_LAB[0], "app.py", *RID_LAB[2:]], folder=folder) as server:
            old = measure(browser, server, released)
        print("Now:")
        with serving() as server:
            new = measure(browser, server, slugs)

    def row(name: str, now: float, then: float, **bound: float) -> None:
        report.figure(name, now)
        report.figure(f"  over the baseline's {then:.3g}", now / then, **bound)

    for place, targets in (("far", (15 / 5.7, 10 / 4)), ("near", (30 / 22, 20 / 12))):
        now, then, where = (
            getattr(new, place),
            getattr(old, place),
            " through the relay" * (place == "far"),
        )
        row(f"Redraws a second in rls{where}", now["rls"], then["rls"], least=targets[0])
        row(f"In the slowest lab{where}", min(now.values()), min(then.values()), least=targets[1])
    heaviest = (max(each.kilobytes.values()) for each in (new, old))
    row("kB a move in the heaviest lab", *heaviest, most=30 / 119)
    row("First visit through the relay, s", new.first_visit, old.first_visit, most=0.5)
    row("Its MB", new.first_megabytes, old.first_megabytes)
    row("Idle memory, MB", new.megabytes, old.megabytes, most=0.5)
    report.finish()


def _is_in(folder: Path, slug: str) -> bool:
    return (folder / "lessons" / slug.replace("-", "_")).exists()


if __name__ == "__main__":
    main(sys.argv[1:] or [*course.SLUGS, "compare", "your-data"])
