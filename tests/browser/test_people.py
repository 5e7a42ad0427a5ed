"""From an administrator to a class, on a site with no mail server."""

from pathlib import Path

from django.urls import reverse
from playwright.sync_api import expect

from tests.support.browser import assert_accessible

ROSTER = Path(__file__).parents[1] / "data" / "rosters" / "canvas.csv"


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).first.click()


def follow(page, name):
    press(page, name, "link")


def fill(page, **fields):
    for name, text in fields.items():
        page.locator(f"[name={name}]").fill(text)


def choose_password(page):
    fill(page, password1="plates-and-spheres", password2="plates-and-spheres")


def test_an_administrator_lets_a_lecturer_in_who_makes_a_course(visit, make):
    administrator, lecturer = visit(make.user(is_superuser=True)), visit()
    follow(administrator, "Administration")
    assert_accessible(administrator)
    follow(administrator, "New account")
    assert_accessible(administrator)
    fill(administrator, first_name="Ada", last_name="Prandtl", username="aprandtl")
    press(administrator, "Make the account")
    assert_accessible(administrator)

    lecturer.goto("/")
    assert_accessible(lecturer)
    follow(lecturer, "Forgot your password?")
    assert_accessible(lecturer)
    lecturer.goto(administrator.get_by_label("Password link").input_value())
    assert_accessible(lecturer)
    choose_password(lecturer)
    follow(administrator, "Administration")
    administrator.get_by_role("searchbox").fill("aprandtl")
    press(administrator, "Search")
    follow(administrator, "Ada Prandtl")
    assert_accessible(administrator)
    press(lecturer, "Save the password")
    follow(lecturer, "New course")
    assert_accessible(lecturer)
    fill(lecturer, title="Convection", term="Autumn")
    press(lecturer, "Make the course")
    follow(lecturer, "Settings")
    assert_accessible(lecturer)
    follow(lecturer, "Copy the course")
    assert_accessible(lecturer)
    fill(lecturer, term="Spring")
    press(lecturer, "Make the copy")
    follow(lecturer, "Ada Prandtl")
    assert_accessible(lecturer)
    follow(lecturer, "My courses")
    expect(lecturer.get_by_role("link", name="Convection", exact=True)).to_have_count(2)
    assert_accessible(lecturer)


def test_students_come_by_the_join_link_and_by_a_roster(visit, make):
    course = make.course()
    instructor, mira, nkem = visit(make.member(course, make.Role.INSTRUCTOR)), visit(), visit()
    instructor.goto(f"/courses/{course.pk}/people/")
    press(instructor, "Switch on")
    mira.goto(instructor.get_by_label("Join link").input_value())
    fill(mira, first_name="Mira", last_name="Okafor-Lund", username="mokafor")
    choose_password(mira)
    press(mira, "Make my account and join")
    expect(mira.get_by_text("Welcome to Heat transfer")).to_be_visible()

    follow(instructor, "Upload a roster")
    assert_accessible(instructor)
    instructor.get_by_label("Upload a file").set_input_files(ROSTER)
    press(instructor, "Preview")
    instructor.get_by_text("How the columns were read").click()
    assert_accessible(instructor)
    instructor.get_by_label("I have checked these matches").check()
    press(instructor, "Apply the roster")
    expect(instructor.get_by_text("2 students added, 1 changed")).to_be_visible()
    assert_accessible(instructor)
    for name in ("Sections", "Invite someone", "Tomás Brühl"):
        follow(instructor, name)
        assert_accessible(instructor)
        follow(instructor, "People")
    press(instructor, "Show the links")
    assert_accessible(instructor)

    link = instructor.get_by_role("listitem").filter(has_text="Nkem Abara").locator("code").inner_text()
    nkem.goto(link)
    assert_accessible(nkem)
    choose_password(nkem)
    press(nkem, "Make my account and join")
    expect(nkem.get_by_text("Your username is nabara")).to_be_visible()
    assert nkem.goto(link).status == 404
    assert_accessible(nkem)
    assert course.students().get(student_id="00731001").user.username == "nabara"


def test_the_pages_off_the_usual_path_are_accessible(visit, make):
    course = make.course(join_open=True, join_code="open-door")
    administrator = make.member(course, make.Role.INSTRUCTOR, make.user(is_superuser=True))
    page, stranger = visit(administrator), visit()
    for address in (
        reverse("privacy:find") + "?q=user",
        reverse("privacy:person", args=[make.member(course).user_id]),
        reverse("accounts:change_password"),
        reverse("lti:new_platform"),
        reverse("teaching:edit_assignment", args=[course.pk, make.assignment(course).pk]),
    ):
        assert page.goto(address).ok
        assert_accessible(page)
    for address, status in (
        ("/join/open-door/", 200),
        ("/join/shut/", 404),
        ("/lti/launch", 405),
        ("/no/", 404),
    ):
        assert stranger.goto(address).status == status
        assert_accessible(stranger)


def test_a_place_is_taken_back_and_a_course_archived_and_deleted(visit, make):
    course = make.course("A slip of the mouse")
    teacher = make.member(course, make.Role.INSTRUCTOR)
    wrong = make.member(course, first_name="Ann", last_name="Lee", listed_name="Ann Lee")
    wrong.extensions.create(assignment=make.assignment(course), extra_tries=1)
    page = visit(teacher)
    page.goto(reverse("people:person", args=[course.pk, wrong.pk]))
    follow(page, "Take the place back")
    expect(page.get_by_text("1 extra try")).to_be_visible()
    assert_accessible(page)
    press(page, "Take the place back")
    expect(page.get_by_text("Not here yet")).to_be_visible()

    follow(page, "Settings")
    follow(page, "Archive the course")
    assert_accessible(page)
    press(page, "Archive the course")
    expect(page.get_by_text("This course is archived")).to_be_visible()
    press(page, "Bring the course back")
    follow(page, "Delete the course")
    assert_accessible(page)
    press(page, "Delete the course")
    expect(page.get_by_text("“A slip of the mouse” is deleted.")).to_be_visible()


def test_a_list_of_students_is_narrowed_whatever_the_accents(visit, make):
    course = make.course()
    names = {"José": "JOSE", "Strauß": "strauss", "Ørsted": "orsted", "Łukasz": "lukasz", "Οδυσσεύς": "ΟΔΥΣ"}
    for name in names:
        make.member(course, person=make.user(last_name=name))
    page = visit(make.member(course, make.Role.STAFF))
    page.goto(reverse("teaching:accommodations", args=[course.pk]))
    for name, typed in names.items():
        page.locator("[data-filter] input").fill(typed)
        expect(page.locator("[data-filter] [role=status]")).to_contain_text("1 of 5 shown")
        expect(page.get_by_label(name)).to_be_visible()
