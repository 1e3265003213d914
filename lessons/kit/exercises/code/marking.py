"""One typed rule against the solution: a verdict, or a question if its meaning is open."""

from collections.abc import Iterator

from rid_core import InputError
from rid_core.rules.questions import RuleError
from rid_core.rules.reading.reading import Reading
from rid_core.rules.text.statements import is_function

from ..base import Mark
from . import explaining, feedback, texts
from .match import Match, likeliest
from .matching import Matcher
from .solution import Solution


def preview(text: str, solution: Solution) -> Mark:
    """It runs nothing, so it cannot give the verdict away."""
    reading = texts.readings(text, solution)[0][0]
    matcher = Matcher(reading, solution)
    matches = likeliest(matcher.matches(plan := matcher.plan()))
    shown = feedback.as_read(plan, list(feedback.about_values(reading, matches)))
    return Mark(False, details=feedback.Feedback(as_read=shown))


def mark(text: str, solution: Solution) -> Mark:
    readings, open_roles = texts.readings(text, solution)
    marks = []
    for reading in readings:
        matcher = Matcher(reading, solution)
        try:
            matches = matcher.matches(matcher.plan())
        except InputError as error:
            if not open_roles:
                texts.check_primes(reading.text)
                return explaining.misfit(matcher, error)
            continue
        marks += [_passed(reading, each) for each in matches if not each.first_failure()]
        if not (marks or open_roles):
            texts.check_primes(reading.text)
            return explaining.wrong(matcher, likeliest(matches), texts.has_pseudo_inverse(text))
    if marks:
        return next((each for each in marks if each.right), marks[0])
    assert open_roles and open_roles.text and open_roles.span
    usual = (f"{key} for the {role}" for role, key in solution.reading.roles.named.items())
    raise RuleError(f"{open_roles.lead} Use {', '.join(usual)}.", open_roles.text, open_roles.span)


def _passed(typed: Reading, match: Match) -> Mark:
    if objection := next(_objections(typed, match), None):
        return Mark(False, f"Your update is right. {objection}", nearly=True)
    varied = ["numbers of parameters"] * (not match.solution.size)
    varied += ["values of the constants"] * bool(match.solution.constants)
    also = f", with several {' and '.join(varied)}" if varied else ""
    said = [f"Your rule gives the right estimates in every test{also}."]
    return Mark(True, " ".join([*said, *feedback.about_values(typed, [match])]))


def _objections(typed: Reading, match: Match) -> Iterator[str]:
    """What the comparison overlooks, because it supplies the start and follows the loop."""
    solution = match.solution
    stated = {each.key: each.number for each in typed.stated}
    for own, start in match.starts.items():
        mine, given = typed.name(own).latex(), solution.reading.name(start.key).latex()
        first = solution.given(start.key, solution.trials[0])
        if start.inverted and own == start.key:
            yield (
                f"But your ${mine}$ is the inverse of this exercise's ${given}$, so the given "
                "start value does not suit it. Use another letter for the inverse."
            )
        not_inverted = start.inverted and (first == stated.get(own)).all() and (first != 1).any()
        if own != typed.roles.estimate and first.any() and (stated.get(own) == 0 or not_inverted):
            wanted = f"{'the inverse of ' * start.inverted}the given ${{{given}}}(0)$"
            yield f"But your start value is wrong: ${mine}$ must start at {wanted}."
    reduced = _reduced(typed)
    for own, key in match.constants.items():
        matrix = key in solution.reading.constants and not solution.plan.inputs[key].thin
        if matrix and own in reduced and key not in _reduced(solution.reading):
            given = solution.reading.name(key).latex()
            yield f"But ${given}$ need not be a multiple of $I$, so use the whole matrix."
    skipped = typed.timing.skipped
    # MATLAB has no index 0, so a stored estimate has its first value at index 1.
    stored = any(
        line.key == typed.roles.estimate and line.target.name.index for line in typed.lines
    )
    if skipped > max(stored, solution.reading.timing.skipped) and not typed.roles.built:
        yield f"But your loop starts at sample {skipped + 1}. It must use every sample."


def _reduced(reading: Reading) -> set[str]:
    """The names of which a line takes only some entries. In the trials, c·I would hide that."""
    nodes = (node for line in reading.lines for node in line.value.walk())
    parts = (
        node.args[0].bare
        for node in nodes
        if node.kind in ("picked", "trace", "norm") or is_function(node, "diag", "max", "mean")
    )
    return {each.value for each in parts if each.kind == "name"}
