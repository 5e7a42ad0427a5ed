"""The forms about people, courses, accounts and LMSs: sent twice, or from a page that is out of date."""

import html
import re

import pytest
from django.urls import reverse

from accounts.models import Mail, User
from courses.models import Course, Enrolment, Role, Section
from lti.models import Invitation, Platform, SigningKey
from tests.support import mailbox
from tests.support.people import Desk

PLATFORM = {"name": "Campus", "issuer": "https://lms.invalid", "client_id": "7"} | {
    f"{name}_url": f"https://lms.invalid/{name}" for name in ("login", "token", "keys")
}


@pytest.fixture
def desk(course, make):
    return Desk(make.member(course, Role.INSTRUCTOR, make.user(is_superuser=True, last_name="Prof")))


def seen_on(page):
    return html.unescape(re.search(r'name="seen" value="([^"]*)"', page.text)[1])


@pytest.mark.parametrize(
    ("route", "in_course", "fields", "made"),
    [
        ("people:create_course", False, {"title": "New", "time_zone": "UTC"}, Course),
        ("people:copy", True, {"title": "Next"}, Course),
        ("people:invite", True, {"last_name": "Lee", "role": 1}, Enrolment),
        ("people:invite", True, {"last_name": "Prof", "role": 1, "newcomer": ""}, Enrolment),
        ("people:sections", True, {"name": "Lab"}, Section),
        ("accounts:new_account", False, {"last_name": "Lee", "username": "lee"}, User),
        ("lti:platforms", False, {"name": "Campus", "origins": "https://lms.invalid"}, Invitation),
        ("lti:new_platform", False, PLATFORM, Platform),
    ],
)
def test_a_creating_form_acts_once(desk, route, in_course, fields, made):
    url, before = reverse(route, args=[desk.course.pk] * in_course), made.objects.count()
    first, second = (desk.client.post(url, fields, follow=True) for _ in range(2))
    assert made.objects.count() == before + 1
    assert second.redirect_chain == first.redirect_chain and "nothing was made twice" in second.text


def test_a_roster_that_is_applied_twice_is_not_called_stale(desk):
    preview = desk.preview("Ann Lee\nBo Zhang")
    assert [desk.apply(preview).status_code for _ in range(2)] == [302, 302]
    assert desk.course.students().count() == 2


def test_a_double_click_mails_and_rotates_once(desk, settings):
    mailbox.turn_on(settings)
    desk.upload("ann@example.edu")
    place = desk.course.students().get()
    for route, keys, fields in (("links", [], {"action": "mail"}), ("link", [place.pk], {"mail": ""})):
        for expected in (1, 0):
            desk.post(route, *keys, **fields)
            assert Mail.objects.all().delete()[0] == expected
    for _ in range(2):
        desk.client.post(reverse("lti:key"), {"rotate": ""})
    assert SigningKey.objects.count() == 1


def test_removing_twice_ends_on_the_list(desk):
    section, platform = desk.course.sections.create(name="Lab"), Platform.objects.create(**PLATFORM)
    link = platform.links.create(course=desk.course, context_id="7")
    for url, fields in (
        (reverse("people:sections", args=[desk.course.pk]), {"section": section.pk, "delete": ""}),
        (reverse("lti:change_link", args=[desk.course.pk, link.pk]), {"unlink": ""}),
        (reverse("lti:change_platform", args=[platform.pk]), {"remove": ""}),
    ):
        assert [desk.client.post(url, fields).status_code for _ in range(2)] == [302, 302]


@pytest.mark.parametrize("what", ["settings", "person", "section", "account", "profile", "platform"])
def test_an_older_page_does_not_undo_a_newer_change(desk, student, what):
    course = desk.course
    section, platform = course.sections.create(name="Lab"), Platform.objects.create(**PLATFORM)
    url, row, name, fields = {
        "settings": (["people:settings", course.pk], course, "title", {"time_zone": course.time_zone}),
        "person": (["people:person", course.pk, student.pk], student, "student_id", {"role": 1}),
        "section": (["people:sections", course.pk], section, "name", {"section": section.pk}),
        "account": (["accounts:account", student.user_id], student.user, "last_name", {"username": "sam"}),
        "profile": (["accounts:profile"], User.objects.get(last_name="Prof"), "last_name", {}),
        "platform": (["lti:platform", platform.pk], platform, "name", PLATFORM),
    }[what]
    url = reverse(url[0], args=url[1:])

    def send(page, value):
        response = desk.client.post(url, fields | {name: value, "seen": seen_on(page)})
        row.refresh_from_db()
        return response

    opened = desk.client.get(url)
    assert send(opened, "Newer").status_code == 302
    refused = send(opened, "Older")
    assert getattr(row, name) == "Newer"
    assert "changed after you opened the page" in refused.text and 'value="Older"' in refused.text
    send(refused, "Older")
    assert getattr(row, name) == "Older"
