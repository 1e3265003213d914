"""The tools, which are the pages beside the lessons. A new tool is one entry in ``TOOLS``.

docs/adding-a-tool.md has the steps. An entry names each function as "module:function", counted
from this package, so that a process imports only what it is asked for.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Literal

WorkerKind = Literal["labs", "algebra", "files"]


@dataclass(frozen=True)
class Handler:
    """How one kind of request is answered."""

    function: str
    """It takes the request and returns the answer."""
    worker: WorkerKind = "labs"
    """Quick work goes to "labs", SymPy and other slow work to "algebra", and uploads to "files"."""
    shared: bool = False
    """True if the answer holds nothing private and depends on the request alone.

    The server then works it out once, and gives it to everyone who asks the same.
    """

    def __post_init__(self) -> None:
        if self.shared and self.worker == "files":
            raise ValueError(f"{self.function} sees a visitor's file, so it cannot be shared.")


@dataclass(frozen=True)
class Tool:
    title: str
    """Its name in the menu, the browser's tab and the search."""
    page: str
    """The function that returns its HTML. It runs in a lab worker, so it may not import SymPy."""
    text: str = ""
    """The function that returns the slow part of its HTML, which ``widgets.text`` asks for."""
    lab: bool = False
    """True if its folder in lessons/tools has a lab.py, whose ``LAB`` the page shows."""
    builds_lab: bool = False
    """True if the page shows a lab that one of its own requests builds."""
    requests: Mapping[str, Handler] = field(default_factory=dict)
    """Its own requests, by their ``ask``."""
    first_requests: str = ""
    """The function that lists what its script asks as it opens. The export stores the answers."""
    card: str = ""
    """The sentence on its card on the home page. Without one, it has no card."""
    progress_keys: str = ""
    """The function that lists the keys of its exercises, whose progress the card shows."""
    listed: bool = True
    """False for a page that only a link leads to. The menu and the search leave it out."""


def load(function: str) -> Callable[..., Any]:
    """Import a function that an entry names."""
    module, name = function.split(":")
    return getattr(import_module(f"{__package__}.{module}"), name)


# Each key is the tool's address. The menu lists the tools in this order.
TOOLS = {
    "practice": Tool(
        "Practice",
        page="practice.page:html",
        requests={
            "standing": Handler("practice.standing:overview", worker="algebra"),
            "round": Handler("practice.standing:next_round", worker="algebra"),
            "new-exam": Handler("practice.exams:new", worker="algebra"),
            "exam": Handler("practice.exams:paper", worker="algebra"),
            "exam-key": Handler("practice.exams:key", worker="algebra"),
        },
        first_requests="practice.page:first_requests",
    ),
    "compare": Tool("Compare methods", page="compare.page:html", lab=True),
    "workshop": Tool(
        "The workshop",
        page="workshop.page:html",
        lab=True,
        requests={
            "rule": Handler("workshop.rules:reading"),
            "rule-code": Handler("workshop.code:download"),
            "rule-verdict": Handler("workshop.verdicts:recognised", worker="algebra"),
            "challenge": Handler("workshop.challenges:mark"),
            "race": Handler("workshop.own_file:race", worker="files"),
        },
        first_requests="workshop.page:first_requests",
        card="Type your own update formulas, compare them with others, and download them as code.",
        progress_keys="workshop.progress:keys",
    ),
    "checker": Tool(
        "Check your algebra",
        page="checker.page:html",
        text="checker.page:guide",
        requests={"check": Handler("checker.verdicts:check", worker="algebra")},
        first_requests="checker.page:first_requests",
    ),
    "your-data": Tool(
        "Your own data",
        page="your_data.page:html",
        builds_lab=True,
        requests={
            "table": Handler("your_data.preview:preview", worker="files"),
            "model": Handler("your_data.models:model", worker="files"),
            "model-script": Handler("your_data.downloads:script", worker="files"),
            "model-trace": Handler("your_data.downloads:trace", worker="files"),
            "model-c": Handler("your_data.device:c_code", worker="files"),
            "model-sketch": Handler("your_data.device:sketch", worker="files"),
        },
        first_requests="your_data.page:first_requests",
    ),
    "teach": Tool(
        "Teach",
        page="teach.page:html",
        requests={
            "sheet-link": Handler("teach.page:link"),
            "sheet-peek": Handler("teach.printing:peek", worker="algebra"),
            "sheet-variant": Handler("teach.printing:variant", worker="algebra"),
            "hand-ins": Handler("teach.collecting:collect", worker="files"),
            "hand-in-marks": Handler("teach.marks:row", worker="algebra"),
            "marks-csv": Handler("teach.marks:download"),
        },
    ),
    "sheet": Tool(
        "Homework",
        page="sheet.page:html",
        requests={
            "sheet": Handler("sheet.page:heading", shared=True),
            "sheet-problems": Handler("sheet.page:problems", worker="algebra"),
            "sheet-earlier": Handler("sheet.page:earlier_hand_in"),
        },
        first_requests="sheet.page:first_requests",
        listed=False,
    ),
    "notation": Tool("Notation", page="notation.page:html"),
    "search": Tool(
        "Search and glossary",
        page="search.page:html",
        requests={"search": Handler("search.results:results", worker="algebra")},
        first_requests="search.page:first_requests",
    ),
}
