"""Files as benches save them. Those in files/ hold made-up numbers."""

import io
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.io import savemat, wavfile

import rid_core as rid

FILES = Path(__file__).with_name("files")
EXPECTED = json.loads((FILES / "expected.json").read_text(encoding="utf-8"))
U, Y = np.round(np.random.default_rng(0).uniform(-9, 9, (2, 30)), 2)


def read(text, **options):
    table = rid.read_table(text.encode(), **options)
    return table, " ".join(table.attrs["reading"]["notes"])


def holds(table, name, values):
    columns = (table[key] for key in table if name in key.lower() and table[key].dtype == float)
    return any(
        len(each) == len(values) and np.allclose(each, values, atol=1e-4) for each in columns
    )


@pytest.mark.parametrize("name", EXPECTED)
def test_a_bench_file_gives_its_numbers(name):
    expected = EXPECTED[name]
    if "7_3" in name:
        pytest.importorskip("h5py")
    if word := expected.get("or_error_naming"):
        with pytest.raises(rid.InputError, match=word):
            rid.read_table(FILES / name)
    table = rid.read_table(FILES / name, separator="," if word else None)
    assert [part for part, values in expected["columns"] if not holds(table, part, values)] == []
    assert expected.get("notes_name", "") in " ".join(table.attrs["reading"]["notes"])
    if "seconds_apart" in expected:
        (clock,) = (key for key in table if table[key].dtype.kind in "mM")
        assert_allclose(rid.records.time_steps(table[clock]), expected["seconds_apart"])


ROWS = [
    "{u},{y}",
    "{u}\t{y}",
    "{u} {y}",
    "{u}, {y}",
    "u:{u},y:{y}",
    "u:{u} y:{y}",
    "u = {u}\ty = {y}",
    "Motor amps: {u} A | Speed: {y} rpm",
    "u={u}V;y={y}°C",
    "{u}V,{y}%",
    "{u} V;{y} mA",
    "{u} V {y} mA",
    "({u}, {y})",
    "[{u} {y}]",
    '{{"u": {u}, "y": {y}}}',
    "\x1b[0;32m{u},{y}\x1b[0m",
]


@pytest.mark.parametrize("row", ROWS)
@given(
    stamp=st.sampled_from(["", "10:00:{i:02}.250 -> ", "[10:00:{i:02}] "]),
    status=st.sampled_from(
        [None, "Calibrating...", "WiFi lost, retrying now", "Error reading sensor 2"]
    ),
    banner=st.sampled_from([None, "Booting v1.2"]),
    ending=st.sampled_from(["\n", "\r\n"]),
)
def test_a_serial_log_gives_its_rows_and_names_what_it_skips(row, stamp, status, banner, ending):
    lines = [row.format(u=u, y=y) for u, y in zip(U, Y, strict=True)]
    lines[7:7] = [status] * bool(status)
    lines[:0] = [banner] * bool(banner)
    table, notes = read(ending.join(stamp.format(i=i) + line for i, line in enumerate(lines)))
    assert holds(table, "", U) and holds(table, "", Y)
    assert all(line in notes for line in (status, banner) if line)
    assert table.shape[1] == 2 + bool(stamp)


@pytest.mark.parametrize("row", ROWS[:-1])
@given(
    banner=st.sampled_from(["", "=~=~= PuTTY log 2025.03.17 =~=~=\n"]),
    start=st.integers(2, 30),
    end=st.integers(1, 30),
)
def test_a_log_cut_anywhere_gives_no_number_that_was_not_sent(row, banner, start, end):
    """Only a cut before the first number's point, or that leaves a lone 0, cannot be seen."""
    sent = np.column_stack([np.r_[1.25, 2.5, abs(U)], np.r_[3.75, 4.5, abs(Y)]])
    first, *middle, last = (row.format(u=f"{u:.2f}", y=f"{y:.2f}") for u, y in sent)
    table, _ = read(banner + "\n".join([first[start:], *middle, last[:end]]))
    assert table.shape[1] == 2 and len(table) >= len(middle)
    for got in table.to_numpy():
        assert (np.isnan(got) | (sent == got)).all(axis=1).any()


