from typing import Any
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db import models

from exercises.models import Bank


class Role(models.IntegerChoices):
    """Each role may do all that a lower one may."""

    STUDENT = 1
    STAFF = 2
    INSTRUCTOR = 3


class Course(models.Model):
    title = models.CharField(max_length=120)
    term = models.CharField(max_length=60, blank=True)
    time_zone = models.CharField(max_length=60, default="UTC")
    bank = models.OneToOneField(Bank, on_delete=models.PROTECT, related_name="course")
    created_at = models.DateTimeField(auto_now_add=True)
    join_code = models.CharField(max_length=32, blank=True, db_index=True)
    join_open = models.BooleanField(default=False)
    # {"canvas": ["HW 1 (5101)"]}: the grade columns of the last export uploaded from each LMS.
    lms_columns = models.JSONField(default=dict, blank=True)
    # An archived course can be read, and nothing in it can be changed.
    archived = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.title

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def students(self) -> "models.QuerySet[Enrolment]":
        """Those whose work counts in reports: no staff, and nobody who was dropped."""
        return self.enrolments.filter(role=Role.STUDENT, dropped=False)


class Section(models.Model):
    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="sections")
    name = models.CharField(max_length=100)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["course", "name"], name="section_name_unique")]

    def __str__(self) -> str:
        return self.name


class Enrolment(models.Model):
    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="enrolments")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.CASCADE, related_name="enrolments")
    role = models.PositiveSmallIntegerField(choices=Role, default=Role.STUDENT)
    sections = models.ManyToManyField(Section, blank=True, related_name="enrolments")
    student_id = models.CharField(max_length=60, blank=True)
    # The name that staff see: the listed one, else the LMS's, else the one that the person came with.
    first_name = models.CharField(max_length=150, blank=True)
    last_name = models.CharField(max_length=150, blank=True)
    # Who the roster or the invitation says this is. Unlike the account's details, only instructors set these.
    listed_name = models.CharField(max_length=310, blank=True)
    listed_username = models.CharField(max_length=150, blank=True)
    listed_email = models.EmailField(blank=True)
    # {"canvas": {"ID": "4101"}}: the cells by which each LMS knows this student.
    lms_cells = models.JSONField(default=dict, blank=True)
    joined_by_link = models.BooleanField(default=False)
    # A dropped person can't open the course, but their work is kept.
    dropped = models.BooleanField(default=False)
    # Standing accommodations: more time in every quiz, and later dates for all homework.
    extra_time_percent = models.PositiveSmallIntegerField(default=0)
    extra_days = models.PositiveSmallIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["course", "user"], name="enrolled_once")]

    def __str__(self) -> str:
        return self.name

    def save(self, *positional: Any, **options: Any) -> None:
        if self._state.adding:
            self.first_name, self.last_name = self.names
        super().save(*positional, **options)

    @property
    def names(self) -> tuple[str, str]:
        """First and last. Grades go out under them, so a student's own renaming doesn't reach them."""
        if (self.first_name or self.last_name) and (self.listed_name or not self.is_staff):
            return self.first_name, self.last_name
        return self.user.first_name, self.user.last_name

    @property
    def name(self) -> str:
        return " ".join(self.names).strip() or self.username

    @property
    def is_listed(self) -> bool:
        return bool(self.listed_name or self.listed_username or self.listed_email)

    @property
    def username(self) -> str:
        return self.listed_username or self.user.username

    @property
    def email(self) -> str:
        return self.listed_email or self.user.email

    @property
    def is_staff(self) -> bool:
        return self.role >= Role.STAFF

    @property
    def is_instructor(self) -> bool:
        return self.role == Role.INSTRUCTOR

    @property
    def may_manage(self) -> bool:
        return self.is_instructor and not self.course.archived
