"""The longer sentences of notifications. None holds a patient detail, but `about_patients`,
`patient_report` and `script`."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime

from apps.accounts.actors import Role
from apps.allocation import Casualty, Request
from apps.core.care import Mode, Need
from apps.core.counts import COLORS, Counts
from apps.core.text import DRILL, counted, duration, listing
from apps.incidents.models import Incident, Load, Outage, Patient
from apps.incidents.queries import doubts
from apps.incidents.queries.open_loads import OpenLoad
from apps.incidents.queries.outlook import Outlook
from apps.notifications import addresses
from apps.notifications.models import Kind, Notification
from apps.notifications.paging import STAY_READY
from apps.regions.models import Hospital

CONTACT = ("nurse", "physician", "channel")
CHECKPOINT = "Record checkpoint"
NOT_A_DRILL = "This is NOT a drill."
ALL_TAKEN = "places are all taken"
AN_ADULT = "an ADULT aboard, or someone of no known age"
BRINGS = " is bringing "
HEADING_THERE = " Already heading there: "
ENDED = " has ended."
NOT_OVER = "is NOT over."
NOBODY_WILL_COME = (
    "No vehicle will be sent for patients who need to be moved on from you, and have none yet. "
    "Arrange that yourselves, or ask control to reopen the incident."
)
NOT_DECONNED = "CONTAMINATED: not all were decontaminated before they left."
CAN_YOU_DECON = "Can you decontaminate them?"
WEAK_PULSE = "weak pulse or systolic under 90"
NUMBERED = 6
NEEDS = {
    Need.PEDIATRIC: "a child",
    Need.TRAUMA: "trauma",
    Need.BURN: "burns",
    Need.OBSTETRIC: "obstetric",
    Need.NEURO: "neuro",
}


def summary(incident: Incident) -> str:
    where = (
        f" at {incident.place}" if incident.place and incident.place not in incident.name else ""
    )
    level = f", level {incident.level}" if incident.level else ""
    hazard = " Patients may be contaminated." if incident.contaminated else ""
    more = f" On record so far: {count}." if (count := incident.beyond_the_estimate) else ""
    return f"{incident.name}{where}: {incident.kind}, {_size(incident)}{level}.{more}{hazard}"


def _size(incident: Incident) -> str:
    estimate, word = incident.estimate, incident.plan.words.color
    if estimate.total:
        given = [f"{count} {word(c)}" for c in COLORS if (count := getattr(estimate, c))]
        colors = f" ({', '.join(given)})" if given else ""
        return f"about {counted(estimate.total, 'patient')}{colors}"
    if not incident.level:
        return "number of patients not yet known"
    least, *higher = (each.from_patients for each in incident.plan.levels[incident.level - 1 :])
    return f"{least} to {higher[0] - 1} patients" if higher else f"{least} or more patients"


def contact(incident: Incident) -> str:
    """Whom the scene is talking to, and where."""
    given = [f"{name} {value}" for name in CONTACT if (value := getattr(incident, name))]
    site = incident.control.spoken_name if incident.control else "Nobody"
    if incident.call_back_at:
        given.append(f"call back at {incident.clock_time(incident.call_back_at)}")
    return f"{incident.name}: {', '.join([f'{site} has control', *given])}."


def poll(incident: Incident) -> str:
    words = incident.plan.words
    colors = f"{words.red}, {words.yellow} and {words.green}"
    decon = f" {CAN_YOU_DECON}" if incident.contaminated else ""
    return f"{summary(incident)} How many MORE {colors} patients can you take?{decon}"


def out_of_places(incident: Incident) -> str:
    red = incident.plan.words.red
    return f"Your {red} {ALL_TAKEN}, and more {red} patients are waiting."


def still_so(outages: Sequence[Outage]) -> str:
    """A hospital confirms its state whenever it is polled, or phoned about a load."""
    return f"You are marked {listing(outages)}: say so if that has changed." if outages else ""


def inbound(incident: Incident, load: Load, patients: Sequence[Patient], *, now: datetime) -> str:
    plan, counts = incident.plan, Counts.of(patient.triage for patient in patients)
    # A load that is entered afterward has part of its way behind it.
    due_at = load.due_at or now
    minutes = round((due_at - now).total_seconds() / 60)
    when = f"in {minutes} min" if minutes > 0 else "due now"
    aboard = plan.words.say(counts) + (f" from {load.origin.spoken_name}" if load.origin else "")
    said = [f"{load.unit}{BRINGS}{aboard}, {when} ({incident.clock_time(due_at)})."]
    if load.mode == Mode.AIR:
        said.append("It comes BY AIR.")
    if (boards := Counts.of(patient.triage for patient in patients if patient.backboard)).total:
        said.append(f"On backboards: {plan.words.say(boards)}.")
    if any(patient.as_casualty(incident).contaminated for patient in patients):
        said.append("CONTAMINATED: decon is needed on arrival.")
    casualties = (patient.as_casualty(incident) for patient in patients)
    if load.destination and surprises(load.destination, casualties):
        said.append(f"It has {AN_ADULT}.")
    if load.over_tally:
        said.append("This is over your tally.")
    if plan.receivers.keep_tags:
        said.append("Keep each triage tag with its patient.")
    return " ".join(said)


def surprises(hospital: Hospital, patients: Iterable[Casualty]) -> bool:
    """A children's hospital expects children, whatever the plan keeps from it."""
    return doubts.read(hospital).children_only and not all(each.is_child for each in patients)


