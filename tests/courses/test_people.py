"""Rosters in a course, and the ways in: personal links and the join link."""

import random
from datetime import timedelta
from unittest import mock

import pytest
import time_machine
from django.contrib.auth import get_user
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from accounts.identity import make_account
from accounts.models import User
from courses import membership, places
from courses.handout import hand_out
from courses.models import Enrolment, Extension, Role
from courses.teaching import extensions, overrides
from tests.support import mailbox
from tests.support.people import FILES, Desk, sign_up
from tests.support.teaching import text_of

NKEM = "Name,Username,Email,Student ID\nNkem Abara,nabara,nabara@example.edu,007"
EMAIL = "nabara@example.edu"


@pytest.fixture(autouse=True)
def quick_hashes(settings, instructor):
    """After `instructor`, whose password's hash is kept for every later test."""
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]


@pytest.fixture
def desk(instructor):
    return Desk(instructor)


@pytest.fixture
def other_desk(make, course):
    return Desk(make.member(make.course("Fluids"), Role.INSTRUCTOR))


@pytest.mark.parametrize("file", sorted(path.name for path in FILES.iterdir() if path.suffix != ".md"))
def test_a_second_upload_changes_nothing(desk, file):
    preview = desk.preview(file)
    assert not desk.course.students()
    desk.apply(preview)
    assert desk.course.students().count() == len(preview["plan"].added) > 1
    before = list(Enrolment.objects.values()), list(User.objects.values())
    again = desk.preview(file)
    assert not again["plan"].changes_something and not again["plan"].missing
    desk.apply(again)
    desk.apply(preview)
    assert (list(Enrolment.objects.values()), list(User.objects.values())) == before


def test_namesakes_in_a_list_of_names_stay_two(desk):
    for _ in range(2):
        desk.upload("Wei Zhang\nWei Zhang\nAnn Lee")
    assert desk.course.students().count() == 3


def test_exports_of_several_systems_meet_in_the_same_students(desk):
    for file in ("canvas.csv", "moodle.csv", "blackboard.xls", "brightspace.csv"):
        desk.upload(file, checked="on")
    desk.course.refresh_from_db()
    assert desk.course.students().count() == 4
    assert desk.course.lms_columns["canvas"] == ["HW 1 (5101)"]
    tomas = desk.course.students().get(student_id="00731002")
    assert (tomas.username, tomas.email) == ("tbruhl", "tbruhl@example.edu")
    assert tomas.lms_cells["canvas"]["ID"] == "4102"
    assert tomas.lms_cells["brightspace"] == {"OrgDefinedId": "00731002", "Username": "tbruhl"}
    assert [str(each) for each in tomas.sections.all()] == ["ME 320-01", "ME 320-L2"]


def test_changed_and_missing_students(desk):
    desk.upload("typed.csv")
    preview = desk.preview(f"Email,Group,Student ID\n{EMAIL},C,731001\nnew@example.edu,c,")
    plan = preview["plan"]
    assert [line.changes for line in plan.changed] == [["Section: A → C"]]
    assert [str(each) for each in plan.missing] == ["Tomás Brühl"]
    desk.apply(preview, drop=plan.missing[0].pk)
    assert sorted(each.student_id for each in desk.course.students()) == ["", "00731001"]
    assert desk.course.sections.filter(name__iexact="c").get().enrolments.count() == 2
    desk.upload("typed.csv")
    assert desk.course.students().count() == 3


def test_a_failure_half_way_applies_nothing(desk):
    with mock.patch("courses.rosters.applying._set_sections", side_effect=OSError), pytest.raises(OSError):
        desk.upload("canvas.csv")
    assert User.objects.count() == 1


def test_columns_can_be_mapped_but_not_applied_unseen(desk):
    preview = desk.preview("Abara,Nkem,00731001\nBrühl,Tomás,00731002")
    assert not preview["roster"].layout.sure
    remapped = desk.apply(preview, column0="last_name", column1="first_name").context
    assert "nothing was applied" in remapped["fault"] and not desk.course.students()
    desk.apply(remapped)
    assert sorted(map(str, desk.course.students())) == ["Nkem Abara", "Tomás Brühl"]


