import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from lessons import course

STEP_TEST = Path(__file__).parents[1] / "lessons" / "logs" / "step_heater.csv"


def upload(student, name, text):
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    student.page.locator("input[type=file]").set_input_files(file)
    expect(student.page.locator(".report")).to_contain_text(name)


def saved(student, label):
    with student.page.expect_download() as download:
        student.action(label).click()
    return download.value


def table(header="u,y", rows=60):
    values = np.random.default_rng(0).normal(size=(rows, 2))
    return f"{header}\n" + "".join(f"{u},{y}\n" for u, y in values)


def open_reading_options(page):
    page.get_by_text("Change how the file is read").click()


def test_the_dryers_reference_coefficients_are_read_off_the_page(student, reference_data):
    page = student.open("your-data")
    page.locator("input[type=file]").set_input_files(reference_data / "records" / "dryer.dat")
    expect(student.control("last")).to_have_value("700")
    student.control("remove").select_option("mean")
    student.control("structure").select_option("arx")
    for name, value in (("last", 300), ("na", 2), ("nb", 2), ("nk", 3)):
        student.control(f"{name}-typed").fill(str(value))
    student.drawn()
    cells = page.locator(".panels .table td:nth-child(2)").all_inner_texts()
    shown = [float(cell.replace("−", "-")) for cell in cells]
    np.testing.assert_allclose(shown, [-1.273739, 0.393546, 0.066618, 0.044482], atol=1e-6)
    trace = pd.read_csv(saved(student, "Trace as CSV").path())
    np.testing.assert_allclose(trace.iloc[-1, -4:], shown, rtol=1e-6)
    assert "'dryer.dat'" in saved(student, "Python script").path().read_text()


def test_the_reason_for_faded_figures_is_in_sight_of_the_control(student):
    page = student.open("your-data")
    student.control("first-typed").fill("250")
    reason = page.get_by_text("starts at row 250, after its end at row 207")
    expect(reason).to_be_in_viewport(ratio=1)
    student.control("first-typed").fill("25")
    expect(reason).to_be_hidden()


def test_an_error_keeps_the_upload_and_the_settings(student):
    page = student.open("your-data")
    student.control("nk").fill("4")
    expect(page).to_have_url(re.compile("nk=4"))
    upload(student, "bench.csv", table() + "0.5,OVER\n1,2\n")
    expect(page.get_by_role("alert")).to_contain_text("Line 62 has “OVER” in the column “y”")
    open_reading_options(page)
    page.get_by_label("Missing values").fill("OVER")
    page.keyboard.press("Enter")
    expect(page.locator(".reading")).to_contain_text("62 rows")
    assert (student.drawn()["nk"], student.drawn()["last"]) == (4, 43)


def test_a_workbook_outlasts_a_file_that_is_too_large_and_a_look_at_an_example(student, tmp_path):
    with pd.ExcelWriter(tmp_path / "bench.xlsx") as book:
        for sheet, rows in (("monday", 40), ("tuesday", 50)):
            pd.read_csv(io.StringIO(table(rows=rows))).to_excel(book, sheet_name=sheet, index=False)
    page = student.open("your-data")
    with page.expect_file_chooser() as chooser:
        student.button("Choose a file").press("Enter")
    chooser.value.set_files(tmp_path / "bench.xlsx")
    reading = page.locator(".reading")
    expect(reading).to_contain_text("40 rows")
    open_reading_options(page)
    page.get_by_role("combobox", name="Sheet").select_option("tuesday")
    expect(reading).to_contain_text("50 rows")

    dropped = page.evaluate_handle("""() => {
        const dropped = new DataTransfer();
        dropped.items.add(new File([new Uint8Array(50 * 2 ** 20 + 1)], "huge.csv"));
        return dropped;
    }""")
    page.dispatch_event(".zone", "drop", {"dataTransfer": dropped})
    expect(page.get_by_role("alert")).to_contain_text("huge.csv was not uploaded. It has more than")
    page.get_by_role("combobox", name="Or pick an example").select_option("nile")
    expect(reading).to_contain_text("100 rows")
    student.button("Use it").click()
    expect(reading).to_contain_text("bench.xlsx: 50 rows")
    student.go("notation", lab=False)
    student.go("your-data")
    expect(reading).to_contain_text("bench.xlsx: 50 rows")


def test_names_stay_text_and_the_upload_stays_with_its_visitor(student, user):
    first, second, name = student, user, "<img src=x>$\\bad$"
    page = first.open("your-data")
    upload(first, "mine.csv", table(f"{name},=cmd()"))
    expect(page.locator(".panels .note .title")).to_contain_text(name)
    expect(page.locator(".legend", has_text=name).first).to_be_attached()
    expect(page.locator(".rid img")).to_have_count(0)
    expect(page).to_have_url(re.compile("last=42"))
    assert "cmd" not in page.url
    other = second.go(page.url.rpartition("/")[2])
    expect(other.locator(".reading")).to_contain_text("gas_furnace.csv")
    expect(other.get_by_text("made for a file that is not here")).to_be_visible()


def test_pasted_text_is_read_and_a_suggestion_can_be_taken(student):
    page = student.open("your-data?table=sunspots&tab=orders")
    assert student.drawn()["na"] == 2
    student.button("Use these orders").click()
    assert student.drawn()["na"] > 2
    page.get_by_label("Or paste columns").fill(table().replace(",", "\t").replace(".", ","))
    page.keyboard.press("Control+Enter")
    expect(page.locator(".reading dd")).to_have_text(["utf-8", "tab", "comma", "1", "1"])


def test_a_lessons_lab_saves_the_run_on_screen(user):
    user.go("rls?forgetting=0.9")
    download = saved(user, "Data as CSV")
    assert download.suggested_filename == "rls.csv"
    expected = course.lesson("rls").lab.view(forgetting=0.9).facts["trace"].theta
    np.testing.assert_allclose(pd.read_csv(download.path())[["theta_1", "theta_2"]], expected)


def test_a_step_test_goes_from_the_file_to_the_report_a_second_file_and_a_lab(student):
    log = STEP_TEST.read_text()
    page = student.open("your-data")
    upload(student, "heater.csv", log)
    expect(student.control("structure")).to_have_value("step1")
    marked = (page.locator(f"[data-quantity={k}]") for k in ("gain", "time-constant", "dead-time"))
    found = [float(each.get_attribute("data-value")) for each in marked]
    np.testing.assert_allclose(found, [0.5, 40, 6], rtol=0.02)
    assert "arx_step" in saved(student, "C code").path().read_text()

    for name, text, place, said in (
        ("run.cmbl", "<Document><DataSet/></Document>", ".reading", "run.cmbl, was not read"),
        ("again.csv", log, ".caption", "on the second file: 99"),
    ):
        with page.expect_file_chooser() as chooser:
            student.button("Add a second file to validate on").click()
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": text.encode()})
        expect(page.locator(place)).to_contain_text(said)

    student.control("structure").select_option("fir")
    upload(student, "lone.csv", "y\n" + "".join(f"{k * k % 17}\n" for k in range(60)))
    expect(student.control("structure")).to_have_value("ar")
    upload(student, "heater.csv", log)
    student.control("structure").select_option("step1")
    page.locator(".results").get_by_role("link", name="Compare methods").click()
    expect(student.control("plant_g")).to_have_value(re.compile(r"0\.4999.*40\.00"))
    page.go_back()
    expect(page.locator(".reading")).to_contain_text("heater.csv")
