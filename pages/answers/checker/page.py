"""The page's HTML, its examples and its guide."""

import tomllib
from typing import Any

from lessons.tools import read_text

from .. import Request
from ..markup import render


def html() -> str:
    return render("checker/page.html", gallery=gallery())


def guide() -> str:
    from rid_core.symbolic.toolkit import limits

    return render(
        "checker/guide.html", guide=read_text("checker/guide.md").format_map(vars(limits))
    )


def gallery() -> list[dict[str, Any]]:
    return tomllib.loads(read_text("checker/gallery.toml"))["example"]


def first_requests() -> list[Request]:
    return [{"ask": "check", **gallery()[0]["address"]}]
