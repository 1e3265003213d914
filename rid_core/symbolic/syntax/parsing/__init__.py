"""Text to tree. The reader may refuse or ask, and never reads something else than was meant.

No text is ever run as code. The passes, in order, are a module each:

characters   one form for each character; comments go
commands     what each backslash means
nesting      brackets and environments
formatting   fonts, labels and layout go
subscripts   accents and subscripts, with exponents
calls        functions and their arguments
survey       how all the texts of a problem use their letters
letter_runs  letters that are run together
brackets     whether a bracket after a name is an index
building     the tree, with matrices and operators

``computing`` adds the passes for the further notation of an update rule.
"""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from ....errors import InputError
from ..limits import MAX_LENGTH
from ..names import SAME, Name, is_letter
from ..questions import Reading
from ..tree import Equation
from . import characters, commands, formatting, letter_runs, lines, nesting
from .brackets import Brackets
from .building import Builder
from .calls import Calls
from .computing import indexing, signs
from .computing.building import RuleBuilder
from .computing.calls import RuleCalls
from .items import Item, RuleDialect, Source, at, levels, spelled
from .subscripts import Scripts
from .survey import Survey, index_in


class Reader:
    """Reads texts that belong together, so that a letter means the same in all of them."""

    def __init__(
        self,
        formulas: Iterable[str],
        given: Iterable[str] = (),
        known: Collection[str] = (),
        *,
        latex: bool = False,
        rule: RuleDialect | None = None,
    ) -> None:
        """``known`` has the keys of declared names. ``latex`` says that lines were cut from it,
        and ``rule`` that they are an update rule."""
        given = list(given)
        texts = list(dict.fromkeys(map(_checked, [*formulas, *given])))
        self.notes: list[str] = []
        """Readings that were likely but not certain."""
        self._latex, self._rule = latex, rule
        self._bare = {word for text in texts for word in commands.bare_words(text)}
        self._survey = Survey(set(known))
        heads = {text: name for text in given if (name := parse_name(re.split(":?=", text)[0]))}
        self._survey.known |= {name.key for name in heads.values() if is_letter(name.stem)}
        self._survey.letters |= {key.partition("_")[0] for key in self._survey.known}
        self._items: dict[str, tuple[Source, list[Item]] | InputError] = {}
        self._sides: dict[str, Equation] = {}
        for text in texts:
            try:
                source, items = self._items[text] = self._early_passes(text)
                self._survey.add(items, source)
            except InputError as error:
                self._items[text] = error
        for text, name in heads.items():
            self._define_word(text, name)
        self._survey.add_runs_as_values()
        self._note_fonts()

    def read(self, text: str) -> Equation:
        """The sides of one of the texts."""
        if text not in self._sides:
            found = self._items[text]
            if isinstance(found, InputError):
                raise found
            try:
                self._sides[text] = self._late_passes(*found)
            except InputError as error:
                self._items[text] = error
                raise
        return self._sides[text]

    def _early_passes(self, text: str) -> tuple[Source, list[Item]]:
        if len(text) > MAX_LENGTH:
            message = f"The formula has {len(text)} characters, and the limit is {MAX_LENGTH}."
            raise InputError(message, text=text, span=(MAX_LENGTH, len(text)))
        source, known = _source(text, self._latex, self._rule), self._survey.known
        items = _names(source, known, self._bare)
        if not items:
            raise InputError("The formula is empty. Type one, such as (A*B)' = B'*A'.", text=text)
        if source.rule:
            items = RuleCalls(source, known).read(indexing.with_bars(items))
            return source, indexing.with_picks(items, source)
        return source, Calls(source, known).read(items)

    def _late_passes(self, source: Source, items: list[Item]) -> Equation:
        brackets = Brackets(self._survey, source)
        items = brackets.read(letter_runs.split_runs(items, self._survey, source))
        names = (item.name for level in levels(items) for item in level if item.kind == "name")
        words = [
            name.stem
            for name in names
            if not is_letter(name.stem) and name.stem not in self._survey.letters
        ]
        notes = brackets.notes + [f"{word} is read as one name." for word in words]
        self.notes += [note for note in dict.fromkeys(notes) if note not in self.notes]
        builder = RuleBuilder if source.rule else Builder
        return builder(source, self._survey.known, self._survey.values).equation(items)

    def _define_word(self, text: str, name: Name) -> None:
        """A word alone on the left of a given is a new name, but AB = BA is about a product."""
        found = self._items[text]
        if name.key in self._survey.known or isinstance(found, InputError):
            return
        if not letter_runs.is_product(name.stem, self._survey):
            self._survey.known.add(name.key)
            self._survey.runs.discard(name.stem)
            self._survey.letters.add(name.stem)
        elif found[0].starred:
            letters = letter_runs.pieces(name.stem)
            self._items[text] = found[0].ask(
                found[1][0],
                Reading("a product", "*".join(letters)),
                Reading("a new name", f"{letters[0]}_{{{''.join(letters[1:])}}}"),
            )

    def _note_fonts(self) -> None:
        """Some books tell a vector from a number by its font alone."""
        fonts: dict[str, set[str]] = {}
        for found in self._items.values():
            if isinstance(found, InputError):
                continue
            for level in levels(found[1]):
                for item in level:
                    special = item.font in commands.BOLD_FONTS | commands.SCRIPT_FONTS
                    if item.kind == "name" and item.name.stem not in "IE":
                        style = "bold" if item.font in commands.BOLD_FONTS else item.font * special
                        fonts.setdefault(item.name.stem, set()).add(style)
        self.notes += [
            f"{letter} stands in two fonts, and both are read as the same letter."
            for letter, styles in fonts.items()
            if len(styles) > 1
        ]
        used = {word for text in self._items for word in re.findall(r"\\([A-Za-z]+)", text)}
        self.notes += [
            f"\\{variant} and \\{letter} are read as the same letter."
            for variant, letter in SAME.items()
            if {variant, letter} <= used
        ]


