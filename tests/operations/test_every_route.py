"""Every route, as every kind of person. A route that is not listed here fails the test."""

import re
from types import SimpleNamespace

import pytest
from django.db import connection, transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from convection.fluids import fluid_table
from courses.models import Regrade
from tests.support.term import small_term

MARKUP = '<script>x</script>"><img src=x onerror=x>'

INSTRUCTOR = {"instructor"}
STAFF = INSTRUCTOR | {"staff"}
OWNER = {"student"}
MEMBERS = STAFF | OWNER | {"another student"}
ADMINISTRATOR = {"administrator"}
SIGNED_IN = MEMBERS | ADMINISTRATOR | {"another course's instructor"}
ANYONE = SIGNED_IN | {"stranger"}
# Opened by a secret in the address or the request, which this walk does not have.
NOBODY = set()

ALLOWED = [
    (ANYONE, "healthz account_login account_logout accounts:forgotten help:index help:step"),
    (NOBODY, "openid_connect_login openid_connect_callback accounts:confirm_email accounts:new_password"),
    (SIGNED_IN, "home accounts:profile accounts:ask_confirmation accounts:change_password"),
    (ADMINISTRATOR, "accounts:administration accounts:new_account accounts:retry_mail accounts:account"),
    (ADMINISTRATOR, "accounts:password_link privacy:find privacy:person privacy:export"),
    (MEMBERS, "student:course student:assignment student:item student:practise"),
    (MEMBERS, "student:start_quiz student:finish_quiz student:clock reports:my_mistakes reports:practise"),
    (OWNER, "student:work student:echo student:draft student:try student:result teaching:ask_review"),
    (OWNER, "student:undelivered student:review"),
    (STAFF, "teaching:assignments teaching:assignment teaching:accommodations teaching:audit teaching:score"),
    (STAFF, "teaching:extensions teaching:withdraw_extension teaching:print teaching:sheets"),
    (STAFF, "teaching:regrade"),
    (STAFF, "teaching:reviews teaching:answer_review teaching:put_back teaching:dismiss"),
    (INSTRUCTOR, "teaching:new_assignment teaching:ready_course teaching:edit_assignment teaching:publish"),
    (INSTRUCTOR, "teaching:release_solutions teaching:delete_assignment teaching:items teaching:add_items"),
    (INSTRUCTOR, "teaching:remove_item teaching:void_item teaching:item_version"),
    (INSTRUCTOR, "teaching:apply_regrade teaching:discard_regrade"),
    (STAFF, "reports:gradebook reports:assignment reports:student reports:exports reports:lms_export"),
    (STAFF, "reports:download reports:insights reports:mistake reports:stuck reports:items reports:item"),
    (STAFF, "reports:answers"),
    (INSTRUCTOR, "authoring:list authoring:new authoring:library authoring:library_entry authoring:import"),
    (INSTRUCTOR, "authoring:export_all authoring:tables authoring:table authoring:edit authoring:manage"),
    (INSTRUCTOR, "authoring:export authoring:versions"),
    (STAFF, "people:list people:links people:person people:link"),
    (INSTRUCTOR, "people:change_many people:join_link people:sections people:roster people:invite"),
    (INSTRUCTOR, "people:standing people:settings people:copy people:archive people:delete"),
    (ADMINISTRATOR, "people:create_course"),
    (NOBODY, "people:join people:invitation"),
    (ANYONE, "lti:jwks lti:sign_in"),
    (NOBODY, "lti:login lti:launch lti:register lti:proceed lti:check lti:window lti:connect"),
    (ADMINISTRATOR, "lti:platforms lti:new_platform lti:platform lti:change_platform lti:withdraw lti:key"),
    (STAFF, "lti:course lti:send_again lti:send_assignment"),
    (INSTRUCTOR, "lti:change_link"),
]
EXPECTED = {name: people for people, names in ALLOWED for name in names.split()}
# An LMS posts to these, and they check its signature or a state of their own.
WITHOUT_CSRF_TOKEN = {
    f"lti:{name}" for name in ("jwks", "login", "launch", "register", "proceed", "check", "window")
}


def routes(patterns=None, namespace="", above=()):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        arguments = (*above, *each.pattern.regex.groupindex)
        if isinstance(each, URLResolver):
            yield from routes(
                each.url_patterns, namespace + (f"{each.namespace}:" if each.namespace else ""), arguments
            )
        else:
            yield f"{namespace}{each.name}", arguments


ROUTES = dict(routes())
NESTED = [name for name, arguments in ROUTES.items() if sum(each.endswith("_id") for each in arguments) > 1]


