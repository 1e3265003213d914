"""The schedule, the goals, the rounds and the exams of /practice."""

import re
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lessons import course
from lessons.tools.practice import exams, goals, rounds
from lessons.tools.practice.problems import MINUTES, problems_of
from lessons.tools.practice.schedule import History, Result
from pages.answers import answer

NOW = datetime(2027, 3, 1, tzinfo=UTC)
CORE = course.PARTS["The core path"]
RLS = course.lesson("rls")
QUICK = settings(max_examples=40, derandomize=True, deadline=None)


def history(*results):
    """From pairs of days ago and whether the try was clean."""
    return History(
        any(clean for _, clean in results),
        [Result(NOW - timedelta(days=days), clean) for days, clean in results],
    )


def test_each_success_on_its_due_date_makes_the_interval_longer():
    results, at, intervals = [], NOW, []
    for _ in range(6):
        results.append(Result(at, True))
        due = History(True, list(results)).due
        intervals.append(due - at)
        at = due
    assert intervals[0] == timedelta(days=1)
    assert all(later >= 2 * earlier for earlier, later in pairwise(intervals))


def test_a_miss_is_due_within_minutes_however_well_it_was_known():
    assert history((60, True), (50, True), (20, True), (0, False)).due <= NOW + timedelta(
        minutes=10
    )


def test_many_successes_in_one_evening_do_not_put_a_problem_off_for_weeks():
    crammed = history(*((minutes / 1440, True) for minutes in range(200, 0, -10)))
    assert crammed.due <= NOW + timedelta(days=3)


def standing(goal, each):
    found = {f"rls/{name}": each for name in goal.exercises}
    return goals.standing(RLS, goal, found, NOW).status


@pytest.mark.parametrize("goal", RLS.goals, ids=lambda goal: goal.exercises[0])
def test_a_goal_is_solid_only_after_recent_successes_without_help(goal):
    assert standing(goal, History()) == "not tried"
    assert standing(goal, History(solved=True)) == "shaky"
    assert standing(goal, history((2, True), (1, True))) == "solid"
    assert standing(goal, history((3, False), (2, True), (1, True))) == "solid"
    assert standing(goal, history((3, True), (2, True), (1, False))) == "shaky"
    assert standing(goal, history((101, True), (100, True))) == "shaky"


def test_one_exercise_of_several_does_not_make_a_goal_solid():
    goal = max(RLS.goals, key=lambda goal: len(goal.exercises))
    found = {f"rls/{goal.exercises[0]}": history((2, True), (1, True))}
    assert goals.standing(RLS, goal, found, NOW).status == "shaky"


def test_every_goal_can_be_practised_and_can_become_solid():
    results = [[NOW.timestamp() - ago, True] for ago in (90_000, 10)]
    everything = {each.key: {"results": results} for each in problems_of(course.SLUGS)}
    found = answer({"ask": "standing", "history": everything, "now": NOW.timestamp()})["goals"]
    assert {each["status"] for each in found.values()} == {"solid"}
    for name in found:
        slug, place = name.split("/")
        own = {f"{slug}/{each}" for each in course.lesson(slug).goals[int(place)].exercises}
        posed = {each["key"] for each in answer({"ask": "round", "goal": name})["problems"]}
        assert posed
        assert posed <= own


POOL = problems_of(CORE)
HISTORIES = st.dictionaries(
    st.sampled_from([problem.key for problem in POOL]),
    st.lists(st.tuples(st.integers(0, 40), st.booleans()), max_size=4).map(
        lambda results: history(*sorted(results, reverse=True))
    ),
)


@QUICK
@given(HISTORIES, st.integers(0, 10**6))
def test_a_round_has_what_was_missed_and_nothing_before_its_time(histories, seed):
    chosen = rounds.choose(POOL, histories, NOW, seed)
    reasons = [why for _, why in chosen]
    missed = sum(each.missed for each in histories.values())
    assert len({problem for problem, _ in chosen}) == rounds.SIZE
    assert reasons.count("missed") >= min(missed, 3)
    assert "new" in reasons
    assert "extra" not in reasons


@pytest.mark.parametrize("seed", range(10))
def test_a_first_round_is_short_and_mixes_kinds_and_lessons(seed):
    chosen = [problem for problem, _ in rounds.choose(POOL, {}, NOW, seed)]
    assert len({problem.kind for problem in chosen}) >= 3
    assert len({problem.slug for problem in chosen}) >= 3
    assert sum(problem.minutes for problem in chosen) <= 26


