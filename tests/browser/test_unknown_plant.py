"""The trip from an exercise with an unknown plant to /your-data, and back."""

from playwright.sync_api import expect

from lessons import course


def test_a_student_keeps_their_own_plant_and_brings_its_model_back(student):
    page = student.open("coloured-noise", lab=False)
    form = page.locator("form[data-kind=identify]")
    draw = int(form.locator("[name=draw]").input_value())
    assert draw != 0
    plant = course.lesson("coloured-noise").exercises["identify"].problem(draw).plant
    with page.expect_download() as download:
        form.get_by_role("button", name="Download as CSV").click()
    assert download.value.suggested_filename == f"plant-{draw}.csv"

    na, nb, delay = plant.orders
    link = form.get_by_role("link", name="Open in Your own data").get_attribute("href")
    student.go(f"{link.rpartition('/')[2]}&structure=armax&na={na}&nb={nb}&nk={delay}")
    line = page.get_by_text("To copy: A").inner_text()
    page.reload()
    expect(page.get_by_text("To copy: A")).to_have_text(line)

    student.go("coloured-noise", lab=False)
    expect(form.locator("[name=draw]")).to_have_value(str(draw))
    form.locator("[name=equation]").fill(line)
    form.get_by_role("button", name="Check").click()
    expect(form.locator(".outcome")).to_contain_text("✓ Right")
    form.get_by_text("Worked answer").click()
    expect(form.locator(".plant-solution")).to_contain_text(plant.boxes["b"])