def test_a_large_class_is_added_given_links_and_dropped_in_bulk(desk):
    rows = (f"Student{number},Lee,s{number}@example.edu,L{number % 3}" for number in range(600))
    with CaptureQueriesContext(connection) as queries:
        desk.upload("\n".join(["First,Last,Email,Section", *rows]))
    assert desk.course.students().count() == 600 and len(queries) < 80
    with CaptureQueriesContext(connection) as queries:
        link = desk.links()["Student7 Lee"]
        desk.upload("ann@example.edu", drop_all="on")
    assert desk.course.students().count() == 1 and len(queries) < 120
    desk.post("change_many", action="restore", person=desk.course.enrolments.get(first_name="Student7").pk)
    assert Client().get(link).status_code == 404


def canvas_export(students):
    """With its two extra rows, and forty columns of grades that don't compress."""
    marks = random.Random(1)
    columns = ",".join(f"HW {number} ({5000 + number})" for number in range(40))
    rows = [f"Student,ID,SIS User ID,SIS Login ID,Section,{columns}", "    Points Possible,,,," + ",100" * 40]
    for number in range(students):
        grades = ",".join(f"{marks.uniform(0, 100):.2f}" for _ in range(40))
        rows.append(
            f'"Lee, Student{number}",{number + 1},{7000000 + number},s{number},L{number % 9},{grades}'
        )
    return "\n".join([*rows, '"Student, Test",99999,,5f0c9d2e7b,L1'])


def test_a_roster_of_the_stated_size_is_applied_and_one_more_is_refused(desk):
    assert "4,000 students" in desk.get("roster").text
    refused = desk.post("roster", file=SimpleUploadedFile("a.csv", canvas_export(4001).encode()))
    assert "4,001 students" in refused.text
    # As large as a file may be, too.
    padded = canvas_export(4000).replace("\n", " " * 900 + "\n").ljust(5_000_000, "\n").encode()
    assert "limit of 5 MB" in desk.post("roster", file=SimpleUploadedFile("a.csv", padded + b" ")).text
    assert len(padded) == 5_000_000
    assert (
        desk.apply(desk.post("roster", file=SimpleUploadedFile("a.csv", padded)).context).status_code == 302
    )
    assert desk.course.students().count() == 4000


def test_the_longest_name_address_and_id_are_kept_whole(desk):
    first, last, number, section = "F" * 150, "L" * 150, "7" * 60, "S" * 100
    email = f"{'e' * 64}@{'d' * 61}.{'d' * 61}.{'d' * 61}.edu"
    desk.upload(f"First name,Last name,Email,Student ID,Section\n{first},{last},{email},{number},{section}")
    place = desk.course.students().get()
    assert (place.names, place.email, place.student_id, len(email)) == ((first, last), email, number, 254)
    assert place.sections.get().name == section
    form = desk.get("person", place.pk).context["form"]
    assert (
        desk.post("person", place.pk, **form.initial | {"sections": place.sections.get().pk}).status_code
        == 302
    )


def test_an_unreadable_paste_is_handed_back(desk):
    page = desk.post("roster", text='Name,Email\n"Nkem,x@example.edu').text
    assert "never closed" in page and "Nkem,x@example.edu" in page


def test_a_personal_link_works_once(desk):
    desk.upload(NKEM)
    link = desk.links()["Nkem Abara"]
    assert desk.links() == {"Nkem Abara": link}
    nkem = get_user(sign_up(link, email=EMAIL))
    assert desk.course.students().get(student_id="007").user == nkem
    assert (nkem.username, nkem.email_confirmed) == ("nabara", False)
    assert sign_up(link, "thief").response.status_code == 404
    assert desk.links() == {} and User.objects.count() == 2


