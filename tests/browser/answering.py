"""Fills in an exercise's form as a student would, whatever its kind."""

from playwright.sync_api import expect

from lessons import course


def exercise_of(form):
    slug, name = form.get_attribute("data-key").split("/")
    return course.lesson(slug).exercises[name]


def right_response(form):
    """For the draw that the form shows."""
    field = form.locator("[name=draw]")
    return exercise_of(form).right_response(int(field.input_value()) if field.count() else 0)


def enter(form, response):
    if isinstance(response, str):
        form.locator("[name=expression], [name=lines]").fill(response)
        return
    if isinstance(response, int):
        response = {"choice": response}
    for name, value in response.items():
        if name == "typed":
            texts = [text for row in value for text in row]
            for box, text in zip(form.locator(".entries input").all(), texts, strict=True):
                box.fill(text)
        elif form.locator(f"[type=radio][name={name}]").count():
            form.locator(f"[name={name}][value='{value}']").check()
        elif name != "draw":
            form.locator(f"[name={name}]").fill(str(value))


def check(form):
    form.locator("button.primary").click()
    expect(form).to_have_attribute("aria-busy", "false")
    return form.locator(".outcome")


def solve(form):
    enter(form, right_response(form))
    expect(check(form).locator(".tag").first).to_have_text("✓ Right")
