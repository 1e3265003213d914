"""What a student typed, chose or had reached is there when they come back."""

import re
import subprocess
import sys

from playwright.sync_api import expect

from lessons import course
from tests.browser.test_phone import SCROLLED

RULE = "theta_hat(t) = theta_hat + mu*phi*(y - phi'*theta_hat)"
ROWS = "".join(f"{i % 7}.5,{i * i % 11},{i % 5 + i * i % 3}\n" for i in range(200))
FILE = {"name": "bench.csv", "mimeType": "text/csv", "buffer": f"u,y,z\n{ROWS}".encode()}
SAFARI = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 Safari/604.1"


def test_a_verdict_outlasts_a_double_tap_and_a_reload_brings_new_numbers(user):
    form = user.go("rls").locator("[data-kind=number]")
    given, exercise = (
        form.locator(".numbers-given").first,
        course.lesson("rls").exercises["by-hand"],
    )
    first = given.inner_text()
    form.locator(".boxes input").last.fill("1 mΩ")
    form.get_by_role("button", name="Check").dblclick()
    expect(form.locator(".working-out")).to_be_visible()
    form.get_by_role("button", name="Check").click()
    expect(form).to_have_attribute("aria-busy", "false")
    expect(form.locator(".working-out")).to_be_visible()
    second = given.inner_text()
    form.locator(".boxes input").last.fill(f"{exercise.lines(1)[-1].value / 1000:.6f} Ω")
    user.page.reload()
    expect(form.locator(".boxes input").last).to_have_value(re.compile("Ω"))
    assert first != second == given.inner_text()
    form.get_by_role("button", name="Check").click()
    expect(form.locator(".outcome")).to_contain_text("Right")


def test_the_workshop_keeps_a_typed_rule_with_its_sliders(user):
    user.go("workshop")
    user.control("rule").fill(RULE)
    user.control("mu").fill("-2")
    mine = user.drawn()
    user.control("lesson").select_option(index=1)
    expect(user.control("mu")).to_have_count(0)
    user.button("Back to mine").click()
    expect(user.control("mu")).to_have_value("-2")
    assert user.drawn() == mine
    user.go("notation", lab=False)
    user.go("workshop")
    expect(user.control("rule")).to_have_value(RULE)
    assert user.drawn() == mine
    user.go("notation", lab=False)
    user.go("workshop?noise=1")
    expect(user.control("rule")).to_have_value(re.compile("lambda"))
    expect(user.button("Back to mine")).to_be_visible()


def test_the_checker_drops_an_examples_given_and_keeps_what_was_typed(user):
    page, own = user.go("checker", lab=False), "(K*H)' = H'*K'\n= K'*H'\n= (K*H)'"
    user.button("Joseph's form").click()
    user.control("identity").press("End")
    user.control("identity").press_sequentially(" + 0")
    expect(user.control("given")).to_have_value(re.compile("K ="))
    user.control("identity").fill(own)
    expect(user.control("given")).to_have_value("")
    expect(page.locator(".line .tag")).to_have_text(["✓ Proved", "✗ False", "Agrees with line 1"])
    expect(page.locator(".numbers-of-lines > div")).to_have_count(3)
    user.button("Clear").click()
    expect(user.control("identity")).to_have_value("")
    user.button("Back to mine").click()
    expect(user.control("identity")).to_have_value(own)
    user.go("notation", lab=False)
    user.go("checker", lab=False)
    expect(user.control("identity")).to_have_value(own)


def test_a_files_settings_wait_for_it_after_a_reload(student):
    page = student.open("your-data")
    page.locator("input[type=file]").set_input_files(FILE)
    expect(student.control("last")).to_have_value("140")
    student.control("output").select_option("1")
    student.control("last").fill("90")
    chosen = student.drawn()
    expect(page).to_have_url(re.compile("last=90"))
    page.reload()
    assert student.drawn()["table"] != chosen["table"]
    for _ in range(2):
        page.locator("input[type=file]").set_input_files(FILE)
        expect(student.control("last")).to_have_value("90")
        assert student.drawn() == chosen
        student.control("example").select_option("nile")
        expect(student.control("last")).to_have_value("70")


def test_the_script_for_pasted_data_runs_by_itself(student, tmp_path):
    page = student.open("your-data")
    student.control("paste").fill(f'é""",y,z\n{ROWS}')
    student.control("paste").blur()
    expect(student.control("last")).to_have_value("140")
    with page.expect_download() as download:
        student.button("Python script").click()
    ran = subprocess.check_output([sys.executable, download.value.path()], cwd=tmp_path, text=True)
    fit = re.search(r"one step ahead: -?([\d.]+%)", ran)[1]
    expect(page.locator(".rid-lab .caption")).to_contain_text(fit)


def test_back_and_reload_return_to_the_place_and_a_link_opens_at_the_top(student):
    page = student.open("rls")
    heading = page.locator("#exercises")
    heading.evaluate("node => node.scrollIntoView({block: 'center'})")
    page.wait_for_function("sessionStorage.getItem('rid-lab-place /rls')")
    page.reload()
    expect(heading).to_be_in_viewport()
    student.go("forgetting")
    assert page.evaluate(SCROLLED) == 0
    page.go_back()
    expect(page.locator("[data-key='rls/by-hand']")).to_be_attached()
    expect(heading).to_be_in_viewport()
    student.go("forgetting")
    student.go("rls")
    assert page.evaluate(SCROLLED) == 0


def test_safari_is_asked_to_keep_progress_and_its_users_are_told(new_student):
    student = new_student(user_agent=SAFARI)
    student.context.add_init_script(
        "navigator.storage.persist = async () => !(window.asked = true)"
    )
    page = student.open("rls")
    page.locator("[data-exercise=denominator] input").nth(2).check()
    page.locator("[data-exercise=denominator] button.primary").click()
    expect(page.locator(".expiry")).to_contain_text("seven days")
    expect(page.locator(".expiry")).to_be_visible()
    assert page.evaluate("window.asked")
    expect(student.go("").locator(".expiry")).to_be_visible()