def parse(text: str, known: Collection[str] = ()) -> Equation:
    """The sides of a formula that stands alone."""
    return Reader([text], known=known).read(text)


@lru_cache(2000)
def parse_name(text: str) -> Name | None:
    """The name, if the text is one and nothing else."""
    with suppress(InputError):
        first, *rest = _names(_source(text[:MAX_LENGTH], latex=False), (), ()) or [at([], 0)]
        if first.kind == "name" and not rest:
            return first.name
        if (
            first.kind == "name"
            and len(rest) == 1
            and rest[0].is_group("(", "[")
            and rest[0].touches
        ):
            return (
                first.name.with_part(spelled(rest[0].inside), bracketed=True)
                if index_in(rest[0])
                else None
            )
    return None


def _checked(text: object) -> str:
    if not isinstance(text, str):
        raise InputError(f"A formula must be text, not {type(text).__name__}.")
    return text


def _source(text: str, latex: bool, rule: RuleDialect | None = None) -> Source:
    code = re.sub(characters.COMMENT, "", text)
    numpy = bool(re.search(r"@|\b(np|numpy|jnp|torch)\.|\.dot\(", code))
    numpy = numpy or bool(rule and rule.numpy)
    program = bool(rule and rule.program)
    starred = numpy or program or bool(re.search(r"(?<![\^{*])\*(?![*}])", code))
    return Source(text, not program and (latex or commands.shows_latex(code)), numpy, starred, rule)


def _names(source: Source, known: Collection[str], bare: Collection[str]) -> list[Item]:
    unmarked = replace(source, text=lines.without_marks(source.text))
    items = characters.scan(unmarked)
    if source.rule:
        items = commands.resolve(signs.with_commands(items), source, bare)
        items = signs.standardised(items, source)
    else:
        items = commands.resolve(items, source, bare)
    items = formatting.undress(nesting.nest(items, source), source)
    return Scripts(source, known, {*bare, *(key.partition("_")[0] for key in known)}).read(items)
