import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('courses', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Invitation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('token', models.CharField(max_length=64, unique=True)),
                ('name', models.CharField(max_length=100)),
                ('origins', models.JSONField()),
                ('expires_at', models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name='SigningKey',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('private_pem', models.TextField()),
                ('public_pem', models.TextField()),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('retired_at', models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name='Change',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('again', models.BooleanField(default=False)),
                ('assignment', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='courses.assignment')),
                ('enrolment', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='courses.enrolment')),
            ],
        ),
        migrations.CreateModel(
            name='CourseLink',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('context_id', models.CharField(db_index=True, max_length=255)),
                ('deployments', models.JSONField(default=list)),
                ('title', models.CharField(max_length=255)),
                ('columns_url', models.CharField(blank=True, max_length=1000)),
                ('grade_scopes', models.JSONField(default=list)),
                ('members_url', models.CharField(blank=True, max_length=1000)),
                ('course', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='lms_links', to='courses.course')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Column',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('url', models.CharField(blank=True, max_length=1000)),
                ('may_create', models.BooleanField(default=False)),
                ('search_at', models.DateTimeField(null=True)),
                ('searches', models.PositiveIntegerField(default=0)),
                ('failure', models.TextField(blank=True)),
                ('assignment', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='lms_columns', to='courses.assignment')),
                ('link', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='columns', to='lti.courselink')),
            ],
        ),
        migrations.CreateModel(
            name='Identity',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('issuer', models.CharField(max_length=255)),
                ('subject', models.CharField(max_length=255)),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='lms_identities', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.CreateModel(
            name='Member',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('role', models.PositiveSmallIntegerField(choices=[(1, 'Student'), (2, 'Staff'), (3, 'Instructor')])),
                ('active', models.BooleanField(default=True)),
                ('seen_at', models.DateTimeField()),
                ('identity', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='memberships', to='lti.identity')),
                ('link', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='members', to='lti.courselink')),
            ],
        ),
        migrations.CreateModel(
            name='Delivery',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('state', models.CharField(choices=[('waiting', 'Waiting'), ('held', 'Held'), ('failed', 'Failed'), ('sent', 'Sent')], default='waiting', max_length=10)),
                ('due_at', models.DateTimeField(db_index=True, null=True)),
                ('attempts', models.PositiveIntegerField(default=0)),
                ('reason', models.TextField(blank=True)),
                ('earned', models.FloatField(null=True)),
                ('possible', models.FloatField(null=True)),
                ('stamp', models.DateTimeField(null=True)),
                ('confirmed', models.BooleanField(default=False)),
                ('counted', models.BooleanField(default=False)),
                ('column', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='deliveries', to='lti.column')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='deliveries', to='lti.member')),
            ],
        ),
        migrations.CreateModel(
            name='Platform',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100)),
                ('issuer', models.CharField(max_length=255)),
                ('client_id', models.CharField(max_length=255)),
                ('login_url', models.CharField(max_length=1000)),
                ('token_url', models.CharField(max_length=1000)),
                ('keys_url', models.CharField(max_length=1000)),
                ('token_audience', models.CharField(blank=True, max_length=1000)),
                ('other_origins', models.JSONField(blank=True, default=list)),
                ('deployments', models.JSONField(blank=True, default=list)),
                ('unknown_deployments', models.JSONField(blank=True, default=list)),
                ('enabled', models.BooleanField(default=True)),
                ('instructors_create_courses', models.BooleanField(default=True)),
                ('outages', models.PositiveIntegerField(default=0)),
                ('retry_at', models.DateTimeField(blank=True, null=True)),
                ('failure', models.TextField(blank=True)),
                ('busy_until', models.DateTimeField(blank=True, null=True)),
                ('queued_until', models.DateTimeField(blank=True, null=True)),
            ],
            options={
                'ordering': ['name', 'pk'],
                'constraints': [models.UniqueConstraint(fields=('issuer', 'client_id'), name='registered_once')],
            },
        ),
        migrations.CreateModel(
            name='Launch',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('state', models.CharField(max_length=64, unique=True)),
                ('nonce', models.CharField(max_length=64)),
                ('secret', models.CharField(max_length=64)),
                ('hints', models.JSONField()),
                ('started_at', models.DateTimeField(db_index=True)),
                ('message', models.TextField(blank=True)),
                ('says_is_new', models.BooleanField(default=False)),
                ('finished', models.BooleanField(default=False)),
                ('proven', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('platform', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='launches', to='lti.platform')),
            ],
        ),
        migrations.AddField(
            model_name='courselink',
            name='platform',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='links', to='lti.platform'),
        ),
        migrations.CreateModel(
            name='RosterSync',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('started_at', models.DateTimeField()),
                ('running', models.BooleanField(default=True)),
                ('pages', models.JSONField(default=list)),
                ('pending', models.JSONField(default=list)),
                ('next_url', models.TextField(blank=True)),
                ('outages', models.PositiveIntegerField(default=0)),
                ('counts', models.JSONField(default=dict)),
                ('failure', models.TextField(blank=True)),
                ('link', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='sync', to='lti.courselink')),
            ],
        ),
        migrations.AddConstraint(
            model_name='column',
            constraint=models.UniqueConstraint(fields=('link', 'assignment', 'url'), name='column_once'),
        ),
        migrations.AddConstraint(
            model_name='identity',
            constraint=models.UniqueConstraint(fields=('issuer', 'subject'), name='identified_once'),
        ),
        migrations.AddConstraint(
            model_name='member',
            constraint=models.UniqueConstraint(fields=('link', 'identity'), name='member_once'),
        ),
        migrations.AddConstraint(
            model_name='delivery',
            constraint=models.UniqueConstraint(fields=('column', 'member'), name='delivered_once'),
        ),
    ]
