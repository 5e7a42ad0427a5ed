"""From an LMS's roles to ours."""

from collections.abc import Iterable

from courses.models import Role

_IN_COURSE = "http://purl.imsglobal.org/vocab/lis/v2/membership"


def role_from(claimed: Iterable[str]) -> Role | None:
    """Only roles in the course count: Canvas also calls someone an instructor for teaching elsewhere."""
    names = {name.removeprefix(_IN_COURSE).lstrip("#/") for name in claimed}
    # An assistant comes with the plain instructor's role too.
    if any(name.startswith(("Instructor#TeachingAssistant", "Instructor#Grader")) for name in names):
        return Role.STAFF
    principal = {name.partition("#")[0] for name in names}
    if principal & {"Instructor", "Administrator"}:
        return Role.INSTRUCTOR
    if "TeachingAssistant" in principal:
        return Role.STAFF
    if "Learner" in principal and ("Learner" in names or "Mentor" not in principal):
        return Role.STUDENT
    return None
