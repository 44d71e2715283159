"""How each provider takes a message and how it refuses one, after its API's reference."""

from dataclasses import dataclass, field

KEY = "0123456789abcdef0123456789abcdef"
SID = f"AC{'0' * 32}"
UUID = "aa11bb22-cc33-dd44-ee55-ff6677889900"
FROM, TO = "12535550100", "12535550142"
TWILIO = f"https://api.twilio.com/2010-04-01/Accounts/{SID}"


@dataclass
class Provider:
    address: str
    url: str
    takes: tuple
    refuses: list
    holds: list = field(default_factory=lambda: [KEY])  # What it needs to find in the request.
    first: dict = field(default_factory=dict)  # What is asked of it before the message.

    @property
    def scheme(self):
        return self.address.partition("://")[0]


def aws(status, code):
    error = f"<Error><Type>Sender</Type><Code>{code}</Code><Message>No</Message></Error>"
    return status, f"<ErrorResponse>{error}<RequestId>{UUID}</RequestId></ErrorResponse>"


def aws_took(action):
    result = f"<{action}Result><MessageId>{UUID}</MessageId></{action}Result>"
    return 200, f"<{action}Response>{result}</{action}Response>"


def twilio(status, code):
    return status, {"code": code, "message": "No", "status": status}


def vonage(*statuses):
    parts = [{"to": TO, "status": each} for each in statuses]
    return 200, {"message-count": str(len(parts)), "messages": parts}


def clicksend(status):
    data = {"total_count": 1, "messages": [{"to": f"+{TO}", "status": status}]}
    return 200, {"http_code": 200, "response_code": "SUCCESS", "data": data}


def self_hosted(scheme, rest, path, takes, refuses, login="", key=KEY):
    """It has a scheme for http, and one for https."""
    return [
        Provider(
            f"{scheme}{s}://{login}pager.example.org/{rest}",
            f"http{s}://pager.example.org{path}",
            takes,
            refuses,
            holds=[key],
        )
        for s in ("", "s")
    ]


TEAMS = "prod-1.westus.logic.azure.com"
SLACK_HOOK = f"T00000000/B00000000/{KEY}"
WEBEX_HOOK = KEY * 3

