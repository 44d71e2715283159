"""Each event in words. It is worded when read, so the wording may improve and the record stay."""

from dataclasses import dataclass
from datetime import datetime

from apps.accounts.actors import Role
from apps.allocation import Basis, Casualty, Source
from apps.allocation.estimate import Estimate
from apps.core.care import Capability
from apps.core.counts import Counts, Triage
from apps.core.lengths import length
from apps.core.text import counted, listing
from apps.incidents import events
from apps.incidents.events import Happening
from apps.notifications import addresses
from apps.review import events as review_events
from apps.review.history.record import Entry, Record

ALARMS = {
    "activation": "the activation",
    "poll": "the poll",
    "standard_tally": "its default tally",
    "inbound": "inbound {unit}",
    "diverted": "the diversion of {unit}",
    "canceled": "the cancellation of {unit}",
    "message": "a message",
    "escalation": "an escalation",
    "stand_down": "the stand-down",
}
BASES = {
    Basis.PLAN: "by the plan",
    Basis.FALLBACK: "by the fallback, with no control",
    Basis.REQUESTED: "as the scene asked",
    Basis.OVERRIDE: "by override",
}
DEFAULTS = {Source.INVENTORY: "its standing inventory", Source.STANDARD: "the standard tally"}
DETAILS = {"call_back_at": "call-back time", "channel": "radio channel"}
# What shapes an incident, as against what is done for each load and each alarm.
TURNING_POINTS = (
    events.Activated,
    events.Relocated,
    events.Estimated,
    events.LevelDeclared,
    events.BenchmarkReached,
    events.Ended,
    events.Reopened,
    events.MadeReal,
    events.TransferAssigned,
    events.ControlDeclined,
    events.ChainUnanswered,
    events.ControlTaken,
    events.SceneHandedOver,
    events.Polled,
    events.OutageBegan,
    events.OutageEnded,
    events.DisasterPlanChanged,
    events.Uncovered,
    events.LoadDiverted,
    review_events.FindingsSent,
    review_events.DetailsErased,
)

NAMING_A_UNIT = (events.LoadAssigned, events.TransferAssigned, events.LoadCorrected)
STEPS = {"departed": "departure", "arrived": "arrival", "canceled": "cancellation"}


@dataclass(frozen=True, slots=True)
class Line:
    seq: int
    at: datetime
    actor: str
    text: str
    note: str = ""  # Free text, which could name a patient.


