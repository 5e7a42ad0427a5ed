"""One name for each person of a course, one place for each account, and one way to search."""

from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.contrib.auth import get_user
from django.db import connection
from django.urls import reverse

from courses import places
from courses.models import Role
from tests.support.people import Desk, sign_up
from tests.support.reports import address, named, rows_of, work_through

PAIR = "First name,Last name,Email\nAna María,Abril Soto,ana@example.edu\nBo,Zhang,bo@example.edu"


@pytest.fixture
def desk(instructor, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    return Desk(instructor)


def rename(client, first, last):
    client.post(reverse("accounts:profile"), {"first_name": first, "last_name": last})
    assert get_user(client).last_name == last


def exported(desk):
    return [row[:2] for row in rows_of(desk.client.get(address("download", desk.course, "csv")))[1:]]


def test_the_rosters_name_stands_whatever_the_account_is_called(desk, make):
    desk.upload(PAIR)
    browser = sign_up(desk.links()["Ana María Abril Soto"], "ana")
    rename(browser, "Zed", "Zzyzx")
    ana, homework = get_user(browser).enrolments.get(), make.assignment(desk.course)
    item = homework.items.get()
    work_through(item, ana, *["wrong_regime"] * 3)
    assert exported(desk) == [["Abril Soto", "Ana María"], ["Zhang", "Bo"]]
    pages = [("gradebook",), ("assignment", homework), ("student", ana), ("insights",), ("stuck",)]
    pages += [("mistake", "wrong_regime"), ("answers", item), ("lms_export", "blackboard")]
    pages += [("download", "moodle"), ("download", "canvas")]
    for page in [
        desk.get("list"),
        *(desk.client.get(address(each[0], desk.course, *each[1:])) for each in pages),
    ]:
        assert "Abril Soto" in page.text and "Zzyzx" not in page.text, page.request["PATH_INFO"]
    assert "Zed Zzyzx" in desk.get("person", ana.pk).text


def test_someone_on_no_roster_keeps_the_name_that_they_came_with_until_an_instructor_changes_it(desk):
    browser = sign_up(desk.join_link())
    rename(browser, "Bo", "Zhang")
    assert exported(desk) == [["Abara", "Nkem"]]
    assert "Nkem Abara" in browser.get(reverse("accounts:profile")).text
    nkem = get_user(browser).enrolments.get()
    desk.post("person", nkem.pk, first_name="Nkem", last_name="Abara Obi", role=Role.STUDENT)
    assert exported(desk) == [["Abara Obi", "Nkem"]]


def test_a_roster_of_addresses_takes_the_first_name_that_is_given(desk):
    desk.upload("ana@example.edu")
    rename(sign_up(desk.links()["ana"]), "Bo", "Zhang")
    assert exported(desk) == [["Abara", "Nkem"]]


def test_staff_whom_nobody_listed_go_by_their_accounts_name(desk):
    rename(desk.client, "Ada", "Newname")
    assert [str(each) for each in desk.get("list").context["page"]] == ["Ada Newname"]


@pytest.mark.parametrize("dropped", [False, True])
@pytest.mark.parametrize(
    "roster",
    [PAIR, "Ana Abril\nBo Zhang", "Wei Zhang\nWei Zhang\nAnn Zorn", "ana@example.edu\nbo@example.edu"],
)
def test_a_student_cannot_take_a_classmates_place(desk, roster, dropped):
    desk.upload(roster)
    (_, own), (place, classmates) = desk.post("links").context["slips"][:2]
    browser = sign_up(own, first_name=place.user.first_name, last_name=place.user.last_name or "Zhang")
    if dropped:
        desk.post("standing", get_user(browser).enrolments.get().pk, action="drop")
    before = list(desk.course.enrolments.values())
    warned = browser.get(classmates).text
    assert "someone else’s" in warned and "Join with this account" not in warned
    assert "someone else’s" in browser.post(classmates).text
    assert list(desk.course.enrolments.values()) == before
    assert get_user(sign_up(classmates, "bo")).enrolments.get() == place


def test_a_student_who_came_by_the_join_link_can_take_only_their_own_place(desk):
    desk.upload(PAIR)
    links = desk.links()
    ana = sign_up(desk.join_link(), first_name="ana", last_name="Abril")
    assert "someone else’s" in ana.post(links["Bo Zhang"]).text
    ana.post(links["Ana María Abril Soto"])
    assert exported(desk) == [["Abril Soto", "Ana María"], ["Zhang", "Bo"]]


def test_an_instructor_can_give_a_place_to_a_student_of_another_name(desk):
    desk.upload("Robert Zhang")
    place, bob = places.waiting().get(), named(desk.course, "Bob", "Chang")
    assert f'<option value="{bob.pk}">Bob Chang' in desk.get("person", place.pk).text
    desk.post("standing", place.pk, action="give", to=bob.pk)
    assert exported(desk) == [["Zhang", "Robert"]] and desk.course.students().get() == bob


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("José", "jose"),
        ("Jose", "JOSÉ"),
        ("Jose\u0301", "josé"),
        ("Strauß", "STRAUSS"),
        ("Ørsted", "orsted"),
        ("Łukasz", "lukasz"),
        ("Иванов", "иВАНОВ"),
        ("Οδυσσεύς", "ΟΔΥΣΣΕΥΣ"),
        ("Işık", "isik"),
        ("O’Neil", "o'neil"),
    ],
)
def test_every_search_for_people_ignores_accents_and_case(desk, make, client_of, name, typed):
    named(desk.course, name, "Wanted")
    named(desk.course, "Other", "Unasked")
    administrator = client_of(make.user(is_superuser=True))
    for page in (
        desk.get("list", q=f"wanted, {typed}"),
        desk.client.get(address("gradebook", desk.course), {"q": typed}),
        administrator.get(reverse("accounts:administration"), {"q": typed}),
        administrator.get(reverse("privacy:find"), {"q": typed}),
    ):
        assert "Wanted" in page.text and "Unasked" not in page.text, page.request["PATH_INFO"]


def test_people_are_in_one_order_everywhere(desk):
    desk.upload("Ann Zorn\nÉva Ábel\nLu Łapa\nBo de Wit")
    order = ["Éva Ábel", "Bo de Wit", "Lu Łapa", "Ann Zorn"]
    assert [str(each) for each in desk.get("list", show="students").context["page"]] == order
    assert list(desk.links()) == order
    assert [f"{first} {last}" for last, first in exported(desk)] == order


def test_an_upgrade_gives_each_person_the_rosters_name(course, make):
    named(course, "Ana María", "Abril Soto", listed_name="Ana María Abril Soto")
    named(course, "Pepe", "Gil Mora", listed_name="José Gil Mora")
    named(course, "Re", "Named", listed_name="Bo van Dam")
    named(course, "By", "Link")
    course.enrolments.update(first_name="", last_name="")
    migration = import_module("courses.migrations.0002_names_and_archiving")
    migration.keep_names(apps, SimpleNamespace(connection=connection))
    stored = course.enrolments.order_by("pk").values_list("first_name", "last_name")
    assert list(stored) == [
        ("Ana María", "Abril Soto"),
        ("José", "Gil Mora"),
        ("Bo", "van Dam"),
        ("By", "Link"),
    ]
