import pytest

from lessons import course
from lessons.kit.exercises import Predict, Slip, Tune, Write
from rid_core import InputError
from rid_core.symbolic import check
from rid_core.symbolic.syntax.parsing import parse


def every(kind):
    found = {
        f"{slug}/{name}": exercise
        for slug in course.SLUGS
        for name, exercise in course.lesson(slug).exercises.items()
        if isinstance(exercise, kind)
    }
    return pytest.mark.parametrize("exercise", found.values(), ids=found)


@pytest.mark.parametrize("slug", course.SLUGS)
def test_a_lesson_has_at_least_three_exercises_of_mixed_kinds(slug):
    lesson = course.lesson(slug)
    assert len(lesson.exercises) == len(lesson.progress_keys)
    assert len({exercise.kind for exercise in lesson.exercises.values()}) >= 3
    assert all(e.task and e.hint and e.answer for e in lesson.exercises.values())


@pytest.mark.parametrize("slug", course.SLUGS)
def test_a_lesson_has_an_update_to_work_by_hand(slug):
    assert any(each.kind == "number" for each in course.lesson(slug).exercises.values())


@every(Slip)
def test_one_line_is_false_the_others_are_proved_and_so_is_the_correction(exercise):
    statuses = [
        "refuted" if "does not fit" in str(line.error) else line.verdict.status
        for line in exercise.checked
    ]
    assert len(statuses) == len(exercise.lines)
    assert sorted(statuses) == ["proved"] * (len(statuses) - 1) + ["refuted"]
    assert len(statuses) >= 3
    marks = [exercise.mark(i) for i in range(len(statuses))]
    assert [mark.right for mark in marks] == [status == "refuted" for status in statuses]
    assert [not reason for reason in exercise.reasons] == [mark.right for mark in marks]
    assert all(reason in mark.message for reason, mark in zip(exercise.reasons, marks, strict=True))
    assert exercise.answer.startswith(f"Line {statuses.index('refuted') + 1}")
    assert check(exercise.solution, exercise.shapes, exercise.given).status == "proved"


@every(Write)
def test_the_written_answer_passes_in_any_equivalent_form(exercise):
    assert exercise.mark(exercise.solution).message.startswith("Proved")
    solution = exercise.solution
    for answer in (
        solution,
        f"{exercise.target} = {solution}",
        f"0 + {solution}".replace("*", " · "),
    ):
        assert exercise.mark(answer).right


@every(Write)
def test_a_mistake_fails_and_so_does_the_question_typed_back(exercise):
    target = exercise.target
    assert any(exercise.mark(mistake).counterexample for mistake in exercise.mistakes)
    echoes = [target, f"({target}) + 0", f"(({target})')'", f"2*({target})/2"]
    sides = [side.text for line in exercise.given for side in parse(line, exercise.known)]
    for answer in (*exercise.mistakes, *echoes, *sides):
        assert not exercise.mark(answer).right, answer


@every(Tune)
def test_a_target_can_be_reached_and_is_not_met_at_the_start(exercise):
    assert exercise.solution.keys() | exercise.mistake.keys() <= set(exercise.free)
    assert exercise.mark(exercise.solution).right
    for settings in ({}, exercise.mistake):
        mark = exercise.mark(settings)
        assert mark.table
        assert not mark.right


@every(Predict)
def test_the_run_bears_out_one_prediction_whatever_the_seed(exercise):
    said = [exercise.mark(i) for i in range(len(exercise.options))]
    marks = [mark.right for mark in said]
    assert len({mark.message for mark in said}) == len(said)
    assert all(exercise.options[marks.index(True)].text in mark.message for mark in said)
    assert marks.count(True) == 1
    assert len(marks) >= 3
    if hasattr(exercise.lab.settings(), "seed"):
        right = exercise.options[marks.index(True)]
        assert all(right.holds(exercise.measure(seed=seed)) for seed in (2, 3, 4))


def test_moving_a_held_control_does_not_pass_a_tuning_exercise():
    exercise = course.lesson("rls").exercises["prior"]
    mark = exercise.mark({"start": "batch"})
    assert not mark.right
    assert "Start from" in mark.message


def test_a_name_that_is_ruled_out_is_pointed_at():
    fault = course.lesson("rls").exercises["after"].mark("(1 - phi'*K) epsilon").fault
    assert fault.text[slice(*fault.place)] == "K"


@pytest.mark.parametrize("response", [None, -1, 99, 1.5, True, "", [], " "])
def test_a_senseless_response_is_refused(response):
    for exercise in course.lesson("rls").exercises.values():
        with pytest.raises(InputError):
            exercise.mark(response)
