from courses.models.assignments import Assignment, Extension, Item, Sitting
from courses.models.people import Course, Enrolment, Role, Section
from courses.models.scores import Practice, Score

__all__ = [
    "Assignment",
    "Course",
    "Enrolment",
    "Extension",
    "Item",
    "Practice",
    "Role",
    "Score",
    "Section",
    "Sitting",
]
