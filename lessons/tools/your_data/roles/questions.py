"""The question that a close call puts to the visitor."""

from .choice import Choice, Reading

_REASONS = {
    "close": "The data allow more than one reading.",
    "short": "The table has too few rows to show which column follows which.",
    "unrelated": "No column clearly follows another one.",
    "loop": "This may be the log of a closed loop, where the controller's output drives the plant.",
}


def question(choice: Choice) -> str:
    if not choice.rivals:
        return ""
    ours, theirs = _claim((choice.output, choice.inputs)), _claim(choice.rivals[0])
    return f"{_REASONS[choice.reason]} Does {ours}, or does {theirs}?"


def _claim(reading: Reading) -> str:
    output, inputs = reading
    names = " and ".join(f"“{each.name}”" for each in inputs)
    return f"“{output.name}” follow {names}" if inputs else f"“{output.name}” have no input"
