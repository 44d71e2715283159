"""The standing cast: real Puget Sound hospitals (positions from HIFLD), and those who call them."""

from itertools import count

from django.test import Client

from apps.accounts.grants import add_token, add_user, grant_for_token
from apps.plans import plan_text
from apps.regions.actions import add_region
from apps.regions.models import Hospital

DUPONT = {"latitude": 47.082, "longitude": -122.676}
PASSWORD = "a long enough password"

# Nearest to DuPont first.
HOSPITALS = [
    ("madigan", "Madigan", 47.1087, -122.5523, "Pierce", 2, "helipad"),
    ("st-peter", "St. Peter", 47.0529, -122.8474, "Thurston", 3, "helipad decon"),
    ("st-clare", "St. Clare", 47.1543, -122.5020, "Pierce", 4, ""),
    ("capital", "Capital", 47.0427, -122.9518, "Thurston", None, "helipad decon"),
    ("allenmore", "Allenmore", 47.2416, -122.4811, "Pierce", 4, ""),
    ("st-joseph", "St. Joseph", 47.2460, -122.4482, "Pierce", 2, "helipad neuro"),
    ("tacoma", "Tacoma General", 47.2595, -122.4526, "Pierce", 2, "helipad obstetric"),
    ("mary-bridge", "Mary Bridge", 47.2598, -122.4529, "Pierce", 2, "helipad children_only"),
    ("good-sam", "Good Samaritan", 47.1791, -122.2895, "Pierce", 3, "helipad"),
    ("centralia", "Centralia", 46.7124, -122.9855, "Lewis", 4, "helipad"),
    ("harborview", "Harborview", 47.6038, -122.3239, "King", 1, "helipad burn pediatric"),
    ("overlake", "Overlake", 47.6204, -122.1871, "King", 3, "helipad"),
    ("sacred-heart", "Sacred Heart", 47.6487, -117.4131, "Spokane", 2, "helipad"),
]

_numbers = count(1)


def add_hospitals():
    for number, (id, name, latitude, longitude, county, level, has) in enumerate(HOSPITALS):
        Hospital.objects.create(
            id=id,
            name=name,
            latitude=latitude,
            longitude=longitude,
            state="WA",
            county=county,
            phone=f"253-555-01{number:02}",
            trauma_level=level,
            **dict.fromkeys(has.split(), True),
        )


def make_region(
    slug="thurston",
    plan="thurston-county",
    chain=("st-peter", "good-sam", "harborview"),
    county="Thurston",
    rules="",
):
    """`rules` is TOML that extends the plan."""
    return add_region(
        slug=slug,
        plan_text=plan_text(plan) + rules,
        chain=[Hospital.objects.get(pk=each) for each in chain],
        timezone="America/Los_Angeles",
        state="WA",
        county=county,
    )


def make_user(region, role, hospital=None):
    """A grant whose user logs in with PASSWORD."""
    return add_user(
        username=f"{hospital or region.pk}-{role}",
        password=PASSWORD,
        role=role,
        region=region,
        hospital=hospital and Hospital.objects.get(pk=hospital),
    )


def logged_in(region, role, hospital=None):
    client = Client()
    client.force_login(make_user(region, role, hospital).user)
    return client


class Caller:
    """A program with a token. `http` is Django's test client, or an httpx client on a server."""

    def __init__(self, region, role, hospital=None, *, http=None):
        self.hospital, self.http = hospital, http or Client()
        self.name = f"{hospital or region.pk} {role} {next(_numbers)}"
        self.token = add_token(
            name=self.name,
            role=role,
            region=region,
            hospital=hospital and Hospital.objects.get(pk=hospital),
        )
        self.headers = {"Authorization": f"Bearer {self.token}"}

    @property
    def actor(self):
        return grant_for_token(self.token).actor

    def try_get(self, path):
        return self.http.get(f"/api/v1/{path}", headers=self.headers)

    def try_post(self, path, body=None, *, key=None):
        headers = self.headers | ({"Idempotency-Key": key} if key else {})
        if isinstance(self.http, Client):
            return self.http.post(
                f"/api/v1/{path}", body or {}, "application/json", headers=headers
            )
        return self.http.post(f"/api/v1/{path}", json=body or {}, headers=headers)

    def get(self, path):
        return _succeeded(self.try_get(path))

    def post(self, path, /, **body):
        return _succeeded(self.try_post(path, body))

    def all(self, path):
        page = self.get(path)
        rest = self.all(page["next"].partition("/api/v1/")[2]) if page["next"] else []
        return page["results"] + rest

    def activate(self, total=10, **body):
        """Return the incident's path, such as "incidents/1/"."""
        body = {"name": "Derailment", "estimate": {"total": total}, **DUPONT, **body}
        return f"incidents/{self.post('incidents/', **body)['id']}/"

    def tally(self, incident, red, yellow=5, green=10, **body):
        return self.post(f"{incident}tallies/", red=red, yellow=yellow, green=green, **body)

    def send(self, incident, *patients, unit=None, **body):
        """Each patient is a color, or a whole patient."""
        return self.post(
            f"{incident}loads/",
            unit=unit or f"Medic {next(_numbers)}",
            patients=[{"triage": each} if isinstance(each, str) else each for each in patients],
            **body,
        )

    def sheet(self, incident):
        return {row["id"]: row for row in self.get(f"{incident}sheet/")["hospitals"]}

    def inbox(self, kind=None):
        return [each for each in self.all("notifications/") if kind in {None, each["kind"]}]

    def kinds(self):
        return [each["kind"] for each in self.inbox()]

    def acknowledge_all(self):
        for each in self.inbox():
            self.post(f"notifications/{each['id']}/acknowledge/")


def counts(red=0, yellow=0, green=0):
    return {"red": red, "yellow": yellow, "green": green}


def _succeeded(response):
    assert response.status_code < 300, (response.status_code, response.content)
    return response.json()
