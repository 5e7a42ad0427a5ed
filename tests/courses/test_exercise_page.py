import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import time_machine
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from courses.models import Extension, Score
from grading import marking
from grading.models import Draft, Submission
from tests.support.student import SCRIPT, Tab, form
from tests.support.teaching import text_of


@pytest.fixture
def item(make, course):
    return make.assignment(course, max_tries=2, allows_practice=True).items.get()


@pytest.fixture
def tab(client_of, student, item):
    return Tab(client_of(student), item)


def mark_all():
    for waiting in Submission.objects.filter(state="waiting"):
        marking.mark_waiting(waiting.pk)


def test_a_variant_is_drawn_once_and_differs_between_students(make, course, client_of, item, tab):
    assert Tab(tab.client, item).work == tab.work
    others = [Tab(client_of(make.member(course)), item).work.variant.drawn for _ in range(3)]
    assert any(drawn != tab.work.variant.drawn for drawn in others)


def test_the_page_polls_until_the_feedback_is_there(tab):
    poll = tab.submit(tab.answers("wrong_regime")).json()["poll"]
    assert tab.client.get(poll, headers=SCRIPT).status_code == 202
    mark_all()
    assert 'data-mistake="wrong_regime"' in tab.client.get(poll, headers=SCRIPT).json()["html"]


def test_it_works_without_javascript(tab):
    assert tab.submit(tab.answers(), script=False).status_code == 302
    assert 'http-equiv="refresh"' in tab.reload()
    mark_all()
    page = tab.reload()
    assert "Full marks" in page
    assert 'http-equiv="refresh"' not in page


@pytest.mark.parametrize("typed", ["41,322", "<b>7</b>", "7\0", "1" * 5000])
def test_an_unreadable_entry_comes_back_at_no_cost(tab, typed):
    response = tab.submit(tab.answers() | {"Nu": typed}, script=False)
    assert response.status_code == 422
    assert "Can’t read" in response.text
    assert "<b>7" not in response.text
    assert f'value="{tab.answers()["h"]}"' in response.text
    assert not Submission.objects.exists()


def test_an_empty_form_costs_no_try(tab):
    assert tab.submit({"Nu": "  "}).status_code == 422
    assert not Submission.objects.exists()


def test_the_best_try_counts_and_the_limit_holds(tab):
    tab.submit(tab.answers())
    tab.submit({"Nu": "1"})
    assert "used all your tries" in tab.submit({"Nu": "2"}).json()["html"]
    mark_all()
    assert Submission.objects.count() == 2
    assert Score.objects.get().earned == 1


def test_an_extension_gives_more_tries(tab, item, student):
    Extension.objects.create(assignment=item.assignment, enrolment=student, extra_tries=1)
    assert [tab.submit({"Nu": str(n)}).status_code for n in range(1, 5)] == [202, 202, 202, 422]


def test_a_double_click_spends_one_try(tab):
    key = tab.key
    first = tab.submit(tab.answers()).json()
    tab.key = key
    assert tab.submit(tab.answers()).json()["poll"] == first["poll"]
    assert Submission.objects.count() == 1


def test_an_old_tab_is_asked_before_it_spends_a_try(tab, item):
    old = Tab(tab.client, item)
    tab.submit({"Nu": "1"})
    assert old.submit({"Nu": "2"}).status_code == 422
    assert old.submit({"Nu": "2"}).status_code == 202


@pytest.mark.django_db(transaction=True)
def test_tabs_that_submit_at_once_spend_one_try(client_of, student, item):
    tabs = [Tab(client_of(student), item) for _ in range(6)]

    def submit(number):
        try:
            return tabs[number].submit({"Nu": str(number + 1)}).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(len(tabs)) as pool:
        statuses = sorted(pool.map(submit, range(len(tabs))))
    assert statuses == [202] + [422] * 5
    assert Submission.objects.get().state == "marked"


def test_an_answer_a_second_before_the_deadline_counts_however_late_it_is_marked(tab, item):
    due = item.assignment.due_at
    with time_machine.travel(due - timedelta(seconds=1), tick=False):
        tab.submit(tab.answers())
    with time_machine.travel(due + timedelta(seconds=1), tick=False):
        assert "has closed" in tab.submit({"Nu": "5"}).json()["html"]
    with time_machine.travel(due + timedelta(days=2)):
        mark_all()
    assert Score.objects.get().earned == 1


def test_no_key_value_reaches_the_browser_before_release(tab, item):
    key = tab.answers()
    hidden = [key[name] for name in ("Ra", "Nu", "h", "Q")]
    poll = tab.submit(tab.answers("no_film_temperature")).json()["poll"]
    mark_all()
    sent = tab.reload() + tab.client.get(poll).text + tab.client.get(poll.removesuffix("result/")).text
    numbers = {
        float(n)
        for n in re.findall(r"\d+\.?\d*(?:e[-+]?\d+)?", re.sub(r"<svg.*?</svg>", "", sent, flags=re.S))
    }
    assert "Worked solution" not in sent
    solution = tab.work.question().mark(key)["steps"]
    table = {float(n) for n in re.findall(r"\d+\.?\d*", Tab.reload(tab).split('id="work"')[0])}
    for name, text in zip(("Ra", "Nu", "h", "Q"), hidden, strict=True):
        value = solution[name]["read"]
        assert not [n for n in numbers - table if abs(n / value - 1) < 2e-4], f"{name} = {text}"


