"""These start servers of their own and take minutes, so only the PostgreSQL-size run has them."""

import os
from contextlib import ExitStack

import pytest

from tests.carriers import Webhook
from tests.faults.installation import Embedded, Full

pytest.register_assert_rewrite("tests.faults.stream")
collect_ignore_glob = [] if os.environ.get("DATABASE_URL") else ["test_*.py"]


@pytest.fixture(scope="package")
def _full(tmp_path_factory):
    with ExitStack() as running:
        yield Full(running, tmp_path_factory.mktemp("full"), running.enter_context(Webhook()))


@pytest.fixture
def full(_full):
    """Every part runs and no incident is live when a test begins, whatever the last one did."""
    _full.start_whatever_is_stopped()
    control = _full.caller("control")
    for left in control.all("incidents/?live=true"):
        control.post(f"incidents/{left['id']}/end/")
    return _full


@pytest.fixture
def embedded(tmp_path):
    with ExitStack() as running:
        yield Embedded(running, tmp_path, running.enter_context(Webhook()))
