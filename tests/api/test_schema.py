"""No request, however odd, gets a 500 or an answer that the schema does not describe."""

import os
import re
from itertools import cycle, repeat

import pytest
import schemathesis
from django.core import signals
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, connection, transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from apps.api.endpoint import Endpoint
from apps.api.urls import ROUTES
from tests.incidents.stories import send_to
from tests.processes import PROJECT

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
# The embedded run sends each route one request. API_EXAMPLES=100 digs deeper.
EXAMPLES = int(os.environ.get("API_EXAMPLES", 1 if connection.vendor == "sqlite" else 8))
MODES = list(GenerationMode) if EXAMPLES > 1 else [GenerationMode.POSITIVE]

# Free text that must name something real for a request to get past the door.
REAL = {
    "triage": "red",
    "hospital": "madigan",
    "destination": "st-clare",
    "region": "thurston",
    "control": "st-peter",
    "benchmark": "All patients extracted",
    "needs": ["burn"],
    "hospitals": ["tacoma"],
}


def made_real(value):
    if isinstance(value, dict):
        return {key: REAL.get(key) or made_real(each) for key, each in value.items()}
    return [made_real(each) for each in value] if isinstance(value, list) else value


@pytest.fixture
def schema(ids):
    """As Django's test client does, it keeps the test's own connection open between requests."""
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/v1/schema/", get_wsgi_application())
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


@pytest.fixture
def ids(crash, control, madigan):
    load = send_to(control, crash, "madigan", "red")
    return {
        "incidents": load["incident"],
        "loads": load["id"],
        "patients": load["patients"][0]["id"],
        "notifications": control.inbox()[0]["id"],
    }


def call(case, caller, ids):
    if "{id}" in case.path:
        case.path_parameters["id"] = ids[case.path.split("/")[3]]
    with transaction.atomic():
        response = case.call_and_validate(headers=caller.headers, checks=CHECKS)
        transaction.set_rollback(True)
    return response


def test_the_schema_is_valid_openapi_and_leaves_no_field_a_guess(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")


def test_an_endpoint_cannot_take_the_route_of_another():
    with pytest.raises(ImproperlyConfigured, match="Me has the route me/ already"):
        type("Twin", (Endpoint,), {}, route="me/")


def test_the_manual_names_every_route():
    manual = (PROJECT / "docs" / "api.md").read_text()
    last_words = {re.findall(r"([a-z-]+/)", route)[-1] for route in ROUTES}

    assert {word for word in last_words if not re.search(f"[` /]{word}", manual)} == set()


def test_each_example_on_the_docs_page_works_as_it_stands(schema, ids, control):
    tried = 0
    for operation in (each.ok() for each in schema.get_all_operations()):
        content = operation.definition.raw.get("requestBody", {}).get("content", {})
        for example in content.get("application/json", {}).get("examples", {}).values():
            case = operation.Case(body=example["value"], media_type="application/json")
            assert call(case, control, ids).status_code < 300, example
            tried += 1
    assert tried > 10


def probe(operation, mode, callers, ids, examples=EXAMPLES):
    statuses = set()

    @settings(max_examples=examples, phases=[Phase.generate])
    @given(operation.as_strategy(generation_mode=mode), st.booleans())
    def send(case, as_generated):
        case.body = case.body if as_generated else made_real(case.body)
        statuses.add(call(case, next(callers), ids).status_code)

    send()
    return statuses


@pytest.mark.slow
def test_a_route_can_use_every_field_that_it_accepts(schema, ids, control):
    for name, body in schema.raw_schema["components"]["schemas"].items():
        if name.endswith("Request"):
            body["required"] = list(body.get("properties", ()))
    statuses = set()
    for operation in (each.ok() for each in schema.get_all_operations()):
        if operation.body:
            statuses |= probe(operation, GenerationMode.POSITIVE, repeat(control), ids, examples=1)

    assert statuses >= {200, 201}


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.slow
def test_no_request_gets_a_500_or_an_undescribed_answer(schema, ids, control, scene, madigan, mode):
    callers, statuses = cycle([control, scene, control, madigan]), set()
    for operation in (each.ok() for each in schema.get_all_operations()):
        statuses |= probe(operation, mode, callers, ids)

    assert statuses >= ({200, 201} if mode is GenerationMode.POSITIVE else {400})