def test_the_solution_appears_on_release_but_not_during_an_extension(tab, item, student):
    assignment = item.assignment
    assignment.solutions_at = assignment.closes_at
    assignment.save()
    with time_machine.travel(assignment.closes_at + timedelta(hours=1)):
        assert "Worked solution" in tab.reload()
        Extension.objects.create(
            assignment=assignment, enrolment=student, due_at=timezone.now() + timedelta(1)
        )
        assert "Worked solution" not in tab.reload()


def test_nobody_sees_anothers_work(make, course, client_of, tab):
    poll = tab.submit(tab.answers()).json()["poll"]
    for other in (make.member(course), make.member(make.course(), make.Role.INSTRUCTOR)):
        client = client_of(other)
        pages = [client.get(url) for url in (tab.url, poll, poll.removesuffix("result/"))]
        posts = [client.post(tab.url + route, form({"Nu": "1"})) for route in ("", "draft/", "echo/")]
        assert {response.status_code for response in pages + posts} == {404}


@pytest.mark.parametrize("fields", [{"published": False}, {"opens_at": timezone.now() + timedelta(days=3)}])
def test_an_exercise_stays_shut_until_it_is_published_and_open(make, course, client_of, student, fields):
    item = make.assignment(course, **fields).items.get()
    assert client_of(student).get(reverse("student:item", args=[course.pk, item.pk])).status_code == 404
    assert "warm wall" not in client_of(student).get(reverse("student:course", args=[course.pk])).text


def test_practice_has_its_own_numbers_and_earns_nothing(tab, item, course):
    url = tab.client.post(reverse("student:practise", args=[course.pk, item.pk])).url
    assert url != tab.url
    question = tab.client.get(url).context["desk"].question
    tab.client.post(url, form(question.model_entries()) | {"key": "after-0"})
    mark_all()
    assert Submission.objects.get().marking.score == 1
    assert Score.objects.get().earned is None


def test_the_field_says_how_it_reads_an_entry(tab):
    echoes = tab.client.post(f"{tab.url}echo/", form({"Q": "9,5 kW", "h": "5 W/mK"})).json()
    assert (echoes["answer-Q"]["ok"], echoes["answer-h"]["ok"]) == (True, False)
    assert "9500" in re.sub(r"\s", "", echoes["answer-Q"]["text"])


def test_a_draft_survives_a_reload(tab):
    tab.save({"Nu": "12,"})
    assert 'value="12,"' in tab.reload()


def test_an_older_tab_cannot_overwrite_a_newer_draft(tab, item):
    old = Tab(tab.client, item, "old")
    tab.save({"Nu": "2"})
    response = old.save({"Nu": "1"})
    assert (response.status_code, response.json()["entries"]) == (409, {"Nu": "2"})
    assert Draft.objects.get().entries == {"Nu": "2"}


def test_a_tab_goes_on_after_a_lost_reply_and_a_delayed_save_changes_nothing(tab):
    tab.save({"Nu": "1"})
    tab.revision = 0
    assert tab.save({"Nu": "12"}).status_code == 200
    tab.saves = 0
    tab.save({"Nu": "1"})
    assert Draft.objects.get().entries == {"Nu": "12"}


def test_a_form_sent_after_the_sign_in_ran_out_is_kept(tab):
    tab.client.logout()
    response = tab.submit({"Nu": "640"}, script=False)
    assert response.status_code == 401
    assert 'name="answer-Nu" value="640"' in response.text


@pytest.mark.parametrize(
    ("name", "typed", "shown"),
    [
        ("Q", "9500", "9500 W"),
        ("Q", "9.5 kW", "9.5 kW"),
        ("T_ref", "40", "40 °C"),
        ("T_ref", "313", "313 K"),
        ("Nu", "640", "640"),
    ],
)
def test_a_past_try_shows_the_unit_that_each_entry_was_taken_in(tab, name, typed, shown):
    poll = tab.submit({name: typed}).json()["poll"]
    mark_all()
    page = text_of(tab.client.get(poll.removesuffix("result/")))
    assert re.search(f" {shown} . (Correct|Wrong)", page)


def test_a_right_concept_answer_is_given_its_reason(make, course, student, client_of):
    tab = Tab(client_of(student), make.assignment(course, ["what-convection-needs"]).items.get())
    reason = "conduction at the wall together with transport"
    for entries, is_right in (
        (tab.answers(next(iter(tab.work.question().mistakes))), False),
        (tab.answers(), True),
    ):
        tab.submit(entries)
        mark_all()
        assert (reason in tab.reload()) == is_right