@pytest.fixture(scope="module")
def world(django_db_setup, django_db_blocker):
    from tests.support import make

    with django_db_blocker.unblock(), transaction.atomic():
        term = small_term(MARKUP)
        outsider = make.member(make.course(), make.Role.INSTRUCTOR)
        table = term.course.bank.tables.create(name=MARKUP, csv=fluid_table("air").to_csv())
        regrade = Regrade.objects.create(
            assignment=term.homework, what=MARKUP, reason=MARKUP, state="previewed"
        )
        yield SimpleNamespace(
            term=term,
            outsider=outsider,
            people={
                "stranger": None,
                "student": term.student.user,
                "another student": term.classmate.user,
                "staff": term.staff.user,
                "instructor": term.instructor.user,
                "another course's instructor": outsider.user,
                "administrator": make.user(is_superuser=True),
            },
            arguments={
                "course_id": term.course.pk,
                "bank_id": term.course.bank_id,
                "assignment_id": term.homework.pk,
                "item_id": term.item.pk,
                "work_id": term.submission.work_id,
                "submission_id": term.submission.pk,
                "review_id": term.review.pk,
                "regrade_id": regrade.pk,
                "enrolment_id": term.classmate.pk,
                "user_id": term.classmate.user_id,
                "exercise_id": term.item.version.exercise_id,
                "table_id": table.pk,
                "provider_id": "sso",
                "token": "not-a-token",
                "system": "canvas",
                "name": "grashof_as_rayleigh",
                "code": "not-a-code",
                "state": "not-a-state",
                "platform_id": term.link.platform_id,
                "link_id": term.link.pk,
                "invitation_id": 1,
            },
        )
        transaction.set_rollback(True)


def address(world, name, **changed):
    quiz = {"assignment_id": world.term.quiz.pk}
    particular = {
        "help:step": {"name": "regime"},
        "authoring:library_entry": {"name": "warm-wall"},
        "teaching:new_assignment": {"kind": "quiz"},
        "reports:download": {"kind": "csv"},
        "student:start_quiz": quiz,
        "student:finish_quiz": quiz,
        "student:clock": quiz,
        "people:link": {"enrolment_id": world.term.expected.pk},
    }
    values = world.arguments | particular.get(name, {}) | changed
    return reverse(name, kwargs={argument: values[argument] for argument in ROUTES[name]})


def attempt(user, method, url, **options):
    """The response, and the writes that it made, which are then undone."""
    queries = []
    with transaction.atomic():
        client = Client(**options)
        if user:
            client.force_login(user)
        with connection.execute_wrapper(lambda run, sql, *rest: queries.append(sql) or run(sql, *rest)):
            response = getattr(client, method)(url)
        transaction.set_rollback(True)
    writes = [sql for sql in queries if re.match(r"\s*(INSERT|UPDATE|DELETE)", sql)]
    return response, [sql for sql in writes if not re.search("convecta_cache|django_session", sql)]


def refused(response):
    to_sign_in = response.status_code == 302 and response.url.startswith("/accounts/login/?next=")
    return to_sign_in or response.status_code in (401, 403, 404, 405)


def test_every_route_has_an_expectation():
    assert set(ROUTES) == set(EXPECTED)


@pytest.mark.parametrize("name", ROUTES)
def test_a_route_admits_just_those_it_should(world, db, name):
    for person, user in world.people.items():
        outcomes = [attempt(user, method, address(world, name)) for method in ("get", "post")]
        if person in EXPECTED[name]:
            assert not all(refused(response) for response, _ in outcomes), f"{person} is kept out"
            for response, _ in outcomes:
                assert_text_stays_text(response)
        else:
            for response, writes in outcomes:
                assert refused(response) or (EXPECTED[name] == NOBODY and response.status_code == 400), person
                assert not writes, person


def assert_text_stays_text(response):
    policy = response.headers["Content-Security-Policy"]
    assert "script-src 'self'" in policy
    assert "unsafe" not in policy
    assert not re.search('[<>]|".*".*"', response.headers.get("Content-Disposition", ""))
    if response.headers["Content-Type"].startswith("text/html"):
        assert not re.search(r"<script(?![^>]* src=)|<img src=x|<style|<\w[^<>]* style=", response.text)


@pytest.mark.parametrize("name", NESTED)
def test_ones_own_course_is_no_way_to_anothers_things(world, db, name):
    own = world.outsider.course
    url = address(world, name, course_id=own.pk, bank_id=own.bank_id)
    for method in ("get", "post"):
        response, writes = attempt(world.outsider.user, method, url)
        assert response.status_code in (404, 405)
        assert not writes


def test_every_post_needs_its_csrf_token(world, db):
    instructor = world.people["instructor"]
    for name in set(ROUTES) - WITHOUT_CSRF_TOKEN:
        response, _ = attempt(instructor, "post", address(world, name), enforce_csrf_checks=True)
        assert "out of date" in response.text, name
