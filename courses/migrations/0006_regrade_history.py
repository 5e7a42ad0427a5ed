import re
from collections import defaultdict

from django.db import migrations, models

STUDENT = 1


def recover_history(apps, schema_editor):
    """From the audit trail. It doesn't say who was dropped when, so that goes by today."""
    Score = apps.get_model("courses", "Score")
    GradeChange = apps.get_model("courses", "GradeChange")
    for regrade in apps.get_model("courses", "Regrade").objects.filter(state__in=["applying", "applied"]):
        trail = GradeChange.objects.filter(assignment=regrade.assignment_id).order_by("pk")
        began = trail.filter(regrade=regrade).first()
        told = {(each.item_id, each.enrolment_id): each for each in trail.filter(regrade=regrade)}
        others = list(trail.filter(kind__in=["points", "void", "override"]))
        lines = list(regrade.lines.select_related("score__item", "score__enrolment"))
        net = defaultdict(float)
        for line in lines:
            own = told.get((line.score.item_id, line.score.enrolment_id))
            later = [e for e in others if began and e.pk > (own or began).pk and e.item_id == line.score.item_id]
            _recover_line(line, own, later, others)
            if line.listed and not line.held_by:
                net[line.score.enrolment_id] += ((line.after or 0) - (line.before or 0)) * line.points
        regrade.lines.model.objects.bulk_update(lines, ["points", "held_by", "listed"], batch_size=200)
        if regrade.state == "applied":
            scope = {"item": regrade.item_id} if regrade.item_id else {"item__assignment": regrade.assignment_id}
            submitted = Score.objects.filter(
                enrolment__role=STUDENT,
                enrolment__dropped=False,
                work__submissions__received_at__lte=began.at if began else regrade.created_at,
                **scope,
            )
            regrade.tally = {
                "students": len({*submitted.values_list("enrolment", flat=True), *net}),
                "gain": sum(round(change, 6) > 0 for change in net.values()),
                "lose": sum(round(change, 6) < 0 for change in net.values()),
            }
            regrade.save(update_fields=["tally"])


def _recover_line(line, own, later, others):
    item, person = line.score.item, line.score.enrolment
    line.listed = person.role == STUDENT and not person.dropped

    worths = [re.match(r"Worth ([\d.]+) →", each.what) for each in later if each.kind == "points"]
    line.points = next((float(found[1]) for found in worths if found), item.points)
    if own:
        share, points = max((line.before or 0, own.before or 0), (line.after or 0, own.after or 0))
        if share and abs(share * line.points - points) > 1e-5:
            line.points = round(points / share, 4)

    voided = next((each.what.startswith("Restored") for each in later if each.kind == "void"), item.voided)
    if own:
        overridden = "override" in own.what
    else:
        theirs = [e for e in others if (e.kind, e.item_id, e.enrolment_id) == ("override", item.pk, person.pk)]
        earlier = [each for each in theirs if each not in later]
        overridden = bool(earlier) and earlier[-1].what.startswith("Set")
    line.held_by = "Voided" if voided else "Override stands" if overridden else ""


def find_releases_by_hand(apps, schema_editor):
    """The form takes whole minutes, and the button stored the instant at which it was pressed."""
    for assignment in apps.get_model("courses", "Assignment").objects.exclude(solutions_at=None):
        at = assignment.solutions_at
        if at != assignment.closes_at and (at.second or at.microsecond):
            assignment.released_by_hand = True
            assignment.save(update_fields=["released_by_hand"])


class Migration(migrations.Migration):

    dependencies = [
        ('courses', '0005_require_the_work_of_reviews'),
    ]

    operations = [
        migrations.AddField(
            model_name='assignment',
            name='released_by_hand',
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name='regrade',
            name='tally',
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name='regradeline',
            name='held_by',
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AddField(
            model_name='regradeline',
            name='listed',
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name='regradeline',
            name='points',
            field=models.FloatField(default=0),
        ),
        migrations.RunPython(recover_history, migrations.RunPython.noop),
        migrations.RunPython(find_releases_by_hand, migrations.RunPython.noop),
    ]
