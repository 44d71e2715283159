"""Each limit is far above real use, and what passes it is refused before any work is done."""

import json
import socket

import pytest
from django.test import Client

from apps.core import limits
from tests.cast import DUPONT, Caller
from tests.incidents.stories import refusal


def test_the_largest_load_with_the_longest_texts_is_taken(crash, scene):
    patient = {"triage": "green", "name": "n" * 120, "injuries": "i" * 2_000, "tag": "t" * 40}

    load = scene.send(crash, *[patient] * 100, mode="bus")

    assert load["counts"]["green"] == 100
    assert len(json.dumps([patient] * 100)) < limits.BODY_BYTES / 4


def test_one_more_is_refused_with_the_limit_and_without_reading_on(
    crash, control, django_assert_max_num_queries
):
    too_much = [
        ("loads/", {"unit": "Bus", "patients": [{}] * 101}, "patients", "100"),
        ("patients/", {"patients": [{}] * 501}, "patients", "500"),
        ("polls/", {"hospitals": ["nowhere"] * 201}, "hospitals", "200"),
        ("messages/", {"to": "sheet", "text": "t" * 2_001}, "text", "2000"),
        ("details/", {"name": "n" * 121}, "name", "120"),
    ]
    for route, body, field, limit in too_much:
        with django_assert_max_num_queries(1):  # The token.
            status, why = refusal(control, crash + route, **body)
        [cause] = why[field]
        assert (status, limit in cause) == (400, True)


def test_a_refusal_stays_short_however_long_the_mistake(scene):
    keys = scene.try_post("incidents/", {f"{n}" * 100: 1 for n in range(1_000)})
    value = scene.try_post("incidents/", {"kind": "k" * 100_000})

    assert (keys.status_code, value.status_code) == (400, 400)
    assert len(keys.content) + len(value.content) < 2_000


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("[" * 13 + "]" * 13, "nested more than 12 deep"),
        ("[" * 100_000, "nested more than 12 deep"),
        ('{"name": "\\ud800"}', "surrogate"),
        ('{"latitude": NaN}', "JSON parse error"),
        ('{"level": ' + "9" * 5_000 + "}", "JSON parse error"),
        (b'{"name": "\xf1"}', "JSON parse error"),
        ("[]", "Expected a dictionary"),
        ("null", "No data"),
    ],
    ids=range(8),
)
def test_json_that_is_not_a_plain_object_is_refused(scene, body, cause):
    response = Client().post("/api/v1/incidents/", body, "application/json", headers=scene.headers)

    assert response.status_code == 400
    assert cause in response.text


def test_a_number_too_large_for_the_database_finds_nothing(crash, control):
    huge = 10**30
    paths = [f"{thing}/{huge}/" for thing in ("incidents", "loads", "patients")]

    assert [control.try_get(path).status_code for path in paths] == [404] * 3
    assert refusal(control, f"notifications/{huge}/acknowledge/")[0] == 404
    assert control.all(f"notifications/?after={huge}") == []


def test_a_runaway_token_waits_for_the_next_minute_and_nobody_else_does(
    scene, control, clock, monkeypatch
):
    monkeypatch.setattr(limits, "REQUESTS_A_MINUTE", 3)
    clock.advance(seconds=15)

    answers = [scene.try_get("me/") for _ in range(4)]

    assert [each.status_code for each in answers] == [200, 200, 200, 429]
    assert answers[-1]["Retry-After"] == "45"
    assert control.try_get("me/").status_code == 200
    clock.advance(seconds=45)
    assert scene.try_get("me/").status_code == 200


def test_a_real_server_refuses_a_huge_body_unread_and_takes_a_chunked_one(server, region):
    scene = Caller(region, "scene")

    def post_in_chunks(*chunks):
        headers = scene.headers | {"Content-Type": "application/json"}
        return server.http.post("/api/v1/incidents/", content=iter(chunks), headers=headers)

    with socket.create_connection(("127.0.0.1", server.port), timeout=30) as client:
        client.sendall(
            b"POST /api/v1/incidents/ HTTP/1.1\r\nHost: localhost\r\n"
            b"Content-Length: 1000001\r\n\r\n"
        )
        assert client.recv(12) == b"HTTP/1.1 413"
    endless = post_in_chunks(*[b" " * 100_000] * 11)
    assert (endless.status_code, endless.json()["detail"]) == (
        413,
        "The body is over 1,000,000 bytes.",
    )
    body = json.dumps({"drill": True, **DUPONT}).encode()
    assert post_in_chunks(body[:9], body[9:]).json()["drill"] is True
