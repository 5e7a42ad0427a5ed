"""Forty students open an exercise that is slow to draw and to mark, while one in another course works on."""

import itertools
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from benchmarks.load.measures import row
from tests.support import make
from tests.support.crowd import Visitor
from tests.support.exercises import edited
from tests.support.sites import Site

STUDENTS = 40
WRONG = {"answer-T_s": "123", "answer-Nu": "7", "answer-h": "99", "answer-Re": "5", "key": "after-0"}


def measure(site: Site) -> None:
    """It is published at that moment, so nothing has been drawn ahead."""
    course = make.course()
    earlier = make.assignment(course).items.get()
    crowd = [Visitor(site, earlier) for _ in range(STUDENTS)]
    bystander = Visitor(site, make.assignment(make.course()).items.get())
    item = make.assignment(course, [make.version(course, source=edited("heater-panel"))]).items.get()
    numbers = itertools.count(1)

    def open_it(student: Visitor) -> None:
        address = f"{site.url}/courses/{course.pk}/items/{item.pk}/"
        while "Refresh" in (page := student.session.get(address, timeout=120)).headers:
            time.sleep(1)
        page.raise_for_status()
        student.url = page.url

    def answer_wrongly(student: Visitor) -> None:
        poll = site.url + student.post(student.url, WRONG, **{"X-Requested-With": "fetch"}).json()["poll"]
        while student.session.get(poll).status_code != 200:
            time.sleep(1)

    def save() -> None:
        fields = {"answer-Nu": str(number := next(numbers)), "tab": "t", "sequence": number}
        bystander.post(f"{bystander.url}draft/", fields).raise_for_status()

    def submit() -> None:
        bystander.feedback(bystander.submit(bystander.answers | {"Q": str(next(numbers))}))

    for what, theirs, ours in (
        ("open it: autosave", open_it, save),
        ("answer: feedback", answer_wrongly, submit),
    ):
        with ThreadPoolExecutor(STUDENTS) as pool:
            began, running, waits = time.perf_counter(), [pool.submit(theirs, each) for each in crowd], []
            while wait(running, timeout=0.3).not_done:
                waits.append(_timed(ours))
            for each in running:
                each.result()
        figures = (
            f"slowest {max(waits):.2f} s of {len(waits)}; the 40 took {time.perf_counter() - began:.0f} s"
        )
        row(f"{STUDENTS} {what} elsewhere", figures)


def _timed(action: Callable[[], None]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began
