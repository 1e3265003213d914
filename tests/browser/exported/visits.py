"""The exported site as a student meets it. `make test-export` runs this file."""

import json
import re
import shutil
import subprocess
import threading
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks import harness
from pages.answers import contents
from pages.export import runtime
from tests.browser.conftest import PATIENCE
from tests.browser.test_algebra import RELEASED, submit
from tests.browser.test_your_data import STEP_TEST, saved, table, upload

pytestmark = pytest.mark.xdist_group("visits")

FILES = Path(__file__).parents[2] / "rid_core" / "files"
CACHES = "caches.keys().then(names => names.filter(name => name.startsWith('rid-lab ')))"
SHELVED = """async () => {
  const name = `rid-lab-python ${rid.root}`;
  return await caches.has(name) && (await (await caches.open(name)).keys()).length === 5;
}"""


def wait_until(page, condition):
    """For what Playwright cannot wait for itself: a promise's value, or a fact on this side."""
    deadline = time.monotonic() + PATIENCE / 1000
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        page.wait_for_timeout(100)


def moved(student, name="forgetting", value=0.9):
    student.control(name).fill(str(value))
    assert student.drawn()[name] == value
    return student.curves()


def kept(page):
    expect(page.locator(".frame .state")).to_have_text("✓ Works offline")
    wait_until(page, lambda: page.evaluate(SHELVED))


def test_a_lesson_shows_before_python_and_a_move_made_meanwhile_is_answered(new_student, site):
    student, held = new_student(site, service_workers="block"), []
    student.context.route("**/interpreter.bin", lambda route: held.append(route))
    asked = []
    student.context.on("request", lambda request: asked.append(request.url.rpartition("/")[2]))
    page = student.open("rls", lab=False)
    expect(page.locator(".rid-lab .sketch path").first).to_be_attached()
    expect(page.locator(".tag.proved").first).to_be_attached()
    expect(page.locator(".frame .state")).to_contain_text("Loading Python for the controls")
    page.wait_for_function("document.documentElement.dataset.python === 'loading'")
    student.control("noise").fill("1")
    wait_until(page, lambda: held)
    held[0].continue_()
    assert student.drawn()["noise"] == 1
    assert not {"algebra.bin", "marking.bin"} & set(asked)
    student.control("expression").fill("ε (1 + φᵀPφ)⁻¹")
    expect(submit(page, "after")).to_contain_text("Right")
    assert {"algebra.bin", "marking.bin"} <= set(asked)


def test_python_that_does_not_arrive_is_explained_and_tried_again(new_student, site):
    student = new_student(site, service_workers="block")
    student.cut_off = True
    student.context.route("**/numpy.bin", lambda route: route.abort())
    page = student.open("rls")
    expect(page.locator(".frame .state")).to_contain_text("Python has stopped")
    student.context.unroute("**/numpy.bin")
    moved(student, "noise", 1)


def test_after_one_visit_the_whole_course_works_with_its_host_gone(new_student, exported):
    with harness.hosting(exported) as host:
        student = new_student(f"{host.url}/some/course")
        page = student.open("rls")
        first = moved(student)
        kept(page)
    student.cut_off = True
    student.open("rls")
    assert moved(student) == first  # from Python's saved memory
    for slug in filter(contents.shows_lab, contents.slugs()):
        assert student.go(slug) and student.drawn()
    assert student.open("kalman?seed=5") and student.drawn()["seed"] == 5
    student.open("checker?identity=(A*B)' = A'*B'", lab=False)
    expect(page.locator(".line .tag")).to_have_text(["✗ False"])
    page.goto(page.locator(".frame a[href$='licences/']").evaluate("link => link.href"))
    expect(page.locator("body")).to_contain_text(re.compile("pyodide", re.IGNORECASE))


@pytest.fixture
def plain_text_host(exported):
    class AsOnWindows(SimpleHTTPRequestHandler):
        extensions_map = {".js": "text/plain", ".mjs": "text/plain"}  # noqa: RUF012

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(AsOnWindows, directory=exported)) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{host.server_port}/some/course"
        host.shutdown()


def test_a_host_that_calls_scripts_plain_text_still_runs_the_labs(plain_text_host, new_student):
    student = new_student(plain_text_host)
    student.cut_off = True  # the browser reports each script that it refuses
    student.open("rls")
    before = student.curves()
    assert moved(student) != before


