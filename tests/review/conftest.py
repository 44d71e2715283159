import pytest
from django.db import connection

from hospital_control.incidents import append_only
from tests.cast import logged_in
from tests.review.story import play_derailment


@pytest.fixture
def derailment(region, control, scene, madigan, clock):
    return play_derailment(control, scene, madigan, clock)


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