def test_a_cut_line_of_whole_numbers_does_not_shift_the_columns():
    rows = [[i, 500 + i, 19 + i] for i in range(12)]
    table, notes = read("Ready!\n2,19\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows) + "12,5")
    assert table.to_numpy().tolist() == rows
    assert "lines 1, 2" in notes and "Line 15" in notes


def test_a_short_last_number_is_kept_with_a_note_unless_the_format_is_fixed():
    table, notes = read("u,y\n" + "".join(f"{i},{i}.25\n" for i in range(12)) + "12,13")
    assert table["y"].iloc[-1] == 13 and "Line 14 has “13”" in notes


def test_names_that_a_reset_prints_again_are_skipped():
    table, notes = read("t,u\n0,1.5\n1,2.5\nt,u\n2,3.5\n")
    assert table["u"].tolist() == [1.5, 2.5, 3.5] and "line 4" in notes


def test_a_toa5_logger_names_its_columns_in_its_second_line():
    head = '"TOA5","CR1000"\n"RECORD","BattV","T"\n"RN","Volts","Deg C"\n"","Smp","Avg"\n'
    assert list(read(head + "0,12.1,20\n1,12.2,21\n")[0]) == ["RECORD", "BattV", "T"]


@pytest.mark.parametrize(
    ("setting", "step"),
    [
        ("Time interval:,2.00000us", 2e-6),
        ("Sample Rate (kHz),4", 2.5e-4),
        ("# sampling period = 10 ms", 0.01),
        ("Sample rate,1e6,Sa/s", 1e-6),
        ("Sample interval,10", None),
    ],
)
def test_a_step_with_a_unit_above_counted_rows_gives_their_times(setting, step):
    table, _ = read(f"{setting}\n\nindex,CH1\n1,0.5\n2,0.25\n3,0.75\n")
    assert list(table) == ["time (s)"] * bool(step) + ["index", "CH1"]
    assert_allclose(table.iloc[:, 0], [0, step, 2 * step] if step else [1, 2, 3])


def test_pairs_may_stand_one_on_a_line_and_in_any_order():
    table, _ = read("".join(f">u:{u}\n>y:{y}\n" for u, y in zip(U, Y, strict=True)))
    assert holds(table, "u", U) and holds(table, "y", Y)
    table, _ = read("u:1,y:2\ny:4,u:3\nu:5,y:6\nu:7,y:8")
    assert table.to_dict("list") == {"u": [1, 3, 5, 7], "y": [2, 4, 6, 8]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1V,2\n900mV,3\n2V,4\n", "Line 3 has a value in “mV”"),
        ("a:1V\na:900mV\na:2V\n", "Line 2 has a value in “mV”"),
        ("a,b\n1,2\n3,OVER\n5,6\n7,8\n", "Line 3 has “OVER”"),
        ("loss\n(1.5)\n(1,250.00)\n(3.5)\n", "No column of numbers"),
        ("Connected to COM3\n41,19\n42,17\n40,11\n", "one number or two"),
    ],
)
def test_what_could_be_misread_is_refused(text, cause):
    with pytest.raises(rid.InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("first", "second", "seconds"),
    [
        ("17-Mar-25 11:59:59 AM", "17-Mar-25 12:00:01 PM", 2),
        ("3/17/2025 12:59:59 PM", "3/17/2025 1:00:00 PM", 1),
        ("Mar 17, 2025 9:05 am", "Mar 17, 2025 9:06 pm", 12 * 3600 + 60),
        ("17.03.25 16:05:10", "17.03.25 16:05:11", 1),
        ("11:59:59 PM", "12:00:00 AM", 1),
        ("23:59:59.5", "00:00:00.5", 1),
    ],
)
def test_times_are_as_far_apart_as_they_read(first, second, seconds):
    table, _ = read(f"when;y\n{first};1\n{second};2\n")
    assert_allclose(rid.records.time_steps(table["when"]), seconds)


def test_a_comment_among_decimal_commas_is_named_by_its_line():
    table, notes = read("t;y\n0,5;1,25\n# pause\n1,5;2,5\n% again\n2,5;-∞\n")
    assert table["y"].tolist() == [1.25, 2.5, -np.inf]
    assert "lines 3, 5" in notes
    assert "lines 3, 5" in read("t;y\n0,5;1,25\n# pause\n1,5;2,5\n% again\n2,5;3\n")[1]


def saved(write, *arguments, **keywords):
    write(file := io.BytesIO(), *arguments, **keywords)
    return file.getvalue()


class Bomb:
    def __reduce__(self):
        return pytest.fail, ("it was unpickled",)


