"""These start servers of their own and take minutes, so only the PostgreSQL-size run has them."""

import os
from contextlib import ExitStack

import pytest

from tests.carriers import Webhook
from tests.faults.installation import Embedded, Full

collect_ignore_glob = [] if os.environ.get("DATABASE_URL") else ["test_*.py"]


@pytest.fixture(scope="package")
def _full(tmp_path_factory):
    with ExitStack() as running:
        yield Full(running, tmp_path_factory.mktemp("full"), running.enter_context(Webhook()))


@pytest.fixture
def full(_full):
    """Every part is running when a test begins, whatever the last one did."""
    _full.start_whatever_is_stopped()
    return _full


@pytest.fixture
def embedded(tmp_path):
    with ExitStack() as running:
        yield Embedded(running, tmp_path, running.enter_context(Webhook()))
