"""Students who work a problem in parts with the checker's arithmetic, and who make mistakes."""

from lessons.kit.text.arithmetic import Calculation


def steps_of(exercise):
    return [step for part in exercise.parts for step in part.steps]


def worked_with(exercise, draw, formulas=()):
    """Each step's value, if these formulas replace the right ones."""
    changed = {formula.partition("=")[0].strip(): formula for formula in formulas}
    steps = [{"formula": changed.get(step.name, step.formula)} for step in steps_of(exercise)]
    values = exercise.values(draw)
    return Calculation(steps).results({name: values[name] for name in exercise.given})


def response_with(exercise, draw, values, form="{:.6g}"):
    """The right options, and these values by name. The boxes of other steps are empty."""
    right = exercise.right_response(draw)
    typed = [
        [form.format(x) for x in values[step.name].flat] if step.name in values else [""] * len(row)
        for step, row in zip(steps_of(exercise), right["typed"], strict=True)
    ]
    return right | {"typed": typed}


def wrong_responses(exercise, draw):
    """For each part, its first mistake carried through the problem, or a wrong option."""
    found = []
    for part in exercise.parts:
        if part.choice:
            wrong = next(i for i, option in enumerate(part.choice.options) if not option.right)
            found.append(exercise.right_response(draw) | {part.field: str(wrong)})
        elif part.mistakes:
            values = worked_with(exercise, draw, part.mistakes[0]["formulas"])
            found.append(response_with(exercise, draw, values))
    return found
