import pytest
from django.urls import reverse

from accounts.models import User
from courses import membership
from courses.models import Course, Role
from lti.models import CourseLink, Identity
from lti.roles import role_from
from tests.lti import driver
from tests.lti.driver import Browser, sweep
from tests.lti.mocks import ASSISTANT, INSTRUCTOR, LEARNER, LTI, MEMBERSHIP

AT_INSTITUTION = "http://purl.imsglobal.org/vocab/lis/v2/institution/person#"
ELSEWHERE = {LTI + "context": {"id": "course-2", "title": "ME 420"}}


@pytest.mark.parametrize(
    ("claimed", "role"),
    [
        ([LEARNER], Role.STUDENT),
        (["Learner"], Role.STUDENT),
        ([INSTRUCTOR], Role.INSTRUCTOR),
        ([INSTRUCTOR, ASSISTANT], Role.STAFF),
        ([LEARNER, AT_INSTITUTION + "Instructor", AT_INSTITUTION + "Administrator"], Role.STUDENT),
        ([f"{MEMBERSHIP}/Learner#Instructor"], Role.STUDENT),
        ([AT_INSTITUTION + "Instructor"], None),
        ([f"{MEMBERSHIP}#Mentor", f"{MEMBERSHIP}/Learner#NonCreditLearner"], None),
        ([f"{MEMBERSHIP}#ContentDeveloper"], None),
        ([], None),
    ],
)
def test_only_roles_in_the_course_count(claimed, role):
    assert role_from(claimed) == role


def test_a_student_lands_in_the_assignment_under_their_own_name(visitor, course, homework):
    said = {"given_name": "Sam", "family_name": "Okoye", "email": "Sam@Example.edu"}
    response = visitor.launch(assignment=homework, claims=said)
    assert response.url == reverse("student:assignment", args=[course.pk, homework.pk])
    assert visitor.get(response.url).status_code == 200
    assert [(each.user, each.user.name, each.email) for each in course.students()] == [
        (visitor.user, "Sam Okoye", "sam@example.edu")
    ]


def test_staff_land_on_their_own_page(visitor, course, homework):
    response = visitor.launch(roles=[INSTRUCTOR, ASSISTANT], assignment=homework)
    assert response.url == reverse("teaching:assignment", args=[course.pk, homework.pk])
    assert course.enrolments.get().role == Role.STAFF


def test_an_observer_is_turned_away(visitor, course):
    assert visitor.launch(roles=[f"{MEMBERSHIP}#Mentor"]).status_code == 403
    assert not course.enrolments.exists()


def test_a_matching_address_or_username_takes_over_nothing(visitor, make):
    owner = make.user("boss", email="boss@example.edu", is_superuser=True)
    visitor.launch("boss", claims={"email": "boss@example.edu", "preferred_username": "boss", "name": "boss"})
    assert visitor.user.is_authenticated
    assert visitor.user != owner
    assert not visitor.user.is_superuser


def test_identity_is_issuer_and_subject(lms, start_lms, visitor, course):
    visitor.launch("7", claims={"email": "old@example.edu"})
    first = visitor.user
    visitor.launch("7", claims={"email": "new@example.edu"})
    assert visitor.user == first
    visitor.lms = start_lms()
    driver.link(visitor.lms, course)
    visitor.launch("7", claims={"email": "old@example.edu"})
    visitor.submit(new_here="")
    assert visitor.user != first


def test_a_change_of_role_in_the_lms_is_followed_and_one_made_here_is_kept(visitor, course):
    visitor.launch()
    membership.set_role(course.enrolments.get(), Role.STAFF)
    visitor.launch()
    assert course.enrolments.get().role == Role.STAFF
    visitor.launch(roles=[ASSISTANT])
    visitor.launch(roles=[LEARNER])
    assert course.enrolments.get().role == Role.STUDENT


def test_a_launch_does_not_undo_a_drop_or_a_closed_account(lms, visitor, course):
    visitor.launch()
    membership.drop(course.enrolments.get())
    assert "taken you off" in Browser(lms).launch().text
    User.objects.update(is_active=False)
    assert "switched off" in Browser(lms).launch().text


def test_a_link_to_another_courses_assignment_leads_to_this_courses_copy_or_nowhere(visitor, course, make):
    last_term = make.assignment(make.course(), exercises=(), title="Week 3")
    assert visitor.launch(assignment=last_term).url == reverse("student:course", args=[course.pk])
    copy = make.assignment(course, exercises=(), title="Week 3")
    assert visitor.launch(assignment=last_term).url == reverse(
        "student:assignment", args=[course.pk, copy.pk]
    )


def test_the_assignment_is_also_read_from_the_links_address(visitor, homework):
    target = {LTI + "target_link_uri": f"http://testserver/lti/launch?assignment={homework.pk}"}
    assert visitor.launch(claims=target).url.endswith(f"/{homework.pk}/")