def test_practice_goes_on_when_nothing_is_due():
    done = {problem.key: history((0, True)) for problem in POOL}
    assert [why for _, why in rounds.choose(POOL, done, NOW, 0)] == ["extra"] * rounds.SIZE


def test_a_round_keeps_to_the_lessons_that_are_begun_and_has_new_numbers():
    request = {"ask": "round", "history": {"kalman/code": {}, "gone/old": {"solved": True}}}
    first, second = (answer(request | {"draw": draw})["problems"] for draw in (1, 2))
    assert {each["key"].split("/")[0] for each in first + second} == {"kalman"}
    assert len({each["draw"] for each in first + second}) == 2 * rounds.SIZE


@pytest.mark.parametrize("kind", ["regression", "parts", "derive", "code", "choice", "identify"])
def test_each_kind_can_be_drilled_alone(kind):
    keys = [each["key"].split("/") for each in answer({"ask": "round", "kind": kind})["problems"]]
    assert {course.lesson(slug).exercise_kinds[name] for slug, name in keys} == {kind}


def test_a_clock_that_ran_ahead_does_not_hide_a_problem_for_years():
    now = NOW.timestamp()
    ahead = {"rls/after": {"results": [[now + 10**8, True]]}}
    found = answer({"ask": "standing", "history": ahead, "now": now})
    assert datetime.fromisoformat(found["next"]) == NOW + timedelta(days=1)


@QUICK
@given(
    st.lists(st.sampled_from(course.SLUGS), min_size=1, max_size=6, unique=True),
    st.sampled_from(exams.LENGTHS),
    st.integers(0, 10**6),
)
def test_an_exam_fits_its_time_and_its_link_gives_it_again(slugs, minutes, seed):
    exam = exams.compose(slugs, minutes, False, seed)
    problems = [problem for problem, _ in exam.questions]
    assert 0 < exam.minutes <= minutes
    assert len(set(problems)) == len(problems)
    assert {problem.slug for problem in problems} <= set(slugs)
    assert not {problem.kind for problem in problems} & {"identify", "predict"}
    assert exams.read_exam(exam.address) == exam


def test_an_exam_on_the_core_path_has_every_kind_that_real_exams_ask():
    kinds = {problem.kind for problem, _ in exams.compose(CORE, 60, True, 1).questions}
    assert kinds >= {"regression", "parts", "derive", "code", "choice", "identify"}


@pytest.mark.parametrize("slug", course.SLUGS)
def test_a_paper_has_no_hint_or_answer_and_its_key_has_every_solution(slug):
    exam = exams.Exam([(problem, 123456) for problem in problems_of([slug])])
    paper, key = (
        answer({"ask": ask, "exam": exam.address})["html"] for ask in ("exam", "exam-key")
    )
    assert paper.count("<form") == key.count('class="solution"') == len(exam.questions)
    assert not re.search(r"<summary>(Hint|Worked)|data-advice|data-another|data-preset", paper)
    assert "<form" not in key


def test_every_kind_but_tune_has_its_minutes():
    used = {kind for slug in course.SLUGS for kind in course.lesson(slug).exercise_kinds.values()}
    assert used - MINUTES.keys() == {"tune"}


@pytest.mark.parametrize("junk", [None, -1, 1e300, True, "x", "<b>", [], [[1]], {"a": 1}])
def test_a_senseless_request_gets_an_answer_or_a_sentence(junk):
    sound = {"lessons": ["rls"], "minutes": 30, "exam": "rls.after.1", "now": 10}
    sound |= {"lesson": "rls", "exercise": "after"}
    changes = [{name: junk} for name in (*sound, "history", "goal", "kind", "draw", "number")]
    changes += [{"history": {"rls/after": each}} for each in (junk, {"results": junk})]
    changes += [{"history": {"rls/after": {"results": [[junk, junk]]}}}]
    for ask in ("standing", "round", "new-exam", "exam", "exam-key", "exercise"):
        for change in changes:
            assert not answer({"ask": ask} | sound | change).get("failed"), (ask, change)


@pytest.mark.parametrize("address", ["", "rls.after", "rls.prior.1", "rls.after.1*rls.aft"])
def test_a_damaged_link_to_an_exam_is_refused(address):
    assert "names no exam" in answer({"ask": "exam", "exam": address})["problem"]
