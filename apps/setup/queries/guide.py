"""The steps from nothing to a first drill. Each is done when the data says so."""

from dataclasses import dataclass

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.core.text import counted
from apps.incidents.models import Incident
from apps.regions.models import Hospital, Region
from apps.setup.actions.first_run import UNCHOSEN_PLAN
from apps.setup.queries.people import logins_of, posts_without_a_login


@dataclass(frozen=True)
class Step:
    title: str
    page: str
    status: str
    is_done: bool
    is_optional: bool = False


def steps_for(admin: Grant) -> list[Step]:
    region = admin.region
    return [
        _list(),
        _own_hospitals(region),
        _plan(region),
        _chain(region),
        _landmarks(region),
        _people(admin),
        _drill(region),
    ]


def _list() -> Step:
    count = Hospital.objects.count()
    status = f"The list has {counted(count, 'hospital')}."
    todo = "Upload the spreadsheet that you have, or a public list."
    return Step("Import a hospital list", "setup:upload", status if count else todo, bool(count))


def _own_hospitals(region: Region) -> Step:
    title, own = "Confirm your hospitals", region.hospitals.all()
    if not own:
        todo = "Pick out your region's, and correct what the list says of them."
        return Step(title, "setup:choose", todo, is_done=False)
    confirmed = sum(bool(each.confirmed_at) for each in own)
    status = f"{confirmed} of {len(own)} confirmed."
    return Step(title, "setup:hospitals", status, is_done=confirmed == len(own))


def _plan(region: Region) -> Step:
    is_chosen = region.plan_text != UNCHOSEN_PLAN
    todo = "It says who is polled, and how destinations are chosen."
    return Step(
        "Choose a plan", "setup:plan", f"{region.plan.title}." if is_chosen else todo, is_chosen
    )


def _chain(region: Region) -> Step:
    chain = ", then ".join(map(str, region.chain()))
    todo = "Who takes control of an incident, and who backs them up."
    return Step("Set the control chain", "setup:chain", f"{chain}." if chain else todo, bool(chain))


def _landmarks(region: Region) -> Step:
    count = region.landmarks.count()
    todo = "Stadiums, airports and interchanges that callers will name."
    status = f"{counted(count, 'landmark')}." if count else todo
    return Step("Name landmarks", "setup:landmarks", status, bool(count), is_optional=True)


def _people(admin: Grant) -> Step:
    invited = logins_of(admin.region).exclude(role=Role.ADMIN).exclude(user=admin.user).count()
    status = "Each hospital gets a link, with which it chooses a password."
    if invited:
        missing = len({hospital for _, hospital in posts_without_a_login(admin)})
        rest = f" One is still needed at {counted(missing, 'hospital')}." if missing else ""
        status = f"{counted(invited, 'login')}.{rest}"
    return Step("Invite people", "setup:people", status, bool(invited))


def _drill(region: Region) -> Step:
    count = Incident.objects.filter(region=region, drill=True).exclude(ended_at=None).count()
    todo = "Try an incident from activation to its end. Every screen says DRILL."
    status = f"{counted(count, 'drill')} finished." if count else todo
    return Step("Run a first drill", "setup:first-drill", status, bool(count))
