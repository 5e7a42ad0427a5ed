"""A creating form acts once on a running site: after Back, and for requests at the same moment."""

import urllib.request
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.support.teaching import address


def test_back_and_save_on_a_new_homework_makes_one(site, make, visit):
    course = make.course()
    page = visit(make.member(course, make.Role.INSTRUCTOR))
    page.goto(address("new_assignment", course, "homework"))
    page.get_by_label("Title").fill("Extra")
    save = page.get_by_role("button", name="Save and choose exercises")
    save.click()
    page.wait_for_url("**/exercises/add/")
    page.go_back()
    expect(page.get_by_label("Title")).to_have_value("Extra")
    save.click()
    expect(page.get_by_role("status").first).to_contain_text("nothing was made twice")
    assert course.assignments.count() == 1


@pytest.mark.parametrize("site", ["embedded", "department"], indirect=True)
def test_a_form_sent_many_times_at_once_makes_one(site, make, visit):
    course = make.course()
    page = visit(make.member(course, make.Role.INSTRUCTOR))
    page.goto(address("new_assignment", course, "homework"))
    page.get_by_label("Title").fill("Extra")
    body = urlencode(page.evaluate("Object.fromEntries(new FormData(document.querySelector('main form')))"))
    cookies = "; ".join(f"{each['name']}={each['value']}" for each in page.context.cookies())
    url = page.url

    def send(_):
        with urllib.request.urlopen(urllib.request.Request(url, body.encode(), {"Cookie": cookies})) as reply:
            return reply.url

    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(send, range(8)))) == 1
    assert course.assignments.count() == 1
