"""Derivations that must not pass, for any exercise of the kind `derive`."""


def wrong_responses(exercise, draw=0):
    """The author's mistakes, and the ways to get by with what the page shows."""
    results = [step.equation for step in exercise.goals if step.result]
    sides = [line.split(" = ", 1) for line in results]
    shown = [*exercise.given, *results]
    padded = [
        form.format(left, right)
        for left, right in sides
        for form in (
            "{0} = {0}",
            "{0} = {1} + 0",
            "{0} = 2*({1})/2",
            "{1} = {0}",
            "3*({0}) = 3*({1})",
            "{0} - ({1}) = 0",
            "{0} = {1} + ({0}) - ({0})",
        )
    ]
    words = [step.milestone for step in exercise.goals if step.milestone]
    *steps, last = exercise.right_response().splitlines()
    texts = (results, shown, [*shown, *padded, *shown], [*words, *results], [*steps, f"{last} + 1"])
    return [*exercise.mistakes, *map("\n".join, texts)]
