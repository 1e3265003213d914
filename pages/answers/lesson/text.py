"""A lesson's text as HTML: prose, figures, worked numbers, derivations with their verdicts."""

import re

from markupsafe import Markup

from lessons import course, datasets
from lessons.kit.lesson import Lesson
from lessons.kit.text.derivations import Derivation
from lessons.kit.text.prose import NUMBER
from lessons.kit.text.symbols import Symbol, marked
from rid_core.symbolic.toolkit import printing

from ..exercises.forms import form
from ..markup import inline, render

_SYMBOL_AND_NUMBER = re.compile(rf'<span class="math inline">[^<]*</span>\s=\s{NUMBER.pattern}')


def lesson_text(lesson: Lesson) -> str:
    symbols, following = lesson.symbols, course.SLUGS[course.SLUGS.index(lesson.slug) + 1 :]

    def in_results(derivation: Derivation) -> list[Symbol]:
        results = (
            step.problem for step in derivation.steps if step.result and step.kind != "argue"
        )
        keys = [key for problem in results for side in problem.sides for key in side.names()]
        known = {symbol.parsed.key: symbol for symbol in symbols.values()}
        return [known[key] for key in dict.fromkeys(keys) if key in known]

    return render(
        "lesson/text.html",
        lesson=lesson,
        symbols=symbols,
        slides=lesson.slides,
        explained={each.id: vars(each) | {"tex": each.parsed.latex()} for each in symbols.values()},
        in_results=in_results,
        equation=lambda sides: printing.equation(tuple(marked(side, symbols) for side in sides)),
        caption=_caption,
        form=form,
        credits=[datasets.ALL[name].credit for name in lesson.datasets],
        branch=next(
            (name for name, slugs in course.PARTS.items() if slugs[:1] == following[:1]), ""
        ),
        following=course.lesson(following[0]) if following else None,
    )


def _caption(text: str) -> Markup:
    """With a place for each control, which stays on one line with its symbol."""
    html = _SYMBOL_AND_NUMBER.sub(r'<span class="whole">\g<0></span>', str(inline(text)))
    return Markup(NUMBER.sub(r'<span data-control="\1"></span>', html))
