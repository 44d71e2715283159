import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Hospital",
            fields=[
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("id", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("key", models.CharField(editable=False, max_length=64, unique=True)),
                ("name", models.CharField(max_length=200)),
                ("city", models.CharField(blank=True, max_length=100)),
                ("zip_code", models.CharField(blank=True, max_length=20, verbose_name="ZIP code")),
                ("state", models.CharField(blank=True, max_length=50)),
                ("county", models.CharField(blank=True, max_length=100)),
                ("phone", models.CharField(blank=True, max_length=60)),
                (
                    "approximate",
                    models.BooleanField(default=False, verbose_name="position is approximate"),
                ),
                ("receives", models.BooleanField(default=True, verbose_name="receives patients")),
                (
                    "trauma_level",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        choices=[
                            (1, "Level I"),
                            (2, "Level II"),
                            (3, "Level III"),
                            (4, "Level IV"),
                            (5, "Level V"),
                        ],
                        null=True,
                    ),
                ),
                ("pediatric", models.BooleanField(default=False)),
                ("children_only", models.BooleanField(default=False)),
                ("burn", models.BooleanField(default=False)),
                ("obstetric", models.BooleanField(default=False)),
                ("neuro", models.BooleanField(default=False)),
                ("helipad", models.BooleanField(default=False)),
                ("decon", models.BooleanField(default=False)),
                ("confirmed_at", models.DateTimeField(blank=True, null=True)),
                ("inventory_red", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("inventory_yellow", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("inventory_green", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("inventory_at", models.DateTimeField(blank=True, null=True)),
            ],
            options={
                "abstract": False,
                "indexes": [
                    models.Index(
                        fields=["latitude", "longitude"], name="regions_hos_latitud_a663ad_idx"
                    )
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("latitude__range", (-90, 90)), ("longitude__range", (-180, 180))
                        ),
                        name="hospital_is_on_earth",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Region",
            fields=[
                ("slug", models.SlugField(primary_key=True, serialize=False)),
                ("name", models.CharField(max_length=120)),
                ("plan_text", models.TextField()),
                ("timezone", models.CharField(max_length=64, verbose_name="time zone")),
                ("state", models.CharField(blank=True, max_length=50)),
                ("county", models.CharField(blank=True, max_length=200)),
                (
                    "retention_days",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="days to keep patient details"
                    ),
                ),
                (
                    "hospitals",
                    models.ManyToManyField(
                        blank=True, related_name="regions", to="regions.hospital"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Landmark",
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
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="landmarks",
                        to="regions.region",
                    ),
                ),
            ],
            options={
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("latitude__range", (-90, 90)), ("longitude__range", (-180, 180))
                        ),
                        name="landmark_is_on_earth",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ControlSite",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveSmallIntegerField()),
                (
                    "hospital",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="control_sites",
                        to="regions.hospital",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="control_sites",
                        to="regions.region",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("region", "hospital"), name="once_in_a_chain"),
                    models.UniqueConstraint(
                        fields=("region", "position"), name="one_site_a_position"
                    ),
                ],
            },
        ),
    ]
