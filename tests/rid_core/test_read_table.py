import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

import rid_core as rid

NAN = np.nan
VALUES = [[0.0, 1234.5, -0.25], [0.5, -2.125, 1e-7], [1.0, 1234567.0, 3.0], [1.5, 0.1, 42.0]]


def read(text, **options):
    return rid.read_table(text.encode(), **options)


def numbers(table):
    return table.select_dtypes("float").to_numpy()


@st.composite
def files(draw):
    """One table, saved in any mixture of ways."""
    separator = draw(st.sampled_from([",", ";", "\t", " ", "   ", "|", ", "]))
    comma = draw(st.booleans())
    quote = '"' * ((comma and "," in separator) or draw(st.booleans()))
    group = draw(st.sampled_from(["", "'", "\u00a0"] + ["." if comma else ","] * bool(quote)))

    def written(value):
        digits = f"{value:_}".replace(".", "," if comma else ".").replace("_", group)
        return quote + digits + quote

    names = ["t", "Temp°C", "µ"] if draw(st.booleans()) else None
    top = draw(
        st.sampled_from(
            [[], ["Bench 4"], ["# made on 3 May, by a logger", ""], ["Step test, run 2", ""]]
        )
    )
    lines = [separator.join(map(written, row)) for row in VALUES]
    if draw(st.booleans()):
        lines.insert(2, draw(st.sampled_from(["", "  ", "# paused", separator * 2])))
    if names:
        units = [separator.join(["s", "°C", "[V]"])] * draw(st.booleans())
        lines = [separator.join(names), *units, *lines]
    trailing = separator * draw(st.booleans())
    if separator in ",;" and draw(st.booleans()):
        top = [f"sep={separator}", *top]
    ending = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    text = ending.join(top + [line + trailing for line in lines]) + ending * draw(st.integers(0, 3))
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
    return text.encode(draw(st.sampled_from(encodings))), names


@settings(max_examples=400)
@given(files())
def test_the_numbers_are_the_same_however_the_file_was_saved(file):
    content, names = file
    table = rid.read_table(content)
    assert table.to_numpy().tolist() == VALUES
    assert not names or list(table) == names


@given(
    st.lists(st.floats(allow_nan=False), min_size=3, max_size=9),
    st.sampled_from(",;\t "),
    st.booleans(),
)
def test_every_float_comes_back_to_the_last_bit(values, separator, comment):
    rows = "".join(f"0.5{separator}{value!r}\n" for value in values)
    assert read(f"a{separator}b\n{rows}" + "# end" * comment)["b"].tolist() == values


@settings(max_examples=400)
@given(
    st.binary(max_size=60) | st.text('0123456789.,;\t \n\n\n"#-:/ea', max_size=60).map(str.encode)
)
def test_any_bytes_give_a_table_or_an_input_error(content):
    try:
        table = rid.read_table(content)
    except rid.InputError:
        return
    assert numbers(table).size


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "a,b\n1,\nNA,2\nn/a,#N/A\n#N/A,null\n5,6",
            [[1, NAN], [NAN, 2], [NAN] * 2, [NAN] * 2, [5, 6]],
        ),
        ("a,b\nNaN,NaN\n1,2\n3,4", [[NAN, NAN], [1, 2], [3, 4]]),
        ("a b\n1 2\n3 4\nnan nan", [[1, 2], [3, 4], [NAN, NAN]]),
        ("y\n1,5\n2,25\n3", [[1.5], [2.25], [3]]),
        ("1,05\n2,25\n", [[1.05], [2.25]]),
        ("u,y\n1,5\n2,25\n", [[1, 5], [2, 25]]),
        ("y\n1.5\n\n2.5\n3.5\n4.5\n", [[1.5], [NAN], [2.5], [3.5], [4.5]]),
        ("a;b\n1.234;0,5\n2.345;1,5", [[1234, 0.5], [2345, 1.5]]),
        ("a;b\n1,234;2\n2,345;3", [[1.234, 2], [2.345, 3]]),
        ("a\tb\n1.234\t2.000\n2.345\t3.000", [[1.234, 2], [2.345, 3]]),
        ("a;b\n1 234,5;−2\n12 345,5;+3", [[1234.5, -2], [12345.5, 3]]),
        ("1.0D+03 2.5d-1\n1.5D+03 .5", [[1000, 0.25], [1500, 0.5]]),
        ("t,state,y\n0,valve open,1.5\n1,shut,2.5", [[0, 1.5], [1, 2.5]]),
        ("t  y\n--  --\n0  1.5\n1  2.5\nEnd of data", [[0, 1.5], [1, 2.5]]),
        ('"Time\n(s)",y\n0,1.5\n1,2.5', [[0, 1.5], [1, 2.5]]),
        ("3\n0 1.5\n1 2.5\n2 3.5", [[0, 1.5], [1, 2.5], [2, 3.5]]),
        ("u,y\n1.5,2", [[1.5, 2]]),
        ("day,y\n2024-01-15,1.5\n2024-01-16,2.5\nTotal,4", [[1.5], [2.5]]),
        ('t,note,y\n0,"two\nlines",1.5\n1,ok,2.5\n2,ok,3', [[0, 1.5], [1, 2.5], [2, 3]]),
    ],
)
def test_awkward_files_are_read(text, expected):
    np.testing.assert_array_equal(numbers(read(text)), expected)


