import numpy as np
import pytest

from courses.handout import hand_out
from courses.models import Item
from courses.reports import items
from courses.reports.scope import Scope
from tests.support.reports import address, choosing, give, named, work_through


@pytest.fixture
def page(course, staff, client_of):
    client = client_of(staff)
    return lambda name, *arguments, **query: client.get(address(name, course, *arguments), query)


def test_difficulty_and_discrimination(course, make, page):
    questions = list(
        make.assignment(course, ["meaning-of-biot", "no-slip", "unit-of-h", "golf-ball"]).items.all()
    )
    right = np.array(
        [
            [1, 1, 0, 1],
            [1, 1, 0, 1],
            [1, 1, 1, 1],
            [1, 0, 0, 1],
            [0, 1, 1, 1],
            [0, 0, 1, 1],
            [0, 0, 0, 1],
            [1, 1, 0, 1],
        ]
    )
    for row in right:
        student = make.member(course)
        for item, is_right in zip(questions, row, strict=True):
            wrong = next(iter(hand_out(item, student, 1).question().mistakes))
            work_through(item, student, *([None] if is_right else [wrong, None]))

    found = [items.analyse(Scope(course))[item.pk] for item in questions]
    assert [each.difficulty for each in found] == [3 / 8, 3 / 8, 5 / 8, 0]
    assert [each.tries for each in found] == [11 / 8, 11 / 8, 13 / 8, 1]
    for place in range(3):
        rest = np.delete(right, place, axis=1).sum(axis=1)
        assert found[place].discrimination == pytest.approx(np.corrcoef(right[:, place], rest)[0, 1])
    assert found[2].discrimination_word == "reversed"
    assert found[3].discrimination is None
    assert "reversed" in page("items").text

    student.dropped = True
    student.save()
    assert items.analyse(Scope(course))[questions[0].pk].discrimination is None


def test_the_step_at_which_the_class_falls_off(course, make, page):
    wall = make.assignment(course).items.get()
    for tries in (
        ["grashof_as_rayleigh", None],
        ["grashof_as_rayleigh"],
        ["no_film_temperature", None],
        [None],
    ):
        work_through(wall, make.member(course), *tries)
    give(wall, make.member(course), override=0.2)

    shown = page("item", wall).context
    losses = [
        (step.field.name, step.lost, step.on_track, step.missed_at_best)
        for step in shown["steps"]
        if step.lost
    ]
    assert losses == [("T_ref", 1, 3, 0), ("Ra", 2, 1, 1)]
    assert shown["worst_step"].field.name == "Ra"
    assert shown["try_counts"] == [2, 2, 0, 0, 0, 0]
    assert shown["score_counts"] == [0, 1, 0, 0, 1, 3]

    Item.objects.update(voided=True)
    assert page("item", wall).context["analysis"].students == 4


def test_all_answers_are_shown_as_typed_and_stay_text(course, staff, make, page):
    wall = make.assignment(course).items.get()
    student = named(course, "<b>Ann</b>", "Lee")
    work_through(
        wall, student, {"Nu": "123,4"}, "wrong_regime", {"Nu": "<script>1</script>", "h": "5.67 W/m2K"}
    )
    make.submission(wall, named(course, "Bo", "Waits"), entries={"Nu": "777"}, marked=False)
    work_through(wall, staff, {"Nu": "98765"})

    last, first, every = (page("answers", wall, tries=which) for which in ("last", "first", "every"))
    assert [each.context["count"] for each in (last, first, every)] == [2, 2, 4]
    assert "5.67 W/m2K" in last.text
    assert "Not marked" in last.text
    assert "123,4" in first.text
    assert "123,4" not in last.text
    assert "Wrong regime" in every.text
    assert "&lt;script&gt;1" in every.text
    assert not any(text in every.text for text in ("<script>1", "<b>Ann", "98765"))


def test_a_concept_answer_is_shown_by_its_words(course, make, page):
    item = make.assignment(course, ["meaning-of-biot"]).items.get()
    for seed in range(3):
        student = make.member(course)
        work_through(item, student, choosing(item, student, "Its centre", seed=seed))
    assert page("answers", item).text.count("Its centre stays hot") == 3
    assert "Chose “Its centre stays hot" in page("item", item).text


def test_an_exercise_that_nobody_tried_says_so(course, make, page):
    item = make.assignment(course).items.get()
    assert "has been marked yet" in page("item", item).text
    assert "No student has submitted" in page("answers", item).text
