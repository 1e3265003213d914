"""The course leaves most time indices out. A student who puts them in means the same names."""

from collections.abc import Collection
from dataclasses import replace

from rid_core.symbolic.toolkit import Index, Name

_CARRIED = {"P", "R", "S", "V", "m", "p"}
"""With every estimate, these are carried from sample to sample. The plain letter is the old one."""
_OF_THE_SAMPLE = {"phi", "psi", "epsilon", "lambda", "gamma", *"KLeqrsuvwyz"}
_CLOCKS = ("t", "k", "n")


def course_name(name: Name, known: Collection[str]) -> Name:
    """P(t-1), P_{k|k-1} and P⁻ are P; φ(t) is φ; θ̂_k is θ̂(t). Any other name stays as it is."""
    if name.key in known:
        return name
    plain, carried = name.plain, name.stem in _CARRIED or "hat" in name.accents
    index = name.index
    if name.sign in ("-", "+") and carried and not any(each.offset for each in index):
        offset = -(name.sign == "-")
    elif index and index[-1].letter in _CLOCKS and not name.sign:
        offset = index[-1].offset  # in k|k-1, the last sample that was seen
    else:
        return _with_age_word(name, known) if carried else name
    for clock in _CLOCKS:
        timed = plain.with_part(str(Index(offset, ((clock, 1),))), bracketed=True)
        if timed.key in known:
            return timed
    means_plain = offset == -1 if carried else offset == 0 and name.stem in _OF_THE_SAMPLE
    return plain if means_plain and plain.key in known else name


def _with_age_word(name: Name, known: Collection[str]) -> Name:
    bare = replace(name, parts=name.parts[:-1])
    meant = {"old": bare, "prev": bare, "new": bare.with_part("t", bracketed=True)}
    found = meant.get(name.parts[-1]) if name.parts else None
    return found if found and found.key in known else name
