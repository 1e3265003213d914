import re

import numpy as np
import pytest
from playwright.sync_api import expect

import rid_core as rid
from lessons import course
from lessons.datasets import NILE


def along(box, fraction):
    return box["x"] + fraction * box["width"], box["y"] + box["height"] / 2


def test_figures_follow_the_mouse_before_it_is_released(user):
    page = user.go("rls")
    box, seen = user.control("forgetting").bounding_box(), [user.curves()]
    page.mouse.move(*along(box, 0.97))
    page.mouse.down()
    for fraction in (0.7, 0.4):
        page.mouse.move(*along(box, fraction), steps=10)
        assert user.drawn()["forgetting"] == float(user.control("forgetting").input_value())
        assert user.curves() not in seen
        seen.append(user.curves())


def test_figures_follow_a_finger_before_it_is_lifted(new_student):
    student = new_student(has_touch=True)
    touch = student.context.new_cdp_session(student.open("rls"))
    box = student.control("noise").bounding_box()
    for kind, fraction in (("touchStart", 0.27), ("touchMove", 0.5), ("touchMove", 0.8)):
        x, y = along(box, fraction)
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    expect(student.control("noise")).to_have_value(re.compile(r"1\.[56]"))
    assert student.drawn()["noise"] > 1.5


def test_the_last_key_press_wins_and_the_curves_are_the_librarys(user):
    page = user.go("rls?data=nile")
    user.control("forgetting").focus()
    for _ in range(40):
        page.keyboard.press("ArrowLeft")
    assert user.drawn()["forgetting"] == 0.96

    phi = rid.regressors.line((NILE["year"] - 1920) / 50)
    theta = rid.RLS(forgetting=0.96, p0=100).run(phi, NILE["flow"]).theta
    np.testing.assert_allclose(user.curves()[2][0], theta[:, 0], rtol=1e-5)


def test_zoom_survives_a_redraw_until_it_is_undone(user):
    page = user.go("rls")
    plot = page.locator(".js-plotly-plot").nth(2)
    ranges = "plot => [plot.layout.xaxis.range, plot.layout.yaxis.range]"
    whole, box = plot.evaluate(ranges), plot.bounding_box()
    page.mouse.move(box["x"] + 100, box["y"] + 30)
    page.mouse.down()
    page.mouse.move(box["x"] + 220, box["y"] + 120, steps=5)
    page.mouse.up()
    expect(user.button("Zoom out")).to_be_visible()
    zoomed = plot.evaluate(ranges)
    user.control("noise").fill("1.5")
    user.drawn()
    assert plot.evaluate(ranges) == zoomed != whole
    user.button("Zoom out").click()
    user.drawn()
    assert plot.evaluate(ranges)[0] == whole[0]


def test_playback_shows_the_chosen_samples_numbers_without_the_server(student):
    page = student.open("rls")
    trace, last = course.lesson("rls").lab.view().facts["trace"], student.curves()[1]
    student.cut_off = True
    student.context.set_offline(True)
    student.control("at").fill("6")
    student.button("Step forward").click()
    shown = [
        float(text.replace("−", "-")) for text in page.locator(".readout .entry").all_inner_texts()
    ]
    expected = [*trace.theta[6], *trace.theta[5], *trace.gain[6], trace.error[6]]
    np.testing.assert_allclose(shown[-15:-8], expected, rtol=1e-3)
    np.testing.assert_allclose(shown[-8:], trace.P[5:7].ravel(), rtol=5e-2)
    assert np.ptp(student.curves()[1][0]) > 2 * np.ptp(last[0])  # the ellipse
    student.button("▶ Play").click()
    expect(student.control("at")).not_to_have_value("7")
    student.button("❚❚ Pause").click()
    paused = student.control("at").input_value()
    page.wait_for_timeout(300)
    assert student.control("at").input_value() == paused


