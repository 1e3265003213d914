from playwright.sync_api import expect

LMS = "theta_hat(t) = theta_hat + mu*phi*(y - phi'*theta_hat)"


def test_a_typed_rule_is_typeset_proved_raced_linked_and_exported(student):
    page = student.open("workshop")
    expect(page.locator(".verdict")).to_contain_text("This is RLS with forgetting")
    student.control("rule").fill(LMS)
    expect(page.locator(".as-read .katex")).to_have_count(1)
    expect(page.locator(".verdict")).to_contain_text("This is LMS")
    student.control("mu").fill("-2")
    page.wait_for_url("**mu=0.01*")
    assert "lambda" not in page.url
    page.reload()
    assert student.drawn()["mu"] == 0.01
    expect(student.control("rule")).to_have_value(LMS)
    page.get_by_text("Take it away as code", exact=True).click()
    student.control("language").select_option("c")
    expect(page.locator("[data-part=code] code")).to_contain_text("rule_step")
    with page.expect_download() as saved:
        student.button("Download").click()
    assert "0.01" in saved.value.path().read_text()
    student.control("rule").fill(broken := LMS.replace("phi'", "phi"))
    expect(page.locator(".read .notice")).to_contain_text("cannot multiply")
    expect(student.control("rule")).to_have_value(broken)


def test_a_lessons_rule_opens_and_a_challenge_is_marked_and_kept(student):
    page = student.open("gradient")
    with page.expect_download() as saved:
        student.button("Download as MATLAB").click()
    assert saved.value.suggested_filename == "rule_run.m"
    page.get_by_role("link", name="Open in the workshop").click()
    expect(page.locator(".verdict")).to_contain_text("This is LMS")
    own, card = student.control("rule").input_value(), page.locator("[data-exercise=loud]")
    card.get_by_role("button", name="Set it up").click()
    card.get_by_role("button", name="Check my rule").click()
    expect(card.locator(".outcome")).to_contain_text("Not yet")
    card.get_by_text("One answer").click()
    card.get_by_role("button", name="Show it").click()
    card.get_by_role("button", name="Check my rule").click()
    expect(card.locator(".solved")).to_be_visible()
    student.button("Back to mine").click()
    expect(student.control("rule")).to_have_value(own)
    student.go("")
    expect(page.locator(".map [href$=workshop]")).to_contain_text("1 of 7 solved")


def test_the_race_runs_on_a_file(student):
    page = student.open("workshop?source=file&nb=3")
    assert student.drawn()["nb"] == 3
    rows = "".join(f"{i % 7},{i % 5}\n" for i in range(90))
    file = {"name": "own.csv", "mimeType": "text/csv", "buffer": f"valve,level\n{rows}".encode()}
    page.locator("input[type=file]").set_input_files(file)
    expect(student.control("output")).to_contain_text("level")
    page.get_by_text("Race it on a file").click()
    expect(student.control("system")).to_be_visible()


def test_a_question_is_answered_and_a_role_changed_and_a_link_keeps_both(student):
    page = student.open("workshop")
    student.control("rule").fill("w(n+1) = w(n) + g(n)*u(n)*(d(n) - w(n)'*u(n))/9")
    student.button("g is a constant").click()
    expect(page.locator(".verdict")).to_contain_text("This is LMS")
    student.button("Make d a constant").click()
    expect(page.locator(".read .notice")).to_contain_text("never reads the output")
    page.wait_for_url("**roles=g%3Aconstant%2Cd%3Aconstant*")
    page.reload()
    assert {"g", "d"} <= student.drawn().keys()
    student.button("Make d the output").click()
    expect(page.locator(".verdict")).to_contain_text("This is LMS")
    student.control("rule").fill("m = m + (x - m)/t")
    expect(page.locator(".verdict")).to_contain_text("This is the recursive mean")
    expect(page.locator(".rid-lab .caption")).to_contain_text("the output is the level")
    page.wait_for_function("!location.search.includes('roles')")
    student.control("lesson").select_option(label="ARX, with its own regressor")
    expect(page.locator(".rid-lab .caption")).to_contain_text("The system is ARX")
    page.get_by_text("Take it away as code", exact=True).click()
    student.control("language").select_option("c")
    expect(page.locator("[data-part=code] code")).to_contain_text("double u, double y")
    expect(student.control("n")).to_be_hidden()
