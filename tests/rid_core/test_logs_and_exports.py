"""Logs, exports and dates of several kinds, each read with pandas and without it.

The files in exports/ hold made-up numbers.
"""

import io
import json
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import rid_core as rid
from tests.rid_core.test_plain_reader import without_pandas

FILES = Path(__file__).with_name("exports")
U, Y = [20.25, 21.5, -0.75, 22.0, 23.5, 24.0], [30.0, 31.25, 32.5, 33.0, 34.75, 35.5]


def read(content):
    """The columns and the notes, which must be the same with no pandas."""
    content = content.encode() if isinstance(content, str) else content
    table, plain = rid.read_table(content), without_pandas(content)
    assert (list(table), table.attrs) == (list(plain), plain.attrs)
    for name in table.select_dtypes(["number", "timedelta", "datetime"]):
        assert_array_equal(table[name].to_numpy(), plain[name])
    return plain, " ".join(plain.attrs["reading"]["notes"])


def lists(table):
    return {name: column.tolist() for name, column in table.items()}


def rows(row, status=None):
    lines = [
        row.format(
            i=i, n=i + 1, u=u, y=y, cu=f"{u:.2f}".replace(".", ","), cy=f"{y:.2f}".replace(".", ",")
        )
        for i, (u, y) in enumerate(zip(U, Y, strict=True))
    ]
    lines[2:2] = [status] * bool(status)
    return "\n".join(lines) + "\n"


def test_the_examples_are_read():
    stamped, spice, short, glued, records = (
        read((FILES / name).read_bytes())
        for name in (
            *("stamp_then_space.txt", "spice_bode.txt", "header_one_short.csv"),
            *("label_glued.log", "records.json"),
        )
    )
    times, *signals = stamped[0].values()
    assert set(rid.records.time_steps(times)) == {2} and [x[0] for x in signals] == [20, 21, 19]
    assert {name: x[2] for name, x in spice[0].items()} == {
        "Freq.": 100,
        "V(out) gain (dB)": -0.4575749,
        "V(out) phase (°)": -18.43495,
    }
    assert list(short[0]) == ["time[s]", "drive", "speed", "column 4"]
    assert "3 names for 4 columns" in short[1]
    assert lists(glued[0]) == {"Level": [41.25, 41.5, 42.75, 43, 42.25, 41.75]}
    assert "“Pump on”, “Pump off”" in glued[1]
    assert list(records[0]) == ["t", "u", "y"] and records[0]["y"][-1] == 2.25


@pytest.mark.parametrize(
    "row",
    [
        "2031-03-21 09:00:0{i},250 - {u}V,{y}hPa",
        "09:00:0{i} {u} V\t{y} mA",
        "21.03.2031 09:00:0{i} {cu}°C, {cy}°C",
        "3/4/2031 9:00:0{i} PM {u} {y}",
        "Fri Mar 21 09:00:0{i} 2031 {u};{y}",
        "Mar 21 09:00:0{i} {u}, {y}",
        "Mar 21, 2031, 9:00:0{i} AM,{u},{y}",
        "[21 mars 2031 09:00:0{i}] {u},{y}",
        "2031-03-21 09:00:0{i} +0100 u={u} y={y}",
        '09:00:0{i} {{"u": {u}, "y": {y}, "z": null}}',
        "100{i} {u}C, {y}C",
        "100{i},T{u},H{y}",
    ],
)
def test_a_stamp_is_set_apart_from_the_values(row):
    table, notes = read(rows(row, "Pump on"))
    times, *signals = table.values()
    assert set(rid.records.time_steps(times)) == {1} and "Pump on" in notes
    assert [x.tolist() for x in signals] == [U, Y]


@pytest.mark.parametrize("head", ["time,u,y", "time u, y", "u,y"])
def test_the_names_above_stamped_rows_keep_their_columns(head):
    assert list(read(f"{head}\n" + rows("09:00:0{i} {u}C, {y}C"))[0]) == ["time", "u", "y"]


@pytest.mark.parametrize(
    ("row", "last"),
    [
        ("09:00:0{i} {cu} {cy}", 3),
        ("09:00:0{i} +0100,{y}", 2),
        ("1 00{i}.5,{y}", 2),
        ("S{i},{y}", 2),
        ("09:00:0{i} -100{i} {y}", 3),
        ("9:00:0{i} PM -100{i} {y}", 3),
        ("2031-03-21 09:00:0{i} {u} {y} ok, fine", 4),
    ],
)
def test_a_row_that_only_resembles_a_log_keeps_its_cells(row, last):
    assert lists(read(rows(row))[0])[f"column {last}"] == Y


