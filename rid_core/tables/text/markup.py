"""XML files, which are never parsed. A message names the format, and says how to get a table."""

import re

from ...errors import InputError
from ..cells import quoted

_START = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<(?:\?xml|!|[A-Za-z_][\w:.-]*[\s>/])")
_VERNIER = re.compile(rb"<(?:DataColumn|ColumnCells|DataObjectName)>|(?i:logger ?pro|vernier)")
_FORMATS = {
    rb"urn:schemas-microsoft-com:office:spreadsheet|progid=.Excel": (
        "an Excel 2003 XML spreadsheet. Open it in Excel or LibreOffice, and save it as CSV"
    ),
    rb"<office:document\b": (
        "a flat OpenDocument XML file. Open it in LibreOffice, and save the table as CSV"
    ),
    rb"(?i)<!doctype html|<html\b|\A\s*<table>\s*<t[rhb]": (
        "a web page (HTML), not a data file. If it shows a table, copy that into a spreadsheet and "
        "save it as CSV. If it links to the data, download the raw file"
    ),
    rb"<LVData\b": (
        "a LabVIEW XML file. In LabVIEW, export the signals as text with Write Delimited "
        "Spreadsheet"
    ),
}


def refuse(content: bytes) -> None:
    """A table below a heading in XML is let through."""
    wrapped = b"\0" in content[:512]  # by UTF-16, or by the tar archive of a gambl file
    head = content[:100_000].replace(b"\0", b"") if wrapped else content[:100_000]
    starts = _START.match(head)
    if (starts or wrapped) and re.search(rb"<Document[\s>]", head) and _VERNIER.search(head):
        raise InputError(
            "This is an XML file from Vernier's Logger Pro, Graphical Analysis or LabQuest (cmbl, "
            "gambl or qmbl). Open it in that program, and export the table as CSV. In Logger Pro, "
            "choose File, Export As, CSV."
        )
    if not starts:
        return
    end = content[-2000:].replace(b"\0", b"").rstrip()
    declared = starts[0].endswith((b"xml", b"!"))
    if not re.search(rb"<[^\n]*\Z|>\Z" if declared else rb"(</[^<>]+|/)>\Z", end):
        return
    for pattern, kind in _FORMATS.items():
        if re.search(pattern, head):
            raise InputError(f"This is {kind}.")
    root = re.search(rb"<([A-Za-z_][\w:.-]*)", head)
    named = f", whose first element is {quoted(root[1].decode())}" if root else ""
    raise InputError(
        f"This is an XML file{named}. Open it in the program that wrote it, and export the table "
        "as CSV."
    )