def test_a_late_cell_settles_the_decimal_mark_for_the_whole_file():
    assert read("a;b\n" + "1.234;7\n" * 3000 + "5;0,5")["a"][0] == 1234


@pytest.mark.parametrize(
    ("text", "message", "cure", "first"),
    [
        ("1,5\n2,25\n", "one number or two", {"decimal": ","}, [1.5]),
        ("1,5\n2,25\n", "one number or two", {"separator": ","}, [1, 5]),
        ("a\tb\n1,234\t5\n2,345\t6", "Line 2 .*1.234 or 1234", {"decimal": "."}, [1234, 5]),
        ("a;b\n1.234;5\n2.345;6", "Line 2 .*1.234 or 1234", {"decimal": "."}, [1.234, 5]),
        ("a,b\n1,5,2,5\n3,5,4,5", "names 2 columns", {"header": 0}, [1, 5, 2, 5]),
        ("t,1,2\n0,1.5,2\n1,2.5,3\n2,1,1", "Line 1 .*header row", {"header": 1}, [0, 1.5, 2]),
        ("a,b\nERR,1.5\n2,3\n4,5", "Line 2 has “ERR”", {"missing": ["ERR"]}, [NAN, 1.5]),
        (
            "a,b\n1.5,2\n\n3,oops\n4,5\n6,7.5",
            "Line 4 has “oops” in the column “b”",
            {"skip": 4},
            [4, 5],
        ),
    ],
)
def test_a_doubt_is_named_and_an_option_settles_it(text, message, cure, first):
    with pytest.raises(rid.InputError, match=message):
        read(text)
    np.testing.assert_array_equal(numbers(read(text, **cure))[0], first)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n" + "1.5,2\n" * 5000 + "3,overload\n", "Line 5002 has “overload”"),
        ("a,b\n1.5,2\n#DIV/0!,3\n4,5", "Line 3 has “#DIV/0!”"),
        ("y\n1.5\n2.5\nlost\n3.5\n4.5", "Line 4 has “lost”"),
        ("a;b\n1,5;2\n2,5;3\n3.5;4", "Line 4 .*one mark throughout"),
        ("a b c\n1 2 3\n4 6\n7 8 9", "Line 3 has 2 cells"),
        ("a,b\n1.5,2\n3,4,5\n6,7\n8,9", "Line 3 has 3 cells"),
        ("a,b\n" + "1.5,2\n" * 3000 + "3,4,5,6,7\n", "Line 3002 has too many"),
        ('a,b\n1.5,2\n3,4\n5,6\n7,"8\n9,10', "Line 5 has a quotation mark"),
        ("", "no rows"),
        ("u,y\n", "No column of numbers"),
        ("%PDF-1.4", "PDF"),
    ],
    ids=lambda value: value[-25:],
)
def test_a_fault_is_reported_with_its_line(text, message):
    with pytest.raises(rid.InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("stamps", "seconds"),
    [
        (["2024-03-01T10:00:00Z", "2024-03-01T11:00:01.5+01:00"], 1.5),
        (["01.03.2024 10:00", "02.03.2024 10:00"], 86400),
        (["03/12/2024", "03/13/2024"], 86400),
        (["10:00:00,5", "10:00:02,0"], 1.5),
        (["31-Jan-2024 23:59:59", "01-Feb-2024 00:00:00"], 1),
    ],
)
def test_a_time_column_is_read_as_time(stamps, seconds):
    table = read("when;y\n" + "".join(f"{stamp};1,5\n" for stamp in stamps))
    assert (table["when"][1] - table["when"][0]).total_seconds() == seconds
    assert table["y"].tolist() == [1.5, 1.5]


def test_a_date_that_reads_two_ways_stays_text_with_a_note():
    table = read("day,y\n01/02/2024,1.5\n01/03/2024,2.5")
    assert table["day"][0] == "01/02/2024"
    assert "day or the month first" in table.attrs["reading"]["notes"][0]


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (b"Time (s)  Flow rate\n0 1.5\n1 2.5", ["Time (s)", "Flow rate"]),
        (b"# t [s] y [V]\n0 1.5\n1 2.5", ["t [s]", "y [V]"]),
        (b"y,y,\n0.5,1,2\n1.5,2,3", ["y", "y (2)", "column 3"]),
        ("Время;Температура воды\n0;1,5\n1;2,5".encode("cp1251"), ["Время", "Температура воды"]),
    ],
)
def test_columns_keep_their_names(content, names):
    assert list(rid.read_table(content)) == names


