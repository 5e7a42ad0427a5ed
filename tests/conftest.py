import contextlib
import os

import pytest
import time_machine
from django.core.cache import caches
from django.test import Client
from django.utils import timezone

# Playwright keeps an event loop in the main thread, which Django would take for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

pytest.register_assert_rewrite("tests.support")


def pytest_configure():
    from hypothesis import settings

    settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
    settings.load_profile("seeded")


@pytest.fixture
def make():
    from tests.support import make

    return make


@pytest.fixture
def course(db, make):
    for cache in caches.all():
        cache.clear()
    return make.course()


@pytest.fixture
def student(course, make):
    return make.member(course)


@pytest.fixture
def staff(course, make):
    return make.member(course, make.Role.STAFF)


@pytest.fixture
def instructor(course, make):
    return make.member(course, make.Role.INSTRUCTOR)


@pytest.fixture
def clock():
    """Time stands still, until a test shifts it."""
    with time_machine.travel(timezone.now(), tick=False) as traveller:
        yield traveller


@pytest.fixture
def client_of():
    """A test client signed in as an enrolment's user, or as a user."""

    def signed_in(who):
        client = Client()
        client.force_login(getattr(who, "user", who))
        return client

    return signed_in


@pytest.fixture(scope="session")
def embedded_site(tmp_path_factory):
    from tests.support.sites import Site

    with Site(tmp_path_factory.mktemp("embedded")) as site:
        site.start()
        yield site


@pytest.fixture(scope="session")
def department_site(tmp_path_factory):
    from tests.support.services import Postgres, Redis
    from tests.support.sites import Site

    folder = tmp_path_factory.mktemp("department")
    with Postgres() as postgres, Redis() as redis, Site(folder, postgres, redis) as site:
        site.start()
        yield site


@pytest.fixture
def site(request, django_db_blocker):
    """A running site, with the ORM pointed at its database. Parametrize it indirectly for "department"."""
    running = request.getfixturevalue(f"{getattr(request, 'param', 'embedded')}_site")
    with django_db_blocker.unblock(), running.database():
        yield running
    print(running.logs())


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    from tests.support.browser import chromium_path

    path = chromium_path()
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def visit(browser, site):
    """Opens a browser of someone's own, signed in. A script error or a breach of the CSP fails the test."""
    from tests.support.browser import sign_in

    faults = []
    with contextlib.ExitStack() as opened:

        def new_page(who=None, **options):
            context = opened.enter_context(browser.new_context(base_url=site.url, **options))
            context.on("weberror", lambda event: faults.append(str(event.error)))
            context.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
            page = context.new_page()
            if who:
                sign_in(page, getattr(who, "user", who))
            return page

        yield new_page
    assert not faults
