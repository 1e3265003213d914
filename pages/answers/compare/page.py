"""The page's HTML, with a button for each preset."""

from lessons.tools.compare import PRESETS

from ..markup import render


def html() -> str:
    return render("compare/page.html", presets=PRESETS.values())
