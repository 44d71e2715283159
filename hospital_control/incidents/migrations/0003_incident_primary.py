from typing import Any

from django.db import migrations, models


def name_the_primary(apps: Any, schema_editor: Any) -> None:
    incidents = apps.get_model("incidents", "Incident").objects
    for incident in incidents.using(schema_editor.connection.alias):
        incident.primary_id = incident.chain[0]
        incident.save(update_fields=["primary"])


def primary(**options: Any) -> Any:
    return models.ForeignKey("regions.hospital", models.PROTECT, related_name="+", **options)


class Migration(migrations.Migration):
    atomic = False
    dependencies = [("incidents", "0002_append_only")]

    operations = [
        migrations.AddField("incident", "primary", primary(null=True)),
        migrations.RunPython(name_the_primary, migrations.RunPython.noop),
        migrations.AlterField("incident", "primary", primary()),
    ]
