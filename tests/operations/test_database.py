import json
import subprocess
import sys

from django.db import connection

from tests.processes import PROJECT, environment

DESCRIBE = """
import django, json
django.setup()
from django.db import connection
from apps.operations.database import prepare_database
prepare_database()
triggers = connection.cursor().execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
print(json.dumps([connection.introspection.table_names(), sorted(name for name, in triggers)]))
"""


def test_a_throwaway_database_has_every_table_and_the_records_guard(db):
    env = environment(DJANGO_SETTINGS_MODULE="hospital_control.settings.scratch")

    said = subprocess.check_output([sys.executable, "-c", DESCRIBE], env=env, cwd=PROJECT)

    tables, triggers = json.loads(said)
    assert {*tables, "django_migrations"} == set(connection.introspection.table_names())
    assert triggers == ["event_no_delete", "event_no_update"]
