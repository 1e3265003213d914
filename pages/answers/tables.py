"""Reading a visitor's table and modelling it. Worker processes run this: no Streamlit.

The server holds the table as a pickle, and a worker keeps its own copy for a minute. So any worker
can answer any visitor, and a slider move seldom has to carry the table.
"""

import logging
import pickle
import secrets
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import rid_core as rid
from lessons import datasets
from lessons.tools.your_data.workbench import Workbench
from rid_core.tables import workbook

from . import labs
from .markup import render

SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", " ": "spaces", "|": "vertical bar"}
DECIMALS = {".": "point", ",": "comma"}
_KEPT_SECONDS = 60
_kept: dict[str, tuple[str, Workbench]] = {}
"""For each visitor, the latest table's version and its bench."""


@dataclass(frozen=True)
class Source:
    key: str
    """Stays the same while the visitor corrects one file."""
    filename: str
    pieces: tuple[bytes, ...]
    """Joining 50 MB would stop the server's other threads meanwhile, so a worker does it."""
    example: datasets.Dataset | None = None

    @classmethod
    def shipped(cls, dataset: datasets.Dataset) -> "Source":
        return cls(dataset.name, dataset.path.name, (dataset.path.read_bytes(),), dataset)


@dataclass(frozen=True)
class Reading:
    html: str
    sheets: list[str] = field(default_factory=list)
    packed: bytes = b""
    """What ``unpack`` needs. Empty if the file was not read."""
    version: str = ""


def read(visitor: str, source: Source, options: dict[str, Any]) -> Reading:
    _kept.pop(visitor, None)
    content = b"".join(source.pieces)
    sheets = workbook.sheet_names(content)
    try:
        table = rid.read_table(content, **options)
        arguments = table, source.filename, options, source.example.name if source.example else ""
        _keep(visitor, version := secrets.token_hex(), Workbench(*arguments))
    except rid.InputError as error:
        return Reading(render("unread.html", source=source, problem=error), sheets)
    except Exception:
        return failure(source, sheets)
    head = table.iloc[:4, :30]
    cells = [
        [f"{v:.10g}" if isinstance(v, float) else str(v)[:40] for v in row]
        for row in head.itertuples(index=False)
    ]
    words = {"separators": SEPARATORS, "decimals": DECIMALS}
    html = render(
        "reading.html", source=source, table=table, names=list(head), cells=cells, **words
    )
    return Reading(html, sheets, pickle.dumps(arguments, pickle.HIGHEST_PROTOCOL), version)


def failure(source: Source, sheets: list[str]) -> Reading:
    logging.getLogger(__name__).exception("A file could not be read")
    problem = "The reader failed on it. The fault is ours; saving it as plain CSV may help."
    return Reading(render("unread.html", source=source, problem=problem), sheets)


def unpack(packed: bytes) -> Workbench:
    return Workbench(*pickle.loads(packed))


def answer(
    visitor: str,
    version: str,
    packed: bytes,
    address: Mapping[str, Any],
    progress: Callable[[float], None] = lambda _: None,
) -> dict[str, Any] | None:
    """The lab's answer, or None if ``packed`` was left empty and this process lacks the table."""
    held, bench = _kept.get(visitor, ("", None))
    if bench is None or held != version:
        if not packed:
            return None
        _keep(visitor, version, bench := unpack(packed))
    return labs.answer(bench.lab(progress), bench.applicable(address))


def rehearse() -> None:
    answer("", read("", Source.shipped(datasets.GAS_FURNACE), {}).version, b"", {})


def _keep(visitor: str, version: str, bench: Workbench) -> None:
    _kept[visitor] = version, bench
    timer = threading.Timer(_KEPT_SECONDS, _forget, (visitor, version))
    timer.daemon = True
    timer.start()


def _forget(visitor: str, version: str) -> None:
    if _kept.get(visitor, ("", None))[0] == version:
        _kept.pop(visitor, None)
