import pytest
from playwright.sync_api import expect

from courses.models import Course, Role, Score
from lti.models import Delivery
from tests.lti import driver
from tests.lti.campus import Campus
from tests.lti.mocks import Reply
from tests.support.browser import assert_accessible, type_answers
from tests.support.make import PASSWORD
from tests.support.services import wait_for


@pytest.fixture
def campus(site):
    with Campus(site.url) as lms:
        yield lms


def click_for_window(page, scope, name):
    with page.context.expect_page() as opened:
        scope.get_by_role("button", name=name).click()
    return opened.value


def block_cookies_in_frames(page):
    """Chromium always keeps a partitioned cookie, so this drops it as a stricter browser would."""

    def without_cookies(route):
        answer = route.fetch(max_redirects=0, headers=route.request.headers | {"Sec-Fetch-Dest": "iframe"})
        page.context.clear_cookies()
        route.fulfill(status=answer.status, headers={"Location": answer.headers["location"]})

    page.route("**/lti/login?*", without_cookies)


@pytest.mark.parametrize("site", ["embedded", "department"], indirect=True)
def test_from_registration_and_deep_link_to_a_score_in_the_lms(site, campus, visit, make):
    administrator = visit(make.user(is_superuser=True))
    administrator.goto("/lti/platforms/")
    administrator.get_by_label("Name of the LMS").fill("Campus")
    administrator.get_by_label("Its addresses").fill(campus.url)
    administrator.get_by_role("button", name="Make a registration link").click()
    link = administrator.locator("code", has_text="/lti/register/").inner_text()
    administrator.goto(campus.registration_url(link))
    for button in ("Register", "Finish"):
        administrator.frame_locator("iframe").get_by_role("button", name=button).click()
    expect(administrator).to_have_title("org.imsglobal.lti.close")

    instructor = visit(timezone_id="Europe/Lisbon")
    instructor.goto(campus.dialog_url("ines", "pick"))
    dialog = instructor.frame_locator("iframe")
    dialog.get_by_role("button", name="Create the course").click()
    expect(dialog.get_by_text("no assignments yet")).to_be_visible()
    course = Course.objects.get(lms_links__platform__issuer=campus.issuer, time_zone="Europe/Lisbon")
    editor = click_for_window(instructor, dialog, "Open the course")
    editor.wait_for_url(f"**/courses/{course.pk}/assignments/")
    make.assignment(course, title="Free convection")
    dialog.get_by_role("link", name="Reload the list").click()
    dialog.get_by_label("Free convection").check()
    dialog.get_by_role("button", name="Add to the LMS").click()
    expect(dialog.get_by_role("heading", name="Added Free convection")).to_be_visible()
    assert [column["scoreMaximum"] for column in campus.columns] == [10]

    student = visit()
    student.goto(campus.dialog_url("sam", "open"))
    window = click_for_window(student, student.frame_locator("iframe"), "Open in a new window")
    expect(window.get_by_role("heading", name="Free convection", level=1)).to_be_visible()
    window.locator("a[href*='/items/']").first.click()
    window.wait_for_url("**/work/*/")
    second_tab = student.context.new_page()
    second_tab.goto(campus.login_url("sam", "open"))
    expect(second_tab.get_by_role("heading", name="Free convection", level=1)).to_be_visible()
    work = Score.objects.get(enrolment__course=course).work
    type_answers(window, work.question().model_entries())
    window.get_by_role("button", name="Submit").click()

    wait_for(lambda: campus.grades, "the score")
    assert campus.share("sam") == 1
    wait_for(lambda: course.students().count() == 2, "the roster")


def test_a_frame_that_blocks_cookies_goes_by_a_new_window(site, campus, visit, make):
    driver.register(campus)
    owner = make.member(make.course("Heat and mass"), Role.INSTRUCTOR)
    make.assignment(owner.course, title="Pipes")
    page = visit()
    block_cookies_in_frames(page)
    page.goto(campus.dialog_url("ines", "pick"))
    dialog = page.frame_locator("iframe")
    window = click_for_window(page, dialog, "Open in a new window")
    expect(window.get_by_role("heading", name="Set up")).to_be_visible()
    assert_accessible(window)
    window.get_by_role("button", name="Sign in to Convecta").click()
    window.locator("[name=login]").fill(owner.user.username)
    window.locator("[name=password]").fill(PASSWORD)
    window.get_by_role("button", name="Sign in", exact=True).click()
    expect(window.get_by_role("heading", name="Connect your account")).to_be_visible()
    assert_accessible(window)
    window.get_by_role("button", name="Connect").click()
    window.get_by_role("button", name="Link this course").click()
    window.get_by_label("Pipes").check()
    assert_accessible(window)
    with window.expect_event("close"):
        window.get_by_role("button", name="Add to the LMS").click(no_wait_after=True)
    expect(dialog.get_by_role("heading", name="Added Pipes")).to_be_visible()

    page.goto(campus.dialog_url("sam", "open"))
    window = click_for_window(page, dialog, "Open in a new window")
    expect(window.get_by_role("heading", name="Pipes", level=1)).to_be_visible()
    expect(window.get_by_role("link", name="Sam Okoye")).to_be_visible()


def test_the_pages_are_accessible(site, campus, visit, make):
    platform = driver.register(campus, unknown_deployments=["118:4dde05e8ca1973bcca9bffc13e1548820eee93a3"])
    owner = make.member(make.course(), Role.INSTRUCTOR, make.user(is_superuser=True))
    homework = make.assignment(owner.course)
    make.quiz(owner.course)
    driver.link(campus, owner.course)
    campus.links.append(
        {"url": site.url, "custom": {"assignment": homework.pk}, "column": campus.add_column()}
    )
    campus.interfere = lambda call: call.path.endswith("/scores") and Reply({"message": "Unpublished"}, 422)
    make.member(owner.course)

    student = visit()
    student.goto(campus.login_url("sam", "open"))
    expect(student.get_by_role("heading", name="Have you used Convecta")).to_be_visible()
    assert_accessible(student)
    student.get_by_role("button", name="No, I am new here").click()
    student.wait_for_url("**/set/*/")
    make.submission(homework.items.get(), owner.course.students().get(user__last_name="Okoye"))
    wait_for(lambda: Delivery.objects.filter(column__assignment=homework, state="failed"), "the refusal")

    page = visit(owner)
    paths = ["platforms/", f"platforms/{platform.pk}/", "login", f"courses/{owner.course_id}/"]
    for path in paths:
        page.goto(f"/lti/{path}")
        assert_accessible(page)
    expect(page.get_by_role("row", name="Sam Okoye")).to_contain_text("422: Unpublished")
