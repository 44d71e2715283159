"""Each service that the manual lists, against a mock of it: "Sent" must be true."""

import base64
import email
import re
import threading

import pytest

from apps.core.refusals import Refusal
from apps.notifications import carriers
from apps.notifications.services.route import Outcome
from tests.notifications.providers import BY_SCHEME, FROM, KEY, PROVIDERS, SID, TO
from tests.processes import PROJECT

UNCONFIRMED = {"workflow", "workflows", "opsgenie"}
TWILIO = f"twilio://{SID}:{KEY}@{FROM}"
MAIL = "smtp.example.org?from=control@example.org&to=ed@example.org"

each_provider = pytest.mark.parametrize("provider", PROVIDERS, ids=lambda each: each.scheme)


def page(address, *, body="Derailment", urgent=True, receipts=None):
    receipts = {} if receipts is None else receipts
    carriers.send(address, title="Incident", body=body, urgent=urgent, receipts=receipts)
    return list(receipts.values())


def answering(internet, provider, answer=None):
    internet.answers = provider.first | {provider.url: answer or provider.takes}
    return provider


def test_the_manual_lists_the_schemes_that_are_allowed_and_each_has_a_mock():
    manual = (PROJECT / "docs/paging.md").read_text().partition("| Kind | Schemes |")[2]
    listed = set(re.findall(r"`(\w+)`", manual.partition("\n\n")[0]))

    assert listed == carriers.SCHEMES == {*BY_SCHEME, "mailto", "mailtos"} - {"https"}


@each_provider
def test_a_service_that_takes_a_page_gets_one_copy_with_its_key(internet, provider):
    [receipt] = page(answering(internet, provider).address)

    [request] = internet.sent_to(provider.url)
    heard = request.everything
    if provider.scheme == "ses":  # It is given a whole mail, in base 64.
        mail = email.message_from_bytes(base64.b64decode(request.form["RawMessage.Data"]))
        heard += str(mail) + mail.get_payload(decode=True).decode()
    assert [each for each in ["Incident", "Derailment", *provider.holds] if each not in heard] == []
    wanted = Outcome.UNCONFIRMED if provider.scheme in UNCONFIRMED else Outcome.TAKEN
    assert receipt.outcome is wanted


@each_provider
def test_a_refusal_is_a_failure_with_a_cause_that_holds_no_key(internet, provider):
    for refusal in [*provider.refuses, (503, "Service Unavailable")]:
        answering(internet, provider, refusal)
        internet.answers["https://login.example.org/"] = (200, "Please log in")
        internet.requests.clear()

        [receipt] = page(provider.address)

        assert len(internet.sent_to(provider.url)) == 1
        assert receipt.outcome is Outcome.REFUSED, refusal
        assert re.search("refused it|did not take it", receipt.cause)
        assert KEY not in receipt.cause


@each_provider
def test_no_key_is_shown_as_whom_an_address_reaches(provider):
    route = carriers.read(provider.address)

    assert (route.problem, len(route.recipients)) == ("", 1)
    assert set(route.reaches) <= {
        "ed@example.org",
        "253-555-0142",
        "#emergency",
        "pager.example.org",
    }


@pytest.mark.parametrize(
    ("scheme", "urgency_of", "urgent"),
    [
        ("pagerduty", lambda request: request.json["payload"]["severity"], "critical"),
        ("opsgenie", lambda request: request.json["priority"], "P1"),
        ("pover", lambda request: request.form["priority"], "2"),
        ("ntfys", lambda request: request.headers.get("x-priority"), "max"),
    ],
)
def test_an_on_call_service_is_told_to_wake_someone_but_not_for_a_stand_down(
    internet, scheme, urgency_of, urgent
):
    provider = answering(internet, BY_SCHEME[scheme])

    page(provider.address)
    page(provider.address, urgent=False)

    alarm, stand_down = map(urgency_of, internet.requests)
    assert alarm == urgent != stand_down


def test_an_urgency_that_the_address_names_stands(internet):
    page(answering(internet, BY_SCHEME["opsgenie"]).address + "?priority=P2")

    assert internet.requests[0].json["priority"] == "P2"


