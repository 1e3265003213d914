"""A slow link, a lost one, and files that do not arrive."""

import pytest
from playwright.sync_api import expect

from benchmarks import harness
from benchmarks.relay import relaying

SHOWN = """() => {
  window.shown = [];
  const lab = document.querySelector('.rid-lab');
  new MutationObserver(() => shown.push(JSON.parse(lab.dataset.drawn).noise))
    .observe(lab, { attributeFilter: ['data-drawn'] });
}"""


def fail(student, pattern, times):
    student.cut_off = True
    student.context.route(pattern, lambda route: route.abort(), times=times)


def test_over_a_slow_link_the_pictures_come_in_order_and_end_on_the_last(server, new_student):
    with relaying(server.port, round_trip=0.2, megabits=1000) as relay:
        student = new_student(relay.url)
        page = student.open("rls?noise=0")
        page.evaluate(SHOWN)
        student.control("noise").focus()
        for burst in range(4):
            for _ in range(10):
                page.keyboard.press("ArrowRight")
            # The next keys are pressed while the rest of these are still on their way.
            page.wait_for_function("start => shown.at(-1) > start", arg=burst / 10)
        assert student.drawn()["noise"] == 0.4
        shown = page.evaluate("shown")
        page.goto("about:blank")
    assert len(shown) >= 4
    assert shown == sorted(set(shown))
    assert set(shown) <= {step / 100 for step in range(41)}


def test_a_deep_link_is_the_first_request_and_the_lab_outlives_a_restart(new_student):
    with harness.serving() as server:
        student = new_student(server.url)
        student.cut_off = True
        student.page.goto(f"{server.url}/rls?forgetting=0.9")
        assert student.drawn()["forgetting"] == 0.9
    student.control("noise").fill("1.25")
    expect(student.page.locator(".offline")).to_contain_text("does not answer")
    with harness.serving(port=server.port):
        drawn = student.drawn()
        expect(student.page.locator(".offline")).to_have_count(0)
    assert (drawn["forgetting"], drawn["noise"]) == (0.9, 1.25)


def test_files_that_fail_to_load_once_are_fetched_again(stranger):
    for pattern in ("plotly.min.js", "styles.css", "lab/axes.js", "rehype-katex.*"):
        fail(stranger, f"**/{pattern}", times=1)
    page = stranger.open("")
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    expect(page.locator(".controls .katex").first).to_be_visible()
    expect(page.locator(".page")).to_have_css("display", "grid")
    expect(page.locator("[role=alert]:visible")).to_have_count(0)


@pytest.mark.parametrize("script", ["index", "BidiComponent"])
def test_the_page_reloads_once_for_a_script_of_streamlits(stranger, script):
    fail(stranger, f"**/static/js/{script}.*.js", times=1)
    stranger.page.goto(f"{stranger.root}/notation", wait_until="commit")
    expect(stranger.page.locator(".page h1")).to_be_visible()
    stranger.faults.clear()  # Streamlit throws for what it could not import


def test_without_plotly_the_lab_still_draws_and_says_what_is_missing(stranger):
    fail(stranger, "**/plotly.min.js", times=None)
    page = stranger.open("", lab=False)
    expect(page.get_by_role("alert").first).to_contain_text("no zoom or hover")
    expect(page.locator(".curves path").first).to_be_attached()
    stranger.context.unroute_all()
    stranger.button("Try again").click()
    expect(page.locator(".js-plotly-plot").first).to_be_visible()


def test_without_our_scripts_the_page_says_so(stranger):
    fail(stranger, "**/shell/channel.js", times=None)
    stranger.page.goto(f"{stranger.root}/notation")
    expect(stranger.page.get_by_role("alert")).to_contain_text("did not load")


def test_an_unknown_address_says_so_and_shows_the_course(student):
    page = student.open("rls/<b>x", lab=False)
    expect(page.locator(".opening")).to_contain_text("Nothing is at /rls/<b>x")
    expect(page.locator(".map a").first).to_be_visible()
    page.locator(".opening").get_by_role("link", name="Recursive least squares").click()
    assert student.drawn()["forgetting"] == 1
