"""From any encoding and line ending to UTF-8 with line feeds."""

import codecs
import re

from charset_normalizer import from_bytes

from ...errors import InputError
from .date_forms import form_of, stamp_length

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
]


def decode(content: bytes, encoding: str | None) -> tuple[bytes, str, list[str]]:
    """The text, the encoding that it had, and a note if that was a guess."""
    notes = []
    encoding = encoding or _marked(content)
    if encoding is None:
        try:
            content.isascii() or content.decode()
            encoding = "utf-8"
        except UnicodeDecodeError:
            encoding = _code_page(content)
            notes.append(
                f"The file is not UTF-8, and was read as {encoding}. "
                "If the names look wrong, choose another encoding."
            )
    if not (encoding == "utf-8" and content.isascii()):
        try:
            content = content.decode(encoding).replace("\ufeff", "").replace("\u200b", "").encode()
        except LookupError:
            raise InputError(
                f"{encoding!r} is not a known encoding. Try 'utf-8' or 'cp1252'."
            ) from None
        except UnicodeError:
            raise InputError(
                f"The file is not valid {encoding}. Choose another encoding."
            ) from None
    content = content.rstrip(b"\0\x1a")
    if b"\0" in content:
        raise InputError(
            "This is not text, a workbook, or a MATLAB, NumPy or WAV file. Export it as CSV."
        )
    if b"\r" in content:
        # A doubled carriage return is what Python's csv module leaves on Windows.
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content, encoding, notes


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Digits in UTF-16 leave every other byte zero.
    even, odd = (content[start:4000:2] for start in (0, 1))
    if odd.count(0) > len(odd) / 2 > 5 * even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > 5 * odd.count(0) else None


def _code_page(content: bytes) -> str:
    """The digits say nothing about it, and a lone ° or µ is too little for a detector."""
    lines = [line for line in content[:100_000].splitlines() if not line.isascii()]
    if lines and (page := _page_of_dates(lines[:: len(lines) // 20 + 1] + lines[-1:])):
        return page
    words = b"\n".join(lines[:100])
    if re.search(rb"[\x80-\xff]{3}", words):
        best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
        if best is not None:
            return best.encoding
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", content) else "cp1252"


def _page_of_dates(lines: list[bytes]) -> str | None:
    """That in which most rows have a date with a known word, such as "paź" or "下午"."""

    def count(page: str) -> int:
        texts = (line[:200].decode(page, errors="replace") for line in lines)
        cells = (cell.strip() for text in texts for cell in {text, *re.split('[,;\t"]', text)})
        times = (cell if form_of(cell) else cell[: stamp_length(cell)] for cell in cells)
        return sum(bool(re.search(r"(?![\x00-\x7f])\w", time)) for time in times)

    counts = {page: count(page) for page in (*_CODE_PAGES, "cp1254")}
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] else None
