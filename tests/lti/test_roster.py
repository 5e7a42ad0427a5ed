import pytest
from django.urls import reverse

from accounts.models import User
from courses.models import Role
from lti import roster
from lti.models import Identity, RosterSync
from tests.lti import driver
from tests.lti.driver import sweep
from tests.lti.mocks import ASSISTANT, INSTRUCTOR, LEARNER, MEMBERSHIP, Canvas, Moodle, Reply


def listed(subject, *roles, **said):
    return {"user_id": subject, "roles": list(roles or [LEARNER]), **said}


@pytest.fixture
def sync(lms, instructor, client_of):
    client = client_of(instructor)

    def run(link=lms.link):
        client.post(reverse("lti:change_link", args=[instructor.course_id, link.pk]), {"sync": ""})
        sweep()
        return client.get(reverse("lti:course", args=[instructor.course_id])).text

    return run


@pytest.mark.parametrize("lms", [Canvas, Moodle], indirect=True)
def test_every_page_is_read_with_or_without_names(lms, course, sync):
    lms.members = [
        listed("a", given_name="Ada", family_name="Øst", email="ada@example.edu", lis_person_sourcedid="007"),
        listed("b", name="Bo de Vries", email=None),
        listed("c"),
        listed(4, "Learner", status="Active"),
        listed("gone", status="Inactive"),
        listed("parent", f"{MEMBERSHIP}#Mentor"),
        listed("tom", INSTRUCTOR, ASSISTANT),
    ]
    assert "5 added" in sync()
    students = list(course.students().order_by("pk"))
    assert [each.user.name for each in students[:2]] == ["Ada Øst", "Bo de Vries"]
    assert len({each.user.name for each in students}) == 4
    assert (students[0].email, students[0].student_id) == ("ada@example.edu", "007")
    assert course.enrolments.get(user__lms_identities__subject="tom").role == Role.STAFF
    assert "0 added, 0 changed, 0 dropped, 5 as before" in sync()


def test_a_launch_finds_the_account_that_a_sync_made_and_brings_its_name(lms, course, sync, visitor):
    lms.members = [listed("sam")]
    sync()
    visitor.launch("sam", claims={"name": "Sam Okoye"})
    assert [(each.user, each.user.name) for each in course.students()] == [(visitor.user, "Sam Okoye")]


def test_someone_who_leaves_is_dropped_and_comes_back_with_their_work(lms, course, sync, homework, make):
    lms.members = [listed("sam"), listed("kim")]
    sync()
    sam = course.enrolments.get(user__lms_identities__subject="sam")
    make.submission(homework.items.get(), sam)
    own = make.member(course)
    lms.members = [listed("kim")]
    assert "1 dropped" in sync()
    assert sam not in course.students()
    assert own in course.students()
    lms.members.append(listed("sam"))
    sync()
    assert course.students().get(pk=sam.pk).scores.get().earned == 1


def test_a_move_between_two_linked_lms_courses_drops_nobody(lms, course, sync):
    second = driver.link(lms, course, "course-2")
    lms.members = [listed("sam"), listed("kim")]
    sync()
    sync(second)
    lms.members = [listed("kim")]
    sync()
    assert course.students().count() == 2


@pytest.mark.parametrize(
    ("second_page", "words"),
    [
        (Reply("", 403), "answered 403"),
        (Reply("", 503), "Being read"),
        (Reply({"members": 3}), "not a list of members"),
        (Reply({"members": [{"roles": []}]}), "can’t be read"),
        (Reply({"members": []}, headers={"Link": "</members?from=2>; rel=next"}), "never end"),
    ],
)
def test_a_roster_that_breaks_off_drops_nobody(lms, course, sync, second_page, words):
    lms.members = [listed(name) for name in "abcd"]
    sync()
    lms.interfere = lambda call: second_page if call.query.get("from") == "2" else None
    assert words in sync()
    assert course.students().count() == 4


def test_an_empty_roster_drops_nobody(lms, course, sync):
    lms.members = [listed("sam")]
    sync()
    lms.members = []
    assert "nobody was dropped" in sync()
    assert course.students().count() == 1


