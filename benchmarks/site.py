"""The exported site against the server: python -m benchmarks.site [slug ...]"""

import statistics
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Page

from pages.answers import contents

from .harness import chromium, export, hosting, serving
from .labs import DRAGGED_AT, LAB_VISIBLE, PROBES, redraws_a_second, settled
from .relay import Relay, relaying
from .report import Report

_SHOWN = f"document.querySelector('{LAB_VISIBLE}') && document.querySelector('.exercise .katex')"
_MOVED = "JSON.parse(document.querySelector('.rid-lab').dataset.drawn ?? '{}').forgetting < 1"
_AT_REST = "document.documentElement.matches(':not([data-python]), [data-offline]')"


@dataclass
class Visits:
    shown: float
    """Seconds until the first visit has its text and picture."""
    working: float
    megabytes: float
    again: float
    """Seconds until the second visit has answered a move."""


def visits(browser: Browser, port: int, path: str) -> Visits:
    rounds = []
    with relaying(port) as relay:
        for _ in range(3):
            with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
                page.add_init_script(path=PROBES)
                page.goto(relay.url + path, wait_until="commit")
                found = page.wait_for_function(f"{_SHOWN} && performance.now()", polling=20)
                shown = found.json_value() / 1e3
            with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
                page.add_init_script(path=PROBES)
                first = until_moved(page, relay, path)
                page.wait_for_function(_AT_REST, timeout=120_000)
                time.sleep(3)
                page.goto("about:blank")
                rounds.append((shown, *first, until_moved(page, relay, path)[0]))
    return Visits(*map(statistics.median, zip(*rounds, strict=True)))


def until_moved(page: Page, relay: Relay, path: str) -> tuple[float, float]:
    """The seconds and the MB until a slider, moved as soon as it is there, has been answered."""
    before = relay.down.carried
    page.goto(relay.url + path, wait_until="commit")
    page.wait_for_function("moveIfThere('forgetting', 0.9)", polling=20)
    moved = page.wait_for_function(f"{_MOVED} && performance.now()", polling=20, timeout=120_000)
    return moved.json_value() / 1e3, (relay.down.carried - before) / 1e6


def redraws(page: Page, url: str) -> float:
    settled(page, url)
    page.wait_for_function(_AT_REST, timeout=120_000)
    page.wait_for_function("[undefined, 'ready'].includes(document.documentElement.dataset.python)")
    page.locator(".rid-lab .main-svg, .rid-lab figure > .text").first.wait_for(state="attached")
    page.wait_for_timeout(1000)
    return redraws_a_second(page)


def main(slugs: list[str]) -> None:
    report = Report()
    with tempfile.TemporaryDirectory() as folder:
        export(Path(folder, "course"))
        with chromium() as browser, hosting(Path(folder)) as host, serving() as server:
            server.wait_until_warm()
            served = visits(browser, server.port, "/rls")
            static = visits(browser, host.port, "/course/rls/")
            ratios = {}
            with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
                page.add_init_script(path=PROBES)
                for slug in slugs:
                    query = DRAGGED_AT.get(slug, "")
                    theirs = redraws(page, f"{server.url}/{slug}{query}")
                    ours = redraws(page, f"{host.url}/course/{slug}/{query}")
                    ratios[slug] = ours / theirs
                    print(f"  {slug:<26}{ours:6.1f}/s against{theirs:6.1f}/s{ours / theirs:6.2f}")
    report.figure("Text and first picture, cold, s", static.shown)
    report.figure(
        f"  over the server's {served.shown:.3g}", static.shown / served.shown, most=1 / 3
    )
    report.figure("Until the sliders work, s", static.working)
    report.figure("  and MB", static.megabytes, most=12)
    report.figure("Redraws a second over the server's, worst lab", min(ratios.values()), least=0.7)
    report.figure("Sliders working on a second visit, s", static.again)
    report.figure(f"  over the server's {served.again:.3g}", static.again / served.again, most=1)
    report.figure(f"  over its first visit's {served.working:.3g}", static.again / served.working)
    report.finish()


if __name__ == "__main__":
    main(sys.argv[1:] or [slug for slug in contents.slugs() if contents.shows_lab(slug)])
