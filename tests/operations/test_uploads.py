import httpx
import pytest
from asgiref.sync import async_to_sync

from apps.operations import uploads
from hospital_control.asgi import application


async def in_chunks(size):
    for _ in range(size // 100):
        yield b"x" * 100


@async_to_sync
async def post(content):
    async with httpx.AsyncClient(transport=httpx.ASGITransport(application)) as client:
        return (await client.post("http://127.0.0.1/healthz", content=content)).status_code


@pytest.mark.parametrize("body", [bytes, in_chunks])
def test_a_body_over_the_limit_is_refused_whether_or_not_it_says_its_length(
    committing_db, monkeypatch, body
):
    monkeypatch.setattr(uploads, "LARGEST_BODY", 1_000)

    assert post(body(1_100)) == 413
    assert post(body(1_000)) == 403  # It got as far as the check for a forged form.