def test_a_link_expires_and_can_be_replaced(desk):
    desk.upload(NKEM)
    old = desk.links()["Nkem Abara"]
    desk.post("link", desk.course.students().get().pk, replace="")
    new = desk.links()["Nkem Abara"]
    assert [Client().get(link).status_code for link in (old, new, new[:-3] + "zz/")] == [404, 200, 404]
    with time_machine.travel(timezone.now() + timedelta(days=31)):
        assert Client().get(new).status_code == 404


def test_naming_another_courses_waiting_student_gains_nothing(desk, other_desk):
    desk.upload(NKEM)
    other_desk.upload(NKEM)
    rival = get_user(sign_up(other_desk.links()["Nkem Abara"], email=EMAIL))
    assert [each.course for each in rival.enrolments.all()] == [other_desk.course]
    desk.upload(NKEM)
    nkem = get_user(sign_up(desk.links()["Nkem Abara"], "nkem"))
    assert desk.course.students().get().user == nkem != rival


def test_no_link_opens_an_account_even_one_that_was_never_used(desk):
    waiting_administrator = make_account("nabara", email=EMAIL)
    User.objects.filter(pk=waiting_administrator.pk).update(is_superuser=True)
    desk.upload(NKEM, checked="on")
    enrolment = desk.course.students().get(user=waiting_administrator)
    assert desk.links() == {} and desk.post("link", enrolment.pk).status_code == 404
    desk.post("person", enrolment.pk, email="mine@example.edu", role=Role.STUDENT)
    assert User.objects.get(pk=waiting_administrator.pk).email == EMAIL


def test_signing_in_by_any_means_ends_the_link(desk):
    desk.upload(NKEM)
    link = desk.links()["Nkem Abara"]
    Client().force_login(desk.course.students().get().user)
    assert Client().get(link).status_code == 404 and desk.links() == {}


def test_staff_never_hold_a_link_to_a_higher_role(desk, staff):
    desk.upload(NKEM)
    desk.post("invite", first_name="Ada", last_name="Prof", role=Role.INSTRUCTOR)
    assistant, ada = Desk(staff), places.waiting().get(role=Role.INSTRUCTOR)
    held = assistant.links()
    assert list(held) == ["Nkem Abara"] and assistant.post("link", ada.pk).status_code == 404
    assert (
        "/invitation/"
        not in assistant.client.get(reverse("people:person", args=[ada.course_id, ada.pk])).text
    )
    assert "higher role" in assistant.client.post(held["Nkem Abara"]).text
    desk.post("person", desk.course.students().get().pk, last_name="Abara", role=Role.INSTRUCTOR)
    assert Client().get(held["Nkem Abara"]).status_code == 404


def test_a_typed_address_inherits_no_place_unnoticed(desk):
    squatter = get_user(sign_up(desk.join_link(), "eve", EMAIL, first_name="Eve"))
    preview = desk.preview(NKEM)
    assert [line.match.user for line in preview["plan"].doubtful] == [squatter]
    assert "checked" in desk.apply(preview).context["fault"]
    desk.apply(preview, checked="on", refused=0)
    assert desk.course.students().get(user=squatter).student_id == ""
    assert list(desk.links()) == ["Nkem Abara"]
    assert not desk.preview(NKEM)["plan"].changes_something


def test_an_instructor_joins_a_place_to_the_student_who_came_by_link(desk, make):
    desk.upload(NKEM)
    place, homework = desk.course.students().get(), make.assignment(desk.course)
    item = homework.items.get()
    Extension.objects.create(assignment=homework, enrolment=place, extra_tries=2)
    hand_out(item, place)
    own = get_user(sign_up(desk.join_link())).enrolments.get()
    submission = make.submission(item, own)
    assert own.student_id == "" and places.lookalikes(desk.course) == [(place, own)]
    assert "Same person" in desk.client.get(reverse("people:list", args=[desk.course.pk])).text
    desk.post("standing", place.pk, action="give", to=own.pk)
    merged = desk.course.students().get()
    assert (merged, merged.student_id, merged.extensions.get().extra_tries) == (own, "007", 2)
    assert merged.scores.get().work == submission.work == merged.user.works.get()


