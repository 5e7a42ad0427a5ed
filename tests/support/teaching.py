"""What the tests of the staff's pages share."""

import html
import re

from django.urls import reverse
from django.utils import timezone
from django.utils.html import strip_tags

from courses.models import Regrade, Score
from courses.teaching.regrade_runs import take_turn
from exercises import versions

FIXED_WALL = """
title = "A fixed wall"
situation = "vertical_plate"
correlations = ["vertical_power_turbulent"]
ask = ["Nu", "h"]
statement = "A wall stands in still air."

[given]
L = "4 m"
T_s = "60 °C"
T_inf = "10 °C"

[properties]
k = 0.02685
nu = 16.5e-6
Pr = 0.7
beta = 3.25e-3
"""
# Worked by hand: Ra = 9.81 × 3.25e-3 × 50 × 4³ × 0.7 / 16.5e-6² = 2.623e11, Nu = 0.10 Ra^(1/3), h = Nu k / L.
RIGHT = {"Nu": "640.1", "h": "4.297"}
H_4_PERCENT_OFF = {"Nu": "640.1", "h": "4.47"}
NU_WRONG = {"Nu": "900", "h": "4.297"}
# Nu = (0.825 + 0.387 Ra^(1/6) / (1 + (0.492/0.7)^(9/16))^(8/27))²
BY_CHURCHILL_CHU = {"Nu": "715.8", "h": "4.805"}


def address(name, course, *things):
    return reverse(f"teaching:{name}", args=[course.pk, *(getattr(each, "pk", each) for each in things)])


def text_of(response):
    return " ".join(html.unescape(strip_tags(response.content.decode())).split())


def form_data(response, **changes):
    """What a browser would send from the page's form as it stands, with some fields changed."""
    form = response.context["form"]
    with timezone.override(response.context["member"].course.zone):
        values = {name: form[name].value() for name in form.fields}
    shown = {
        name: value.strftime("%Y-%m-%dT%H:%M") if hasattr(value, "strftime") else value
        for name, value in values.items()
    }
    return {
        name: value for name, value in (shown | changes).items() if value is not None and value is not False
    }


def republish(item, *, add="", replace=("", "")):
    """The next version of an item's exercise, with a line added at the top or a pattern replaced."""
    exercise = item.version.exercise
    exercise.source = f"{add}\n{re.sub(*replace, exercise.source)}"
    exercise.save()
    return versions.publish(exercise)


def run(regrade):
    """Do the worker's part, until the regrade is previewed or applied."""
    while (regrade := Regrade.objects.get(pk=regrade.pk)).is_running:
        assert take_turn(regrade.pk, regrade.turn)
    return regrade


def share(item, student):
    return Score.objects.get(item=item, enrolment=student).share
