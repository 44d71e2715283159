import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("notifications", "0001_initial"),
        ("regions", "0002_short_names_and_codes"),
    ]

    operations = [
        migrations.AddField(
            model_name="contact",
            name="by",
            field=models.CharField(
                choices=[
                    ("mail", "Mail"),
                    ("text", "Text"),
                    ("call", "Phone call"),
                    ("address", "Address"),
                ],
                default="address",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="page",
            name="cause",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="page",
            name="notification",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                to="notifications.notification",
            ),
        ),
        migrations.AddField(
            model_name="page",
            name="receipts",
            field=models.JSONField(default=list),
        ),
        migrations.AlterField(
            model_name="page",
            name="state",
            field=models.CharField(
                choices=[
                    ("held", "Held"),
                    ("pending", "Pending"),
                    ("sent", "Sent"),
                    ("unconfirmed", "Unconfirmed"),
                    ("failed", "Failed"),
                ],
                default="pending",
                max_length=12,
            ),
        ),
        migrations.CreateModel(
            name="MailAccount",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("host", models.CharField(max_length=253)),
                ("port", models.PositiveIntegerField()),
                (
                    "security",
                    models.CharField(
                        choices=[
                            ("starttls", "STARTTLS, usually on port 587"),
                            ("ssl", "TLS, usually on port 465"),
                            ("insecure", "None, usually on port 25"),
                        ],
                        default="starttls",
                        max_length=10,
                    ),
                ),
                ("username", models.CharField(blank=True, max_length=254)),
                ("password", models.TextField(blank=True)),
                ("sender", models.EmailField(max_length=254)),
                (
                    "region",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="mail_account",
                        to="regions.region",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="TwilioAccount",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sid", models.CharField(max_length=34)),
                ("token", models.CharField(max_length=64)),
                ("number", models.CharField(max_length=16)),
                (
                    "region",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="twilio_account",
                        to="regions.region",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Call",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("inbox", models.CharField(blank=True, max_length=80)),
                ("seq", models.PositiveIntegerField(default=0)),
                ("token", models.CharField(max_length=64, unique=True)),
                ("created_at", models.DateTimeField(db_index=True)),
                ("ended_at", models.DateTimeField(null=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("ringing", "Ringing"),
                            ("acknowledged", "Acknowledged"),
                            ("unanswered", "Unanswered"),
                            ("failed", "Failed"),
                        ],
                        default="ringing",
                        max_length=12,
                    ),
                ),
                ("cause", models.TextField(blank=True)),
                (
                    "step",
                    models.CharField(
                        choices=[
                            ("alarm", "Alarm"),
                            ("tally", "Tally"),
                            ("read_back", "Read Back"),
                            ("over", "Over"),
                        ],
                        default="alarm",
                        max_length=10,
                    ),
                ),
                ("turn", models.PositiveSmallIntegerField(default=0)),
                ("slips", models.PositiveSmallIntegerField(default=0)),
                ("spoken", models.JSONField(default=list)),
                ("poll", models.BigIntegerField(null=True)),
                ("keyed", models.JSONField(default=list)),
                (
                    "contact",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="calls",
                        to="notifications.contact",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("ended_at", None)),
                        fields=("contact",),
                        name="one_call_at_a_time",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Subscription",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("inbox", models.CharField(db_index=True, max_length=80)),
                ("login", models.CharField(max_length=64)),
                ("endpoint", models.TextField()),
                ("p256dh", models.CharField(max_length=100)),
                ("auth", models.CharField(max_length=30)),
                ("seq", models.PositiveIntegerField()),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("not_before", models.DateTimeField()),
                (
                    "grant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="subscriptions",
                        to="accounts.grant",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("endpoint", "inbox"), name="subscribed_once")
                ],
            },
        ),
    ]