def test_a_place_can_be_taken_back_from_the_wrong_person(desk):
    desk.upload(NKEM)
    wrong = get_user(sign_up(desk.links()["Nkem Abara"], "eve")).enrolments.get()
    desk.post("standing", wrong.pk, action="reopen")
    place = desk.course.students().get()
    assert (place.student_id, place.user.is_placeholder) == ("007", True)
    assert not desk.preview(NKEM)["plan"].changes_something


def test_a_place_that_is_taken_back_keeps_what_staff_gave_it(desk, make, instructor):
    desk.upload(NKEM)
    place, homework = desk.course.students().get(), make.assignment(desk.course, ["warm-wall", "no-slip"])
    on_paper, online = homework.items.all()
    extensions.grant(homework, [place], extensions.Grant(extra_tries=2), "Ill", instructor.user)
    extensions.accommodate(desk.course, [place], 25, None, "", instructor.user)
    overrides.override(on_paper, place, 7, "On paper", instructor.user)
    wrong = get_user(sign_up(desk.links()["Nkem Abara"], "eve", first_name="Eve")).enrolments.get()
    submission = make.submission(online, wrong)
    overrides.override(online, wrong, 3, "Copied", instructor.user)

    effect = text_of(desk.get("standing", wrong.pk))
    assert all(words in effect for words in ("2 extra tries", "25% more time", "7 points", "1 submission"))
    assert desk.course.students().get() == wrong
    desk.post("standing", wrong.pk, action="reopen")
    nkem = get_user(sign_up(desk.links()["Nkem Abara"])).enrolments.get()
    assert (nkem.extensions.get().extra_tries, nkem.extra_time_percent) == (2, 25)
    assert list(nkem.scores.values_list("item", "override")) == [(on_paper.pk, 0.7)]
    assert nkem.grade_changes.count() == 3
    wrong.refresh_from_db()
    assert (str(wrong), wrong.extra_time_percent, wrong.extensions.count()) == ("Eve Abara", 0, 0)
    assert wrong.scores.get(override=0.3).work == submission.work


def test_a_printed_sheet_stays_with_the_place_that_is_taken_back(desk, make):
    desk.upload(NKEM)
    item = make.assignment(desk.course).items.get()
    printed = hand_out(item, desk.course.students().get())
    item.scores.update(only_printed=True)
    wrong = get_user(sign_up(desk.links()["Nkem Abara"], "eve")).enrolments.get()
    desk.post("standing", wrong.pk, action="reopen")
    nkem = get_user(sign_up(desk.links()["Nkem Abara"]))
    assert nkem.enrolments.get().scores.get().work == printed == nkem.works.get()


def test_joining_a_place_to_an_account_keeps_the_better_of_two_extensions(desk, make):
    desk.upload(NKEM)
    place, homework = desk.course.students().get(), make.assignment(desk.course)
    own, later = get_user(sign_up(desk.join_link())).enrolments.get(), homework.due_at + timedelta(days=2)
    Extension.objects.create(assignment=homework, enrolment=place, due_at=later)
    Extension.objects.create(assignment=homework, enrolment=own, extra_tries=1)
    desk.post("standing", place.pk, action="give", to=own.pk)
    assert list(own.extensions.values_list("due_at", "extra_tries")) == [(later, 1)]


def test_a_mailed_invitation_proves_the_address_for_every_course(desk, other_desk, settings, make):
    mailbox.turn_on(settings)
    desk.upload(NKEM, invite="on")
    other_desk.upload(NKEM)
    nkem = get_user(sign_up(mailbox.links_to(EMAIL)[0], email=EMAIL))
    assert nkem.email_confirmed and nkem.enrolments.count() == 2
    Desk(make.member(make.course(), Role.INSTRUCTOR)).upload(NKEM)
    assert nkem.enrolments.count() == 3