class Timeline:
    def __init__(self, record: Record) -> None:
        self.record, self.name, self.words = record, record.name, record.incident.plan.words
        self.time = record.incident.clock_time
        self._units = {
            entry.happening.load: entry.happening.unit
            for entry in record.entries
            if isinstance(entry.happening, NAMING_A_UNIT)
        }

    def lines(
        self, *, only: tuple[type[Happening], ...] = (Happening,), notes: bool = False
    ) -> list[Line]:
        wanted = [entry for entry in self.record.entries if isinstance(entry.happening, only)]
        return [self.line(entry, notes=notes) for entry in wanted]

    def line(self, entry: Entry, *, notes: bool = False) -> Line:
        happening = entry.happening
        text = self.sentence(happening, entry.at) or f"{happening.kind}."
        note = self.record.note(happening) if notes else ""
        return Line(entry.seq, entry.at, entry.event.actor, text, note)

    def sentence(self, happening: Happening, at: datetime) -> str | None:
        return (
            self._of_loads(happening)
            or self._of_alarms(happening, at)
            or self._of_the_sheet(happening)
            or self._of_the_incident(happening)
            or self._of_control(happening)
            or self._of_patients(happening)
            or self._of_corrections(happening)
            or self._of_the_review(happening)
        )

    def inbox(self, address: str) -> str:
        role, owner = addresses.split(address)
        if role is Role.SCENE:
            return self.words.scene
        return f"{self.name(owner)} (control)" if role is Role.CONTROL else self.name(owner)

    def alarm(self, about: str, load: int | None) -> str:
        return ALARMS.get(about, "an alarm").format(unit=self.unit(load))

    def _of_the_incident(self, it: Happening) -> str | None:
        match it:
            case events.Activated():
                where = f" at {it.place}" if it.place and it.place not in it.name else ""
                size = self.estimate(it.estimate, it.level)
                hazard = " Patients may be contaminated." if it.contaminated else ""
                opening = "Activated as a DRILL" if it.drill else "Activated"
                name = it.name or "an incident"
                return f"{opening}: {name}{where}; {it.incident_kind}, {size}.{hazard}"
            case events.Joined():
                return "Joined this incident, in place of activating it again."
            case events.Relocated():
                return f"The scene was placed at {it.place or f'{it.latitude}, {it.longitude}'}."
            case events.DetailsChanged():
                said = [self._detail(key, value) for key, value in it.values.items()]
                said += ["the description"] if it.note or not said else []
                return f"Changed {listing(said)}."
            case events.Estimated():
                return f"New estimate: {self.estimate(it.estimate, it.level)}."
            case events.LevelDeclared():
                return f"Declared level {it.level}." if it.level else "The level follows the count."
            case events.ProgressReported():
                trapped = "" if it.to_extract is None else f" Still to extract: {it.to_extract}."
                return f"Progress report.{trapped}"
            case events.BenchmarkReached():
                return f"Benchmark: {it.benchmark}."
            case events.SceneCounted():
                return f"Counted still at the scene: {self.words.say(it.counts)}."
            case events.Reminded():
                who = self.words.scene if it.to == "report progress" else self.words.control
                return f"{who} was reminded to {it.to}."
            case events.Ended():
                return "The incident ended, and everyone was stood down."
        return None

    def _of_control(self, it: Happening) -> str | None:
        match it:
            case events.ControlAsked():
                return f"{self.name(it.hospital)} was asked to take control."
            case events.ControlDeclined():
                return f"{self.name(it.hospital)} declined control."
            case events.ChainUnanswered():
                return "No hospital of the chain took control. All of them were alarmed again."
            case events.ControlTaken():
                former = self.name(it.former) if it.former else ""
                how = {"handed over": f", handed over by {former}", "taken over": f" from {former}"}
                return f"{self.name(it.hospital)} took control{how.get(it.how, '')}."
            case events.SceneHandedOver():
                return f"{it.to} became {self.words.scene}."
            case events.SceneInvited():
                return f"{it.name} was invited to act for the scene."
        return None

    def _of_the_sheet(self, it: Happening) -> str | None:
        say = self.words.say
        match it:
            case events.Polled():
                verb = "Polled" if it.asked else "Put on the sheet"
                return f"{verb}: {listing(row.name for row in it.rows)} ({it.why})."
            case events.TallyReported():
                tally = ", ".join(f"{n} {self.words.color(color)}" for color, n in it.tally.items())
                known = f" It knew of {say(it.known)} already." if it.known.total else ""
                how = " by phone" if it.by_phone else ""
                return f"{self.name(it.hospital)} gave its tally{how}: {tally}.{known}"
            case events.TallyCorrected():
                whose = self.name(it.hospital)
                return f"Correction: {whose} had meant {say(it.tally)}, not {say(it.former)}."
            case events.TallyWithdrawn():
                return (
                    f"Correction: {say(it.former)} was not the tally of {self.name(it.hospital)}."
                )
            case events.TallyDefaulted():
                default = DEFAULTS.get(it.source, "a default")
                return f"{self.name(it.hospital)} was given {default}: {say(it.tally)}."
            case events.TallyDeclined():
                return f"{self.name(it.hospital)} could give no numbers."
            case events.OutageBegan():
                until = f" until {self.time(it.until)}" if it.until else ""
                state = f"had no {Capability(it.lost).spoken}" if it.lost else "closed"
                return f"{self.name(it.hospital)} {state}{until}."
            case events.OutageEnded():
                state = f"had {it.lost.spoken} again" if it.lost else "reopened"
                return f"{self.name(it.hospital)} {state}."
            case events.DivertingChanged():
                until = f" until {self.time(it.until)}" if it.until else ""
                state = f"began diverting{until}" if it.diverting else "stopped diverting"
                return f"{self.name(it.hospital)} {state}."
            case events.Recounted():
                which = it.rows[0].name if len(it.rows) == 1 else counted(len(it.rows), "hospital")
                return f"Places and minutes were worked out again for {which}."
            case events.DeconReported(able=None):
                return f"Correction: {self.name(it.hospital)} has not said whether it has decon."
            case events.DeconReported():
                return f"{self.name(it.hospital)} said that it has {'' if it.able else 'no '}decon."
            case events.DisasterPlanChanged():
                verb = "began" if it.active else "ended"
                return f"{self.name(it.hospital)} {verb} its own disaster plan."
            case events.TravelCorrected():
                ground = it.minutes.ground
                road = "no road" if ground is None else f"{ground} min by road"
                return f"Travel to {self.name(it.hospital)}: {road}, {it.minutes.air} min by air."
            case events.RoadChanged():
                return f"{it.road} was {'closed' if it.closed else 'opened again'}."
            case events.Uncovered():
                return f"With everyone in reach polled, there was no place for {say(it.counts)}."
        return None

    def _of_loads(self, it: Happening) -> str | None:
        say = self.words.say
        match it:
            case events.LoadAssigned():
                aboard = f"{it.unit} with {self._aboard(it.patients)}"
                if it.departed_at:
                    where, left = self.name(it.decision.destination), self.time(it.departed_at)
                    return f"Entered afterward: {aboard} left for {where} at {left}."
                if it.decision.destination is None:
                    return f"No hospital could take {aboard}."
                return f"{aboard} to {self._decision(it.decision)}"
            case events.LoadDiverted():
                how = f"diverted from {self.name(it.former)}" if it.former else "sent"
                aboard = f"{self.unit(it.load)} with {say(it.counts)}"
                return f"{aboard} was {how} to {self._decision(it.decision)}"
            case events.TransferAssigned():
                aboard = f"{it.unit} with {self._aboard(it.patients)}"
                moved = f"Transfer from {self.name(it.origin)} (patient {listing(it.numbers)})"
                return f"{moved}: {aboard} to {self._decision(it.decision)}"
            case events.DiversionRefused():
                asked = f"{self.unit(it.load)} asked to go to {self.name(it.requested)}"
                return f"{asked}, and kept its destination."
            case events.LoadDeparted():
                own = "" if it.minutes is None else f" Its crew gave {it.minutes} min."
                return f"{self.unit(it.load)} departed at {self.time(it.at)}.{own}"
            case events.LoadArrived():
                return f"{self.unit(it.load)} arrived at {self.time(it.at)}."
            case events.LoadCanceled():
                return f"{self.unit(it.load)} with {say(it.counts)} was canceled."
            case events.LoadLate():
                return f"{self.unit(it.load)} was overdue."
        return None

    def _of_patients(self, it: Happening) -> str | None:
        say, color = self.words.say, self.words.color
        match it:
            case events.WalkInsArrived():
                return f"Walk-ins at {self.name(it.hospital)}: {say(it.counts)}."
            case events.LeftAtScene():
                said = [f"{say(it.released)} released"] if it.released.total else []
                said += [f"{it.dead} dead"] if it.dead else []
                return f"Not transported: {listing(said)}."
            case events.PatientUpdated():
                fields = listing(name.replace("_", " ") for name in it.fields)
                return f"Patient {it.number}: {fields} updated."
            case events.Retriaged():
                return f"Patient {it.number} went from {color(it.former)} to {color(it.triage)}."
            case events.PatientWithdrawn():
                return f"Patient {it.number} was withdrawn, as entered by mistake."
            case events.MoveAsked():
                whom = f"patient {listing(it.numbers)}" if it.numbers else "nobody now"
                return f"{self.name(it.hospital)} asked to move on {whom}."
            case events.PatientsSearched():
                return f"Searched the patients by {listing(it.by)}, and found {len(it.found)}."
        return None

    def _of_corrections(self, it: Happening) -> str | None:
        say = self.words.say
        match it:
            case events.LoadCorrected():
                aboard = self._aboard(it.patients)
                if it.split:
                    return f"{it.unit} with {say(it.former)} was split, and kept {aboard}."
                now = f"{it.unit} ({it.mode}) with {aboard}"
                return f"Correction of line {it.corrects}, which had {say(it.former)}: {now}."
            case events.LoadUndone():
                step = f"the {STEPS[it.step]} of {self.unit(it.load)}"
                return f"Correction of line {it.corrects}: {step} was taken back."
            case events.PatientRestored():
                return f"Correction of line {it.corrects}: patient {it.number} was restored."
            case events.BenchmarkWithdrawn():
                return f"Correction: this benchmark had not been reached: {it.benchmark}."
            case events.OfferWithdrawn():
                return f"The offer of control to {self.name(it.hospital)} was taken back."
            case events.InvitationsRevoked():
                return f"Revoked {counted(it.count, 'link')} to the scene's page."
            case events.Reopened():
                return "The incident was reopened."
            case events.MadeReal():
                return "The drill was made real, and every hospital was asked again."
        return None

    def _of_alarms(self, it: Happening, at: datetime) -> str | None:
        match it:
            case events.MessageSent():
                to = {
                    "control": self.words.control,
                    "scene": self.words.scene,
                    "sheet": "every hospital on the sheet",
                    "region": "every hospital of the region",
                }
                return f"Message to {to.get(it.to) or self.name(it.hospital)}."
            case events.Acknowledged():
                who, what = self.inbox(it.inbox), self.alarm(it.about, it.load)
                verb = "was told by phone or radio of" if it.by_phone else "acknowledged"
                return f"{who} {verb} {what} after {length(at - it.sent_at)}."
            case events.CallMade():
                return f"Called {self.name(it.hospital)}{'' if it.reached else ': no answer'}."
            case events.CallWithdrawn():
                return f"Correction: that call was not to {self.name(it.hospital)}."
            case events.Escalated():
                who, what = self.inbox(it.inbox), self.alarm(it.about, it.load)
                return f"Escalated: {who} had not acknowledged {what}."
        return None

    def _of_the_review(self, it: Happening) -> str | None:
        match it:
            case events.DetailsViewed():
                return f"{'Exported' if it.exported else 'Viewed'} {it.what}."
            case review_events.DetailsErased():
                days = it.retention_days
                why = "by command" if days is None else f"after {counted(days, 'day')}"
                return f"Erased {why}: the details of {counted(it.patients, 'patient')}."
            case review_events.CritiqueGiven():
                who = self.name(it.hospital) if it.hospital else self.words.scene
                return f"A critique came from {who}."
            case review_events.ImprovementChanged():
                return f"An improvement was {it.how}."
            case review_events.FindingsSent():
                return "The review's findings were sent to all who took part."
        return None

    def unit(self, load: int | None) -> str:
        return self._units.get(load or 0, "a load")

    def _aboard(self, patients: tuple[Casualty, ...]) -> str:
        return self.words.say(Counts.of(each.triage for each in patients))

    def _decision(self, decision: events.Decision) -> str:
        said = f"{self.name(decision.destination)}, {BASES[decision.basis]}."
        best = decision.advice[0] if decision.advice else None
        if best and best.allowed and best.hospital != decision.destination:
            said += f" The advice was {best.name}."
        return f"{said} This was past its tally." if decision.over_tally else said

    def estimate(self, estimate: Estimate, level: int | None) -> str:
        given = [(getattr(estimate, color), self.words.color(color)) for color in Triage]
        colors = ", ".join(f"{count} {word}" for count, word in given if count is not None)
        size = f"about {counted(estimate.total, 'patient')}" if estimate.total else "no count yet"
        return size + (f" ({colors})" if colors else "") + (f", level {level}" if level else "")

    def _detail(self, key: str, value: object) -> str:
        if key == "contaminated":
            return f"the patients to {'' if value else 'not '}contaminated"
        if key == "call_back_at" and value:
            value = self.time(datetime.fromisoformat(str(value)))
        return f"the {DETAILS.get(key, key)} to {value or 'none'}"
