from courses.models.assignments import Assignment, Extension, Item, Sitting
from courses.models.digests import Digest
from courses.models.oversight import Dismissal, GradeChange, Review
from courses.models.people import Course, Enrolment, Role, Section
from courses.models.regrades import Regrade, RegradeLine
from courses.models.scores import Practice, Score, Spare

__all__ = [
    "Assignment",
    "Course",
    "Digest",
    "Dismissal",
    "Enrolment",
    "Extension",
    "GradeChange",
    "Item",
    "Practice",
    "Regrade",
    "RegradeLine",
    "Review",
    "Role",
    "Score",
    "Section",
    "Sitting",
    "Spare",
]
