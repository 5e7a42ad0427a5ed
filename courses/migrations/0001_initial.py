import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('exercises', '0001_initial'),
        ('grading', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Digest',
            fields=[
                ('work', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='digest', serialize=False, to='grading.work')),
                ('tries', models.PositiveIntegerField()),
                ('first_score', models.FloatField()),
                ('best_score', models.FloatField()),
                ('last_at', models.DateTimeField()),
                ('first_missed', models.JSONField()),
                ('best_missed', models.JSONField()),
                ('slips', models.JSONField(null=True)),
                ('wrong_answers', models.JSONField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name='Course',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('title', models.CharField(max_length=120)),
                ('term', models.CharField(blank=True, max_length=60)),
                ('time_zone', models.CharField(default='UTC', max_length=60)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('join_code', models.CharField(blank=True, db_index=True, max_length=32)),
                ('join_open', models.BooleanField(default=False)),
                ('lms_columns', models.JSONField(blank=True, default=dict)),
                ('bank', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='course', to='exercises.bank')),
            ],
        ),
        migrations.CreateModel(
            name='Assignment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('title', models.CharField(max_length=120)),
                ('instructions', models.TextField(blank=True, max_length=5000)),
                ('kind', models.CharField(choices=[('homework', 'Homework'), ('quiz', 'Quiz')], default='homework', max_length=10)),
                ('published', models.BooleanField(default=False)),
                ('opens_at', models.DateTimeField()),
                ('due_at', models.DateTimeField()),
                ('closes_at', models.DateTimeField()),
                ('late_steps', models.JSONField(blank=True, default=list)),
                ('solutions_at', models.DateTimeField(blank=True, null=True)),
                ('max_tries', models.PositiveSmallIntegerField(blank=True, null=True)),
                ('carried', models.FloatField(default=1.0)),
                ('allows_practice', models.BooleanField(default=False)),
                ('time_limit_minutes', models.PositiveSmallIntegerField(blank=True, null=True)),
                ('picks', models.PositiveSmallIntegerField(blank=True, null=True)),
                ('course', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='assignments', to='courses.course')),
            ],
            options={
                'ordering': ['due_at', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Dismissal',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('submission', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='dismissal', to='grading.submission')),
            ],
        ),
        migrations.CreateModel(
            name='Enrolment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('role', models.PositiveSmallIntegerField(choices=[(1, 'Student'), (2, 'Staff'), (3, 'Instructor')], default=1)),
                ('student_id', models.CharField(blank=True, max_length=60)),
                ('listed_name', models.CharField(blank=True, max_length=310)),
                ('listed_username', models.CharField(blank=True, max_length=150)),
                ('listed_email', models.EmailField(blank=True, max_length=254)),
                ('lms_cells', models.JSONField(blank=True, default=dict)),
                ('joined_by_link', models.BooleanField(default=False)),
                ('dropped', models.BooleanField(default=False)),
                ('extra_time_percent', models.PositiveSmallIntegerField(default=0)),
                ('extra_days', models.PositiveSmallIntegerField(default=0)),
                ('course', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='enrolments', to='courses.course')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='enrolments', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.CreateModel(
            name='Item',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('position', models.PositiveSmallIntegerField(default=0)),
                ('points', models.FloatField(default=10)),
                ('pooled', models.BooleanField(default=False)),
                ('voided', models.BooleanField(default=False)),
                ('assignment', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='items', to='courses.assignment')),
                ('version', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='items', to='exercises.version')),
            ],
            options={
                'ordering': ['position', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Practice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('enrolment', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='practices', to='courses.enrolment')),
                ('item', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='practices', to='courses.item')),
                ('work', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='practice', to='grading.work')),
            ],
        ),
        migrations.CreateModel(
            name='Regrade',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('terms', models.JSONField(default=dict)),
                ('what', models.TextField()),
                ('reason', models.TextField(blank=True)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('state', models.CharField(choices=[('previewing', 'Working out the preview'), ('previewed', 'Waits for your decision'), ('applying', 'Being applied'), ('applied', 'Applied'), ('discarded', 'Discarded')], db_index=True, default='previewing', max_length=10)),
                ('cursor', models.BigIntegerField(default=0)),
                ('done', models.PositiveIntegerField(default=0)),
                ('total', models.PositiveIntegerField(default=0)),
                ('turn', models.PositiveIntegerField(default=0)),
                ('claims', models.PositiveSmallIntegerField(default=0)),
                ('claimed_until', models.DateTimeField(null=True)),
                ('assignment', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='regrades', to='courses.assignment')),
                ('by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('item', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='regrades', to='courses.item')),
                ('version', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='exercises.version')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='GradeChange',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('override', 'Override'), ('regrade', 'Regrade'), ('void', 'Void'), ('extension', 'Extension'), ('points', 'Points'), ('settings', 'Settings')], max_length=10)),
                ('at', models.DateTimeField(auto_now_add=True)),
                ('subject', models.TextField()),
                ('what', models.TextField()),
                ('reason', models.TextField(blank=True)),
                ('before', models.FloatField(null=True)),
                ('after', models.FloatField(null=True)),
                ('assignment', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='courses.assignment')),
                ('by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('course', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='grade_changes', to='courses.course')),
                ('enrolment', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='grade_changes', to='courses.enrolment')),
                ('item', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='courses.item')),
                ('regrade', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='courses.regrade')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Review',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('question', models.TextField()),
                ('asked_at', models.DateTimeField()),
                ('answer', models.TextField(blank=True)),
                ('answered_at', models.DateTimeField(null=True)),
                ('answered_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('submission', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='review', to='grading.submission')),
            ],
            options={
                'ordering': ['asked_at', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Score',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('earned', models.FloatField(null=True)),
                ('override', models.FloatField(null=True)),
                ('enrolment', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='scores', to='courses.enrolment')),
                ('item', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='scores', to='courses.item')),
                ('work', models.OneToOneField(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='score', to='grading.work')),
            ],
        ),
        migrations.CreateModel(
            name='RegradeLine',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('before', models.FloatField(null=True)),
                ('after', models.FloatField(null=True)),
                ('markings', models.JSONField(default=dict)),
                ('note', models.TextField(blank=True)),
                ('regrade', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='lines', to='courses.regrade')),
                ('score', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='courses.score')),
            ],
        ),
        migrations.CreateModel(
            name='Section',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100)),
                ('course', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='sections', to='courses.course')),
            ],
            options={
                'ordering': ['name'],
            },
        ),
        migrations.AddField(
            model_name='enrolment',
            name='sections',
            field=models.ManyToManyField(blank=True, related_name='enrolments', to='courses.section'),
        ),
        migrations.CreateModel(
            name='Sitting',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('started_at', models.DateTimeField(null=True)),
                ('finished_at', models.DateTimeField(blank=True, null=True)),
                ('picked', models.JSONField(default=list)),
                ('collected', models.BooleanField(db_index=True, default=False)),
                ('assignment', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='sittings', to='courses.assignment')),
                ('enrolment', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='sittings', to='courses.enrolment')),
            ],
        ),
        migrations.CreateModel(
            name='Extension',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('due_at', models.DateTimeField(blank=True, null=True)),
                ('extra_minutes', models.PositiveSmallIntegerField(default=0)),
                ('extra_tries', models.PositiveSmallIntegerField(default=0)),
                ('assignment', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='extensions', to='courses.assignment')),
                ('enrolment', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='extensions', to='courses.enrolment')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('assignment', 'enrolment'), name='extended_once')],
            },
        ),
        migrations.AddConstraint(
            model_name='regrade',
            constraint=models.UniqueConstraint(condition=models.Q(('state__in', ['previewing', 'previewed', 'applying'])), fields=('assignment',), name='one_open_regrade'),
        ),
        migrations.AddConstraint(
            model_name='score',
            constraint=models.UniqueConstraint(fields=('item', 'enrolment'), name='scored_once'),
        ),
        migrations.AddConstraint(
            model_name='regradeline',
            constraint=models.UniqueConstraint(fields=('regrade', 'score'), name='regraded_once'),
        ),
        migrations.AddConstraint(
            model_name='section',
            constraint=models.UniqueConstraint(fields=('course', 'name'), name='section_name_unique'),
        ),
        migrations.AddConstraint(
            model_name='enrolment',
            constraint=models.UniqueConstraint(fields=('course', 'user'), name='enrolled_once'),
        ),
        migrations.AddConstraint(
            model_name='sitting',
            constraint=models.UniqueConstraint(fields=('assignment', 'enrolment'), name='sat_once'),
        ),
    ]
