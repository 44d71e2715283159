import pytest

BY_ADDRESS = {"Host": "10.1.2.3:8000"}


def test_a_load_balancer_probes_by_ip_address(db, client, settings, caplog):
    settings.SECURE_SSL_REDIRECT, settings.SECURE_REDIRECT_EXEMPT = True, ["^healthz$", "^statusz$"]

    assert client.get("/healthz", headers=BY_ADDRESS).json() == {"ok": True}
    assert client.get("/statusz", headers=BY_ADDRESS).json()["database"]["ok"]
    assert caplog.records == []


@pytest.mark.parametrize("public_url", ["", "https://control.example.org"])
@pytest.mark.parametrize("path", ["/", "/login/", "/status/", "/api/v1/incidents/"])
def test_anything_else_under_another_name_is_told_the_setting(client, settings, path, public_url):
    settings.PUBLIC_URL = public_url

    answer = client.get(path, headers={"Host": "elsewhere.example"})

    assert answer.status_code == 400
    assert "HC_PUBLIC_URL" in answer.text
    assert public_url in answer.text
    assert "elsewhere.example" not in answer.text
