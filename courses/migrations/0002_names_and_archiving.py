from typing import Any

from django.db import migrations, models

from courses.rosters.cells import split_name


def keep_names(apps: Any, editor: Any) -> None:
    """Each person gets the roster's name, parted as their account parts it, or else their account's."""
    enrolments = apps.get_model("courses", "Enrolment").objects.using(editor.connection.alias)
    people = list(enrolments.select_related("user"))
    for person in people:
        listed, last = person.listed_name, person.user.last_name
        if not listed or listed == f"{person.user.first_name} {last}".strip():
            names = person.user.first_name, last
        elif last and listed.endswith(f" {last}"):
            names = listed.removesuffix(f" {last}"), last
        else:
            names = split_name(listed)
        person.first_name, person.last_name = (name[:150] for name in names)
    enrolments.bulk_update(people, ["first_name", "last_name"], batch_size=200)


class Migration(migrations.Migration):
    dependencies = [
        ("courses", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="course",
            name="archived",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="enrolment",
            name="first_name",
            field=models.CharField(blank=True, max_length=150),
        ),
        migrations.AddField(
            model_name="enrolment",
            name="last_name",
            field=models.CharField(blank=True, max_length=150),
        ),
        migrations.RunPython(keep_names, migrations.RunPython.noop),
    ]
