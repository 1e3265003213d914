from playwright.sync_api import expect


def test_a_plant_is_typed_during_a_presentation_and_stays_in_the_link(student):
    page = student.open("compare?system=own-g&present=1")
    field = student.control("plant_g")
    field.fill("")
    field.press_sequentially("2 / 5s+1")
    expect(page.locator(".panels")).to_contain_text("not clear where a denominator ends")
    expect(field).to_have_value("2 / 5s+1")
    student.button("2 / (5s+1)").click()
    expect(field).to_have_value("2 / (5s+1)")
    expect(page.locator(".remarks")).to_contain_text("0.8187")
    student.button("Pin this run").click()
    field.press("Home")
    field.press("ArrowRight")
    field.press("0")
    expect(page.locator(".pinned")).to_contain_text("= 2 / (5s+1)")
    page.wait_for_url("**plant_g=20+*")
