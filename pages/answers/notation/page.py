"""The page's HTML."""

from lessons.tools import read_text

from ..markup import render


def html() -> str:
    return render("notation/page.html", text=read_text("notation.md"))
