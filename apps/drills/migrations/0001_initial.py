import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("incidents", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Simulation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("scenario_json", models.TextField()),
                ("seed", models.PositiveIntegerField()),
                ("speed", models.PositiveSmallIntegerField()),
                ("taking_part", models.JSONField(null=True)),
                ("steps_played", models.PositiveIntegerField(default=0)),
                ("last_step_at", models.DateTimeField()),
                ("running", models.BooleanField(db_index=True, default=True)),
                (
                    "incident",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="simulation",
                        to="incidents.incident",
                    ),
                ),
            ],
        ),
    ]
