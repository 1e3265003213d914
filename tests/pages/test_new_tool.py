"""One entry in ``TOOLS`` is enough: a copy of the project gets a new tool, and serves it."""

import gzip
import os
import shutil
import subprocess
import sys

import pytest

from benchmarks import harness
from benchmarks.visitor import Visitor
from pages import answers
from pages.answers import contents, tools
from pages.answers.tools import Handler, Tool

ENTRY = """
TOOLS["loaded-dice"] = Tool(
    "Loaded dice",
    page="dice.page:html",
    text="dice.page:guide",
    lab=True,
    requests={
        "roll": Handler("dice.page:roll"),
        "roll-once": Handler("dice.page:roll", worker="algebra", shared=True),
        "roll-on-file": Handler("dice.page:roll", worker="files"),
    },
    first_requests="dice.page:first_requests",
    card="Find the die that cheats.",
)
"""
FILES = {
    "pages/answers/dice/__init__.py": "",
    "pages/answers/dice/page.py": """
import os
import uuid

from ..markup import render

def html():
    return render("dice/page.html")

def guide():
    return "A fair die shows each face equally often."

def first_requests():
    return [{"ask": "roll-once"}]

def roll(request):
    return {"roll": uuid.uuid4().hex, "process": os.getpid()}
""",
    "pages/answers/dice/templates/page.html": """
{% import "widgets.html" as widgets %}
<div class="page"><h1>Roll them</h1>{{ widgets.lab("loaded-dice") }}</div>
""",
    "lessons/tools/loaded_dice/__init__.py": "",
    "lessons/tools/loaded_dice/lab.py": """
from lessons.kit import SEED, Lab, View

LAB = Lab([SEED], lambda settings: View([], f"Die number {settings.seed}."))
""",
}
ENVIRONMENT = os.environ | {"PYTHONPATH": str(harness.ROOT)}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    for name in ("lessons", "pages", ".streamlit"):
        shutil.copytree(harness.ROOT / name, folder / name)
    shutil.copy(harness.ROOT / "app.py", folder)
    for name, text in FILES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    with (folder / "pages/answers/tools.py").open("a") as file:
        file.write(ENTRY)
    return folder


def test_the_server_shows_a_new_tool_and_sends_each_request_to_its_worker(project, run):
    async def visit(server):
        visitor = await Visitor.arriving(server, "loaded-dice")

        async def html(**request):
            return (await visitor.ask(**request))["html"]

        assert "Roll them" in await html(ask="page", page="loaded-dice")
        assert "A fair die" in await html(ask="text", page="loaded-dice")
        lab = await visitor.ask(ask="lab", lab="loaded-dice", address={"seed": 7})
        assert lab["view"]["caption"] == "Die number 7."

        assert "Find the die that cheats." in await html(ask="page", page="home")
        assert 'href="loaded-dice"' in await html(ask="search", query="loaded dice")
        lost = await html(ask="page", page="not-found", address="/loaded-die")
        assert 'Did you mean <a href="loaded-dice">Loaded dice</a>' in lost

        asks = ("roll", "roll-once", "roll-on-file")
        first, again = [[await visitor.ask(ask=ask) for ask in asks] for _ in range(2)]
        assert [a == b for a, b in zip(first, again, strict=True)] == [False, True, False]
        assert len({each["process"] for each in first}) == 3
        await visitor.close()

    command = [sys.executable, "app.py", "--no-browser", "--port"]
    with harness.serving(command, folder=project, env=ENVIRONMENT) as server:
        with harness.DIRECT.open(f"{server.url}/loaded-dice") as response:
            assert b" data-figures>" in response.read()
        run(visit(server))


def test_the_export_stores_what_a_new_tool_asks_as_it_opens(project):
    script = (
        "import sys; from pages.export.prepared import answers_for; "
        "sys.stdout.buffer.write(answers_for('loaded-dice'))"
    )
    stored = subprocess.check_output([sys.executable, "-c", script], cwd=project, env=ENVIRONMENT)
    for expected in (b"Roll them", b"A fair die", b"Die number", b'"process"'):
        assert expected in gzip.decompress(stored)


def test_every_function_that_is_named_can_be_loaded():
    names = [handler.function for handler in answers.handlers().values()]
    for tool in tools.TOOLS.values():
        names += filter(None, (tool.page, tool.text, tool.first_requests, tool.progress_keys))
    assert all(callable(tools.load(name)) for name in names)


@pytest.mark.parametrize("slug", tools.TOOLS)
def test_a_tools_entry_says_truly_whether_its_page_has_a_lab_and_a_slow_part(slug):
    html = answers.answer({"ask": "page", "page": slug})["html"]
    assert ('class="rid rid-lab"' in html) == contents.shows_lab(slug)
    assert ('data-widget="text"' in html) == (slug in contents.text_slugs())


def test_a_tool_cannot_take_over_another_tools_request(monkeypatch):
    rival = Tool("Rival", page="rival.page:html", requests={"check": Handler("rival.page:check")})
    monkeypatch.setitem(tools.TOOLS, "rival", rival)
    with pytest.raises(ValueError, match=r"rival .* exist already: \['check'\]"):
        answers.handlers()


def test_an_answer_about_a_visitors_file_cannot_be_shared():
    with pytest.raises(ValueError, match="cannot be shared"):
        Handler("your_data.models:model", worker="files", shared=True)
