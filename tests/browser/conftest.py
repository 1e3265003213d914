import json
import os
import shutil

import pytest
from playwright.sync_api import expect

from benchmarks import harness
from lessons import course

PATIENCE = 60_000
expect.set_options(timeout=PATIENCE)


def installed(path, name):
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no {name} on PATH")
    return path


@pytest.fixture(scope="session")
def nginx():
    return installed(shutil.which("nginx") or shutil.which("/usr/sbin/nginx"), "nginx")


@pytest.fixture(scope="session")
def browser():
    installed(harness.chromium_path(), "chromium")
    with harness.chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server(browser):
    with harness.serving() as running:
        yield running


class Student:
    """A visitor. Any script error, traceback or request to another host fails the test."""

    def __init__(self, browser, root, **options):
        self.root, self.faults = root, []
        self.context = browser.new_context(**{"viewport": {"width": 1440, "height": 900}} | options)
        self.context.set_default_timeout(PATIENCE)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(error.stack or str(error)))
        self.context.on("request", self._note)

    def _note(self, request):
        if request.url.startswith("http") and "//127.0.0.1:" not in request.url:
            self.faults.append(f"asked for {request.url}")

    def open(self, path, lab=True):
        self.page.goto(f"{self.root}/{path}")
        self.page.locator(".rid > *").first.wait_for(state="attached")
        self.page.locator("[data-test-script-state=notRunning]").wait_for(state="attached")
        if path.partition("?")[0] in course.SLUGS:
            self.page.locator(".exercise").first.wait_for(state="attached")
        if lab:
            self.drawn()
        return self.page

    def drawn(self):
        """The settings that the figures show, once no request is in flight."""
        lab = self.page.locator(".rid-lab[aria-busy=false]")
        lab.locator(".main-svg, .text").first.wait_for()
        return json.loads(lab.get_attribute("data-drawn"))

    def control(self, name):
        return self.page.locator(f".rid [name={name}]")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def curves(self):
        return self.page.evaluate(
            "[...document.querySelectorAll('.js-plotly-plot')].map("
            "plot => plot.data.map(trace => Array.from(trace.y ?? [], y => y || 0)))"
        )

    def leave(self):
        self.faults += self.page.locator(
            "[data-testid=stException], .katex-error"
        ).all_inner_texts()
        self.context.close()
        return self.faults


@pytest.fixture
def new_student(browser, request):
    students = []

    def make(root=None, **options):
        students.append(Student(browser, root or request.getfixturevalue("server").url, **options))
        return students[-1]

    yield make
    assert [fault for student in students for fault in student.leave()] == []


@pytest.fixture
def student(new_student):
    return new_student()
