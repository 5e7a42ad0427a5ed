import contextlib
import logging
import os
import re
import secrets
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import requests
import yaml
from django.test import RequestFactory
from django.urls import reverse

from convecta.logs import Redacting
from tests.support.crowd import Visitor
from tests.support.services import Postgres, Redis, missing, wait_for
from tests.support.sites import Site

ROOT = Path(__file__).parents[2]
SECRETS = {"POSTGRES_PASSWORD": secrets.token_hex(32), "CONVECTA_SECRET_KEY": secrets.token_hex(32)}
PUBLIC = "https://convecta.example.edu"


def compose_config(**variables):
    plugin = (
        shutil.which("docker")
        and not subprocess.run(["docker", "compose", "version"], capture_output=True).returncode
    )
    command = (
        ["docker", "compose"] if plugin else [shutil.which("docker-compose") or missing("Docker Compose")]
    )
    options = ["--env-file", ".env.example", "config"]
    return subprocess.run(
        command + options, cwd=ROOT, env=os.environ | variables, capture_output=True, text=True
    )


@pytest.fixture(scope="module")
def services():
    checked = compose_config(**SECRETS)
    assert checked.returncode == 0, checked.stderr
    return yaml.safe_load(checked.stdout)["services"]


@pytest.mark.parametrize("lacking", SECRETS)
def test_compose_has_no_default_secret(lacking):
    refused = compose_config(**SECRETS | {lacking: ""})
    assert refused.returncode != 0
    assert "set it in .env" in refused.stderr


def test_only_the_web_port_is_published_and_every_service_is_watched(services):
    assert [name for name, service in services.items() if service.get("ports")] == ["web"]
    assert all("healthcheck" in service for service in services.values())
    assert not any("container_name" in service for service in services.values())


def test_each_services_own_command_line_and_health_check(services, tmp_path, django_db_blocker, make):
    with Postgres() as postgres, Redis() as redis, Site(tmp_path, postgres, redis) as site:
        site.environment = services["web"]["environment"] | site.environment

        def local(words, name):
            """Only what belongs to the container changes: its interface, its port and its /tmp."""
            for theirs, ours in (
                ("0.0.0.0", "127.0.0.1"),
                ("8000", str(site.port)),
                ("/tmp/alive", f"{tmp_path}/{name}"),
            ):
                words = [word.replace(theirs, ours) for word in words]
            return words

        def healthy(service, name):
            kind, *words = local(services[service]["healthcheck"]["test"], name)
            words = ["sh", "-c", *words] if kind == "CMD-SHELL" else [sys.executable, *words[1:]]
            return subprocess.run(words, capture_output=True).returncode == 0

        # All at once on an empty database, with the workers scaled to two: each migrates or waits.
        running = {"web": "web", "worker-1": "worker", "worker-2": "worker", "sweeper": "sweeper"}
        assert not any(healthy(service, name) for name, service in running.items())
        for name, service in running.items():
            program, *arguments = local(services[service]["command"], name)
            assert program == "convecta"
            site.spawn(name, *arguments)
        site.wait_until_healthy()
        wait_for(
            lambda: all(healthy(service, name) for name, service in running.items()), "the health checks"
        )

        with django_db_blocker.unblock(), site.database():
            student = Visitor(site, make.assignment(make.course()).items.get())
            assert "Full marks" in student.feedback(student.submit(student.answers))
        assert [site.stop(name) for name in running] == [0] * 4
        assert SECRETS["CONVECTA_SECRET_KEY"] not in site.logs()
        assert "Traceback" not in site.logs()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://user:hunter2@127.0.0.1/db"),
        ("DATABASE_URL", "postgresql://user:hunter2@127.0.0.1:port/db"),
        ("REDIS_URL", "127.0.0.1:6379"),
        ("CONVECTA_URL", "convecta.example.edu"),
        ("CONVECTA_URL", "https://example.edu/convecta"),
        ("CONVECTA_SECRET_KEY", "hunter2"),
        ("CONVECTA_DATA", __file__),
    ],
)
def test_a_wrong_setting_stops_the_start_and_is_named(tmp_path, name, value):
    site = Site(tmp_path, **{name: value})
    stopped = site.command("serve", "--port", site.port, timeout=60)
    assert stopped.returncode == 1
    assert name in stopped.stderr
    assert "Traceback" not in stopped.stderr
    assert "hunter2" not in stopped.stderr


