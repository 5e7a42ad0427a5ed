import pytest
from django.apps import apps
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from courses.teaching import extensions, overrides, reviews
from exercises.models import Variant


@pytest.fixture
def administrator(db, make, client_of):
    return client_of(make.user(is_superuser=True))


@pytest.fixture
def leaver(make, course, instructor):
    """A student with every kind of record, beside a classmate."""
    person = make.user("quillon", first_name="Ysolde", last_name="Quillon", email="yq@example.edu")
    member = make.member(course, person=person, student_id="00424242", listed_name="Quillon, Ysolde")
    item = make.assignment(course).items.get()
    make.submission(item, make.member(course), entries={"Nu": "111222"})
    submission = make.submission(item, member, entries={"Nu": "987654"})
    reviews.ask(submission, "Please look at my Nu", timezone.now())
    overrides.override(item, member, 7, "A fair route", instructor.user)
    extensions.grant(item.assignment, [member], extensions.Grant(extra_tries=1), "Was ill", instructor.user)
    return person


def everything_stored():
    return str([list(model._base_manager.values()) for model in apps.get_models()])


def test_the_export_holds_their_records_and_nobody_elses(administrator, leaver):
    text = administrator.get(reverse("privacy:export", args=[leaver.pk])).text
    for theirs in (
        "Ysolde",
        "00424242",
        "987654",
        "Please look at my Nu",
        "A fair route",
        "A warm wall",
        "verdict",
    ):
        assert theirs in text
    assert "111222" not in text
    assert leaver.password not in text


def test_erasing_leaves_no_trace_of_them_and_all_of_the_others(administrator, leaver):
    page = reverse("privacy:person", args=[leaver.pk])
    assert page in administrator.get(reverse("privacy:find"), {"q": "00424242"}).text
    assert "Nothing was erased" in administrator.post(page, {"username": "someone"}).text
    administrator.post(page, {"username": "quillon"})
    stored = everything_stored()
    for theirs in (
        "Ysolde",
        "Quillon",
        "yq@",
        "00424242",
        "987654",
        "Please look",
        "A fair route",
        "Was ill",
    ):
        assert theirs not in stored
    assert "111222" in stored
    assert Variant.objects.count() == 1


def test_a_courses_only_instructor_is_not_erased(administrator, instructor):
    page = reverse("privacy:person", args=[instructor.user_id])
    assert "only instructor" in administrator.post(page, {"username": instructor.user.username}).text
    assert User.objects.filter(pk=instructor.user_id).exists()