@pytest.mark.parametrize("scheme", ["twilio", "sinch", "telnyx", "sns"])
def test_whoever_has_the_page_is_left_out_of_the_next_try(internet, scheme):
    provider, dead, receipts = BY_SCHEME[scheme], "12535550143", {}
    answering(
        internet,
        provider,
        lambda request: provider.refuses[0] if dead in request.everything else provider.takes,
    )

    for _ in range(3):
        page(f"{provider.address}/{dead}", receipts=receipts)

    copies = [sum(each in r.everything for r in internet.requests) for each in (TO, dead)]
    assert copies == [1, 3]


def test_a_service_that_never_answers_gets_two_copies_at_most_and_is_unconfirmed(
    internet, monkeypatch
):
    monkeypatch.setattr(carriers, "TIMEOUT_SECONDS", 0.2)
    over, arrived, receipts = threading.Event(), threading.Semaphore(0), {}

    def stall(request):
        arrived.release()
        over.wait(60)
        return 200, ""

    provider = answering(internet, BY_SCHEME["json"], stall)
    for _ in range(5):
        [receipt] = page(provider.address, receipts=receipts)
    assert all(arrived.acquire(timeout=60) for _ in range(2))
    over.set()

    assert (len(internet.requests), receipt.outcome) == (2, Outcome.UNCONFIRMED)


def test_a_redirect_that_keeps_the_page_is_followed(internet):
    moved = "https://new.example.org/hook"
    provider = answering(internet, BY_SCHEME["jsons"], (308, "", {"Location": moved}))
    internet.answers[moved] = (200, "")

    [receipt] = page(provider.address)

    assert receipt.outcome is Outcome.TAKEN
    assert [each.json["message"] for each in internet.sent_to(moved)] == ["Derailment"]


def test_typed_words_are_spoken_in_a_call_and_never_obeyed(internet):
    page(f"{TWILIO}/{TO}?method=call", body="<Response><Dial>2535550199</Dial></Response>")

    assert "<Dial>" not in internet.requests[0].form["Twiml"]


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        (f"plivo://{'A' * 20}@{KEY}/{FROM}/{TO}", "Plivo"),
        (TWILIO, "names nobody"),
        (f"{TWILIO}/555-0142", "555-0142 is not a whole number"),
        (f"{TWILIO}/2535550142", "2535550142 is not a whole number"),
        (f"{TWILIO}/{TO}/nurse", "not a phone number"),
        (f"vonage://a:{KEY}@{FROM}/2535550142", "not a whole number"),
        (f"clicksend://a:{KEY}@2535550142", "not a whole number"),
        (f"sns://AKIAEXAMPLE/{KEY}/us-west-2/2535550142", "not a whole number"),
        (f"telnyx://KEY{KEY}@{FROM}", "names nobody"),
        *(
            (f"mailtos://control:{password}@{MAIL}", "%40, %2F, %23")
            for password in ("a@b", "a/b", "a#b", "a?b", "12/34", "a@b.c/d")
        ),
        (f"mailtos://control@example.org:secret@{MAIL}", "%40"),
        ("jsons://control:a#b@pager.example.org/hook", "%23"),
        ("mailtos://control:secret@smtp.example.org?to=nurse", "not a mail address"),
    ],
)
def test_an_address_that_would_reach_somebody_else_or_nobody_is_refused(address, cause):
    with pytest.raises(Refusal, match=re.escape(cause)):
        carriers.service_of(address)


@pytest.mark.parametrize(
    ("address", "whom"),
    [
        (f"{TWILIO}/+1 (253) 555-0142", ["253-555-0142"]),
        (f"{TWILIO}?to={TO},+442079460123", ["253-555-0142", "+442079460123"]),
        (
            f"mailtos://control:a%40b%2F%23@{MAIL}&cc=icu@example.org",
            ["ed@example.org", "icu@example.org"],
        ),
        ("mailtos://control:secret@gmail.com", ["control@gmail.com"]),
        ("mailto://relay/ed@example.org?from=control@example.org", ["ed@example.org"]),
    ],
)
def test_an_address_says_whom_it_reaches(address, whom):
    route = carriers.read(address)

    assert (sorted(route.reaches), route.problem) == (sorted(whom), "")
