"""What a fixture holds. It is played through a release's own doors, by its released paths."""

from datetime import date, timedelta
from pathlib import Path

from django.core.management import call_command
from django.test import Client
from django.utils import timezone
from hospital_control.incidents import actions
from hospital_control.incidents.models import Incident
from hospital_control.notifications.paging import add_contact
from hospital_control.regions.models import Hospital
from hospital_control.review.critique import give_critique, send_findings

from apps.accounts import providers, second_factors
from apps.accounts.models import Provider
from apps.notifications.models import MailAccount, TwilioAccount
from apps.review.actions.improvements import add_improvement
from tests import cast
from tests.accounts.devices import Phone

AN = {
    "triage": "red",
    "tag": "00417",
    "name": "Nguyễn Văn An",
    "age": 67,
    "injuries": "Flail chest",
}
CONTACT = "mailto://127.0.0.1:1?from=control@example.org&to=charge@example.org"


def play(time):
    def wait(**length):
        time.shift(timedelta(**length))
        actions.tick()

    cast.add_hospitals()
    for each in sorted(Path(__file__).with_name("lists").iterdir()):
        call_command("import_hospitals", each)
    region = cast.make_region(rules="[tally]\nred = 3\n")
    region.landmarks.create(name="Nisqually River Bridge", latitude=47.07, longitude=-122.70)
    callers = {
        "control": cast.Caller(region, "control", "st-peter"),
        "scene": cast.Caller(region, "scene"),
        "madigan": cast.Caller(region, "receiver", "madigan"),
        "st-clare": cast.Caller(region, "receiver", "st-clare"),
        "auditor": cast.Caller(region, "auditor"),
    }
    revoked = cast.Caller(region, "scene")
    call_command("revoke_token", revoked.name)
    people = [("admin", None), ("auditor", None), ("control", "st-peter"), ("receiver", "madigan")]
    usernames = [cast.make_user(region, *each).user.username for each in people]
    wall = Client()
    wall.post("/login/", {"username": "madigan-receiver", "password": cast.PASSWORD})

    ended = _whole_incident(callers, wait, AN, name="Derailment")
    incident = Incident.objects.get(name="Derailment")
    give_critique(callers["madigan"].actor, incident, answers={"well": "The poll came early."})
    send_findings(callers["auditor"].actor, incident, text="Test the radios each month.")
    add_improvement(
        callers["auditor"].actor, incident, text="Buy radios", owner="EMS", due_on=date(2027, 3, 1)
    )
    drill = _whole_incident(callers, wait, "red", name="Spring drill", drill=True)
    erased = _whole_incident(callers, wait, AN | {"name": "Erased Person"}, name="Warehouse fire")
    call_command("erase_details", erased.split("/")[1])

    madigan = Hospital.objects.get(pk="madigan")
    link = "https://control.example.org/"
    add_contact(region, hospital=madigan, label="Charge", address=CONTACT, drills=False, link=link)
    callers["st-clare"].post("hospitals/st-clare/status/", lost=["helipad"], reason="Crane on site")
    callers["madigan"].post("hospitals/madigan/check-ins/")
    return _live_incident(callers, wait) | {
        "apps": _sign_in_and_paging(region),
        "pages": [
            ("thurston-admin", "/setup/sign-in/", "County login"),
            ("thurston-admin", "/setup/paging/", "mail.example.org"),
            ("thurston-admin", "/setup/paging/", "555-0199"),
            ("thurston-auditor", f"/review/{incident.pk}/improvements/", "Buy radios"),
            ("st-peter-control", "/hospital-status/", "Crane on site"),
        ],
        "now": timezone.now().isoformat(),
        "ended": ended,
        "drill": drill,
        "erased": erased,
        "tokens": {who: each.token for who, each in callers.items()},
        "revoked_token": revoked.token,
        "usernames": usernames,
        "password": cast.PASSWORD,
        "wall_screen": wall.cookies["sessionid"].value,
        "contact": CONTACT,
    }


def _sign_in_and_paging(region):
    """Return each authenticator app's secret, by username."""
    user, secret = cast.make_user(region, "family").user, second_factors.new_app_secret()
    second_factors.add_app(user, secret=secret, code=Phone(secret).code())
    provider = Provider.objects.create(
        slug="county", region=region, name="County login", issuer="https://login.example.org"
    )
    providers.link(user, providers.Identity(provider, "subject-1", "desk@example.org"))
    MailAccount.objects.create(
        region=region, host="mail.example.org", port=587, sender="control@example.org"
    )
    TwilioAccount.objects.create(
        region=region, sid="AC" + "0" * 32, token="0" * 32, number="+12535550199"
    )
    return {user.username: secret}


