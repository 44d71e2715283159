"""A coordinator sets up mail and texts, and never meets an Apprise address."""

import ssl
from datetime import UTC, datetime, timedelta

import pytest
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from apps.notifications import carriers, paging, sending
from apps.notifications.models import Contact
from tests.carriers import MailServer
from tests.notifications.providers import BY_SCHEME, FROM, KEY, SID, TO, twilio
from tests.setup.forms import Visitor

PASSWORD = "p@ss/w#rd? 100% "
TEXTS = BY_SCHEME["twilio"]


@pytest.fixture
def coordinator(admin):
    return Visitor(admin)


@pytest.fixture
def tls(tmp_path, monkeypatch):
    """A server's context, with a certificate for localhost that this process trusts."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=localhost")
    certificate = (
        x509.CertificateBuilder(
            name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1)
        )
        .add_extension(x509.SubjectAlternativeName([x509.DNSName("localhost")]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, file = serialization.Encoding.PEM, tmp_path / "localhost.pem"
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    file.write_bytes(certificate.public_bytes(pem) + private)
    monkeypatch.setenv("SSL_CERT_FILE", str(file))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(file)
    return context


def secure_mail_server(tls, security="starttls"):
    def check(server, session, envelope, mechanism, given):
        is_right = (given.login, given.password) == (b"hc@example.org", PASSWORD.encode())
        return AuthResult(success=is_right, handled=False)

    if security == "ssl":
        return MailServer(ssl_context=tls, authenticator=check, auth_require_tls=False)
    return MailServer(tls_context=tls, authenticator=check, auth_required=True)


def set_up_mail(coordinator, server, **typed):
    usual = {"host": "localhost", "username": "hc@example.org", "password": PASSWORD}
    return coordinator.open("/setup/paging/mail/").press(
        "Save", sender="hc@example.org", port=server.server.port, **usual | typed
    )


def set_up_twilio(coordinator):
    page = coordinator.open("/setup/paging/twilio/")
    return page.press("Save", sid=SID, token=KEY, number="(253) 555-0100")


def add(coordinator, **typed):
    page = coordinator.open("/setup/paging/")
    return page.press("Add the contact", hospital="st-peter", label="ED desk", **typed)


def after_a_test(coordinator):
    coordinator.open("/setup/paging/").press("Send a test")
    sending.send_pages(sending.due_pages())
    return coordinator.open("/setup/paging/")


@pytest.mark.parametrize("security", ["starttls", "ssl"])
def test_mail_goes_with_any_password_typed_as_it_is(coordinator, tls, security):
    with secure_mail_server(tls, security) as server:
        set_up_mail(coordinator, server, security=security)
        assert "Added ED desk: ed@example.org." in add(coordinator, mail="ed@example.org").text

        page = after_a_test(coordinator)

    assert (server.mailboxes, server.titles) == (["ed@example.org"], ["TEST: Hospital Control"])
    assert ">Sent<" in page.source
    for path in ("paging/", "paging/mail/", "history/"):
        assert "w#rd" not in coordinator.open(f"/setup/{path}").source


def test_a_mailtos_address_logs_in_over_tls(tls):
    with secure_mail_server(tls) as server:
        login = "hc%40example.org:p%40ss%2Fw%23rd%3F%20100%25%20"
        address = f"mailtos://{login}@localhost:{server.server.port}?from=hc@example.org&to=ed@example.org"

        assert carriers.send(address, title="Incident", body="Derailment")
        assert not carriers.send(address.replace("100", "99"), title="Incident", body="Derailment")

    assert server.mailboxes == ["ed@example.org"]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"password": "wrong"}, "refused the username or the password"),
        ({"host": "127.0.0.1"}, "certificate is not trusted"),
        ({"security": "ssl"}, "does not offer that security"),
        ({"username": "", "password": ""}, "refused the sender's address (code 530)"),
    ],
)
def test_mail_that_does_not_go_says_why(coordinator, tls, typed, cause):
    with secure_mail_server(tls) as server:
        set_up_mail(coordinator, server, **typed)
        add(coordinator, mail="ed@example.org")

        page = after_a_test(coordinator)

    assert cause in page.text
    assert (server.received, ">Sent<" in page.source) == ([], False)


def test_a_saved_password_stays_but_does_not_follow_to_another_server(coordinator, region, tls):
    with secure_mail_server(tls) as server:
        set_up_mail(coordinator, server)

        assert set_up_mail(coordinator, server, password="").status == 200
        moved = set_up_mail(coordinator, server, password="", host="smtp.example.org")

    assert "Give the password for this username and server." in moved.text
    assert (region.mail_account.host, region.mail_account.password) == ("localhost", PASSWORD)


@pytest.mark.parametrize(
    "typed", ["2535550142", "(253) 555-0142", "1-253-555-0142", "+1 253.555.0142"]
)
def test_a_mobile_number_is_texted_however_it_was_typed(coordinator, internet, typed):
    internet.answers[TEXTS.url] = TEXTS.takes
    set_up_twilio(coordinator)
    assert "Added ED desk: 253-555-0142." in add(coordinator, text=typed).text

    page = after_a_test(coordinator)

    [sent] = internet.requests
    assert (sent.login, sent.form["From"], sent.form["To"]) == (
        f"{SID}:{KEY}",
        f"+{FROM}",
        f"+{TO}",
    )
    assert ">Sent<" in page.source
    assert KEY not in page.source + coordinator.open("/setup/paging/twilio/").source


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"text": "555-0142"}, "555-0142 is not a whole number"),
        ({"text": "+253 555 0142"}, "is not a whole number"),
        ({"call": "253-555-0142 x12"}, "with no extension"),
        ({"mail": "ed@"}, "Enter a valid email address"),
        ({"mail": "ed@example.org", "address": "twilio://"}, "incomplete"),
        ({}, "Give a mail address, a number"),
    ],
)
def test_a_slip_is_named_and_nothing_is_added(coordinator, typed, cause):
    page = add(coordinator, **typed)

    assert (page.status, Contact.objects.count()) == (400, 0)
    assert cause in page.text


def test_a_contact_that_is_added_twice_does_not_get_two_copies(coordinator):
    add(coordinator, text="253-555-0142")

    assert "St. Peter has this contact already." in add(coordinator, text="2535550142").text


def test_readiness_says_why_a_contact_does_not_work(coordinator, internet):
    add(coordinator, text="253-555-0142")
    readiness = "/setup/readiness/"
    assert "Set up a Twilio account to reach 253-555-0142." in coordinator.open(readiness).text
    assert (
        "St. Peter" in coordinator.open("/setup/paging/").text.split("Nobody is paged at")[1][:80]
    )

    set_up_twilio(coordinator)
    assert "Set up a Twilio" not in coordinator.open(readiness).text
    internet.answers[TEXTS.url] = twilio(400, 21610)
    after_a_test(coordinator)

    assert "This phone has replied STOP." in coordinator.open(readiness).text
    coordinator.open("/setup/paging/twilio/").press("Stop using it")
    assert "Set up a Twilio account" in coordinator.open(readiness).text


@pytest.mark.parametrize(
    ("address", "why"),
    [
        (f"plivo://{'A' * 20}@{KEY}/{FROM}/{TO}", "Pages cannot go by Plivo"),
        (f"twilio://{SID}:{KEY}@{FROM}/2535550142", "2535550142 is not a whole number"),
        (f"mailtos://hc:a/{KEY}@smtp.example.org?to=ed@example.org", "The address cannot be read"),
    ],
)
def test_a_saved_address_that_cannot_work_fails_at_once_and_readiness_says_why(
    coordinator, region, control, internet, address, why
):
    region.contacts.create(hospital_id="st-peter", label="ED desk", address=address)
    before = coordinator.open("/setup/readiness/")
    crash = control.activate()

    sending.send_pages(sending.due_pages())

    assert f"ED desk: {why}" in before.text
    assert KEY not in before.source
    assert paging.delivery_states(int(crash.split("/")[1])) == {"st-peter": "failed"}
    assert internet.requests == []


def test_a_saved_address_with_one_bad_number_still_reaches_the_good_one(
    coordinator, region, internet
):
    internet.answers[TEXTS.url] = TEXTS.takes
    region.contacts.create(hospital_id="st-peter", address=f"{TEXTS.address}/555-0143")

    after_a_test(coordinator)

    assert [each.form["To"] for each in internet.requests] == [f"+{TO}"]
    assert "555-0143 is not a whole number" in coordinator.open("/setup/readiness/").text
