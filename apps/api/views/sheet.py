"""The sheet, and what hospitals say of themselves."""

from typing import Any

from rest_framework import serializers

from apps.api import fields
from apps.api.endpoint import Endpoint, changes, shows
from apps.api.fields import OPTIONAL, OPTIONAL_TEXT, Body
from apps.api.schema import examples
from apps.api.shapes import LineSerializer, SheetSerializer
from apps.core import limits
from apps.core.care import Capability
from apps.core.counts import COLORS, Counts
from apps.incidents import access, actions
from apps.incidents.models import Incident, SheetEntry
from apps.incidents.queries.sheet import Line, Sheet
from apps.regions.models import Hospital

FOR_ANOTHER = "Control names the hospital, for an answer taken by phone."


def _line(entry: SheetEntry) -> Line:
    return Sheet(entry.incident, only=entry.hospital_id).with_screens()[0]


def _whole(incident: Incident) -> dict[str, object]:
    sheet = Sheet(incident)
    return {
        "hospitals": sheet.with_screens(),
        "waiting": sheet.waiting,
        "uncovered": sheet.uncovered,
        "red_places_at_centers": sheet.center_places,
    }


class TheSheet(Endpoint, route="incidents/<int:id>/sheet/"):
    @shows(SheetSerializer)
    def get(self) -> dict[str, object]:
        """The incident's hospitals, nearest first. A receiver sees only its own row."""
        incident, part = self.reading()
        if part is access.Part.RECEIVER:
            return {"hospitals": Sheet(incident, only=self.actor.hospital_id).with_screens()}
        return _whole(incident)


class PollBody(Body):
    hospitals = fields.Several(
        child=fields.HospitalId(), max_length=limits.HOSPITALS_AT_ONCE, **OPTIONAL
    )


class Polls(Endpoint, route="incidents/<int:id>/polls/"):
    @changes(body=PollBody, answer=SheetSerializer, status=201)
    def post(self, **body: Any) -> dict[str, object]:
        """Poll these hospitals, adding any that are new. With none, poll the whole sheet again."""
        return _whole(actions.poll(self.actor, self.incident(), **body))


@examples(
    {
        "Numbers": {"red": 2, "yellow": 4, "green": 10},
        "No numbers": {"unable": True},
        "Closed": {"closed": True, "reason": "Power failure"},
    }
)
class TallyBody(Body):
    red = fields.count(limits.TALLY, **OPTIONAL)
    yellow = fields.count(limits.TALLY, **OPTIONAL)
    green = fields.count(limits.TALLY, **OPTIONAL)
    seen = fields.count(
        2**31 - 1, help_text="The `seq` of the last notification that it had seen.", **OPTIONAL
    )
    correction = serializers.BooleanField(
        help_text="The last tally should have had these numbers.", **OPTIONAL
    )
    withdrawn = serializers.BooleanField(
        help_text="Its last tally was entered on it by mistake.", **OPTIONAL
    )
    unable = serializers.BooleanField(help_text="It has no numbers to give.", **OPTIONAL)
    closed = serializers.BooleanField(help_text="False opens it again.", **OPTIONAL)
    reason = fields.long_text(help_text="Passed on to control.", **OPTIONAL_TEXT)
    until = fields.Moment(help_text="When a closure ends by itself.")
    hospital = fields.HospitalId(help_text=FOR_ANOTHER, **OPTIONAL)

    def validate(self, body: dict[str, Any]) -> dict[str, Any]:
        given = [color for color in COLORS if color in body]
        instead = [name for name in ("unable", "closed", "withdrawn") if body.get(name)]
        if instead and (len(instead) > 1 or any(body[color] for color in given)):
            raise serializers.ValidationError({instead[0]: "Give numbers, or unable, or closed."})
        if body.get("correction") and (instead or not given):
            raise serializers.ValidationError({"correction": "Give the three numbers alone."})
        if body.get("closed") and not body.get("reason"):
            raise serializers.ValidationError({"reason": "Say why the hospital is closed."})
        if "until" in body and not body.get("closed"):
            raise serializers.ValidationError({"until": "Only a closure has an end."})
        if not instead and len(given) < len(COLORS) and (given or "closed" not in body):
            missing = [color.value for color in COLORS if color not in body]
            raise serializers.ValidationError(dict.fromkeys(missing, "Give a number, even if 0."))
        return body


