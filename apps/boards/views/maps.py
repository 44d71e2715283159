"""Maps that can be moved and clicked, and the ground under a board's own."""

from contextlib import suppress

from django import forms
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from apps.accounts.actors import Role
from apps.accounts.models import Grant
from apps.boards import chart, rows
from apps.core.geography import Position
from apps.core.refusals import Refusal
from apps.incidents import access
from apps.incidents.queries.open_loads import open_loads
from apps.incidents.queries.sheet import Sheet
from apps.regions.places import Place, find_place
from apps.regions.territory import Territory
from apps.regions.towns import towns
from apps.roads.maps.frame import NARROWEST_MILES, WIDEST_MILES, Frame
from apps.roads.maps.lettering import Label
from apps.roads.queries.maps import base_map
from apps.roads.queries.streets import road_name_at
from apps.web.pages import page

MAP_USERS = (Role.CONTROL, Role.SCENE, Role.ADMIN)
KEPT_SECONDS = 24 * 3600
MILES_AROUND_A_TOWN, MILES_AROUND_A_SPOT = 10, 2
THE_US = (Position(25, -124), Position(49, -67))


class _View(forms.Form):
    latitude = forms.FloatField(min_value=-90, max_value=90, required=False)
    longitude = forms.FloatField(min_value=-180, max_value=180, required=False)
    miles = forms.FloatField(min_value=NARROWEST_MILES, max_value=WIDEST_MILES, required=False)
    width = forms.IntegerField(min_value=50, max_value=4_000, required=False)
    height = forms.IntegerField(min_value=50, max_value=4_000, required=False)
    incident = forms.IntegerField(required=False)
    place = forms.CharField(required=False)
    seek = forms.BooleanField(required=False)

    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request.GET)
        if not self.is_valid():
            name, (cause, *_) = next(iter(self.errors.items()))
            raise Refusal(f"The map's {name} is wrong. {cause}")
        self.size: dict[str, int] = {
            "width": self.cleaned_data["width"] or chart.WIDTH,
            "height": self.cleaned_data["height"] or chart.HEIGHT,
        }

    def frame(self) -> Frame | None:
        north, east, miles = (self.cleaned_data[n] for n in ("latitude", "longitude", "miles"))
        is_whole = None not in (north, east, miles)
        return Frame(Position(north, east), miles, **self.size) if is_whole else None


@require_safe
@gzip_page
@page(*MAP_USERS)
def ground(request: HttpRequest, grant: Grant) -> HttpResponse:
    """It holds nothing of any incident."""
    frame = _View(request).frame() or _region_frame(grant, width=chart.WIDTH, height=chart.HEIGHT)
    context = {"base": base_map(frame, region_id=grant.region_id)}
    response = render(request, "roads/ground.svg", context, content_type="image/svg+xml")
    response["Cache-Control"] = f"private, max-age={KEPT_SECONDS}"
    return response


@require_safe
@page(*MAP_USERS)
def pointing(request: HttpRequest, grant: Grant) -> HttpResponse:
    """What `<place-map>` shows: an incident or the region, with a pin at the place in its field."""
    view, place = _View(request), None
    with suppress(Refusal):
        place = find_place(view.cleaned_data["place"], grant.region)
    frame = view.frame()
    if place and (view.cleaned_data["seek"] or not frame):
        frame = _around(place, **view.size)
    context: dict[str, object] = {"place": place}
    if (incident_id := view.cleaned_data["incident"]) is not None:
        incident, _ = access.incident_to_read(
            grant.actor, incident_id, (*access.CHAIN, access.Part.SCENE)
        )
        on_sheet = rows.hospital_rows(Sheet(incident))
        frame = frame or chart.frame_for(incident, on_sheet, **view.size)
        context["chart"] = chart.draw(incident, on_sheet, open_loads(incident), large=frame)
    else:
        frame = frame or _region_frame(grant, **view.size)
        own = grant.region.hospitals.order_by(F("trauma_level").asc(nulls_last=True), "name")
        sites = [(at, each) for each in own if frame.shows(at := frame.point(each.position))]
        context["hospitals"] = sites
        context["base"] = base_map(
            frame,
            region_id=grant.region_id,
            markers=[at for at, _ in sites],
            labels=[
                Label(each.spoken_name, at, "hospital")
                for at, each in sites
                if frame.miles < MILES_AROUND_A_TOWN
            ],
        )
    if place:
        context["pin"] = frame.point(place.position)
        context["road"] = road_name_at(place.position, grant.region_id)
    return render(request, "boards/maps/pointing.html", context)


def _around(place: Place, *, width: int, height: int) -> Frame:
    miles = MILES_AROUND_A_TOWN if place.is_rough else MILES_AROUND_A_SPOT
    return Frame(place.position, miles, width, height)


def _region_frame(grant: Grant, *, width: int, height: int) -> Frame:
    if sites := Territory(grant.region).sites:
        return Frame.fitting(sites, width=width, height=height, margin=chart.MARGIN)
    in_state = [town.position for town in towns() if town.state == grant.region.state]
    return Frame.fitting(in_state or THE_US, width=width, height=height, margin=chart.MARGIN)
