import django.db.models.deletion
from django.db import migrations, models

import apps.core.counts
import apps.incidents.models.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("notifications", "0001_initial"),
        ("regions", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Reply",
            fields=[
                ("key", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("request_hash", models.CharField(max_length=64)),
                ("body", models.TextField(blank=True)),
                ("incident", models.BigIntegerField(db_index=True, null=True)),
                ("expires_at", models.DateTimeField(db_index=True)),
            ],
        ),
        migrations.CreateModel(
            name="Incident",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("name", models.CharField(max_length=120)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("trauma", "Trauma"),
                            ("medical", "Medical"),
                            ("exposure", "Exposure"),
                        ],
                        max_length=10,
                    ),
                ),
                ("description", models.TextField(blank=True)),
                ("contaminated", models.BooleanField(default=False)),
                ("drill", models.BooleanField(default=False)),
                ("place", models.CharField(blank=True, max_length=300)),
                ("located", models.BooleanField(default=True)),
                ("started_at", models.DateTimeField()),
                ("ended_at", models.DateTimeField(null=True)),
                ("erased_at", models.DateTimeField(null=True)),
                ("plan_json", models.TextField()),
                ("timezone", models.CharField(max_length=64)),
                ("chain", models.JSONField(default=list)),
                ("estimated", models.JSONField(default=dict)),
                ("declared_level", models.PositiveSmallIntegerField(null=True)),
                ("benchmarks", models.JSONField(default=dict)),
                ("travel", models.JSONField(default=dict)),
                (
                    "uncovered",
                    apps.incidents.models.fields.CountsField(
                        default=apps.core.counts.Counts, max_length=40
                    ),
                ),
                ("control_heard_at", models.DateTimeField(null=True)),
                ("nurse", models.CharField(blank=True, max_length=120)),
                ("physician", models.CharField(blank=True, max_length=120)),
                ("channel", models.CharField(blank=True, max_length=120)),
                ("scene_lead", models.CharField(blank=True, max_length=120)),
                ("call_back_at", models.DateTimeField(null=True)),
                ("accept_by", models.DateTimeField(null=True)),
                ("cover_at", models.DateTimeField(null=True)),
                ("progress_at", models.DateTimeField(null=True)),
                ("quiet_at", models.DateTimeField(null=True)),
                ("last_patient", models.PositiveIntegerField(default=0)),
                ("last_seq", models.PositiveIntegerField(default=0)),
                ("last_hash", models.CharField(blank=True, max_length=64)),
                (
                    "asked",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.hospital",
                    ),
                ),
                (
                    "control",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.hospital",
                    ),
                ),
                (
                    "primary",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="regions.hospital",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="incidents",
                        to="regions.region",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("seq", models.PositiveIntegerField()),
                ("at", models.DateTimeField()),
                ("kind", models.CharField(max_length=40)),
                ("actor", models.CharField(max_length=200)),
                ("role", models.CharField(blank=True, max_length=10)),
                ("body", models.TextField()),
                ("hash", models.CharField(max_length=64)),
                (
                    "incident",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="incidents.incident",
                    ),
                ),
            ],
            options={
                "ordering": ["seq"],
            },
        ),
        migrations.CreateModel(
            name="Load",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("unit", models.CharField(max_length=120)),
                (
                    "mode",
                    models.CharField(
                        choices=[("als", "als"), ("bls", "bls"), ("air", "air"), ("bus", "bus")],
                        max_length=3,
                    ),
                ),
                ("corridor", models.CharField(blank=True, max_length=120)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("unplaced", "Unplaced"),
                            ("assigned", "Assigned"),
                            ("departed", "Departed"),
                            ("arrived", "Arrived"),
                            ("canceled", "Canceled"),
                        ],
                        default="unplaced",
                        max_length=10,
                    ),
                ),
                ("eta_minutes", models.PositiveSmallIntegerField(null=True)),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("plan", "plan"),
                            ("fallback", "fallback"),
                            ("requested", "requested"),
                            ("override", "override"),
                        ],
                        max_length=10,
                    ),
                ),
                ("over_tally", models.BooleanField(default=False)),
                ("reasons", models.JSONField(default=list)),
                ("warnings", models.JSONField(default=list)),
                ("assigned_at", models.DateTimeField()),
                ("diverted_at", models.DateTimeField(null=True)),
                ("departed_at", models.DateTimeField(null=True)),
                ("arrived_at", models.DateTimeField(null=True)),
                ("entered_afterward", models.BooleanField(default=False)),
                ("late_at", models.DateTimeField(null=True)),
                ("late", models.BooleanField(default=False)),
                (
                    "destination",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="loads",
                        to="regions.hospital",
                    ),
                ),
                (
                    "incident",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="loads",
                        to="incidents.incident",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Outage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "lost",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("trauma", "trauma care"),
                            ("burn", "burn care"),
                            ("pediatric", "pediatric care"),
                            ("obstetric", "obstetric care"),
                            ("neuro", "neuro care"),
                            ("ct", "CT"),
                            ("helipad", "helipad"),
                            ("decon", "decon"),
                        ],
                        max_length=10,
                    ),
                ),
                ("began_at", models.DateTimeField()),
                ("until", models.DateTimeField(null=True)),
                ("lifted_at", models.DateTimeField(null=True)),
                (
                    "drill",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="incidents.incident",
                    ),
                ),
                (
                    "hospital",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="outages",
                        to="regions.hospital",
                    ),
                ),
                (
                    "reason",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="notifications.note",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Surge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("drill", models.BooleanField()),
                ("ended_at", models.DateTimeField(null=True)),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("pending", "pending"),
                            ("reported", "reported"),
                            ("inventory", "inventory"),
                            ("standard", "standard"),
                        ],
                        default="pending",
                        max_length=10,
                    ),
                ),
                (
                    "default_source",
                    models.CharField(
                        choices=[
                            ("pending", "pending"),
                            ("reported", "reported"),
                            ("inventory", "inventory"),
                            ("standard", "standard"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "tally",
                    apps.incidents.models.fields.CountsField(
                        default=apps.core.counts.Counts, max_length=40
                    ),
                ),
                ("tally_at", models.DateTimeField(null=True)),
                (
                    "known",
                    apps.incidents.models.fields.CountsField(
                        default=apps.core.counts.Counts, max_length=40
                    ),
                ),
                ("heard", models.BooleanField(default=False)),
                ("disaster_plan", models.BooleanField(default=False)),
                (
                    "hospital",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="surges",
                        to="regions.hospital",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SheetEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("polled_at", models.DateTimeField()),
                ("answer_by", models.DateTimeField(null=True)),
                ("last_turn", models.PositiveIntegerField(default=0)),
                (
                    "hospital",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="regions.hospital",
                    ),
                ),
                (
                    "incident",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="incidents.incident",
                    ),
                ),
                (
                    "surge",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="incidents.surge",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Patient",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("transported", "Transported"),
                            ("walk_in", "Walk-in"),
                            ("released", "Released at the scene"),
                            ("dead", "Dead at the scene"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "triage",
                    models.CharField(
                        choices=[
                            ("red", "red"),
                            ("yellow", "yellow"),
                            ("green", "green"),
                            ("black", "black"),
                        ],
                        max_length=6,
                    ),
                ),
                ("entered_at", models.DateTimeField()),
                ("needs", models.JSONField(blank=True, default=list)),
                ("backboard", models.BooleanField(default=False)),
                ("deconned", models.BooleanField(default=False)),
                (
                    "disposition",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("treating", "In treatment"),
                            ("surgery", "Surgery"),
                            ("admitted", "Admitted"),
                            ("transferred", "Transferred"),
                            ("discharged", "Discharged"),
                            ("died", "Died"),
                        ],
                        max_length=12,
                    ),
                ),
                ("tag", models.CharField(blank=True, max_length=40)),
                ("name", models.CharField(blank=True, max_length=120)),
                ("age", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "sex",
                    models.CharField(
                        blank=True,
                        choices=[("F", "Female"), ("M", "Male"), ("X", "Other")],
                        max_length=1,
                    ),
                ),
                ("injuries", models.TextField(blank=True)),
                (
                    "weak_pulse",
                    models.BooleanField(
                        default=False, verbose_name="weak pulse, or systolic under 90"
                    ),
                ),
                ("duplicate_tag", models.BooleanField(default=False)),
                (
                    "incident",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="patients",
                        to="incidents.incident",
                    ),
                ),
                (
                    "load",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="patients",
                        to="incidents.load",
                    ),
                ),
                (
                    "surge",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="patients",
                        to="incidents.surge",
                    ),
                ),
            ],
            options={
                "ordering": ["number", "pk"],
            },
        ),
        migrations.AddIndex(
            model_name="incident",
            index=models.Index(
                condition=models.Q(("ended_at", None)), fields=["region"], name="incident_live"
            ),
        ),
        migrations.AddConstraint(
            model_name="incident",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("latitude__range", (-90, 90)), ("longitude__range", (-180, 180))
                ),
                name="incident_is_on_earth",
            ),
        ),
        migrations.AddConstraint(
            model_name="event",
            constraint=models.UniqueConstraint(fields=("incident", "seq"), name="one_event_a_seq"),
        ),
        migrations.AddIndex(
            model_name="load",
            index=models.Index(
                condition=models.Q(("late_at__isnull", False)), fields=["late_at"], name="load_due"
            ),
        ),
        migrations.AddConstraint(
            model_name="load",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("destination__isnull", False),
                    ("status__in", ["unplaced", "canceled"]),
                    _connector="OR",
                ),
                name="a_moving_load_has_a_destination",
            ),
        ),
        migrations.AddConstraint(
            model_name="surge",
            constraint=models.UniqueConstraint(
                condition=models.Q(("drill", False), ("ended_at", None)),
                fields=("hospital",),
                name="one_real_surge_at_a_time",
            ),
        ),
        migrations.AddIndex(
            model_name="sheetentry",
            index=models.Index(
                condition=models.Q(("answer_by__isnull", False)),
                fields=["answer_by"],
                name="entry_due",
            ),
        ),
        migrations.AddConstraint(
            model_name="sheetentry",
            constraint=models.UniqueConstraint(
                fields=("incident", "hospital"), name="once_on_a_sheet"
            ),
        ),
        migrations.AddIndex(
            model_name="patient",
            index=models.Index(fields=["incident", "tag"], name="incidents_p_inciden_57f02f_idx"),
        ),
        migrations.AddConstraint(
            model_name="patient",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "withdrawn"), _negated=True),
                fields=("incident", "number"),
                name="one_patient_a_number",
            ),
        ),
    ]