def numbered(patients: Sequence[Patient]) -> str:
    """A busload is for the patient log to list."""
    numbers, more = [str(each.number) for each in patients[:NUMBERED]], len(patients[NUMBERED:])
    return f"Patient{'s' * (len(numbers) > 1)} {listing(numbers + [f'{more} more'] * bool(more))}"


def about_patients(incident: Incident, patients: Iterable[Patient]) -> str:
    """As much of each patient as the plan tells a receiver beforehand. It belongs in a note."""
    rule = incident.plan.receivers.patient_details
    if rule == "in-message":
        return patient_report(incident, patients)
    needs = [(patient, needs_of(incident, patient)) for patient in patients if rule == "on-screen"]
    word = incident.plan.words.color
    said = Counter(f"{word(patient.triage)}: {listing(its)}." for patient, its in needs if its)
    return " ".join(
        f"{count} {each.replace(NEEDS[Need.PEDIATRIC], 'children') if count > 1 else each}"
        for each, count in said.items()
    )


def needs_of(incident: Incident, patient: Patient) -> list[str]:
    """As a receiver would hear them: "a child", "burns"."""
    return _spoken(incident, patient.as_casualty(incident))


def _spoken(incident: Incident, patient: Casualty) -> list[str]:
    own = {need: word for word, need in incident.plan.words.also_needs.items()}
    said = [own.get(need, word) for need, word in NEEDS.items() if need in patient.needs]
    return said + [WEAK_PULSE] * patient.weak_pulse


def patient_report(incident: Incident, patients: Iterable[Patient]) -> str:
    """A line on each patient, for plans that ask for it. It belongs in a note."""

    def line(patient: Patient) -> str:
        facts = [
            f"Tag {patient.tag[-3:]}" if patient.tag else f"Patient {patient.number}",
            incident.plan.words.color(patient.triage),
            "" if patient.age is None else f"age {patient.age}",
            patient.sex,
            *needs_of(incident, patient),
            patient.injuries.rstrip("."),
        ]
        return f"{', '.join(filter(None, facts))}."

    return " ".join(map(line, patients))


def needs_aboard(incident: Incident, patients: Iterable[Casualty]) -> list[str]:
    needy = (patient for patient in patients if patient.needs or patient.weak_pulse)
    needs = Counter(word for patient in needy for word in _spoken(incident, patient))
    child = NEEDS[Need.PEDIATRIC]
    return [f"{n} children" if word == child and n > 1 else word for word, n in needs.items()]


def aboard(incident: Incident, patients: Iterable[Casualty]) -> str:
    """For whoever would send them elsewhere. It has details."""
    needs = needs_aboard(incident, patients)
    return f"Aboard: {listing(needs)}." if needs else ""


