import re

from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.operations.postgresql.scrubbing import ERASABLE

BLANKING = re.compile(r"""^UPDATE "(\w+)" SET .*= (?:''|'{}'|REPLACE)""", re.MULTILINE)


def test_every_table_that_erasure_blanks_is_written_anew_on_postgresql(control, crash):
    control.send(crash, {"triage": "red", "name": "Jo Confidential"})
    control.post(f"{crash}end/")
    number = control.get(crash)["id"]

    with CaptureQueriesContext(connection) as queries:
        call_command("erase_details", number)

    statements = "\n".join(each["sql"] for each in queries)
    changed = set(BLANKING.findall(statements))
    assert "incidents_patient" in changed
    assert changed <= {apps.get_model(label)._meta.db_table for label in ERASABLE}
