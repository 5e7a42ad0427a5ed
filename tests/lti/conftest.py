import contextlib

import pytest
import time_machine
from django.test import Client
from django.utils import timezone
from pylti1p3.dynamic_registration import generate_key_pair

from lti import rounds
from lti.models import SigningKey
from tests.lti import driver, mocks


@pytest.fixture(autouse=True)
def whole_rounds(monkeypatch):
    """A round does all that is due, however slow the machine."""
    monkeypatch.setattr(rounds, "ROUND_SECONDS", 600)


@pytest.fixture(scope="session")
def key_pair():
    return generate_key_pair(2048)


@pytest.fixture
def start_lms(course, key_pair):
    """Starts and registers a mock, which checks our signatures against the keys that we publish."""
    SigningKey.objects.create(private_pem=key_pair[0], public_pem=key_pair[1])
    with contextlib.ExitStack() as running:

        def start(kind=mocks.Lms, **fields):
            lms = running.enter_context(kind())
            published = Client().get("/lti/jwks.json").json()
            lms.tool_keys = lambda: published
            driver.register(lms, **fields)
            return lms

        yield start


@pytest.fixture
def lms(request, start_lms, course):
    """A mock whose course is linked to `course`. Parametrize it indirectly with its class."""
    started = start_lms(getattr(request, "param", mocks.Lms))
    started.link = driver.link(started, course)
    return started


@pytest.fixture
def visitor(lms):
    return driver.Browser(lms)


@pytest.fixture
def homework(course, make):
    return make.assignment(course)


@pytest.fixture
def clock():
    with time_machine.travel(timezone.now(), tick=False) as traveller:
        yield traveller


@pytest.fixture
def administrator(course, make, client_of):
    return client_of(make.user(is_superuser=True))
