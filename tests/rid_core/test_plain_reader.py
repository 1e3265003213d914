"""With no pandas, as in a browser, a file gives the same table or an error that says so."""

import re
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings

import rid_core as rid
from rid_core.tables import naming
from rid_core.tables.text.plain import FULL_APP
from tests.rid_core.test_read_table import VALUES, files

FILES = sorted((Path(__file__).parent / "files").iterdir())
TEXTS = (".csv", ".txt", ".log", ".dat", ".lvm")


def without_pandas(content):
    naming.has_pandas.cache_clear()
    try:
        with patch.object(naming, "find_spec", return_value=None):
            return rid.read_table(content)
    finally:
        naming.has_pandas.cache_clear()


def assert_alike(content):
    try:
        theirs = rid.read_table(content)
    except rid.InputError as error:
        with pytest.raises(rid.InputError, match=re.escape(str(error))):
            without_pandas(content)
        return
    ours = without_pandas(content)
    assert isinstance(ours, dict)
    assert list(ours) == list(theirs)
    for name in theirs.select_dtypes(["number", "timedelta"]):
        np.testing.assert_array_equal(ours[name], theirs[name].to_numpy(), name)
    if FULL_APP not in str(ours.attrs["reading"]["notes"]):
        assert ours.attrs == theirs.attrs


@settings(max_examples=200)
@given(files())
def test_the_numbers_are_the_same_however_the_file_was_saved(file):
    assert np.transpose(list(without_pandas(file[0]).values())).tolist() == VALUES
    assert_alike(file[0])


@pytest.mark.parametrize("path", [p for p in FILES if p.suffix in TEXTS], ids=lambda p: p.name)
def test_a_benchs_text_is_read_alike(path):
    assert_alike(path.read_bytes())


def test_real_records_are_read_alike(reference_data):
    paths = [p for p in (reference_data / "records").iterdir() if p.suffix.lower() in TEXTS]
    assert paths
    for path in paths:
        assert_alike(path.read_bytes())


@pytest.mark.parametrize(
    "path", [p for p in FILES if p.suffix not in (*TEXTS, ".json")], ids=lambda p: p.name
)
def test_another_kind_of_file_is_named_with_the_way_to_read_it(path):
    with pytest.raises(rid.InputError, match=f"reads only text.*{FULL_APP}"):
        without_pandas(path.read_bytes())


@pytest.mark.parametrize(
    "text",
    [
        "u,y\n1,2\n3,OVER\n5,6\n7,8\n",
        "u,y\n1,2\n3,4\n5,6,7\n8,9\n1,2\n",
        "u\ty\n1,234\t2\n3,456\t4\n",
        "u,y\n",
    ],
)
def test_a_bad_file_gets_the_same_error(text):
    with pytest.raises(rid.InputError):
        without_pandas(text.encode())
    assert_alike(text.encode())


@pytest.mark.parametrize("read", [rid.read_table, without_pandas])
def test_settings_beside_the_data_and_a_name_with_no_cells_are_noted(read):
    scope = read(b"Length,5,,0.1,7\nSource,CH1,,0.2,8\n,,,0.3,9\n,,,0.4,8\n,,,0.5,7\n")
    assert [list(scope[name]) for name in scope] == [[0.1, 0.2, 0.3, 0.4, 0.5], [7, 8, 9, 8, 7]]
    assert "hold settings" in str(scope.attrs)
    assert "left out: “remark”" in str(read(b"u,y,remark\n1.5,2\n3,4\n5,6\n").attrs)
