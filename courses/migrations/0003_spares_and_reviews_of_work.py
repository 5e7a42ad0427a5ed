import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("courses", "0002_names_and_archiving"), ("exercises", "0001_initial"), ("grading", "0001_initial")]

    operations = [
        migrations.AddField("score", "only_printed", models.BooleanField(default=False)),
        migrations.CreateModel(
            "Spare",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("seed", models.BigIntegerField()),
                ("drawn", models.JSONField()),
                ("version", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="spares", to="exercises.version")),
            ],
        ),
        migrations.AddField("review", "undelivered", models.JSONField(default=dict)),
        migrations.AddField("review", "answer_read", models.BooleanField(default=False)),
        migrations.AlterField(
            "review",
            "submission",
            models.OneToOneField(null=True, on_delete=django.db.models.deletion.CASCADE, related_name="review", to="grading.submission"),
        ),
        migrations.AddField(
            "review",
            "work",
            models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name="reviews", to="grading.work"),
        ),
    ]