PROVIDERS = [
    Provider(
        f"o365://control@example.org/tenant/{UUID}/{KEY}/ed@example.org",
        "https://graph.microsoft.com/v1.0/users/control@example.org/sendMail",
        (202, ""),
        [(403, {"error": {"code": "ErrorAccessDenied", "message": "Access is denied."}})],
        holds=["granted", "ed@example.org"],
        first={
            "https://login.microsoftonline.com/tenant/oauth2/v2.0/token": (
                200,
                {"token_type": "Bearer", "expires_in": 3599, "access_token": "granted"},
            )
        },
    ),
    Provider(
        f"ses://control@example.org/AKIAEXAMPLE/{KEY}/us-west-2/ed@example.org",
        "https://email.us-west-2.amazonaws.com/",
        aws_took("SendRawEmail"),
        [aws(400, "MessageRejected"), aws(403, "InvalidClientTokenId")],
        holds=["AKIAEXAMPLE", "ed@example.org"],
    ),
    Provider(
        f"sendgrid://{KEY}:control@example.org/ed@example.org",
        "https://api.sendgrid.com/v3/mail/send",
        (202, ""),
        [(403, {"errors": [{"field": "from", "message": "Not a verified sender."}]})],
        holds=[KEY, "ed@example.org"],
    ),
    Provider(
        f"mailgun://control@example.org/{KEY}/ed@example.org",
        "https://api.mailgun.net/v3/example.org/messages",
        (200, {"id": "<1@example.org>", "message": "Queued. Thank you."}),
        [(401, "Forbidden"), (400, {"message": "to parameter is not a valid address"})],
        holds=[KEY, "ed@example.org"],
    ),
    Provider(
        f"twilio://{SID}:{KEY}@{FROM}/{TO}",
        f"{TWILIO}/Messages.json",
        (201, {"sid": f"SM{KEY}", "status": "queued", "error_code": None}),
        [twilio(400, 21610), twilio(401, 20003), twilio(429, 20429)],
        holds=[f"{SID}:{KEY}", f"To=+{TO}"],
    ),
    Provider(
        f"vonage://abcd1234:{KEY}@{FROM}/{TO}",
        "https://rest.nexmo.com/sms/json",
        vonage("0", "0"),
        [vonage("4"), vonage("0", "9"), vonage(), (200, "<html>")],
        holds=[KEY, f"to={TO}"],
    ),
    Provider(
        f"sns://AKIAEXAMPLE/{KEY}/us-west-2/+{TO}",
        "https://sns.us-west-2.amazonaws.com/",
        aws_took("Publish"),
        [aws(400, "InvalidParameter"), aws(403, "AuthorizationError")],
        holds=["AKIAEXAMPLE", f"PhoneNumber=+{TO}"],
    ),
    Provider(
        f"sinch://{'a' * 32}:{KEY}@{FROM}/{TO}",
        f"https://us.sms.api.sinch.com/xms/v1/{'a' * 32}/batches",
        (201, {"id": "01FC66621", "to": [TO], "canceled": False}),
        [(401, ""), (400, {"code": "syntax_invalid_parameter_format", "text": "No"})],
        holds=[KEY, TO],
    ),
    Provider(
        f"telnyx://KEY{KEY}@{FROM}/{TO}",
        "https://api.telnyx.com/v2/messages",
        (200, {"data": {"to": [{"phone_number": f"+{TO}", "status": "queued"}], "errors": []}}),
        [(401, {"errors": [{"code": "10009"}]}), (400, {"errors": [{"code": "40310"}]})],
        holds=[KEY, f"+{TO}"],
    ),
    Provider(
        f"clicksend://control:{KEY}@{TO}",
        "https://rest.clicksend.com/v3/sms/send",
        clicksend("SUCCESS"),
        [
            clicksend("INSUFFICIENT_CREDIT"),
            clicksend("INVALID_RECIPIENT"),
            (401, {"http_code": 401, "response_code": "UNAUTHORIZED", "data": None}),
        ],
        holds=[f"control:{KEY}", f"+{TO}"],
    ),
    *(
        Provider(
            f"{scheme}://{TEAMS}:443/{'a' * 32}/{KEY}",
            f"https://{TEAMS}:443/workflows/{'a' * 32}/triggers/manual/paths/invoke",
            (202, ""),
            [(400, {"error": {"code": "WorkflowTriggerIsNotEnabled"}})],
        )
        for scheme in ("workflow", "workflows")
    ),
    Provider(
        f"https://hooks.slack.com/services/{SLACK_HOOK}",
        f"https://hooks.slack.com/services/{SLACK_HOOK}",
        (200, "ok"),
        [(404, "no_service"), (410, "channel_is_archived")],
    ),
    Provider(
        f"slack://xoxb-1234-5678-{KEY}/#emergency",
        "https://slack.com/api/chat.postMessage",
        (200, {"ok": True, "channel": "C0000000", "ts": "1.0"}),
        [(200, {"ok": False, "error": each}) for each in ("not_in_channel", "invalid_auth")],
        holds=[KEY, "#emergency"],
    ),
    Provider(
        f"gchat://AAAA/key/{KEY}",
        "https://chat.googleapis.com/v1/spaces/AAAA/messages",
        (200, {"name": "spaces/AAAA/messages/1"}),
        [(400, {"error": {"code": 400, "status": "INVALID_ARGUMENT"}})],
    ),
    *(
        Provider(
            f"{scheme}://{WEBEX_HOOK}",
            f"https://api.ciscospark.com/v1/webhooks/incoming/{WEBEX_HOOK}",
            (204, ""),
            [(404, {"message": "The requested resource could not be found."})],
        )
        for scheme in ("webex", "wxteams")
    ),
    *self_hosted(
        "mmost",
        KEY,
        f"/hooks/{KEY}",
        (200, "ok"),
        [(400, {"id": "web.incoming_webhook.invalid.app_error", "status_code": 400})],
    ),
    Provider(
        f"pagerduty://{KEY}@{'a' * 20}",
        "https://events.pagerduty.com/v2/enqueue",
        (202, {"status": "success", "message": "Event processed", "dedup_key": "1"}),
        [(400, {"status": "invalid event", "message": "Event object is invalid"}), (429, "")],
    ),
    Provider(
        f"opsgenie://{KEY}/#emergency",
        "https://api.opsgenie.com/v2/alerts",
        (202, {"result": "Request will be processed", "took": 0.3, "requestId": UUID}),
        [(422, {"message": "Key format is not valid!", "took": 0.0, "requestId": UUID})],
        holds=[KEY, "emergency"],
    ),
    *self_hosted(
        "goalert", UUID, "/api/v2/generic/incoming", (204, ""), [(401, "Unauthorized")], key=UUID
    ),
    Provider(
        f"pover://{'u' * 30}@{KEY[:30]}",
        "https://api.pushover.net/1/messages.json",
        (200, {"status": 1, "request": UUID, "receipt": "r" * 30}),
        [(400, {"user": "invalid", "errors": ["user identifier is invalid"], "status": 0})],
        holds=[KEY[:30], "u" * 30],
    ),
    *self_hosted(
        "ntfy",
        KEY,
        "/",
        (200, {"id": "a", "event": "message", "topic": KEY}),
        [(403, {"code": 40301, "http": 403, "error": "forbidden"})],
    ),
    *(
        each
        for scheme in ("json", "form", "xml")
        for each in self_hosted(
            scheme,
            "hook",
            "/hook",
            (200, ""),
            [(500, ""), (302, "", {"Location": "https://login.example.org/"})],
            login=f"control:{KEY}@",
        )
    ),
]
BY_SCHEME = {each.scheme: each for each in PROVIDERS}
