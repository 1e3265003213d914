"""The pages as HTML. ``page`` is quick, and ``text`` is the part that must wait for the checker."""

import tomllib
from difflib import get_close_matches
from importlib.resources import files
from typing import Any

from lessons import course
from rid_core import InputError

from . import Answer, Request
from .markup import render

NOT_FOUND = "not-found"


def page(request: Request) -> Answer:
    slug, html = str(request.get("page")), ""
    if slug in course.SLUGS:
        part = next(name for name, slugs in course.PARTS.items() if slug in slugs)
        html = render("lesson.html", lesson=course.lesson(slug), part=part, number=_number(slug))
    elif slug == "home":
        first = course.lesson(course.SLUGS[0])
        html = render("home.html", welcome=_read("home/welcome.md"), first=first, **_map())
    elif slug == "compare":
        from lessons.tools.compare import PRESETS

        html = render("compare.html", presets=PRESETS.values())
    elif slug == "checker":
        html = render("checker.html", gallery=gallery())
    elif slug == "your-data":
        from .sources import form

        html = form("your_data.html")
    elif slug == "workshop":
        from .workshop import page as workshop

        html = workshop()
    elif slug == "search":
        html = render("search.html")
    elif slug == "notation":
        html = render("notation.html", text=_read("notation.md"))
    else:
        html = _not_found(str(request.get("address", ""))[:200])
    return {"html": html}


def text(request: Request) -> Answer:
    slug = request.get("page")
    if slug == "checker":
        return {"html": _guide()}
    if slug not in course.SLUGS:
        raise InputError("There is no such lesson.")
    from .lesson_text import lesson_text

    return {"html": lesson_text(course.lesson(slug))}


def gallery() -> list[dict[str, Any]]:
    return tomllib.loads(_read("checker/gallery.toml"))["example"]


def _guide() -> str:
    from rid_core.symbolic.toolkit import limits

    return render("guide.html", guide=_read("checker/guide.md").format_map(vars(limits)))


def _not_found(address: str) -> str:
    titles = course.TOOLS | {slug: course.lesson(slug).title for slug in course.SLUGS}
    words = address.lower().replace("_", "-").split("/")
    near = [slug for word in words for slug in get_close_matches(word, titles, 1, 0.75)]
    meant = (near[0], titles[near[0]]) if near else None
    return render("not_found.html", address=address, meant=meant, tools=course.TOOLS, **_map())


def _map() -> dict[str, Any]:
    parts = {part: list(map(course.lesson, slugs)) for part, slugs in course.PARTS.items()}
    challenges = tomllib.loads(_read("workshop/challenges.toml"))["challenge"]
    keys = [f"workshop/{each['id']}" for each in challenges]
    return {"parts": parts, "slugs": course.SLUGS, "challenges": keys}


def _number(slug: str) -> int:
    return course.SLUGS.index(slug) + 1


def _read(name: str) -> str:
    return (files("lessons.tools") / name).read_text(encoding="utf-8")
