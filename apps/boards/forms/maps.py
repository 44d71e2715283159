"""What is done with a place on the map: moving the scene, and closing a road."""

from typing import Any, ClassVar

from django import forms

from apps.boards.forms.base import ActionForm, Subject
from apps.boards.forms.places import FarPlaceForm, place_field
from apps.core.refusals import Refusal
from apps.incidents import access, actions
from apps.regions.places import find_place
from apps.roads.models import Closure


class Relocate(FarPlaceForm, ActionForm):
    name, label, button = "place", "Say where the scene is", "Set the place"
    parts: ClassVar[tuple[access.Part, ...]] = access.COMMAND
    shows_map = True

    place = place_field()

    def perform(self, **values: Any) -> str:
        place = self.confirmed_place(self.incident.region)
        if place is None:
            raise Refusal("Say where the scene is.", field="place")
        actions.relocate(self.actor, self.incident, place=place.as_said())
        return f"The scene is at {place.label}."


class CloseRoad(ActionForm):
    name, label, button = "close-road", "Close a road or bridge", "Close it"
    explanation = "Click the road. It closes at that spot, both ways, for this incident."
    parts = access.CONTROL
    page = "boards/forms/close_road.html"
    shows_map = True

    place = place_field(help_text="Or type the name of a bridge.")

    @property
    def closures(self) -> list[Closure]:
        return list(Closure.objects.filter(incident=self.incident.pk).order_by("pk"))

    @property
    def reopen_url(self) -> str:
        return ReopenRoad.url_for(self.subject)

    def perform(self, **values: Any) -> str:
        place = find_place(values["place"], self.incident.region)
        if place.is_rough:
            raise Refusal("Click the spot where it is closed.", field="place")
        closure = actions.close_road(self.actor, self.incident, position=place.position)
        if not closure.is_mapped:
            return (
                "It is marked. No roads are loaded there, so correct any minutes that it changes."
            )
        return f"{closure} is closed. The minutes are being worked out again."


class ReopenRoad(ActionForm):
    name, label = "reopen-road", "Open the road again"
    parts = access.CONTROL

    closure = forms.TypedChoiceField(label="Road", coerce=int, widget=forms.RadioSelect)

    def prepare(self) -> None:
        closed = Closure.objects.filter(incident=self.incident.pk).order_by("pk")
        self.choose_from("closure", list(closed.values_list("pk", "name")))
        self.fields["closure"].error_messages["invalid_choice"] = "That road is open already."

    def perform(self, **values: Any) -> str:
        closure = actions.reopen_road(self.actor, self.incident, closure_id=values["closure"])
        return f"{closure} is open again."


class LargeMap(Relocate):
    """A click on it can move the scene, or close a road."""

    name, label = "map", "Map"
    parts = (*access.CHAIN, access.Part.SCENE)
    page = "boards/forms/large_map.html"

    place = place_field(help_text="")

    def prepare(self) -> None:
        self.fields["place"].label = "Find a place, or click it"

    @classmethod
    def applies_to(cls, subject: Subject) -> bool:
        return True

    @property
    def directs(self) -> bool:
        return self.subject.part in Relocate.parts and not self.incident.is_over

    @property
    def closing(self) -> CloseRoad | None:
        return CloseRoad(self.subject) if self.subject.part in CloseRoad.parts else None
