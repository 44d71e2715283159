import pytest
from django.apps import apps
from django.db import connection

from apps.incidents import append_only
from apps.incidents.models import Incident
from tests.cast import logged_in
from tests.review.story import play_derailment


@pytest.fixture(scope="session")
def played_rows():
    return {}


@pytest.fixture
def derailment(played_rows, control, scene, madigan, clock):
    """Playing it is slow, so the first test's rows are put back for the others."""
    if played_rows:
        for model, rows in played_rows.items():
            model.objects.bulk_create(model(**row) for row in rows)
    else:
        play_derailment(control, scene, madigan, clock)
        for app in ("incidents", "notifications"):
            models = apps.get_app_config(app).get_models()
            played_rows |= {model: list(model.objects.values()) for model in models}
    incident = Incident.objects.get()
    clock.move_to(incident.ended_at)
    return incident


@pytest.fixture
def agency(region):
    """The auditor's browser."""
    return logged_in(region, "auditor")


@pytest.fixture
def unguarded(derailment):
    """The record as it is to someone who owns the database. The test's rollback guards it again."""
    if connection.vendor == "postgresql":
        connection.check_constraints()  # No trigger can be dropped while checks are pending.
    append_only.unguard(connection)
    return derailment
