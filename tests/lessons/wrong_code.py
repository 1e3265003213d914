import re


def wrong_responses(exercise, draw):
    """The author's mistakes, and the solution with each constant's number in place of its name."""
    hard_coded = (
        re.sub(rf"\b{name}\b", f"({value})", exercise.solution)
        for name, value in exercise.constants.items()
        if name.islower()  # a capital may be a matrix, for which a number does not fit
    )
    return [*exercise.mistakes, *hard_coded]
