"""The help that a student gets while typing a formula."""

from playwright.sync_api import expect

from tests.browser.test_phone import PHONE

HEADINGS = """() => {
  const result = document.querySelector('.result');
  window.headings = [];
  new MutationObserver(() => headings.push(result.querySelector('h2')?.textContent.trim()))
    .observe(result, {childList: true});
}"""


def test_the_checker_typesets_a_line_before_it_judges_it(stranger):
    page = stranger.open("checker?identity=A=A", lab=False)
    expect(page.locator(".result h2")).to_have_text("It is proved.")
    page.evaluate(HEADINGS)
    page.clock.install()
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 60"))
    stranger.control("identity").fill("(A B)' = A' B'")
    while not page.evaluate("headings.length"):  # the verdict is asked for after 700 ms of rest
        stranger.control("identity").dispatch_event("input")
        page.clock.run_for(200)
    assert page.evaluate("headings[0]") == "This is what the checker reads."
    page.clock.resume()
    expect(page.locator(".diagnosis")).to_contain_text("wrong order")


def test_one_click_chooses_a_reading(user):
    page = user.go("checker?identity=A/B = inv(B)*A", lab=False)
    page.get_by_role("button", name="the inverse on the left").click()
    expect(user.control("identity")).to_have_value("inv(B)*A = inv(B)*A")
    expect(page.locator(".result h2")).to_have_text("It is proved.")


def test_an_exercise_can_be_answered_on_a_phone_with_the_keys_alone(regular):
    student = regular(**PHONE)
    form = student.go("rls").locator("[data-exercise=after]")
    for key in "ε/(":
        form.locator(f"[data-insert='{key}']").tap()
    expect(form.locator(".preview")).to_contain_text("never closed")
    student.page.keyboard.type("1")
    for key in "+φᵀPφ)":
        form.locator(f"[data-insert='{key}']").tap()
    expect(form.locator(".preview .mfrac")).to_be_visible()
    expect(form.locator(".outcome")).to_be_empty()
    form.locator("button.primary").tap()
    expect(form.locator(".outcome")).to_contain_text("Right")


def test_a_question_in_an_exercise_is_answered_by_a_click(user):
    form = user.go("constrained").locator("[data-exercise=left]")
    user.control("expression").fill("W/(W + S)*epsilon")
    form.locator("button.primary").click()
    form.get_by_role("button", name="the inverse on the right").click()
    expect(user.control("expression")).to_have_value("W*inv(W + S)*epsilon")
    expect(form.locator(".outcome")).to_contain_text("Proved equal")
