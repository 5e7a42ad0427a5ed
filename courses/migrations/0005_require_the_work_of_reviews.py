import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("courses", "0004_fill_reviews_and_printed_scores")]

    operations = [
        migrations.AlterField(
            "review",
            "work",
            models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="reviews", to="grading.work"),
        ),
    ]