def test_a_roster_that_the_lms_will_not_share_does_not_stop_grades(lms, sync):
    lms.interfere = lambda call: Reply({"error": "invalid_scope"}, 400)
    assert "invalid_scope" in sync()
    lms.platform.refresh_from_db()
    assert lms.platform.retry_at is None


def test_a_roster_that_always_times_out_is_given_up(lms, sync, clock):
    lms.interfere = lambda call: call.path == "/members" and Reply("", 504)
    sync()
    for _ in range(2):
        clock.shift(120)
        sweep()
    lms.platform.refresh_from_db()
    assert (RosterSync.objects.get().running, lms.platform.retry_at) == (False, None)


def test_a_class_on_one_long_page_is_enrolled(lms, course, sync):
    lms.page_size, lms.members = 100, [listed(f"s{number}", name="Same Name") for number in range(45)]
    assert "45 added" in sync()
    assert course.students().count() == 45


def test_a_matching_account_is_neither_taken_over_nor_doubled(lms, course, sync, make):
    make.member(course, person=make.user(email="sam@example.edu"))
    lms.members = [listed("sam", email="sam@example.edu")]
    assert "1 with an account here" in sync()
    assert (course.students().count(), Identity.objects.count()) == (1, 0)


def test_an_account_that_a_sync_made_gives_way_to_the_students_own(lms, course, sync, student, visitor):
    lms.members = [listed("sam")]
    sync()
    spare = Identity.objects.get().user_id
    visitor.prove(visitor.launch("sam"), student.user)
    visitor.confirm()
    assert list(course.students()) == [student]
    assert visitor.user == student.user
    assert not User.objects.filter(pk=spare).exists()


def test_an_account_that_a_sync_made_hands_on_what_staff_granted_it(
    lms, course, sync, student, visitor, homework
):
    lms.members = [listed("sam")]
    sync()
    spare = course.enrolments.get(user=Identity.objects.get().user)
    course.enrolments.filter(pk=spare.pk).update(extra_days=2)
    spare.extensions.create(assignment=homework, extra_tries=1)
    visitor.prove(visitor.launch("sam"), student.user)
    visitor.confirm()
    kept = course.students().get()
    assert (kept, kept.extra_days, kept.extensions.get().extra_tries) == (student, 2, 1)


def test_the_lms_names_a_student_unless_a_roster_does(lms, course, visitor):
    visitor.launch("sam", claims={"name": "Sam Old"})
    visitor.post(reverse("accounts:profile"), {"first_name": "Bo", "last_name": "Zhang"})
    assert (str(visitor.user), str(course.students().get())) == ("Bo Zhang", "Sam Old")
    visitor.launch("sam", claims={"name": "Sam New"})
    assert str(course.students().get()) == "Sam New"
    course.enrolments.update(listed_name="Sam New")
    visitor.launch("sam", claims={"name": "Sam Newest"})
    assert str(course.students().get()) == "Sam New"


def test_an_archived_course_lets_in_only_its_own_people(lms, course, visitor, instructor, client_of):
    visitor.launch("sam")
    lms.members = [listed("kim")]
    roster.request_sync(lms.link)
    client_of(instructor).post(reverse("people:archive", args=[course.pk]))
    sweep()
    assert "archived" in driver.Browser(lms).launch("kim").text
    visitor.logout()
    visitor.launch("sam")
    assert visitor.user == course.students().get().user


def test_only_instructors_sync_or_unlink(lms, staff, student, make, client_of):
    url = reverse("lti:change_link", args=[staff.course_id, lms.link.pk])
    assert [client_of(who).post(url, {"sync": ""}).status_code for who in (staff, student)] == [403, 403]
    outsider = make.member(make.course(), Role.INSTRUCTOR)
    theirs = reverse("lti:change_link", args=[outsider.course_id, lms.link.pk])
    assert client_of(outsider).post(theirs, {"unlink": ""}).status_code == 404
    assert not RosterSync.objects.exists()
