from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import StateApps
from django.db.models import F, Q


def fill(apps: StateApps, editor: BaseDatabaseSchemaEditor) -> None:
    """So that every sheet reads as it did."""
    load, outage, patient, entry, surge = (
        apps.get_model("incidents", name).objects.using(editor.connection.alias)
        for name in ("Load", "Outage", "Patient", "SheetEntry", "Surge")
    )
    patient.update(first_triage=F("triage"), placed_as=F("triage"))
    load.update(promised_minutes=F("eta_minutes"))
    surge.filter(source="reported").update(round=1)
    walked_in = Q(load=None, entered_at__lte=F("surge__tally_at"))
    were_there = walked_in | Q(load__arrived_at__lte=F("surge__tally_at"))
    patient.filter(were_there, surge__round=1).update(known_in=1)
    for each in entry.filter(incident__ended_at=None).select_related("incident"):
        drill = each.incident_id if each.incident.drill else None
        theirs = outage.filter(hospital=each.hospital_id, drill=drill, lifted_at=None)
        each.outages_told = list(theirs.values_list("pk", flat=True))
        each.save(update_fields=["outages_told"])


class Migration(migrations.Migration):
    dependencies = [("incidents", "0003_corrections_and_state")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
