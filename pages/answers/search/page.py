"""The page's HTML, and what it asks as it opens."""

from .. import Request
from ..markup import render


def html() -> str:
    return render("search/page.html")


def first_requests() -> list[Request]:
    return [{"ask": "search"}]
