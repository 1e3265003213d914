"""Letters that are run together: a product, one name, or a question."""

from dataclasses import replace

from ..indices import COUNTING
from ..names import Name, is_letter, pieces
from ..questions import Reading
from . import functions
from .items import Gap, Item, Source, at
from .survey import (
    Survey,
    bracket_after,
    index_in,
    is_lost_index,
    is_lost_transpose,
    looks_like_product,
)


def split_runs(items: list[Item], survey: Survey, source: Source) -> list[Item]:
    result: list[Item] = []
    for i, item in enumerate(items):
        item.inside = split_runs(item.inside, survey, source)
        if item.kind != "name" or _is_known(item.name, survey):
            result.append(item)
        elif is_letter(item.name.stem):
            if is_lost_transpose(item, at(items, i - 1)) and "T" not in survey.letters:
                raise source.ask(item, Reading("a transpose", "'"), Reading("a matrix T", "*T"))
            if is_lost_index(item, at(items, i - 1)) and item.text not in survey.letters:
                raise source.ask(
                    item, Reading("an index", f"_{item.text}"), Reading("a factor", f"*{item.text}")
                )
            result.append(item)
        else:
            result += _run(item, bracket_after(items, i), survey, source)
    return result


def is_product(run: str, survey: Survey) -> bool:
    """Whether the rest of the problem shows each of its pieces to be a name."""
    return all(piece == "I" or survey.seen(Name.of(piece).stem, run) for piece in pieces(run))


def _is_known(name: Name, survey: Survey) -> bool:
    stems = name.key + "_", name.plain.key + "_"
    return any((key + "_").startswith(stems) for key in survey.known)


def _run(item: Item, bracket: Item | None, survey: Survey, source: Source) -> list[Item]:
    run = item.name.stem
    parts = [Name.of(piece).stem for piece in pieces(run)]
    alone = all(part == "I" or part in survey.letters for part in parts)
    product = is_product(run, survey) and (alone or looks_like_product(run))
    if bracket and not product and (bracket.touches or not run.isupper()):
        index = index_in(bracket)
        timed = index and index[0].letter in COUNTING and bracket.touches
        timed = timed or (index and source.has_whole_words)
        if not timed or run.lower() in functions.UNSUPPORTED:
            message = (
                f"{run} is not a function that the checker knows. {source.offer} "
                "If it is a product, put * before the bracket."
            )
            message = message.partition(" If it")[0] if source.has_whole_words else message
            raise source.error(message, item)
    if source.has_whole_words:  # KH is a product even there, and dt is not
        return _factors(item, parts, source) if alone and run[0].isupper() else [item]
    if alone:
        return _factors(item, parts, source)
    if readings := _readings(item, parts, survey, source):
        raise source.ask(item, *readings)
    return _factors(item, parts, source) if looks_like_product(run) else [item]


def _readings(item: Item, parts: list[str], survey: Survey, source: Source) -> list[Reading]:
    """Empty where there is only one."""
    run, tail = item.name.stem, item.name.label.removeprefix(item.name.stem)
    product = Reading("a product", "*".join(parts) + tail)
    name = Reading("one name", f"{parts[0]}_{{{''.join(parts[1:])}}}{tail}")
    if run == "Id":
        return [Reading("the identity", "I"), product]
    base = run.removesuffix("inv").removeprefix("inv")
    if base != run and base in survey.letters:
        return [
            Reading("an inverse", f"inv({base}{tail})"),
            replace(name, typed=f"{base}_inv{tail}"),
        ]
    if not looks_like_product(run):
        shuffled = any(sorted(other) == sorted(run) for other in survey.runs - {run})
        return [product, name] if shuffled else []
    if "T" in parts[1:] and "T" not in survey.letters:
        marked = "*".join(parts).replace("*T", "'")
        return [Reading("a transpose", marked + tail), replace(product, meaning="a matrix T")]
    strays = [part for part in parts[1:] if len(part) == 1 and part.islower()]
    strays = [part for part in strays if part not in survey.letters]
    if (strays and (source.starred or strays[-1] in COUNTING - {"m"})) or run == "Ts":
        transposed = (
            [Reading("a transpose", f"{parts[0]}'")] if run[1:] == "t" and run[0].isupper() else []
        )
        return [product, name, *transposed]
    return []


def _factors(item: Item, parts: list[str], source: Source) -> list[Item]:
    """The last factor keeps the accents and subscripts."""
    start = max(item.start, source.text.find(item.name.stem, item.start, item.end))
    factors = []
    for part, typed in zip(parts, pieces(item.name.stem), strict=True):
        factors.append(
            replace(item, text=part, name=Name(part), start=start, end=start + len(typed))
        )
        factors[-1].gap, start = Gap.NONE, start + len(typed)
    factors[0].gap, factors[0].start = item.gap, item.start
    factors[-1].name, factors[-1].end = replace(item.name, stem=parts[-1]), item.end
    for factor in factors[1:]:
        factor.value = "run"
    return factors
