"""One hospital's line of the call list: how pressing it is, and the words to say."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from django.utils.functional import cached_property

from apps.allocation import Minutes
from apps.allocation.sheet import Doubt
from apps.core.care import Mode
from apps.core.counts import COLORS, Counts
from apps.core.text import DRILL, listing
from apps.incidents import wording
from apps.incidents.models import Call, Incident
from apps.incidents.models.load import FAR_MINUTES
from apps.incidents.queries import doubts
from apps.incidents.queries.open_loads import OpenLoad
from apps.incidents.queries.outlook import Outlook
from apps.incidents.queries.sheet import Line
from apps.notifications.models import Kind
from apps.regions.models import Hospital

HEAD_START = {1: 30, 2: 30, 3: 15}  # In minutes, by trauma level.


class Alarm(NamedTuple):
    """What the list needs of a notification that its hospital has not seen."""

    pk: int
    inbox: str
    seq: int
    kind: str
    load: int | None
    created_at: datetime
    rings: bool
    is_overdue: bool
    text: str
    detail: str | None

    @property
    def is_of_those_aboard(self) -> bool:
        """That a load is coming, or is worse than it was."""
        return self.kind == Kind.INBOUND or (self.kind == Kind.MESSAGE and self.rings)

    @property
    def spoken(self) -> str:
        is_why = self.detail and self.kind in {Kind.DIVERTED, Kind.CANCELED}
        detail = f"The reason then: {self.detail}" if is_why else self.detail
        return f"{self.text.removeprefix(DRILL)} {detail or ''}".strip()


@dataclass(frozen=True)
class CallLine:
    hospital: Hospital
    alarms: list[Alarm]  # Oldest first.
    coming: list[OpenLoad]  # Those that it does not know as they are: sickest, then soonest.
    call: Call | None
    has_screen: bool
    on_sheet: Line | None
    outlook: Outlook | None = None  # Once the incident has ended.
    twins: dict[str, Outlook | None] = field(default_factory=dict)  # Those with the same number.
    may_mistake_it: bool = False  # It has not heard of this incident, or has another too.
    taken_at: datetime | None = None  # When a call began, even if its words have been replaced.

    @property
    def minutes(self) -> Minutes | None:
        """From the scene."""
        return self.on_sheet.row.minutes if self.on_sheet else None

    @property
    def doubt(self) -> Doubt | None:
        line = self.on_sheet
        return line.row.doubt if line and line.row.may_refuse_an_adult else None

    @property
    def by_road(self) -> bool:
        """Something is coming from the scene by road."""
        return any(each.load.mode is not Mode.AIR and not each.origin for each in self.coming)

    @property
    def seen(self) -> int:
        """The last that the caller has read out. What comes during a call waits for the next."""
        since = (n.seq for n in self.alarms if self.taken_at and n.created_at > self.taken_at)
        return next(since, self.alarms[-1].seq + 1) - 1

    @property
    def has_changed(self) -> bool:
        return self.seen < self.alarms[-1].seq

    @property
    def name(self) -> str:
        """With no number, she looks it up by this."""
        is_near = self.minutes and (self.minutes.ground or FAR_MINUTES) < FAR_MINUTES
        return self.hospital.spoken_name + ("" if is_near else self.hospital.in_town)

    @property
    def over_water(self) -> bool:
        """Then the minutes of what is coming may be far too few."""
        return self.by_road and self.minutes is not None and self.minutes.over_water

    @property
    def crossing(self) -> str:
        """What someone who is about to quote its ETA should know."""
        if self.coming and not self.by_road:
            return ""
        if self.minutes and self.minutes.over_water:
            return "Over water: the road may be much longer."
        return "By ferry." if self.minutes and self.minutes.ferry else ""

    @cached_property
    def counts(self) -> Counts:
        return sum((load.counts for load in self.coming), Counts())

    @property
    def is_polled(self) -> bool:
        return any(alarm.kind == Kind.POLL for alarm in self.alarms)

    @property
    def is_being_made(self) -> bool:
        return self.call is not None and not self.call.unanswered

    @property
    def is_routine(self) -> bool:
        """Nothing is lost while it waits: a silent hospital has a default, until that runs out."""
        is_for_more = any(wording.ALL_TAKEN in alarm.text for alarm in self.alarms)
        return not is_for_more and all(n.kind in {Kind.POLL, Kind.STAND_DOWN} for n in self.alarms)

    def can_wait(self, caller: str) -> bool:
        """Someone else is calling it, or it did not answer and nothing has rung there since."""
        if self.call is None or self.is_being_made:
            return self.call is not None and self.call.by != caller
        return not any(each.rings and each.created_at > self.call.at for each in self.alarms)

    def order(self, caller: str) -> tuple[int, bool, int, float]:
        """By harm, then those that cannot wait. Then the soonest, or the best and nearest."""
        if self.coming:
            harm, due, _ = sickest_first(self.coming[0])
            return harm, self.can_wait(caller), 0, due
        # Walk-ins go to the nearest, so a center's level is worth only so many minutes.
        head_start = HEAD_START.get(doubts.read(self.hospital).trauma_level or 0, 0)
        minutes = (self.minutes.ground or self.minutes.air) if self.minutes else 0
        if head_start and self.minutes:
            minutes = min(minutes, self.minutes.air) - head_start
        theirs = self.on_sheet and (self.on_sheet.row.sent + self.on_sheet.row.walk_ins).total
        harm = 2 if self.is_routine else not theirs
        return len(COLORS) + harm, self.can_wait(caller), bool(self.doubt), minutes

    def script(self, incident: Incident, *, now: datetime) -> list[str]:
        said = ["This is a DRILL."] * incident.drill
        if self.twins:
            name = self.hospital.spoken_name
            said.append(f"This is for {name} ONLY, not {listing(self.twins)} at the same number.")
        for mark, news in [
            (wording.NOT_A_DRILL, wording.NOT_A_DRILL),
            (wording.NOT_OVER, f"{incident.name} {wording.NOT_OVER}"),
            (wording.ALL_TAKEN, wording.out_of_places(incident)),
        ]:
            said += [news] * any(mark in each.text for each in self.alarms)
        if self.coming and self.may_mistake_it and not self.is_polled:
            said.append(f"From {wording.summary(incident)}")
        said += [self._change_to(it) + wording.script(incident, it, now=now) for it in self.coming]
        said += [
            f"{each.unit} has {wording.AN_ADULT}."
            for each in self.coming
            if wording.surprises(self.hospital, each.load.patients)
        ]
        said += ["Those minutes are in a line over water: they may be longer."] * self.over_water
        said += [each.spoken for each in self._others()]
        if self.outlook and any(alarm.kind == Kind.STAND_DOWN for alarm in self.alarms):
            said.append(wording.stand_down(incident, self.outlook))
            busy = [name for name, its in self.twins.items() if its and any(its)]
            said += [f"{name} must NOT stand down." for name in busy]
        return [*said, *self._questions(incident)]

    def withheld(self, incident: Incident) -> str:
        """Whether to say it all the same is the caller's choice, so she must know of it."""
        is_withheld = incident.plan.receivers.patient_details == "after-arrival"
        aboard = (patient for each in self.coming for patient in each.load.patients)
        needs = wording.needs_aboard(incident, aboard) if is_withheld else []
        return f"The plan leaves out of these words: {listing(needs)}." if needs else ""

    def _questions(self, incident: Incident) -> Iterator[str]:
        line, is_dirty = self.on_sheet, any(each.load.contaminated for each in self.coming)
        if self.is_polled:
            yield wording.poll(incident)
        elif line and line.row.is_decon_unknown and is_dirty:
            yield wording.CAN_YOU_DECON
        if line and line.losses and (self.is_polled or self.coming):
            yield wording.still_so(line.losses)

    def _change_to(self, load: OpenLoad) -> str:
        """That it corrects what they may have been told, and is no further load."""
        news = [n for n in self.alarms if n.kind == Kind.INBOUND and n.load == load.id]
        if not news:
            return "Changed: "
        return news[-1].text.removeprefix(DRILL).rpartition(load.unit + wording.BRINGS)[0]

    def _others(self) -> list[Alarm]:
        """Of a load's new times, only the latest, and none if it is yet to hear of the load."""
        coming = {load.id for load in self.coming}
        news = {n.load: n for n in self.alarms if not n.rings and n.load and n.load not in coming}
        ringing = [n for n in self.alarms if n.rings and n.kind not in {Kind.INBOUND, Kind.POLL}]
        ringing = [n for n in ringing if not (n.load in coming and wording.BRINGS in n.text)]
        return [*ringing, *news.values()]


def sickest_first(load: OpenLoad) -> tuple[int, float, int]:
    return load.counts.urgency, load.due_at.timestamp() if load.due_at else 0, load.id