def test_a_copied_link_reproduces_the_picture(new_student):
    first, second = new_student(permissions=["clipboard-read", "clipboard-write"]), new_student()
    page = first.open("rls?seed=3")
    for name, value in (("forgetting", "0.9"), ("p0", "-1.5"), ("at", "30")):
        first.control(name).fill(value)
    assert first.drawn()["p0"] == 0.0316
    first.button("Copy link").click()
    link = page.evaluate("navigator.clipboard.readText()")
    expect(page).to_have_url(link)
    second.open(link.rpartition("/")[2])
    assert second.curves() == first.curves()


def test_a_bad_value_in_the_address_falls_back_with_a_notice_and_stays_text(student):
    page = student.open("rls?forgetting=7&noise=<img src=x>$x$&p0=5&seed=nan&at=-4&tab=zzz")
    assert student.drawn() == vars(course.lesson("rls").lab.settings(p0=5))
    expect(page.locator(".rid-lab .notice")).to_contain_text("forgetting to “7”")
    expect(page.locator(".rid-lab .notice")).to_contain_text("<img src=x>$x$")


def test_back_leaves_the_page_and_forward_restores_its_settings(student):
    page = student.open("")
    page.get_by_role("link", name=re.compile("Recursive least squares")).last.click()
    expect(student.control("p0")).to_be_visible()
    for value in ("0.9", "0.8"):
        student.control("forgetting").fill(value)
        expect(page).to_have_url(re.compile(f"/rls.*forgetting={value}"))
    page.go_back()
    expect(page.locator(".map")).to_be_visible()
    assert student.drawn()["forgetting"] == 0.95
    page.go_forward()
    expect(student.control("p0")).to_be_visible()
    assert student.drawn()["forgetting"] == 0.8


def test_settings_do_not_leak_into_the_next_page(user):
    page = user.go("rls")
    user.control("noise").fill("1.9")
    expect(page).to_have_url(re.compile("noise=1.9"))
    page.get_by_role("link", name="Home").click()
    expect(page.locator(".map")).to_be_visible()
    assert user.drawn()["noise"] == 0.7


def test_a_preset_runs_in_the_lab_and_then_gives_its_answer(user):
    page = user.go("rls?noise=2")
    preset = page.locator(".preset").first
    expect(preset.locator(".reveal")).to_be_hidden()
    preset.get_by_role("button").click()
    assert user.drawn() == vars(course.lesson("rls").lab.settings(p0=0.01))
    expect(preset.locator(".reveal")).to_be_visible()
    expect(user.control("forgetting")).to_be_in_viewport()


@pytest.mark.parametrize(("scheme", "blue"), [("light", "0,114,178"), ("dark", "86,180,233")])
def test_the_figures_take_the_theme(new_student, scheme, blue):
    page = new_student(color_scheme=scheme).open("rls")
    assert blue in page.locator(".js-plotly-plot").nth(2).evaluate(
        "plot => plot.data[0].line.color"
    )
    expect(page.get_by_text("Deploy")).to_have_count(0)


@pytest.mark.parametrize("slug", ["rls", "projection", "coloured-noise"])
def test_the_sketch_puts_each_curve_and_bar_where_plotly_does(user, slug):
    sketched, plotted = user.go(slug).evaluate("""() => {
      const boxes = (selector) => [...document.querySelectorAll(selector)]
        .map((node) => node.getBoundingClientRect()).filter((box) => box.width > 20)
        .map(({ left, right, top, bottom }) => [left, right, top, bottom]);
      const plotted = boxes('.js-plotly-plot .trace');
      for (const graph of document.querySelectorAll('.graph')) graph.classList.add('sketched');
      return [boxes('.rid-lab .curves path'), plotted];
    }""")
    # Plotly leaves out what lies far outside the axes, so not every box has its match.
    gaps = np.abs(np.array(plotted)[:, None] - sketched).max(axis=2).min(axis=1)
    assert len(gaps) >= 5
    assert np.mean(gaps < 1.5) > 0.7
