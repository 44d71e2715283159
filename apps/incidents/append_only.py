"""The triggers that keep the record from being changed.

SQLite drops a table's triggers when a migration rebuilds it: such a migration must call `guard`.
"""

from django.db.backends.base.base import BaseDatabaseWrapper

REFUSAL = "The record is append-only."

_GUARD = {
    "sqlite": [
        f"CREATE TRIGGER IF NOT EXISTS event_no_{verb} BEFORE {verb} ON incidents_event "
        f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
        for verb in ("update", "delete")
    ],
    "postgresql": [
        "CREATE OR REPLACE FUNCTION event_refuse() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; END $$",
        "CREATE OR REPLACE TRIGGER event_append_only BEFORE UPDATE OR DELETE OR TRUNCATE "
        "ON incidents_event EXECUTE FUNCTION event_refuse()",
    ],
}
_UNGUARD = {
    "sqlite": [f"DROP TRIGGER IF EXISTS event_no_{verb}" for verb in ("update", "delete")],
    "postgresql": ["DROP FUNCTION IF EXISTS event_refuse CASCADE"],
}


def guard(connection: BaseDatabaseWrapper) -> None:
    _run(connection, _GUARD[connection.vendor])


def unguard(connection: BaseDatabaseWrapper) -> None:
    _run(connection, _UNGUARD[connection.vendor])


def _run(connection: BaseDatabaseWrapper, statements: list[str]) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
