"""How soon a typed rule is drawn, and follows a slider: python -m benchmarks.workshop"""

import statistics
import tomllib

from lessons import course
from lessons.tools import read_text

from .harness import chromium, serving
from .labs import opened, redraws_a_second, settled
from .report import Report

_UNTIL_DRAWN = """(text) => new Promise((done) => {
  const [box, start] = [document.querySelector("[name=rule]"), performance.now()];
  const drawn = () => requestAnimationFrame(() => done((performance.now() - start) / 1e3));
  new MutationObserver(drawn).observe(
    document.querySelector(".rid-lab"), { attributeFilter: ["data-drawn"] });
  box.value = text;
  box.dispatchEvent(new Event("input"));
})"""


def main() -> None:
    report = Report()
    rules = [lesson.rule.text for lesson in map(course.lesson, course.SLUGS) if lesson.rule]
    examples = tomllib.loads(read_text("workshop/examples.toml"))["example"]
    rules += [example["text"] for example in examples]
    with chromium() as browser, serving() as server:
        server.wait_until_warm()
        with opened(browser, f"{server.url}/workshop") as page:
            settled(page, f"{server.url}/workshop")
            redraws, times = redraws_a_second(page), []
            for text in rules:
                page.wait_for_function("!document.querySelector('.page [aria-busy=true]')")
                times.append(page.evaluate(_UNTIL_DRAWN, text))
    report.figure(
        f"From a new rule to its picture, median of {len(rules)}, s", statistics.median(times)
    )
    report.figure("  and the slowest", max(times), most=0.3)
    report.figure("Redraws a second, of 100 runs each", redraws, least=10)
    report.finish()


if __name__ == "__main__":
    main()
