import pytest
from django.utils import timezone

from courses import quizzes
from courses.deadlines import schedule_for
from courses.handout import hand_out
from courses.names import in_order
from courses.scores import totals
from courses.teaching import overrides, printing
from grading.models import Work
from tests.support.teaching import BY_CHURCHILL_CHU, FIXED_WALL, RIGHT, address, text_of


@pytest.fixture
def make_sheets(course, staff, client_of):
    return lambda assignment, **data: client_of(staff).post(
        address("print", course, assignment), data, follow=True
    )


def test_each_sheet_has_the_variant_that_the_student_gets_online(make, course, student, make_sheets):
    homework = make.assignment(course)
    item, other = homework.items.get(), make.member(course)
    opened = hand_out(item, student)
    sheets = text_of(make_sheets(homework)).split("Heat transfer · Week 1")[1:]
    assert hand_out(item, student) == opened
    for sheet, each in zip(sheets, in_order(course.students()), strict=True):
        given = hand_out(item, each).variant.drawn["given"]
        assert f"A wall {given['L']} high and {given['W']} wide is held at {given['T_s']}" in sheet
    assert str(other) in "".join(sheets)


def test_only_the_key_has_the_answers(make, course, student, make_sheets):
    homework = make.assignment(
        course, [make.version(course, source=FIXED_WALL), "film-temperature", "h-from-nusselt"]
    )
    sheet, key = text_of(make_sheets(homework, reference="on")), text_of(make_sheets(homework, key="on"))
    assert "4.297 W/(m²·K)" in key
    assert "4.297" not in sheet
    options = hand_out(homework.items.all()[1], student).question().options
    right = f"({next(each.key for each in options if each.right)}) 50 °C"
    assert f"Right{right}" in key
    assert right in sheet
    assert "typical of the air" not in key
    assert "typical of the air" in text_of(make_sheets(homework, key="on", worked="on"))


def test_a_pooled_quiz_prints_the_picks_that_count_and_starts_no_clock(
    make, course, student, staff, make_sheets
):
    names = ["film-temperature", "newtons-law-of-cooling", "meaning-of-biot", "h-from-nusselt"]
    quiz = make.quiz(course, names, picks=2)
    quiz.items.update(pooled=True)
    printed = [item for item, _ in make_sheets(quiz).context["sheets"][0].problems]
    assert schedule_for(quiz, student).started_at is None
    for item in printed:
        overrides.override(item, student, 8, "On paper", staff.user)
    total = totals([quiz], [student])[quiz.pk, student.pk]
    assert (total.earned, total.possible) == (16, 20)
    quizzes.start(quiz, student, timezone.now())
    assert sorted(student.sittings.get().picked) == [item.pk for item in printed]


def test_a_large_class_is_printed_by_section_and_in_batches(make, course, make_sheets, monkeypatch):
    monkeypatch.setattr(printing, "PROBLEMS_PER_BATCH", 2)
    homework, section = make.assignment(course, ["film-temperature"]), course.sections.create(name="A")
    people = {
        name: make.member(course, person=make.user(last_name=name)) for name in ("Dow", "bell", "Cho", "Ali")
    }
    section.enrolments.add(people["Dow"], people["bell"], people["Cho"])

    def names(batch):
        return [
            str(each.student)
            for each in make_sheets(homework, section=section.pk, batch=batch).context["sheets"]
        ]

    assert (names(1), names(2)) == (["bell", "Cho"], ["Dow"])
    assert make_sheets(homework, section=section.pk, batch=3).status_code == 404
    assert not people["Ali"].scores.exists()


def test_looking_draws_nothing_and_students_cannot_print(make, course, student, staff, client_of):
    page = address("sheets", course, make.assignment(course))
    assert "Make the sheets again" in text_of(client_of(staff).get(page, follow=True))
    assert not Work.objects.exists()
    assert client_of(student).get(page, {"key": "on"}).status_code == 403


def test_the_key_gives_every_accepted_correlation_and_each_tolerance(make, course, student, make_sheets):
    both = FIXED_WALL.replace('turbulent"]', 'turbulent", "churchill_chu"]').replace('"h"]', '"h", "T_ref"]')
    source = f"tolerance = {{ h = 0.05 }}\n{both}"
    key = text_of(make_sheets(make.assignment(course, [make.version(course, source=source)]), key="on"))
    assert "35 °C ± 0.5 K" in key
    for answers in (RIGHT, BY_CHURCHILL_CHU):
        assert f"{answers['Nu']} ± 2%" in key
        assert f"{answers['h']} W/(m²·K) ± 5%" in key
    assert "Also right, by Churchill–Chu" in key