def test_nothing_is_unpickled():
    objects = np.array([Bomb()], object)
    for content in (saved(np.save, objects), pickle.dumps(Bomb(), 4)):
        with pytest.raises(rid.InputError, match="never opened"):
            rid.read_table(content)
    table = rid.read_table(saved(np.savez, u=U, meta=objects))
    assert holds(table, "u", U) and "meta" in table.attrs["reading"]["notes"][0]


def matlab_7_3(fill):
    h5py = pytest.importorskip("h5py")
    with h5py.File(file := io.BytesIO(), "w", userblock_size=512) as root:
        fill(root)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + file.getvalue()[128:]


def test_a_struct_array_of_version_7_3_keeps_each_signals_name():
    h5py = pytest.importorskip("h5py")

    def fill(root):
        for field, values in (("Data", [U, Y]), ("Name", ["amps", "speed"])):
            parts = []
            for i, value in enumerate(values):
                text = isinstance(value, str)
                data = np.frombuffer(value.encode("utf-16-le"), "<u2") if text else value
                parts.append(root.create_dataset(f"#refs#/{field}{i}", data=data[:, None]))
                parts[-1].attrs["MATLAB_class"] = np.bytes_(b"char" if text else b"double")
            root.create_dataset(
                f"rec/Y/{field}", data=[[p.ref] for p in parts], dtype=h5py.ref_dtype
            )
        root["elsewhere"] = h5py.ExternalLink("other.h5", "/")

    table = rid.read_table(matlab_7_3(fill))
    assert list(table) == ["amps", "speed"] and holds(table, "speed", Y)


def test_cells_and_one_struct_a_sample_become_columns():
    log = np.array(list(zip(U, Y, strict=True)), [("u", object), ("y", object)])
    cells = np.empty(2, object)
    cells[:] = U, Y
    table = rid.read_table(saved(savemat, {"log": log, "runs": cells}))
    assert holds(table, "log.y", Y) and holds(table, "runs(2)", Y)


@pytest.mark.parametrize("dtype", ["uint8", "int16", "int32", "float32"])
def test_a_wav_file_has_a_full_scale_of_one_and_its_times(dtype):
    full = 1 if dtype == "float32" else 2 ** (8 * np.dtype(dtype).itemsize - 1)
    sound = (np.array([-1, 0, 0.5]) * full + full * (dtype == "uint8")).astype(dtype)
    table = rid.read_table(saved(wavfile.write, 100, sound))
    assert_allclose(table, [[0, -1], [0.01, 0], [0.02, 0.5]])


def test_a_small_file_cannot_unpack_beyond_the_limits():
    ods = zipfile.ZipFile(FILES / "sheet.ods").read("content.xml")
    ods = ods.replace(
        b"<table:table-row", b'<table:table-row table:number-rows-repeated="999999999"', 1
    )
    with zipfile.ZipFile(repeated := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", ods)
    for content in (
        saved(np.savez_compressed, u=np.zeros(7_000_000)),
        saved(np.save, np.zeros(1_000_001, np.int8)),
        matlab_7_3(lambda root: root.create_dataset("u", (1, 10**10), float, chunks=True)),
        saved(wavfile.write, 8000, np.zeros(1_000_001, np.int16)),
        repeated.getvalue(),
    ):
        with pytest.raises(rid.InputError, match="limit"):
            rid.read_table(content)


@pytest.mark.parametrize("name", [name for name in EXPECTED if name[-3:] not in "csv txt log"])
def test_a_file_that_is_cut_short_gives_a_message_or_a_table(name):
    content = (FILES / name).read_bytes()
    for end in range(10, len(content), len(content) // 12):
        try:
            assert isinstance(rid.read_table(content[:end]), pd.DataFrame)
        except rid.InputError as error:
            assert str(error).endswith(".")


@pytest.mark.parametrize("code", ["-999.9", "−999.90", -999.9])
def test_a_number_listed_as_missing_counts_however_the_file_writes_it(code):
    np.save(saved := io.BytesIO(), np.float32([[0, 1.5], [1, -999.9], [2, 2.5]]))
    texts = b"t,y\n0,1.5\n1,-999.900\n2,2.5\n", b"t;y\n0;1,5\n1;-9,999E+02\n2;2,5\n"
    for content in (*texts, saved.getvalue()):
        table = rid.read_table(content, missing=[code])
        np.testing.assert_array_equal(table.iloc[:, 1], [1.5, np.nan, 2.5])
        assert "missing: 1 in" in table.attrs["reading"]["notes"][-1]
