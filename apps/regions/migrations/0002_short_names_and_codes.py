from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

from apps.regions.short_names import rename


def suggest(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    hospitals = apps.get_model("regions", "Hospital").objects.using(schema_editor.connection.alias)
    hospitals.bulk_create(
        rename(hospitals.all()),
        batch_size=500,
        update_conflicts=True,
        update_fields=["short_name"],
        unique_fields=["id"],
    )


class Migration(migrations.Migration):
    dependencies = [("regions", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="hospital",
            name="short_name",
            field=models.CharField(blank=True, max_length=80),
        ),
        migrations.AddField(
            model_name="hospital",
            name="short_name_chosen",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="hospital",
            name="trauma_code",
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AddField(
            model_name="hospital",
            name="child_trauma_level",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="hospital",
            name="very_small",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="hospital",
            name="second_listing",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="hospital",
            name="listed_as_specialty",
            field=models.BooleanField(default=False),
        ),
        migrations.RunPython(suggest, migrations.RunPython.noop),
    ]
