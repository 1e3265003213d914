"""``read_table``: from a path or bytes to the reader for that kind of file."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from .._validation import whole
from ..errors import InputError
from .limits import MAX_BYTES, check_size
from .naming import has_pandas, without_codes

if TYPE_CHECKING:
    from pandas import DataFrame

    from .text.layout import Options

_OTHER_KINDS = {
    b"\x80\x04\x95": "a pickle, which could run code and is never opened. Save it as npz or CSV",
    b"\x89HDF": "an HDF5 file. Export the signals as CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"%PDF": "a PDF document. Use the file that the numbers came from",
    b"\x89PNG": "a picture. Use the file that the numbers came from",
    b"\xff\xd8\xff": "a picture. Use the file that the numbers came from",
}


def read_table(
    path_or_bytes: str | os.PathLike[str] | bytes,
    *,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    skip: int | None = None,
    sheet: str | None = None,
    missing: Iterable[str] = (),
) -> "DataFrame":
    r"""Read a measurement file into a table.

    It reads delimited text, serial logs, JSON, workbooks (xlsx, xls and ods), and MATLAB, NumPy and
    WAV files. The kind of file comes from its content, not from its name. Each setting that you
    leave out is detected.

    Parameters
    ----------
    path_or_bytes : str, path-like or bytes
        The file's path, or its content.
    encoding : str, optional
        The name of a Python codec.
    separator : str, optional
        One character. " " stands for any run of spaces and tabs.
    decimal : {".", ","}, optional
        The decimal mark.
    header : int, optional
        The line that holds the names, counted from 1. Use 0 if there is none.
    skip : int, optional
        The number of lines above the first row of data.
    sheet : str, optional
        A workbook's sheet. Without it, the first sheet that holds numbers is read.
    missing : iterable of str, optional
        Further codes for a missing value, such as ``["ERR", "-999"]``.

    Returns
    -------
    pandas.DataFrame
        Numbers are float64, and dates and times are parsed. ``attrs["reading"]`` says how the file
        was read, and its ``"notes"`` say what was left out or guessed.

    Raises
    ------
    InputError
        If the file cannot be read, or could mean two different sets of numbers. Also if it has
        over 50 MB, 1,000,000 rows or 1,000 columns.

    See Also
    --------
    rid_core.records : Prepares the columns for a fit.

    Examples
    --------
    The semicolons and the decimal commas are detected:

    >>> import rid_core as rid
    >>> table = rid.read_table(b"time;level\n0;1,5\n1;ERR\n2;2,25\n", missing=["ERR"])
    >>> table["level"].tolist()
    [1.5, nan, 2.25]
    >>> table.attrs["reading"]["decimal"]
    ','
    """
    # Imported here, because the static site loads the readers only when a file is read.
    from .text import decoding, delimited, json_files, markup, plain
    from .text.layout import Options

    if decimal not in (None, ".", ","):
        raise InputError(f"decimal is {decimal!r}; it must be '.' or ','")
    if separator is not None and (
        len(separator) != 1 or not separator.isascii() or separator in '"\r\n'
    ):
        raise InputError(f"separator is {separator!r}; it must be one character, such as ';'")
    options = Options(
        separator,
        decimal,
        None if header is None else whole("header", header, 0),
        None if skip is None else whole("skip", skip, 0),
        (missing,) if isinstance(missing, str) else tuple(map(str, missing)),
    )
    content = _content(path_or_bytes)
    for magic, kind in _OTHER_KINDS.items():
        if content.startswith(magic):
            raise InputError(f"This is {kind}.")
    if not has_pandas():
        plain.refuse_binary(content)
    elif (binary := _binary(content, sheet, options)) is not None:
        return without_codes(binary, options.missing)
    markup.refuse(content)
    decoded, encoding, notes = decoding.decode(content, encoding)
    if (table := json_files.read(decoded, options)) is None:
        table = delimited.read(decoded, options)
    reading = table.attrs["reading"]
    reading |= {"encoding": encoding, "notes": notes + reading["notes"]}
    return without_codes(table, options.missing)


def _binary(content: bytes, sheet: str | None, options: "Options") -> "DataFrame | None":
    # Imported here, because pandas takes longer to load than all the rest of the library.
    from .binary import arrays, matlab, workbook

    if arrays.is_numpy(content):
        return arrays.read_numpy(content)
    if content[:4] in (b"RIFF", b"RIFX", b"RF64") and content[8:12] == b"WAVE":
        return arrays.read_wav(content)
    if content.startswith((b"PK\x03\x04", workbook.OLD_EXCEL)):
        return workbook.read(content, sheet, options)
    if matlab.recognises(content):
        return matlab.read(content)
    return None


def _content(source: object) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        content = bytes(source)
    elif isinstance(source, str | os.PathLike):
        try:
            with Path(source).open("rb") as file:
                content = file.read(MAX_BYTES + 1)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", error)
            advice = " For the text of a table, pass text.encode()." * ("\n" in str(source))
            raise InputError(f"Cannot open {str(source)[:200]!r}: {reason}.{advice}") from None
    else:
        raise InputError(f"read_table takes a path or bytes, not {type(source).__name__}")
    check_size(len(content))
    return content
