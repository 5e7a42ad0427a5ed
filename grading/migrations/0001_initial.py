import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('exercises', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Work',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('carried', models.FloatField(default=1.0)),
                ('rules', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='exercises.version')),
                ('student', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='works', to=settings.AUTH_USER_MODEL)),
                ('variant', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='work', to='exercises.variant')),
            ],
        ),
        migrations.CreateModel(
            name='Pulse',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name='Draft',
            fields=[
                ('work', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='draft', serialize=False, to='grading.work')),
                ('entries', models.JSONField(default=dict)),
                ('revision', models.PositiveIntegerField(default=0)),
                ('tab', models.CharField(blank=True, max_length=40)),
                ('sequence', models.PositiveIntegerField(default=0)),
                ('saved_at', models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name='Marking',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('carried', models.FloatField()),
                ('score', models.FloatField()),
                ('result', models.JSONField()),
                ('unread', models.JSONField(default=list)),
                ('marked_at', models.DateTimeField(auto_now_add=True)),
                ('rules', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='exercises.version')),
            ],
        ),
        migrations.CreateModel(
            name='Submission',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('key', models.CharField(max_length=64)),
                ('entries', models.JSONField()),
                ('received_at', models.DateTimeField()),
                ('automatic', models.BooleanField(default=False)),
                ('state', models.CharField(choices=[('waiting', 'Waiting'), ('marked', 'Marked'), ('set_aside', 'Set Aside')], default='waiting', max_length=10)),
                ('claims', models.PositiveSmallIntegerField(default=0)),
                ('claimed_until', models.DateTimeField(null=True)),
                ('fault', models.TextField(blank=True)),
                ('marking', models.OneToOneField(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='grading.marking')),
                ('work', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='submissions', to='grading.work')),
            ],
            options={
                'ordering': ['received_at', 'pk'],
            },
        ),
        migrations.AddField(
            model_name='marking',
            name='submission',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='markings', to='grading.submission'),
        ),
        migrations.AddIndex(
            model_name='submission',
            index=models.Index(fields=['state', 'received_at'], name='submission_queue'),
        ),
        migrations.AddConstraint(
            model_name='submission',
            constraint=models.UniqueConstraint(fields=('work', 'key'), name='submission_key_used_once'),
        ),
    ]