def test_the_reading_says_what_was_skipped():
    reading = read("Bench\nu;y\nV;K\n1,5;2\n;\n3;4\n# note\n5;\n").attrs["reading"]
    assert [reading[key] for key in ("separator", "decimal", "header", "skip")] == [";", ",", 2, 3]
    assert reading["gaps"] == [1]
    for note in ("Line 3 was read as units", "skipped: line 5", "skipped: line 7", "1 in “y”"):
        assert note in " ".join(reading["notes"])


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_a_workbook_is_read_like_text(tmp_path):
    path = tmp_path / "no extension"
    other = [["a", "b"], [1.234, 987], [987, "2,5"], [2.345, "3,5"]]
    path.write_bytes(
        workbook(Data=[["Title"], [], ["t", "u", "y"], ["s", "V", "K"], *VALUES], B=other)
    )
    table = rid.read_table(path)
    assert (list(table), table.to_numpy().tolist()) == (["t", "u", "y"], VALUES)
    assert "“Data” was read" in table.attrs["reading"]["notes"][0]
    assert rid.read_table(path, sheet="B").to_numpy().tolist() == [
        [1.234, 987],
        [987, 2.5],
        [2.345, 3.5],
    ]
    with pytest.raises(rid.InputError, match="Line 3 has “bad”"):
        rid.read_table(workbook(A=[["u", "y"], [1, 2], [3, "bad"], [5, 6], [7, 8]]))


def mat(variables, **options):
    file = io.BytesIO()
    savemat(file, variables, **options)
    return file.getvalue()


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}])
def test_a_matlab_file_gives_its_vectors_and_matrices(options):
    t, u, y = np.transpose(VALUES)
    table = rid.read_table(mat({"t": t, "z": np.c_[u, y], "Ts": 0.5}, **options))
    assert (list(table), table.to_numpy().tolist()) == (["t", "z(1)", "z(2)"], VALUES)


def test_a_matlab_struct_is_opened():
    table = rid.read_table(mat({"run": {"y": np.int16([1, 2, 3]), "name": "x"}}))
    assert table.to_dict("list") == {"run.y": [1.0, 2.0, 3.0]}


def zipped(size):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * size)
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(500),
            "damaged or cut short",
        ),
        (lambda: mat({"y": np.arange(99.0)})[:-50], "damaged"),
        (lambda: mat({"y": np.zeros(7_000_000)}, do_compression=True), "Unpacked.*50 MB"),
        (lambda: zipped(60_000_000), "Unpacked.*50 MB"),
        (lambda: zipped(10), "not a workbook"),
        (lambda: b"1" * 53_000_000, "50 MB"),
        (lambda: b"y\n" + b"1\n" * 1_000_001, "1,000,000 rows"),
        (lambda: b"1.5," * 2000, "1,000 columns"),
        (lambda: "no such file.csv", "Cannot open"),
        (lambda: 7, "a path or bytes"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(make, message):
    with pytest.raises(rid.InputError, match=message):
        rid.read_table(make())


def test_a_million_rows_are_allowed():
    assert len(rid.read_table(b"u,y\n" + b"1.5,2\n" * 1_000_000)) == 1_000_000


@pytest.mark.parametrize(
    ("name", "rows", "sums"),
    [
        ("dryer.dat", 1000, [5000, 4890.10004]),
        ("gas_furnace.csv", 296, [-16.823, 15838.7]),
        ("actuator.mat", 1024, {"u": -195.654411, "p": 5.927949}),
        ("tanque.csv", 1024, {"uEst": 2867.2, "yEst": 5716.7146}),
        ("tclab_step-test-data.csv", 801, {"T1": 38966.09, "Q1": 40000}),
        ("slfr_swept1-0-10hz.txt", 2000, {"t": 3998, "u": 4664}),
        (
            "labview_short.lvm",
            10,
            {"Excitation (Trigger)": 6.917138, "Response (Trigger)": 12.138708},
        ),
        ("digilent_LmRmTestShort.csv", 3848, {"Time (s)": 11565.04375, "Channel 1 (V)": 76.774961}),
        ("tek_AmpInputVoltage.CSV", 2500, [-0.5, 17391.6]),
    ],
)
def test_real_records_have_their_known_sums(reference_data, name, rows, sums):
    table = rid.read_table(reference_data / "records" / name)
    assert len(table) == rows
    found = table[list(sums)] if isinstance(sums, dict) else table
    np.testing.assert_allclose(found.sum(), pd.Series(sums), atol=1e-5, rtol=0)


def test_whole_numbers_under_more_names_than_cells_are_asked_about():
    text = "u,y,remark\n1,2\n3,4\n5,6\n"
    with pytest.raises(rid.InputError, match="one number or two"):
        read(text)
    assert read(text, separator=",").to_dict("list") == {"u": [1, 3, 5], "y": [2, 4, 6]}
    assert numbers(read(text, decimal=",")).tolist() == [[1.2], [3.4], [5.6]]
