"""Wrong responses to a choice exercise."""


def wrong_responses(exercise, draw):
    return [place for place, option in exercise.shuffled(draw) if not option.right]
