"""The page's HTML, and what it asks as it opens."""

from lessons import datasets

from .. import Request
from . import file_form


def html() -> str:
    return file_form.render_page("your_data/page.html", second_file=True)


def first_requests() -> list[Request]:
    return [{"ask": ask, "example": datasets.GAS_FURNACE.name} for ask in ("table", "model")]