def test_a_student_cannot_set_a_course_up(visitor):
    assert "not set up" in visitor.launch(claims=ELSEWHERE).text
    assert visitor.submit(create="", title="Mine", time_zone="UTC").status_code == 403
    assert not Identity.objects.exists()


def test_the_same_context_id_in_another_deployment_is_another_course(lms, visitor):
    lms.platform.deployments.append("second")
    lms.platform.save()
    assert "not set up" in visitor.launch(claims={LTI + "deployment_id": "second"}).text


def test_the_first_instructor_creates_the_course_once(lms, visitor):
    colleague = Browser(lms)
    colleague.launch("ivo", roles=[INSTRUCTOR], claims=ELSEWHERE)
    assert 'value="ME 420"' in visitor.launch("ines", roles=[INSTRUCTOR], claims=ELSEWHERE).text
    for browser in (visitor, colleague):
        browser.submit(create="", title="ME 420", time_zone="Europe/Oslo")
    created = Course.objects.get(title="ME 420", time_zone="Europe/Oslo")
    assert {each.user for each in created.enrolments.filter(role=Role.INSTRUCTOR)} == {
        visitor.user,
        colleague.user,
    }


def test_the_administrator_may_keep_instructors_from_creating_courses(lms, visitor):
    lms.platform.instructors_create_courses = False
    lms.platform.save()
    visitor.launch(roles=[INSTRUCTOR], claims=ELSEWHERE)
    assert "decides who may create" in visitor.submit(create="", title="ME 420", time_zone="UTC").text
    assert Course.objects.count() == 1


def test_an_instructor_links_a_course_only_after_signing_in_to_its_account(visitor, course, instructor):
    visitor.force_login(instructor.user)
    offer = visitor.launch("ines", roles=[INSTRUCTOR], claims=ELSEWHERE | {"email": instructor.user.email})
    assert visitor.submit(course=course.pk).status_code == 403
    visitor.post(f"{visitor.here}connect/")
    assert not Identity.objects.exists()

    assert "Connect your account" in visitor.prove(offer, instructor.user).text
    visitor.confirm()
    visitor.submit(course=course.pk)
    assert CourseLink.objects.get(context_id="course-2").course == course
    assert visitor.user == Identity.objects.get().user == instructor.user


def test_an_instructor_with_two_accounts_brings_a_course_from_the_other(visitor, make):
    visitor.launch("ines", roles=[INSTRUCTOR])
    from_lms, own = visitor.user, make.member(make.course(), Role.INSTRUCTOR)
    offer = visitor.launch("ines", roles=[INSTRUCTOR], claims=ELSEWHERE)
    assert "two accounts" in visitor.prove(offer, own.user).text
    visitor.confirm()
    visitor.submit(course=own.course_id)
    assert visitor.user == from_lms
    assert own.course.enrolments.get(user=from_lms).is_instructor


def test_a_student_with_an_account_connects_it_and_their_earlier_work_is_sent(
    lms, visitor, student, homework, make
):
    make.submission(homework.items.get(), student)
    offer = visitor.launch(assignment=homework, column=lms.add_column())
    assert not visitor.user.is_authenticated
    visitor.prove(offer, student.user)
    visitor.confirm()
    sweep()
    assert visitor.user == student.user
    assert lms.share("sam") == 1


def test_an_account_cannot_be_connected_to_a_second_user_of_the_same_lms(lms, visitor, student, course, make):
    make.member(course)
    Identity.objects.create(issuer=lms.issuer, subject="someone else", user=student.user)
    assert "two accounts" in visitor.prove(visitor.launch(), student.user).text
    visitor.post(f"{visitor.here}connect/")
    assert not Identity.objects.filter(subject="sam").exists()


def test_a_newcomer_is_asked_once(visitor, student):
    assert "before?" in visitor.launch().text
    visitor.submit(new_here="")
    assert visitor.user not in (student.user, None)
    assert visitor.launch().status_code == 302


@pytest.mark.parametrize(
    ("said", "role", "takes_it"),
    [
        ({"email": "SAM@example.edu"}, Role.STUDENT, True),
        ({LTI + "lis": {"person_sourcedid": "007"}}, Role.STUDENT, True),
        ({"email": "kim@example.edu", LTI + "lis": {"person_sourcedid": "007"}}, Role.STUDENT, False),
        ({}, Role.STUDENT, False),
        ({"email": "sam@example.edu"}, Role.INSTRUCTOR, False),
    ],
)
def test_a_student_takes_the_place_that_a_roster_file_kept(visitor, course, make, said, role, takes_it):
    waiting = make.user("sam", is_placeholder=True)
    place = make.member(course, role, waiting, listed_email="sam@example.edu", student_id="007", extra_days=2)
    visitor.launch(claims=said)
    mine = course.enrolments.get(user=visitor.user)
    assert not visitor.user.is_placeholder
    assert mine.role == Role.STUDENT
    assert (mine.extra_days, course.enrolments.count()) == ((place.extra_days, 1) if takes_it else (0, 2))
