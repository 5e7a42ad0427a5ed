"""Apart from the changes around it, as PostgreSQL alters no table whose rows have checks pending."""

from django.db import migrations
from django.db.models import Exists, OuterRef, Subquery


def fill(apps, schema_editor):
    its_own = apps.get_model("grading", "Submission").objects.filter(pk=OuterRef("submission"))
    apps.get_model("courses", "Review").objects.update(work=Subquery(its_own.values("work")))
    # Only of a quiz that the student never started is it known that the variant came from a printer.
    started = apps.get_model("courses", "Sitting").objects.filter(
        assignment=OuterRef("item__assignment"), enrolment=OuterRef("enrolment"), started_at__isnull=False
    )
    scores = apps.get_model("courses", "Score").objects
    printed = scores.filter(~Exists(started), item__assignment__kind="quiz", work__isnull=False)
    scores.filter(pk__in=printed.values("pk")).update(only_printed=True)


class Migration(migrations.Migration):
    dependencies = [("courses", "0003_spares_and_reviews_of_work")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
