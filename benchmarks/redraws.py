"""How often a dragged slider redraws, against a release: python -m benchmarks.redraws [slug ...]"""

import statistics
import sys

from playwright.sync_api import Page

from pages.answers import contents

from .harness import RID_LAB, baseline, chromium, serving
from .labs import DRAGGED_AT, opened, redraws_a_second, settled
from .report import Report

RELEASE = "0f885ff"
LONG_LESSONS = ("rls", "kalman", "self-tuning")
GAIN, ENOUGH = 1.6, 50
"""The long lessons must redraw GAIN times as often as in the release, or ENOUGH times a second."""
ROUNDS = 3


def rate(page: Page, url: str) -> float:
    settled(page, url)
    found = redraws_a_second(page)
    page.goto("about:blank")
    return found


def main(slugs: list[str]) -> None:
    report = Report()
    with (
        chromium() as browser,
        baseline(RELEASE) as folder,
        serving([RID_LAB[0], "app.py", *RID_LAB[2:]], folder=folder) as old,
        serving() as new,
    ):
        old.wait_until_warm()
        new.wait_until_warm()
        page = opened(browser, new.url)
        for slug in slugs:
            path = slug.replace("home", "") + DRAGGED_AT.get(slug, "")
            # The two take turns, so that a busy moment does not fall on one alone.
            rounds = [[rate(page, f"{at.url}/{path}") for at in (old, new)] for _ in range(ROUNDS)]
            then, now = map(statistics.median, zip(*rounds, strict=True))
            least = min(GAIN if slug in LONG_LESSONS else 1, ENOUGH / then)
            name = f"{slug}: {now:.0f} redraws a second, over the release's {then:.0f}"
            report.figure(name, now / then, least=least)
    report.finish()


if __name__ == "__main__":
    main(sys.argv[1:] or [*contents.lab_slugs(), "your-data"])