@pytest.mark.parametrize(
    ("cell", "parts", "encoding"),
    [
        ("({u}e+00dB,{y}e+00°)", ["gain (dB)", "phase (°)"], "utf-8"),
        ("({u}e+00,{y}e+00°)", ["magnitude", "phase (°)"], "utf-16"),
        ("{u}e+00,{y}e+00", ["real", "imaginary"], "ascii"),
    ],
)
def test_a_spice_export_gives_two_columns_a_trace_and_numbers_its_steps(cell, parts, encoding):
    runs = [
        f"Step Information: R={k}K  (Run: {k}/2)\n" + rows(f"1e{{i}}\t{cell}\t{cell}") for k in "12"
    ]
    table, notes = read("".join(["Freq.\tV(a,b)\tI(R1)\n", *runs]).encode(encoding))
    names = [f"{trace} {part}" for trace in ("V(a,b)", "I(R1)") for part in parts]
    assert list(table) == ["Freq.", *names, "step"] and "2 is “R=2K”" in notes
    assert list(lists(table).values())[1:] == [2 * U, 2 * Y, 2 * U, 2 * Y, 6 * [1] + 6 * [2]]


@pytest.mark.parametrize(
    ("head", "row", "names"),
    [
        ("t;u\ns;V", "{n};{cu};{cy}", ["t", "u", "column 3"]),
        ("t u\n# by Ann", "{i} {u} {y}", ["t", "u", "column 3"]),
        ('"u" "y"', '"{n}" {u} {y}', ["column 1", "u", "y"]),
        ("u,y", "{n},{u},{y}", ["column 1", "u", "y"]),
        ('"u"\t"state"', '"{n}"\t{u}\t"on"', ["column 1", "u", "state"]),
        ("time,y", "3/21/2031, 9:00:0{i},{y}", ["column 1", "time", "y"]),
    ],
)
def test_too_few_names_are_kept_and_the_note_gives_the_other_reading(head, row, names):
    table, notes = read(f"{head}\n{rows(row)}")
    assert list(table) == names and "2 names for 3 columns" in notes and "as R writes" in notes


@pytest.mark.parametrize(
    ("title", "row"), [("Step test", "{i} {u} {y}"), ("Tank 2, run 5", "{i},{u},{y}")]
)
def test_a_title_is_not_taken_for_too_few_names(title, row):
    assert list(read(f"{title}\n{rows(row)}")[0]) == ["column 1", "column 2", "column 3"]


@pytest.mark.parametrize("row", ["T{u}C H{y}%", "T{u}H{y}", "T{u}\nH{y}", "T{cu} H{cy}"])
def test_labels_are_parted_from_their_values(row):
    table, notes = read(rows(row, "Error5"))
    assert lists(table) == {"T": U, "H": Y} and "Error5" in notes


@pytest.mark.parametrize("form", ["records", "columns", "index", "split", "table", "lines"])
def test_what_pandas_writes_as_json_comes_back(form):
    sent = pd.DataFrame({"t": pd.date_range("2031-03-21", periods=3), "y": [1.5, None, 2]})
    options = {"orient": "records", "lines": True} if form == "lines" else {"orient": form}
    table, _ = read(sent.to_json(date_format="iso", **options))
    assert list(table) == ["t", "y"]
    for name in sent:
        assert_array_equal(table[name], sent[name].to_numpy())


@pytest.mark.parametrize(
    ("value", "names"),
    [
        ({"u": U, "y": list(map(str, Y)), "Ts": 0.1}, ["u", "y"]),
        ({"units": {"u": "V", "y": "K"}, "data": {"u": U, "y": Y}}, ["u", "y"]),
        ({"log": [{"a": {"u": u}, "b": [y]} for u, y in zip(U, Y, strict=True)]}, ["a.u", "b(1)"]),
        ([["u", "y"], *zip(U, Y, strict=True)], ["u", "y"]),
        (list(zip(U, Y, strict=True)), ["column 1", "column 2"]),
        ([{"name": "u", "data": U}, {"name": "y", "data": Y}], ["u", "y"]),
    ],
)
def test_the_columns_are_found_in_json(value, names):
    assert lists(read("// run 2\n" + json.dumps(value, indent=1))[0]) == dict(
        zip(names, [U, Y], strict=True)
    )


def archived(content):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w") as archive:
        member = tarfile.TarInfo("data.udm")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return file.getvalue()


