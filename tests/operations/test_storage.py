import pytest
from django.core.exceptions import ImproperlyConfigured

from hospital_control.settings import storage


@pytest.mark.parametrize(
    ("hosts", "host", "port"),
    [
        ("one:6432", "one", "6432"),
        ("one:5432,two:5433", "one,two", "5432,5433"),
        ("one,two:5433", "one,two", ",5433"),
        ("one,two", "one,two", ","),
        ("[::1]:5432,[::2]:5433", "::1,::2", "5432,5433"),
    ],
)
def test_each_host_keeps_its_own_port(hosts, host, port):
    database = storage.postgresql(f"postgresql://me:a,b%2Fc@{hosts}/control?sslmode=verify-full")

    assert (database["HOST"], str(database["PORT"])) == (host, port)
    assert (database["PASSWORD"], database["NAME"]) == ("a,b/c", "control")
    assert database["OPTIONS"]["sslmode"] == "verify-full"


def test_a_password_that_breaks_the_address_is_explained_and_not_quoted():
    with pytest.raises(ImproperlyConfigured, match="write / as %2F") as refusal:
        storage.postgresql("postgresql://me:s3cret/x@one/control")

    assert "s3cret" not in str(refusal.value)
