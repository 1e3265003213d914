"""Plausible wrong models of an unknown plant."""

from dataclasses import replace

from lessons.kit.exercises.identify import fitting


def wrong_responses(exercise, draw):
    problem = exercise.problem(draw)
    plant, record = problem.plant, problem.record
    models = [
        replace(plant, delay=plant.delay + 1),
        replace(plant, delay=plant.delay - 1),
        replace(plant, a=tuple(-x for x in plant.a)),
        replace(plant, b=tuple(1.1 * x for x in plant.b)),
        fitting.least_squares(plant.orders._replace(na=len(plant.a) - 1), record.u, record.y),
    ]
    if exercise.family.biases_least_squares:
        models.append(fitting.least_squares(plant.orders, record.u, record.y))
    return [{"draw": draw, **model.boxes} for model in models]
