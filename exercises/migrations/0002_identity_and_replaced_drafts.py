import tomllib
import uuid
from pathlib import Path

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import exercises.models


def give_identities(apps, schema_editor):
    """Until now a name alone made an exercise the copy of a library one. A namesake is its author's own."""
    bundled = {path.stem: path for path in (Path(__file__).parents[1] / "library").glob("*/*.toml")}
    rows = apps.get_model("exercises", "Exercise").objects.using(schema_editor.connection.alias)
    for exercise in list(rows.all()):
        path = bundled.get(exercise.name)
        is_copy = exercise.bank_id is None or (path and _began_as(exercise, path.read_text("utf-8")))
        identity = f"library-{exercise.name}" if is_copy else uuid.uuid4().hex
        rows.filter(pk=exercise.pk).update(identity=identity)
    # PostgreSQL alters no table whose checks are pending, as they are when a backup is being restored.
    schema_editor.connection.check_constraints(table_names=[rows.model._meta.db_table])


def _began_as(exercise, source):
    first = exercise.versions.order_by("number").first()
    if first is None:
        return exercise.source == source
    theirs, bundled = tomllib.loads(first.frozen["source"]), tomllib.loads(source)
    return theirs["statement"] == bundled["statement"]


def _id():
    return models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")


class Migration(migrations.Migration):
    dependencies = [
        ("exercises", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="exercise",
            name="identity",
            field=models.CharField(default=exercises.models.new_identity, max_length=100),
        ),
        migrations.RunPython(give_identities, migrations.RunPython.noop),
        migrations.AddConstraint(
            model_name="exercise",
            constraint=models.UniqueConstraint(fields=("bank", "identity"), name="exercise_identity_unique_in_bank"),
        ),
        migrations.AddField(model_name="propertytable", name="replaced_csv", field=models.TextField(default="")),
        migrations.AddField(model_name="propertytable", name="revision", field=models.PositiveIntegerField(default=1)),
        migrations.CreateModel(
            name="PendingImport",
            fields=[
                ("id", _id()),
                ("bundle", models.JSONField()),
                ("publishing", models.BooleanField()),
                ("uploaded_at", models.DateTimeField(auto_now_add=True)),
                ("bank", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="pending_imports", to="exercises.bank")),
            ],
        ),
        migrations.CreateModel(
            name="ReplacedDraft",
            fields=[
                ("id", _id()),
                ("source", models.TextField()),
                ("cause", models.CharField(choices=[("import", "an import"), ("older", "an older text"), ("clash", "a save from another editor")], max_length=10)),
                ("replaced_at", models.DateTimeField(auto_now_add=True)),
                ("exercise", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="replaced_drafts", to="exercises.exercise")),
                ("replaced_by", models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to=settings.AUTH_USER_MODEL)),
            ],
        ),
    ]