VERNIER = b"<Document>\n<DataColumn><ColumnCells>\n1.5\n2.5\n</ColumnCells></DataColumn></Document>"
EXCEL = '<?xml version="1.0"?>\n<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>'


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (VERNIER, "Logger Pro.*export"),
        (archived(VERNIER), "Logger Pro.*export"),
        (EXCEL.encode("utf-16"), "Excel 2003 XML.*CSV"),
        (b"<log>\n1.5,2\n2.5,3\n</log>\n", "XML.*“log”.*CSV"),
        (b"<!DOCTYPE html>\n<html></html>", "web page"),
        (b'[{"t": 0}, {"t": 1', "ends too early"),
        (b'[{"t": 0},\n{"t": 1,,}]', "line 2, character 9"),
        (b'[{"t": 0}, {"t": "ERR"}, {"t": 2}]', "Row 2 has “ERR”"),
        (b'{"name": "run"}', "no column of numbers"),
        (b"[" * 5000 + b"]" * 5000, "JSON"),
        (rows("T1{y}\nT2{y}").encode(), "label or to the value"),
        (b"run1,5\nrun2,7\nrun3,4\n", "a label and one number, or two cells"),
        (rows("09:00:0{i} {i},5{i}").encode(), "one number or two"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_or_has_two_readings_gets_a_message(content, cause):
    for reader in (rid.read_table, without_pandas):
        with pytest.raises(rid.InputError, match=cause):
            reader(content)


@pytest.mark.parametrize(
    ("cell", "encoding"),
    [
        ("Fr., 17. Okt. 2031 15:05:10", "cp1252"),
        ("17 octobre 2031 à 15h05:10", "cp1252"),
        ("17 de octubre de 2031 3:05:10 p. m.", "utf-8"),
        ("17-ott-31 15:05:10", "utf-8"),
        ("17/out/2031 15:05:10", "utf-8"),
        ("17. lokakuuta 2031 klo 15.05.10", "utf-8"),
        ("2031-10-17 3:05:10 em", "utf-8"),
        ("17 paź 2031 15:05:10", "cp1250"),
        ("17. října 2031 3:05:10 odp.", "cp1250"),
        ("17 окт. 2031 г., 15:05:10", "cp1251"),
        ("17 EKİM 2031 ÖS 3:05:10", "cp1254"),
        ("17 Οκτ 2031 3:05:10 μμ", "cp1253"),
        ("2031/10/17 下午 03:05:10", "big5"),
        ("2031年10月17日 午後3時05分10秒", "cp932"),
        ("2031. 10. 17. 오후 3:05:10", "cp949"),
    ],
)
def test_a_date_is_read_in_its_own_language(cell, encoding):
    table, _ = read(f"t;y\n{cell};1,5\n{cell};2,5\n".encode(encoding))
    assert table["t"][0] == np.datetime64("2031-10-17T15:05:10")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["31 lip 2031", "1 sie 2031"], np.datetime64("2031-07-31")),
        (["30 lip 2031", "1 srp 2031"], np.datetime64("2031-06-30")),
        (["17 lis 2031 10:00", "18 lis 2031 10:00"], np.timedelta64(10, "h")),
        (["01/02/2031 10:00", "01/02/2031 10:01"], np.timedelta64(10, "h")),
        (["上午 12:30", "下午 12:30"], np.timedelta64(30, "m")),
        (["30 lis 2031", "1 pro 2031"], "30 lis 2031"),
        (["Feb 28 10:00", "Mar 1 10:00"], "Feb 28 10:00"),
        (["30 févr. 2031", "1 mars 2031"], "30 févr. 2031"),
    ],
)
def test_a_date_with_two_readings_gives_only_what_they_share(cells, expected):
    assert read("t;y\n" + "".join(f"{cell};1,5\n" for cell in cells))[0]["t"][0] == expected


def test_a_line_of_units_leaves_the_names_as_they_are():
    table = rid.read_table(b"t,speed,n\nms,[rpm],\n0,1.5,2\n5,2.5,3\n")
    assert list(table) == ["t", "speed", "n"]
    assert table.attrs["reading"]["units"] == {"t": "ms", "speed": "rpm"}


def test_a_log_that_passes_midnight_shows_which_number_is_the_day():
    stamps = [*(f"04/03/2026 23:59:{s}" for s in (40, 45, 50, 55)), "05/03/2026 00:00:00"]
    table = rid.read_table("".join(f"{stamp},1.{i}\n" for i, stamp in enumerate(stamps)).encode())
    assert list(rid.records.time_steps(table["column 1"])) == [5] * 4
