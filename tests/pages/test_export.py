"""What `rid-lab export` does to a folder, and says about its tools. No test here needs Node."""

import hashlib
import sys

import pytest

from pages.export import ExportError, command, runtime, site


def contents(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text() for path in paths}


@pytest.fixture(autouse=True)
def _own_signals(monkeypatch):
    monkeypatch.setattr(command.signal, "signal", lambda *_: None)


@pytest.fixture
def export(monkeypatch):
    """The command, with a site of the given files."""

    def run(target, files, then=None):
        def write(folder, _):
            for name, text in files.items():
                (folder / name).parent.mkdir(exist_ok=True)
                (folder / name).write_text(text)
            if then:
                raise then

        monkeypatch.setattr(site, "write", write)
        command.main([str(target)])

    return run


def test_a_new_export_replaces_the_old_one_and_leaves_the_owners_files(export, tmp_path):
    target = tmp_path / "not" / "yet there"
    export(target, {"index.html": "old", "rid-1/app": "old"})
    (target / "CNAME").write_text("course.example")
    export(target, {"index.html": "new", "rid-2/app": "new"})
    found = contents(target)
    del found[".rid-lab-export"]
    assert found == {"index.html": "new", "rid-2/app": "new", "CNAME": "course.example"}
    assert [path.name for path in tmp_path.rglob(".rid-lab-*")] == [".rid-lab-export"]


@pytest.mark.parametrize("files", [{"thesis.tex": "mine"}, {".rid-lab-export": "no list"}])
def test_a_folder_that_no_export_made_is_left_alone(export, tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(SystemExit, match="no export made it"):
        export(tmp_path, {"index.html": "new"})
    assert contents(tmp_path) == files


def test_a_file_is_not_taken_for_a_folder(export, tmp_path):
    (tmp_path / "site").write_text("mine")
    for target in (tmp_path / "site", tmp_path / "site" / "course"):
        with pytest.raises(SystemExit, match=r"rid-lab export: .*site"):
            export(target, {"index.html": "new"})
    assert contents(tmp_path) == {"site": "mine"}


def test_an_owners_file_in_the_way_of_a_new_page_is_not_overwritten(export, tmp_path):
    export(tmp_path, {"index.html": "old"})
    (tmp_path / "lqr").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(SystemExit, match="lqr is not from an export"):
        export(tmp_path, {"index.html": "new", "lqr/index.html": "new"})
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (KeyboardInterrupt(), "is as it was"),
        (OSError(28, "No space left on device"), "No space left"),
        (ExportError("npm failed"), "npm failed"),
    ],
)
def test_an_export_that_is_cut_short_leaves_no_trace(export, tmp_path, fault, message):
    export(tmp_path / "old", {"index.html": "old"})
    before = contents(tmp_path)
    for name in ("old", "new/deeper"):
        with pytest.raises(SystemExit, match=message):
            export(tmp_path / name, {"index.html": "half"}, then=fault)
    assert contents(tmp_path) == before
    assert [path.name for path in tmp_path.iterdir()] == ["old"]


@pytest.fixture
def tools(monkeypatch, tmp_path):
    """One pinned package, an empty cache, and a PATH with only the programs given."""
    (tmp_path / "bin").mkdir()
    pin = runtime.Pin("npm", "katex", "1.0.0", hashlib.sha256(b"genuine").hexdigest())
    monkeypatch.setattr(runtime, "pins", lambda: {"katex": pin})
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setenv("RID_LAB_CACHE", str(tmp_path / "cache"))

    def install(**programs):
        for name, source in programs.items():
            (path := tmp_path / "bin" / name).write_text(f"#!{sys.executable}\n{source}")
            path.chmod(0o755)
        return pin

    return install


@pytest.mark.parametrize(
    ("programs", "message"),
    [
        ({}, "npm was not found. Install Node.js"),
        ({"npm": ""}, "node was not found"),
        ({"node": "", "npm": "raise SystemExit('ENOTFOUND')"}, "(?s)npm failed.*ENOTFOUND"),
        ({"node": "", "npm": "raise SystemExit('code ETARGET')"}, "may have been withdrawn"),
        ({"node": "", "npm": "open('k.tgz', 'w').write('forged')"}, "katex 1.0.0 .* expected hash"),
    ],
)
def test_a_tool_that_is_missing_or_wrong_is_named(tools, tmp_path, programs, message):
    pin = tools(**programs)
    with pytest.raises(SystemExit, match=message):
        command.main([str(tmp_path / "site")])
    assert not (tmp_path / "site").exists()
    assert not pin.path.exists()


def test_a_package_is_fetched_once_and_again_if_its_copy_is_damaged(tools):
    pin, said = tools(node="", npm="open('k.tgz', 'w').write('genuine')"), []
    runtime.fetch(said.append)
    runtime.fetch(said.append)
    assert said == ["Fetching with npm: katex"]
    pin.path.write_text("damaged")
    runtime.fetch(said.append)
    assert pin.path.read_text() == "genuine"


def test_pip_with_no_network_is_not_taken_for_a_withdrawn_version():
    missing = "ERROR: No matching distribution found for numpy==2.6.0rc1"
    assert "withdrawn" in runtime._advice("pip", missing)
    assert "network" in runtime._advice("pip", f"WARNING: Retrying (Retry(total=0))\n{missing}")


def test_the_owners_git_attributes_stay(export, tmp_path):
    export(tmp_path, {"index.html": "old"})
    (tmp_path / ".gitattributes").write_text("mine")
    export(tmp_path, {"index.html": "new", ".gitattributes": "* -text"})
    assert contents(tmp_path)[".gitattributes"] == "mine"


def test_the_site_is_not_made_in_a_private_folder(monkeypatch, tmp_path):
    modes = []
    monkeypatch.setattr(site, "write", lambda folder, _: modes.append(folder.parent.stat().st_mode))
    command.main([str(tmp_path / "site")])
    (tmp_path / "ordinary").mkdir()
    assert modes == [(tmp_path / "ordinary").stat().st_mode]
