"""What is printed, for when everything is down."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.allocation.wording import fallback_rule
from apps.boards import chart, rows, trips
from apps.incidents import access
from apps.incidents.access import Part
from apps.incidents.models import Load
from apps.incidents.queries.sheet import Sheet
from apps.plans.schema import Level, Plan
from apps.regions.models import Hospital, Region
from apps.web.pages import page

BLANK_LINES = 14
LEAST_LISTED = 10
NEIGHBOR_MILES = 60


@require_safe
@page()
def printed_sheet(request: HttpRequest, grant: Grant, incident_id: int) -> HttpResponse:
    found, _ = access.incident_to_read(grant.actor, incident_id, (*access.REVIEWERS, Part.SCENE))
    sheet = Sheet(found)
    context = {
        "incident": found,
        "words": found.plan.words,
        "plan": found.plan,
        "cards": _cards(found.plan, only=found.level or 1),
        "as_of": sheet.now,
        "rows": rows.hospital_rows(sheet),
        "trips": trips.all_of(Load.objects.filter(incident=found)),
        "chart": chart.for_paper(found, rows.hospital_rows(sheet)),
        "fallback": rows.fallback(found),
        "blank_lines": range(BLANK_LINES // 2),
    }
    return render(request, "boards/paper/sheet.html", context)


@require_safe
@page(Role.CONTROL, Role.SCENE, Role.ADMIN)
def worksheet(request: HttpRequest, grant: Grant) -> HttpResponse:
    """To be printed beforehand, for the day when everything is down."""
    region = grant.region
    plan, chain = region.plan, region.chain()
    context = {
        "region": region,
        "plan": plan,
        "words": plan.words,
        "chain": chain,
        "cards": _cards(plan),
        "hospitals": _likely_receivers(region, chain),
        "fallback": fallback_rule(plan, primary=chain[0].name if chain else "the primary"),
        "blank_rows": range(2),
        "blank_lines": range(BLANK_LINES),
    }
    return render(request, "boards/paper/worksheet.html", context)


def _cards(plan: Plan, *, only: int | None = None) -> list[tuple[int, Level]]:
    levels = enumerate(plan.levels, start=1)
    return [(n, each) for n, each in levels if (each.response or each.notify) and only in {None, n}]


def _likely_receivers(region: Region, chain: list[Hospital]) -> list[Hospital]:
    """The region's own and, in a small region, the nearest beyond it."""
    receiving = Hospital.objects.filter(receives=True)
    own = list(receiving.filter(regions=region).order_by("name"))
    if not chain:
        return own
    center = chain[0].position
    others = receiving.around(center, miles=NEIGHBOR_MILES).exclude(regions=region)
    nearest = sorted(others, key=lambda each: center.miles_to(each.position))
    return own + nearest[: max(0, LEAST_LISTED - len(own))]