def test_the_page_for_a_wrong_address_leads_back_into_the_course(student, site, exported):
    student.cut_off = True
    lost = f"{site}/rsl/deeper/"
    student.context.route(
        lost, lambda route: route.fulfill(status=404, path=exported / "some/course/404.html")
    )
    student.page.goto(lost)
    student.page.get_by_role("link", name="Recursive least squares", exact=True).click()
    expect(student.page).to_have_url(f"{site}/rls/")
    assert student.drawn()


def test_a_handout_saved_while_python_loads_has_the_figures_of_its_settings(
    new_student, site, tmp_path
):
    lecturer, reader, held = new_student(site, service_workers="block"), new_student(site), []
    lecturer.context.route("**/interpreter.bin", lambda route: held.append(route))
    page = lecturer.open("rls?view=whole", lab=False)
    lecturer.control("noise").fill("1")
    wait_until(page, lambda: held)
    with page.expect_download() as download:
        lecturer.action("Download handout").click()
        held[0].continue_()
    download.value.save_as(tmp_path / "handout.html")
    reader.page.goto((tmp_path / "handout.html").as_uri())
    expect(reader.page.locator(".js-plotly-plot")).to_have_count(4)
    assert lecturer.drawn()["noise"] == 1 and reader.curves() == lecturer.curves()


def test_git_changes_no_line_end_of_the_site(exported, tmp_path):
    shutil.copytree(exported / "some/course", tmp_path / "made")
    git = ["git", "-c", "core.autocrlf=true", "-C", tmp_path / "made"]
    for step in (["init", "-q"], ["add", "."], ["checkout-index", "-a", "--prefix=../windows/"]):
        subprocess.run([*git, *step], check=True)
    for path in (tmp_path / "windows").rglob("*.js"):
        original = tmp_path / "made" / path.relative_to(tmp_path / "windows")
        assert path.read_bytes() == original.read_bytes()
    assert (tmp_path / "windows/keeper.js").exists()


def test_a_new_export_replaces_the_stored_one(new_student, exported, tmp_path):
    shutil.copytree(exported / "some/course", tmp_path, dirs_exist_ok=True)
    with harness.hosting(tmp_path) as host:
        student = new_student(host.url)
        page = student.open("rls")
        kept(page)
        (before,) = page.evaluate(CACHES)
        # What a changed course gives: another folder of files, and pages that name it.
        (old,) = tmp_path.glob("rid-*")
        old.rename(tmp_path / "rid-newer")
        for path in (tmp_path / "keeper.js", *tmp_path.rglob("index.html")):
            text = path.read_text(encoding="utf-8").replace(old.name, "rid-newer")
            path.write_text(text.replace(before.split()[-1], "newer"), encoding="utf-8")
        student.open("rls")
        assert page.evaluate("rid.files").endswith("/rid-newer/")
        wait_until(page, lambda: before not in page.evaluate(CACHES))
        assert len(page.evaluate(CACHES)) == 1
    student.cut_off = True
    student.open("forgetting")
    assert page.evaluate("rid.files").endswith("/rid-newer/")
    moved(student)


def test_a_lab_alone_works_in_another_sites_frame(new_student, site, tmp_path):
    frame = f'<iframe width="900" height="700" src="{site}/rls/?embed=1&noise=1"></iframe>'
    (tmp_path / "index.html").write_text(f'<link rel="icon" href="data:,">{frame}')
    with harness.hosting(tmp_path) as host:
        page = new_student(host.url).page
        page.goto(host.url)
        inner = page.frame_locator("iframe")
        inner.locator("[name=forgetting]").fill("0.9")
        expect(inner.locator(".rid-lab")).to_have_attribute("data-drawn", re.compile(r":0\.9\b"))
        assert json.loads(inner.locator(".rid-lab").get_attribute("data-drawn"))["noise"] == 1
        expect(inner.locator(".rid-lab .main-svg").first).to_be_in_viewport()
        expect(inner.locator("h1:visible, .frame:visible")).to_have_count(0)
        controls, tools = (inner.locator(each).bounding_box() for each in (".controls", ".toolbar"))
        assert controls["y"] + controls["height"] <= tools["y"]