def _whole_incident(callers, wait, patient, **told):
    control, scene, madigan = callers["control"], callers["scene"], callers["madigan"]
    path = scene.activate(total=10, description="Two cars are on their sides.", **told)
    wait(seconds=20)
    control.post(f"{path}accept/")
    control.post(f"{path}details/", nurse="Charge nurse", channel="Med 2")
    madigan.tally(path, 12, 3, 4)
    madigan.tally(path, 2, 3, 4, correction=True)
    scene.post(f"{path}scene-counts/", red=1, yellow=3, green=4)
    closure = control.post(f"{path}road-closures/", latitude=47.095, longitude=-122.62)
    control.post(f"{path}road-reopenings/", closure=closure["id"])
    control.tally(path, 1, 2, 3)
    wait(seconds=200)
    first = scene.send(path, patient, "yellow")
    second = control.send(path, "yellow", destination="st-clare", reason="The family is there")
    control.post(f"loads/{second['id']}/divert/", destination="st-peter", reason="Road blocked")
    scene.post(f"loads/{scene.send(path, 'green')['id']}/cancel/", reason="Refused transport")
    scene.post(f"{path}patients/", patients=[{"triage": "black"}])
    madigan.acknowledge_all()
    scene.post(f"loads/{second['id']}/correct/", unit="Aid 30")
    for load in (first, second):
        scene.post(f"loads/{load['id']}/depart/")
    scene.post(f"loads/{second['id']}/undo/")
    scene.post(f"loads/{second['id']}/depart/")
    wait(minutes=12)
    madigan.post(f"{path}walk-ins/", green=2)
    for load in (first, second):
        scene.post(f"loads/{load['id']}/arrive/")
    control.post(f"patients/{first['patients'][1]['id']}/", triage="red")
    moved = [second["patients"][0]["id"]]
    control.post(f"{path}move-requests/", hospital="st-peter", patients=moved)
    move = control.post(f"{path}transfers/", unit="Aid 31", patients=moved, requested="madigan")
    for step in ("depart", "arrive"):
        control.post(f"loads/{move['id']}/{step}/")
    scene.post(f"{path}messages/", to="control", text="The scene is clear.")
    control.post(f"{path}end/")
    wait(hours=3)
    return path


def _live_incident(callers, wait):
    """St. Clare is silent, Capital is closed, and Madigan has not seen its second load."""
    control, scene, madigan = callers["control"], callers["scene"], callers["madigan"]
    path = scene.activate(total=10, name="Bus crash")
    wait(seconds=15)
    control.post(f"{path}accept/")
    control.post(f"{path}polls/", hospitals=["capital"])
    madigan.tally(path, 4, 5, 6)
    control.tally(path, 1, 2, 3)
    control.post(f"{path}outages/", hospital="capital", reason="Power failure")
    control.post(f"{path}outages/", hospital="st-peter", lost="ct", reason="Being repaired")
    control.post(f"{path}travel-times/", hospital="st-peter", ground=33)
    wait(seconds=190)
    departed = scene.send(path, AN, unit="Medic 4", requested="madigan")
    scene.post(f"loads/{departed['id']}/depart/")
    madigan.acknowledge_all()
    wait(seconds=30)
    body = {"unit": "Medic 7", "patients": [{"triage": "red"}], "requested": "madigan"}
    waiting = scene.try_post(f"{path}loads/", body, key="first try").json()
    wait(seconds=10)
    return {
        "live": path,
        "departed": departed["id"],
        "retry": {"key": "first try", "body": body, "answer": waiting},
        "invitation": control.post(f"{path}invitations/", name="Medic 9")["token"],
    }


def read(kept):
    """What the API says. Reading patients is itself recorded, so the records come first."""
    incidents = [kept[each] for each in ("ended", "drill", "erased", "live")]
    asked = [
        *((who, path) for who in kept["tokens"] for path in ("me/", "incidents/", "hospitals/")),
        *((who, "notifications/") for who in kept["tokens"] if who != "auditor"),
        *(
            ("auditor", path + part)
            for part in ("", "events/", "plan/", "sheet/", "messages/", "loads/", "patients/")
            for path in incidents
        ),
        *(("madigan", kept["live"] + part) for part in ("sheet/", "loads/", "patients/")),
    ]
    readings = []
    for who, path in asked:
        headers = {"Authorization": f"Bearer {kept['tokens'][who]}"}
        response = Client().get(f"/api/v1/{path}", headers=headers)
        assert response.status_code == 200, (who, path)
        readings.append([who, path, response.json()])
    return readings
