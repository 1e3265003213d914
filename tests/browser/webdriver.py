"""Debian's WebKitGTK and Firefox, which Playwright cannot drive, through their own WebDriver.

Debian has no geckodriver, so Firefox is spoken to over Marionette, which has the same commands.
"""

import json
import os
import shutil
import socket
import subprocess
import time
import urllib.request
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psutil

from benchmarks.harness import DIRECT, free_port

ELEMENT = "element-6066-11e4-a52e-4f735466cecf"
PATHS = {
    "Navigate": "url",
    "ExecuteScript": "execute/sync",
    "PerformActions": "actions",
    "ElementSendKeys": "element/{id}/value",
    "SetWindowRect": "window/rect",
}
FIREFOX = {
    # Whatever Firefox asks of other hosts by itself goes to a closed port of this computer.
    "network.proxy.type": 1,
    "network.proxy.http": "127.0.0.1",
    "network.proxy.ssl": "127.0.0.1",
    "network.proxy.failover_direct": False,
    "network.proxy.allow_bypass": False,
    "network.dns.disablePrefetch": True,
}


class Browser:
    def __init__(self, command):
        self.command = command

    def open(self, url):
        self.command("Navigate", url=url)

    def run(self, body, *arguments):
        return self.command("ExecuteScript", script=body, args=arguments)

    def until(self, expression):
        try:
            return patiently(lambda: self.run(f"return {expression}"), expression)
        except TimeoutError as error:
            state = "[location.href, window.errors, document.body.innerText.slice(0, 1000)]"
            error.add_note(f"The page: {self.run(f'return {state}')}")
            raise

    def find(self, selector):
        return self.until(f"document.querySelector({json.dumps(selector)})")

    def type(self, selector, text):
        self.command("ElementSendKeys", id=self.find(selector)[ELEMENT], text=text)

    def mouse(self, *actions):
        self.command("PerformActions", actions=[{"type": "pointer", "id": "m", "actions": actions}])


def patiently(attempt, what):
    deadline = time.monotonic() + 90
    while time.monotonic() < deadline:
        try:
            if found := attempt():
                return found
        except ConnectionError:
            pass
        time.sleep(0.1)
    raise TimeoutError(what)


@contextmanager
def running(command, log, **options):
    with log.open("a") as out:
        process = subprocess.Popen(command, stdout=out, stderr=out, **options)
    try:
        yield process
    finally:
        for each in psutil.Process(process.pid).children(recursive=True):
            each.kill()
        process.kill()
        process.wait()


def mini_browser():
    return next(Path("/usr/lib").glob("*/webkit2gtk-4.*/MiniBrowser"), None)


@contextmanager
def webkit(folder):
    log, port, display = folder / "log", free_port(), folder / "display"
    with ExitStack() as stack:
        pipe = stack.enter_context(display.open("w"))
        screen = ["Xvfb", "-displayfd", str(pipe.fileno()), "-screen", "0", "1440x900x24"]
        stack.enter_context(running([*screen, "-nolisten", "tcp"], log, pass_fds=[pipe.fileno()]))
        env = os.environ | {
            "DISPLAY": f":{patiently(display.read_text, 'a display').strip()}",
            "HOME": str(folder),
            "WEBKIT_DISABLE_COMPOSITING_MODE": "1",  # there is no graphics card
        }
        driver = ["WebKitWebDriver", "--host=127.0.0.1", f"--port={port}"]
        stack.enter_context(running(driver, log, env=env))
        patiently(lambda: socket.create_connection(("127.0.0.1", port)), "WebKit").close()

        def post(path, body):
            request = urllib.request.Request(
                f"http://127.0.0.1:{port}/session{path}", json.dumps(body).encode()
            )
            try:
                return json.load(DIRECT.open(request, timeout=120))["value"]
            except urllib.error.HTTPError as error:
                raise RuntimeError(error.read().decode()) from None

        arguments = ["--automation"]
        options = {"webkitgtk:browserOptions": {"binary": str(mini_browser()), "args": arguments}}
        session = post("", {"capabilities": {"alwaysMatch": options}})["sessionId"]
        yield Browser(lambda name, **body: post(f"/{session}/{PATHS[name]}".format(**body), body))


@contextmanager
def firefox(folder):
    log, port, closed = folder / "log", free_port(), free_port()
    ports = {
        "marionette.port": port,
        "network.proxy.http_port": closed,
        "network.proxy.ssl_port": closed,
    }
    lines = (
        f'user_pref("{key}", {json.dumps(value)});' for key, value in (FIREFOX | ports).items()
    )
    (folder / "user.js").write_text("\n".join(lines))
    program = [shutil.which("firefox-esr"), "--headless", "--marionette", "--profile", folder]
    with (
        running(program, log, env=os.environ | {"HOME": str(folder)}),
        patiently(lambda: socket.create_connection(("127.0.0.1", port), 120), "Firefox") as link,
        link.makefile("rb") as stream,
    ):

        def receive():
            length = b"".join(iter(lambda: stream.read(1) or b":", b":"))
            return json.loads(stream.read(int(length)))

        def command(name, **body):
            message = json.dumps([0, 1, f"WebDriver:{name}", body]).encode()
            link.sendall(b"%d:%s" % (len(message), message))
            _, _, error, result = receive()
            if error:
                raise RuntimeError(error)
            return (result or {}).get("value")

        receive()  # its greeting
        command("NewSession")
        yield Browser(command)