class Tallies(Endpoint, route="incidents/<int:id>/tallies/"):
    @changes(body=TallyBody, answer=LineSerializer, status=201)
    def post(self, hospital: Hospital | None = None, **body: Any) -> Line:
        """How many MORE patients the hospital can take, beyond those that it knows of. Or that it
        is `unable` to say, or `closed`. A hospital that was not polled joins the sheet."""
        actor, incident, reason = self.actor, self.incident(), body.get("reason", "")
        if body.get("closed"):
            until = body.get("until")
            entry = actions.close(actor, incident, hospital=hospital, reason=reason, until=until)
        elif body.get("unable"):
            entry = actions.decline_tally(actor, incident, hospital=hospital, reason=reason)
        elif body.get("withdrawn"):
            entry = actions.withdraw_tally(actor, incident, hospital=hospital)
        elif body.get("correction"):
            tally = Counts(*(body[color] for color in COLORS))
            entry = actions.correct_tally(actor, incident, hospital=hospital, tally=tally)
        elif "red" in body:
            tally, seen = Counts(*(body[color] for color in COLORS)), body.get("seen")
            entry = actions.report_tally(
                actor, incident, hospital=hospital, tally=tally, seen=seen, reason=reason
            )
        else:
            entry = actions.reopen(actor, incident, hospital=hospital)
        return _line(entry)


class WalkInsBody(Body):
    red = fields.count(limits.PATIENTS_AT_ONCE, **OPTIONAL)
    yellow = fields.count(limits.PATIENTS_AT_ONCE, **OPTIONAL)
    green = fields.count(limits.PATIENTS_AT_ONCE, **OPTIONAL)
    hospital = fields.HospitalId(help_text=FOR_ANOTHER, **OPTIONAL)


class WalkIns(Endpoint, route="incidents/<int:id>/walk-ins/"):
    @changes(body=WalkInsBody, answer=LineSerializer, status=201)
    def post(self, hospital: Hospital | None = None, **counts: int) -> Line:
        """Patients who have just come by themselves. Each call adds to those before."""
        return _line(
            actions.report_walk_ins(
                self.actor, self.incident(), hospital=hospital, counts=Counts(**counts)
            )
        )


class WithdrawWalkIns(Endpoint, route="incidents/<int:id>/walk-ins/withdraw/"):
    @changes(body=WalkInsBody, answer=LineSerializer)
    def post(self, hospital: Hospital | None = None, **counts: int) -> Line:
        """Take back walk-ins counted by mistake: the latest of whom nothing has been said."""
        actor, incident = self.actor, self.incident()
        actions.withdraw_walk_ins(actor, incident, hospital=hospital, counts=Counts(**counts))
        return _line(incident.entries.get(hospital=hospital or actor.hospital_id))


class RestorationBody(Body):
    lost = fields.OneOf(Capability, help_text="Leave it out for the whole hospital.", **OPTIONAL)
    hospital = fields.HospitalId(help_text=FOR_ANOTHER, **OPTIONAL)


class OutageBody(RestorationBody):
    reason = fields.long_text()
    until = fields.Moment(help_text="By default, until the hospital lifts it.")


class Outages(Endpoint, route="incidents/<int:id>/outages/"):
    @changes(body=OutageBody, answer=LineSerializer, status=201)
    def post(self, **body: Any) -> Line:
        """Lose one capability, or close. Control is shown the loads already heading there."""
        return _line(actions.close(self.actor, self.incident(), **body))


class Restorations(Endpoint, route="incidents/<int:id>/restorations/"):
    @changes(body=RestorationBody, answer=LineSerializer, status=201)
    def post(self, **body: Any) -> Line:
        """Have a capability again, or reopen."""
        return _line(actions.reopen(self.actor, self.incident(), **body))


class DeconBody(Body):
    able = serializers.BooleanField(allow_null=True, help_text="Null goes back to the list.")
    hospital = fields.HospitalId(help_text=FOR_ANOTHER, **OPTIONAL)


class Decon(Endpoint, route="incidents/<int:id>/decon/"):
    @changes(body=DeconBody, answer=LineSerializer)
    def post(self, **body: Any) -> Line:
        """Say whether the hospital can decontaminate patients, whatever its list says."""
        return _line(actions.report_decon(self.actor, self.incident(), **body))


class DisasterPlanBody(Body):
    active = serializers.BooleanField()
    hospital = fields.HospitalId(help_text=FOR_ANOTHER, **OPTIONAL)


class DisasterPlan(Endpoint, route="incidents/<int:id>/disaster-plan/"):
    @changes(body=DisasterPlanBody, answer=LineSerializer)
    def post(self, **body: Any) -> Line:
        """Say that the hospital's own disaster plan is active. That is not a closure."""
        return _line(actions.set_disaster_plan(self.actor, self.incident(), **body))


class TravelBody(Body):
    hospital = fields.HospitalId()
    ground = fields.count(limits.TRAVEL_MINUTES, **OPTIONAL)
    air = fields.count(limits.TRAVEL_MINUTES, **OPTIONAL)
    no_road = serializers.BooleanField(**OPTIONAL)


class TravelTimes(Endpoint, route="incidents/<int:id>/travel-times/"):
    @changes(body=TravelBody, answer=SheetSerializer)
    def post(self, **body: Any) -> dict[str, object]:
        """Correct a hospital's minutes. Whatever is left out goes back to the estimate."""
        return _whole(actions.correct_travel(self.actor, self.incident(), **body))
