"""Several records in one table, such as trial(1).x beside trial(2).x, or uEst beside uVal."""

import re
from collections.abc import Collection, Iterator, Mapping

_RUN = r"trial|run|exp|experiment|test|rec|record|data|dataset|batch|take|versuch|messung"
_FIT = r"est|estimation|train|training|id|ident|identification|fit"
_CHECK = r"val|valid|validation|test|testing|check|ver"
_PART = re.compile(
    rf"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z])|(?<=^[uyxt]))(?i:({_FIT})|({_CHECK}))(?![a-z])"
)
_SHORT_PART = re.compile(r"(?<=^[uyt])_?(?:(e)|(v))$")
_NUMBERED = re.compile(rf"(?i)(?<![a-z])(?:{_RUN})[\W_]{{0,2}}\d+")
_PREFIX = re.compile(r"^.*[.:/](?=\s*[^\W\d])")
_NUMBER = re.compile(r"\d+(?=\D*$)")

Run = dict[str, str]
"""The keys of a record's columns, by what is left of their names without the record's tag."""


def runs(names: Mapping[str, str], clocks: Collection[str]) -> list[Run]:
    """The record to fit comes first. The list is empty if the table is one record."""
    for pattern in (_NUMBERED, _PART, _SHORT_PART, _PREFIX, _NUMBER):
        found = list(_tagged(names, pattern))
        if len(found) < 2:
            continue
        sizes = [len(set(run.values()).difference(clocks)) for run in found]
        if pattern in (_PREFIX, _NUMBER):  # u1, y1, u2 and y2 can be one plant
            timed = all(set(run.values()).intersection(clocks) for run in found)
            if not timed or min(sizes) < 2:
                continue
        if min(sizes) >= (2 if pattern is _SHORT_PART else 1):
            return found
    return []


def _tagged(names: Mapping[str, str], pattern: re.Pattern[str]) -> Iterator[Run]:
    groups: dict[tuple[bool, str], Run] = {}
    for key, name in names.items():
        found = pattern.search(name[:200])
        rest = name[: found.start()] + name[found.end() :] if found else name
        tag = (found.lastindex == 2, found[0].lower()) if found else (False, "")
        groups.setdefault(tag, {})[re.sub(r"[\W_]+", "", rest)] = key
    untagged = groups.pop((False, ""), {})
    stems = {stem for run in groups.values() for stem in run}
    ordered = [groups[tag] for tag in sorted(groups, key=lambda tag: tag[0])]
    if own := {stem: key for stem, key in untagged.items() if stem in stems}:
        ordered.insert(0, own)
    for run in ordered:
        if pattern is _NUMBERED or any(o is not run and o.keys() & run.keys() for o in ordered):
            yield run