def test_confirming_an_address_needs_the_account_too(desk, settings, client_of, student):
    mailbox.turn_on(settings)
    desk.upload(NKEM)
    nkem = sign_up(desk.join_link(), email=EMAIL)
    (link,) = mailbox.links_to(EMAIL)
    assert client_of(student).post(link).status_code == 404 and places.waiting()
    assert "Confirm the address" in nkem.get(link).text and places.waiting()
    nkem.post(link)
    assert get_user(nkem).enrolments.get().student_id == "007"


def test_someone_who_lost_their_invitation_can_ask_for_it(desk, settings):
    mailbox.turn_on(settings)
    desk.upload(NKEM)
    Client().post(reverse("accounts:forgotten"), {"login": "NAbara"})
    assert "Nkem Abara" in Client().get(mailbox.links_to(EMAIL)[0]).text


def test_the_join_link_can_be_renewed_and_switched_off(desk):
    old, new = desk.join_link(), desk.join_link("renew")
    assert [Client().get(link).status_code for link in (old, new)] == [404, 200]
    desk.join_link("off")
    assert sign_up(new).response.status_code == 404 and User.objects.count() == 1


def test_joining_refuses_a_name_in_use_and_keeps_what_was_typed(desk, make):
    make.user("nabara", email=EMAIL)
    page = sign_up(desk.join_link(), "NAbara", EMAIL.upper()).response.text
    assert "username is taken" in page and "has this address already" in page and 'value="Nkem"' in page


def test_dropping_keeps_work_and_the_join_link_does_not_undo_it(desk, student, make, client_of):
    submission = make.submission(make.assignment(desk.course).items.get(), student)
    browser, home = client_of(student), reverse("student:course", args=[desk.course.pk])
    desk.post("standing", student.pk, action="drop")
    assert "were dropped" in browser.post(desk.join_link()).text and browser.get(home).status_code == 404
    desk.post("change_many", person=student.pk, action="restore")
    assert browser.get(home).status_code == 200 and student.scores.get().work == submission.work


def test_the_last_instructor_stays(desk, instructor, student, make):
    desk.post("invite", last_name="Not here yet", role=Role.INSTRUCTOR)
    desk.post("standing", instructor.pk, action="drop")
    desk.post("change_many", person=[instructor.pk, student.pk], action="drop")
    assert "only instructor" in desk.post("person", instructor.pk, role=Role.STAFF).text
    assert not desk.course.enrolments.filter(dropped=True)
    make.member(desk.course, Role.INSTRUCTOR)
    membership.drop(instructor)
    assert desk.course.enrolments.get(dropped=True) == instructor


def test_inviting_asks_before_it_trusts_a_username(desk, make):
    ada, details = make.user("ada"), {"username": "ADA", "role": Role.STAFF}
    assert "Add that account" in desk.post("invite", **details).text and not ada.enrolments.exists()
    desk.post("invite", account=ada.pk, **details)
    assert ada.enrolments.get().role == Role.STAFF
    assert "is already in" in desk.post("invite", **details).text


def test_sections_are_added_filled_and_removed(desk, student):
    desk.post("sections", name="Lab A")
    assert "already" in desk.post("sections", name="lab  a").text
    section = desk.course.sections.get()
    desk.post("change_many", person=student.pk, action=section.pk)
    listed = desk.client.get(reverse("people:list", args=[desk.course.pk]), {"section": section.pk})
    assert list(listed.context["page"]) == [student]
    desk.post("sections", section=section.pk, delete="")
    assert not desk.course.sections.exists() and desk.course.students().get() == student


def test_staff_do_not_manage_people(staff, student):
    assistant = Desk(staff)
    for route in ("roster", "invite", "sections", "change_many", "join_link", "settings", "copy"):
        assert assistant.post(route).status_code == 403
    for route in ("person", "standing"):
        assert assistant.post(route, student.pk).status_code == 403