def test_the_deployment_checks_are_clean_and_no_migration_is_missing(tmp_path):
    site = Site(tmp_path, CONVECTA_URL=PUBLIC)
    for command in (
        ["check", "--deploy", "--fail-level", "WARNING"],
        ["makemigrations", "--check", "--dry-run"],
    ):
        result = site.command(*command)
        assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize("department", [False, True])
def test_it_works_behind_an_https_proxy(tmp_path, django_db_blocker, make, department):
    with contextlib.ExitStack() as stack:
        services = [stack.enter_context(kind()) for kind in (Postgres, Redis) if department]
        site = stack.enter_context(Site(tmp_path, *services, CONVECTA_URL=PUBLIC))
        site.start()
        with django_db_blocker.unblock(), site.database():
            user = make.user()
        login = f"{site.url}/accounts/login/"
        proxied = {"Host": "convecta.example.edu", "X-Forwarded-Proto": "https", "Origin": PUBLIC}

        plain = requests.get(login, headers={"Host": proxied["Host"]}, allow_redirects=False)
        assert plain.headers["Location"] == f"{PUBLIC}/accounts/login/"
        assert (
            requests.get(
                login, headers=proxied | {"Host": "other.example"}, allow_redirects=False
            ).status_code
            == 400
        )

        page = requests.get(login, headers=proxied, allow_redirects=False)
        assert "max-age" in page.headers["Strict-Transport-Security"]
        token = re.search(r"csrftoken=(\w+)", page.headers["Set-Cookie"])[1]
        form = {"login": user.username, "password": make.PASSWORD, "csrfmiddlewaretoken": token}
        signed_in = requests.post(
            login, form, headers=proxied | {"Cookie": f"csrftoken={token}"}, allow_redirects=False
        )
        assert signed_in.status_code == 302
        cookies = {cookie.split("=")[0]: cookie for cookie in signed_in.raw.headers.getlist("Set-Cookie")}
        assert all(flag in cookies["sessionid"] for flag in ("Secure", "HttpOnly", "SameSite=Lax"))
        assert "Secure" in cookies["csrftoken"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a program choose its cores")
def test_one_machine_serves_on_one_core_and_checks_passwords_on_any(tmp_path, django_db_blocker, make):
    def cores_by_thread():
        return {task: os.sched_getaffinity(int(task.name)) for task in Path(f"/proc/{pid}/task").iterdir()}

    with Site(tmp_path) as site, django_db_blocker.unblock(), site.database():
        site.start()
        pid = site.processes["web"].pid
        before, own = cores_by_thread(), os.sched_getaffinity(pid)
        Visitor(site, make.assignment(make.course()).items.get())
        started = [cores for thread, cores in cores_by_thread().items() if thread not in before]
    assert len(own) == 1
    assert list(before.values()).count(own) >= 4  # the server, two workers and the sweeper
    assert [cores for cores in started if cores != own] == [os.sched_getaffinity(0)]


def test_logs_hold_no_password_query_or_one_time_link():
    link = reverse("accounts:new_password", args=["s3cret-token"])
    message = f"{link} failed at redis://:s3cret@broker:6379/0 and https://lms.example/token?code=s3cret"
    record = logging.makeLogRecord({"msg": message, "request": RequestFactory().get(link)})
    line = Redacting().format(record)
    assert "s3cret" not in line
    assert "broker:6379" in line


def test_an_account_is_limited_without_touching_its_classmates(settings, make, course, student, client_of):
    settings.REQUESTS_PER_MINUTE = 3
    eager = client_of(student)
    assert [eager.get("/").status_code for _ in range(4)] == [200, 200, 200, 429]
    assert client_of(make.member(course)).get("/").status_code == 200


def test_an_oversized_request_is_refused_with_the_limit(settings, student, client_of):
    big = "x=" + "1" * settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    response = client_of(student).post("/", big, content_type="application/x-www-form-urlencoded")
    assert response.status_code == 400
    assert "3 MB" in response.text
