import re

from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.operations.postgresql.scrubbing import ERASABLE


def test_every_table_that_erasure_changes_is_written_anew_on_postgresql(control, crash):
    control.send(crash, {"triage": "red", "name": "Jo Confidential"})
    control.post(f"{crash}end/")
    number = control.get(crash)["id"]

    with CaptureQueriesContext(connection) as queries:
        call_command("erase_details", number)

    statements = "\n".join(each["sql"] for each in queries)
    changed = set(re.findall(r'^(?:UPDATE|DELETE FROM) "(\w+)"', statements, re.MULTILINE))
    assert "incidents_patient" in changed
    assert changed <= {apps.get_model(label)._meta.db_table for label in ERASABLE}