def script(incident: Incident, load: OpenLoad, *, now: datetime) -> str:
    """As it is said on the phone: "Medic 31, 1 red, a child, burns, 6 minutes." It has details."""
    aboard = load.load
    said = [load.unit, _who_is_aboard(incident, aboard)]
    said += ["CONTAMINATED" if aboard.contaminated else "decontaminated"] * incident.contaminated
    said += ["a transfer"] if load.is_transfer else []
    said += ["by air"] if aboard.mode is Mode.AIR else []
    said += ["over your tally"] if load.over_tally else []
    minutes = round(((load.due_at or now) - now).total_seconds() / 60)
    when = counted(minutes, "minute") if minutes > 0 else "due now"
    if not load.has_departed and minutes < (load.minutes or 0):
        when += f" if it has left, else {counted(load.minutes or 0, 'minute')} or more"
    return f"{', '.join(said)}, {when}."


def _who_is_aboard(incident: Incident, load: Request) -> str:
    """In a load of several colors, each need is beside the color that has it."""
    plan, colors = incident.plan, load.counts.colors
    if plan.receivers.patient_details == "after-arrival" or not colors:
        return plan.words.say(load.counts)
    said = []
    for color in colors:
        theirs = [each for each in load.patients if each.triage is color]
        needs = ", ".join(needs_aboard(incident, theirs))
        whose = f" ({needs})" if colors[1:] else f", {needs}"
        said.append(f"{len(theirs)} {plan.words.color(color)}{whose if needs else ''}")
    return ", ".join(said)


def stand_down(incident: Incident, outlook: Outlook) -> str:
    dirty = f", {outlook.contaminated} CONTAMINATED" if outlook.contaminated else ""
    coming = f"Still coming to you: {counted(outlook.loads, 'load')}{dirty}." * bool(outlook.loads)
    if outlook.is_needed or coming:
        why = ": another incident still counts on you" if outlook.is_needed else " yet"
        return f"{incident.name}{ENDED} {STAY_READY}{why}. {coming}".strip()
    return f"Stand down: {incident.name}{ENDED} Expect no more."


def call(hospital: Hospital) -> str:
    return f"Call {hospital.phone}." if hospital.phone else "Call them: no number is on the list."


def who_may_take_over(incident: Incident) -> str:
    has_backup = any(site != incident.control_id for site in incident.chain)
    return f" It has control{': a backup may take over' if has_backup else ', and no backup'}."


def missed(
    incident: Incident, alarm: Notification, *, now: datetime
) -> tuple[str, Hospital | None]:
    """That an alarm has gone unanswered, and the hospital to call, unless it is the scene's."""
    role, owner = addresses.split(alarm.inbox_id)
    site = None if role is Role.SCENE else Hospital.objects.get(pk=owner)
    text = unanswered(
        alarm,
        who=site.spoken_name if site else incident.plan.words.scene,
        load=incident.loads.filter(pk=alarm.load).first() if alarm.load else None,
        seconds=(now - alarm.created_at).total_seconds(),
    )
    return (text, site) if site else (f"{text} Use the radio.", None)


def unanswered(alarm: Notification, *, who: str, load: Load | None, seconds: float) -> str:
    there = load.destination.spoken_name if load and load.destination else "another hospital"
    is_scene = addresses.split(alarm.inbox_id)[0] is Role.SCENE
    activation = "acknowledged the incident" if is_scene else "answered the request to take control"
    what = {
        Kind.POLL: "answered the poll",
        Kind.INBOUND: f"acknowledged that {load} is coming",
        Kind.DIVERTED: f"acknowledged the diversion of {load} to {there}",
        Kind.CANCELED: f"acknowledged this word of {load}",
        Kind.ACTIVATION: activation,
    }.get(Kind(alarm.kind), "acknowledged an alarm")
    said = f"{who} has not {what} for {duration(seconds)}"
    # What is canceled may be only a second entry, or one stop, of a vehicle that still goes.
    return (
        f"{said}: {alarm.text.removeprefix(DRILL)}" if alarm.kind == Kind.CANCELED else f"{said}."
    )
