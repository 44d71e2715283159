import io
import logging

import pytest
from django.db import connection
from django.test import Client

from apps.notifications import paging, sending
from apps.operations.logs import DiscreetFormatter
from tests.carriers import SECRET, Webhook

NAME, LINK = "Jo Confidential", "a-one-time-link"


@pytest.fixture
def log(db):
    """What the process would write to standard error."""
    root, written = logging.getLogger(), io.StringIO()
    [ours] = [each for each in root.handlers if isinstance(each.formatter, DiscreetFormatter)]
    former = ours.setStream(written)
    yield written
    ours.setStream(former)


def refuse_the_row(execute, sql, parameters, *rest):
    """Quoting it, as a database does."""
    if sql.startswith("INSERT"):
        try:
            raise KeyError(NAME)
        except KeyError as error:
            raise ValueError(f"Failing row contains {NAME}") from error
    return execute(sql, parameters, *rest)


def test_a_fault_is_logged_with_its_place_and_kind_but_not_its_data(control, crash, log):
    control.http = Client(raise_request_exception=False)

    with connection.execute_wrapper(refuse_the_row):
        answer = control.try_post(f"{crash}loads/", {"unit": "M4", "patients": [{"triage": "red"}]})

    assert answer.status_code == 500
    for useful in ("loads/", "KeyError", "ValueError", "refuse_the_row"):
        assert useful in log.getvalue()
    assert NAME not in log.getvalue()


def test_a_one_time_link_is_not_logged(log):
    Client(enforce_csrf_checks=True).post(f"/pass/{LINK}/")

    assert "/pass/<str:token>/" in log.getvalue()
    assert LINK not in log.getvalue()


def test_an_exception_that_a_library_puts_in_its_message_is_left_out_too(log):
    error = ValueError(NAME)

    logging.getLogger("celery").error("Task raised %r, that is: %s", error, error, exc_info=error)

    assert "Task raised ValueError" in log.getvalue()
    assert NAME not in log.getvalue()


def test_a_page_that_fails_logs_its_hospital_and_not_its_address(region, clock, log):
    with Webhook() as webhook:
        webhook.is_failing = True
        page = paging.queue_test_page(webhook.reaches(region, "madigan"))
        for _ in range(5):
            sending.send_page(page.pk)
            clock.advance(minutes=2)

    [line] = log.getvalue().splitlines()
    assert line.endswith("to hospital madigan was given up")
    assert SECRET not in line
