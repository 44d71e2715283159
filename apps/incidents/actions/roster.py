"""Entering patients: their numbers, their words and their tags."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, TypedDict

from apps.core.care import Need
from apps.core.counts import Counts, Triage
from apps.core.refusals import Conflict, Refusal
from apps.core.text import listing
from apps.incidents.change import Change
from apps.incidents.models import Incident, Patient
from apps.incidents.models.load import ADULT_AT
from apps.plans.schema import Words


class PatientDetails(TypedDict, total=False):
    """What was said of a patient. `triage` and `needs` may be in the plan's own words."""

    triage: str
    tag: str
    age: int | None
    sex: str
    name: str
    injuries: str
    needs: Sequence[str]
    backboard: bool
    deconned: bool
    weak_pulse: bool
    disposition: str
    do_not_disclose: bool


def unnamed(counts: Counts) -> list[PatientDetails]:
    return [{"triage": color} for color, count in counts.items() for _ in range(count)]


def in_our_words(details: PatientDetails, words: Words) -> dict[str, Any]:
    values: dict[str, Any] = dict(details)
    if "tag" in details:
        values["tag"] = details["tag"].strip().upper()
    needs = {_need(word, words) for word in details.get("needs", ())}
    if "triage" in details:
        word = details["triage"].strip().lower()
        if word not in words.colors:
            allowed = listing(words.colors, "or")
            raise Refusal(f"{word!r} is not a triage color. Use {allowed}.", field="triage")
        values["triage"] = words.colors[word].value
        needs |= {words.needs[word]} if word in words.needs else set()
    if needs or "needs" in details:
        values["needs"] = sorted(need.value for need in needs)
    return values


def _need(word: str, words: Words) -> Need:
    try:
        return words.needs[word.strip().lower()]
    except KeyError:
        allowed = listing(words.needs, "or")
        raise Refusal(f"{word!r} is not a need. Use {allowed}.", field="needs") from None


def draft(incident: Incident, details: Iterable[PatientDetails]) -> list[Patient]:
    said = [in_our_words(each, incident.plan.words) for each in details]
    if any(each.get(name) for each in said for name in Patient.DETAILS):
        require_not_erased(incident)
    return [Patient(incident=incident, **each) for each in said]


def aboard(incident: Incident, details: Sequence[PatientDetails]) -> list[Patient]:
    if not details:
        raise Refusal("A load needs at least one patient.", field="patients")
    patients = draft(incident, details)
    require_living(patients)
    return patients


def require_not_erased(incident: Incident) -> None:
    """Erasure happens once, so a detail that came after it would stay for good."""
    if incident.erased_at:
        raise Conflict("This incident's patient details have been erased.")


def edit(change: Change, patient: Patient, details: PatientDetails) -> dict[str, Any]:
    """Set whatever differs, and return what it was. The caller stores the patient."""
    values = in_our_words(details, change.plan.words)
    if "needs" in values and "needs" not in details:  # A color's word may imply one more.
        values["needs"] = sorted({*values["needs"], *patient.needs})
    is_adult = (details.get("age") or 0) >= max(ADULT_AT, change.plan.destinations.child_under)
    if is_adult and values["age"] != patient.age and "needs" not in details:
        # "A child" may have been said of a whole load, for want of ages.
        needs = values.get("needs", patient.needs)
        values["needs"] = [each for each in needs if each != Need.PEDIATRIC]
    former = {
        name: getattr(patient, name) for name in values if getattr(patient, name) != values[name]
    }
    if former.keys() & Patient.DETAILS.keys():
        require_not_erased(change.incident)
    for name in former:
        setattr(patient, name, values[name])
    if "tag" in former:
        patient.duplicate_tag = False
    return former


def require_living(patients: Iterable[Patient]) -> None:
    if any(patient.triage == Triage.BLACK for patient in patients):
        raise Refusal(
            "A black tag is not transported. Log the dead at the scene instead.", field="triage"
        )


def enroll(change: Change, patients: Sequence[Patient], **common: Any) -> list[str]:
    """Number and store new patients. Return a warning for each whose tag is in use."""
    incident = change.incident
    tags = {patient.tag for patient in patients if patient.tag}
    earlier = list(incident.patients.filter(tag__in=tags)) if tags else []
    # The number is written on the patient, so it comes back with them after a canceled load.
    in_use = {each.number for each in earlier if each.status != Patient.Status.WITHDRAWN}
    numbers = {each.tag: each.number for each in earlier if each.number not in in_use}
    numbers = {tag: number for tag, number in numbers.items() if number <= incident.last_patient}
    if numbers:
        taken = incident.patients.current().filter(number__in=numbers.values())
        in_use = set(taken.values_list("number", flat=True))
    for patient in patients:
        number = numbers.pop(patient.tag, None)
        if number is None or number in in_use:
            number = incident.last_patient = incident.last_patient + 1
        in_use.add(number)
        patient.number, patient.entered_at = number, change.now
        patient.first_triage = patient.placed_as = patient.triage
        for name, value in common.items():
            setattr(patient, name, value)
    Patient.objects.bulk_create(patients)
    if not earlier and len(tags) == sum(bool(patient.tag) for patient in patients):
        return []
    return about_twins(incident, tags)


def about_twins(incident: Incident, tags: set[str]) -> list[str]:
    return [f"Patients {listing(twins)} have the same tag." for twins in flag_twins(incident, tags)]


def flag_twins(incident: Incident, tags: set[str]) -> list[list[int]]:
    """Mark the patients who share one of these tags, and return their numbers, tag by tag."""
    tagged = Patient.objects.current().filter(incident=incident, tag__in=tags - {""})
    wearers = list(tagged.values_list("tag", "number"))
    shared = [tag for tag, count in Counter(tag for tag, _ in wearers).items() if count > 1]
    tagged.exclude(tag__in=shared).update(duplicate_tag=False)
    tagged.filter(tag__in=shared).update(duplicate_tag=True)
    return [[number for worn, number in wearers if worn == tag] for tag in shared]