def test_links_and_progress_pass_between_the_editions(new_student, site, server):
    theirs, ours = new_student(server.url), new_student(site)
    theirs.open("least-squares?edits=39_2_0&nudge=0&seed=4")
    ours.open(theirs.page.url.removeprefix(f"{server.url}/"))
    assert ours.drawn() == theirs.drawn()
    moved(ours, "noise", 1)
    expect(ours.page).to_have_url(re.compile("noise=1"))
    theirs.open(ours.page.url.removeprefix(f"{site}/"))
    assert theirs.drawn() == ours.drawn()
    progress = RELEASED
    for student in (ours, theirs):
        student.open("").locator("input[type=file]").set_input_files(progress)
        expect(student.page.locator(".progress [role=status]")).to_contain_text("Imported")
        progress = saved(student, "Export").path()
    assert json.loads(progress.read_bytes()) == json.loads(RELEASED.read_bytes()) | {"version": 2}


def test_a_file_is_modelled_and_never_leaves_the_browser(student):
    sent = []
    student.context.on("request", lambda request: sent.append(request.method))
    page = student.open("your-data")
    upload(student, "bench.csv", table("valve;level", 200).replace(",", ";").replace(".", ","))
    assert student.drawn()["last"] == 140
    assert len(saved(student, "Trace as CSV").path().read_text("utf-8").splitlines()) > 100
    assert "'bench.csv'" in saved(student, "Python script").path().read_text()
    upload(student, "heater.csv", STEP_TEST.read_text())
    expect(page.locator("[data-quantity=time-constant]")).to_contain_text("40.0")
    assert "arx_step" in saved(student, "Arduino sketch").path().read_text()
    page.locator("input[type=file]").set_input_files(FILES / "far_cell.xlsx")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("a workbook.*run rid-lab"))
    assert set(sent) == {"GET"}


def test_the_workshop_the_search_and_the_downloads_work(student):
    page = student.open("workshop")
    student.control("rule").fill("theta_hat(t) = theta_hat + mu*phi*(y - phi'*theta_hat)")
    expect(page.locator(".verdict")).to_contain_text("This is LMS")
    assert "mu" in student.drawn()
    student.go("search?q=windup", lab=False)
    expect(page.locator(".found a").first).to_have_attribute("href", re.compile("/some/course/"))
    student.go("rls?seed=7")
    with page.expect_download() as notebook:
        student.action("Download notebook").click()
    assert json.loads(notebook.value.path().read_bytes())["cells"]
    assert saved(student, "Data as CSV").suggested_filename == "rls.csv"


def test_the_presenter_turns_and_a_handout_stands_alone(new_student, site, tmp_path):
    lecturer, reader = new_student(site), new_student(site, offline=True)
    page = lecturer.open("rls?seed=7")
    page.wait_for_function("!document.querySelector('.picture[aria-busy=true]')")
    saved(lecturer, "Download handout").save_as(tmp_path / "handout.html")
    reader.page.goto((tmp_path / "handout.html").as_uri())
    expect(reader.page.locator(".js-plotly-plot")).to_have_count(4)
    assert reader.curves() == lecturer.curves()
    assert reader.page.locator(".step .katex").count() > 10
    assert reader.page.evaluate("document.fonts.load('italic 1em KaTeX_Math').then(f => f.length)")
    lecturer.action("Present").click()
    page.keyboard.press("ArrowRight")
    expect(page).to_have_url(re.compile("present=1.*slide=|slide=.*present=1"))
    expect(page.locator(".frame")).to_be_hidden()


def test_a_phone_has_a_menu_and_nothing_is_wider_than_it(new_student, site):
    student = new_student(site, viewport={"width": 375, "height": 740})
    page = student.open("")
    student.button("☰ Menu").click()
    page.locator(".frame summary").first.click()
    page.locator(".frame").get_by_role("link", name="Recursive least squares").click()
    expect(page.locator(".exercise").first).to_be_attached()
    assert page.url == f"{site}/rls/"
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


@pytest.mark.parametrize("name", [n for n in runtime.pins() if not re.match("esbuild|spdx", n)])
def test_what_is_bundled_has_its_licence(exported, name):
    folder = exported / "some/course/licences" / name.rpartition("/")[2]
    assert max(path.stat().st_size for path in folder.rglob("*") if path.is_file()) > 500
