"""Finding a patient for their family: at control, or at the family desk."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass

from apps.accounts.actors import SYSTEM, Actor
from apps.core.refusals import Refusal
from apps.incidents import access, events, likeness
from apps.incidents.actions import roster
from apps.incidents.change import Change, action, id_of
from apps.incidents.likeness import Likeness
from apps.incidents.models import Patient
from apps.incidents.queries import family

# Ages are guessed at a scene.
AGE_SPREAD = 5
# A shorter scrap of a name or a tag would let the family desk read the list.
SHORTEST_PART = 3


@dataclass(frozen=True)
class Wanted:
    tag: str = ""
    name: str = ""
    age: int | None = None
    sex: str = ""

    @property
    def given(self) -> dict[str, object]:
        return {key: value for key, value in asdict(self).items() if value not in {"", None}}

    def among(self, patients: Iterable[Patient], *, shortest_part: int = 1) -> list[Patient]:
        """The best matches come first."""
        rated = [(self._likeness(each, shortest_part), each) for each in patients]
        found = [(rating, each) for rating, each in rated if rating is not None]
        return [each for _, each in sorted(found, key=lambda pair: pair[0])]

    def _likeness(self, patient: Patient, shortest_part: int) -> Likeness | None:
        if not self._fits(patient):
            return None
        worst = Likeness.SAME
        for asked, stored, compare in (
            (self.tag, patient.tag, likeness.of_tags),
            (self.name, patient.name, likeness.of_names),
        ):
            if not asked:
                continue
            rating = compare(asked, stored)
            if rating is None or (rating and len(likeness.bare(asked)) < shortest_part):
                return None
            worst = max(worst, rating)
        return worst

    def _fits(self, patient: Patient) -> bool:
        """An age or a sex that nobody entered does not hide a patient whose name or tag fits."""
        is_named = bool(self.tag or self.name)
        if self.sex and not (patient.sex == self.sex if patient.sex else is_named):
            return False
        if self.age is None:
            return True
        return is_named if patient.age is None else abs(patient.age - self.age) <= AGE_SPREAD


@action(by=access.CHAIN, even_after_end=True)
def find_patients(
    change: Change, *, tag: str = "", name: str = "", age: int | None = None, sex: str = ""
) -> list[Patient]:
    """Find someone for their family: by a tag or its last digits, a name, or age and sex."""
    wanted = Wanted(tag.strip(), name.strip(), age, sex)
    if not wanted.given:
        raise Refusal("Give a tag, a name, an age or a sex.", field="tag")
    roster.require_not_erased(change.incident)
    patients = access.patients_seen_by(change.actor, change.incident, change.part).current()
    found = wanted.among(patients)
    _record(change, wanted, found, by=change.actor)
    return found


def find_for_family(
    desk: Actor, *, tag: str = "", name: str = "", age: int | None = None, sex: str = ""
) -> list[Patient]:
    """Search the region's present incidents, and write the search in the record of each.

    An age and a sex alone find only those whose names are not known.
    """
    incidents = family.incidents_searched_by(desk)
    wanted = Wanted(tag.strip(), name.strip(), age, sex)
    patients = family.disclosed(incidents)
    if not (wanted.tag or wanted.name):
        if wanted.age is None or not wanted.sex:
            raise Refusal("Give a name, a tag, or both an age and a sex.", field="name")
        patients = patients.filter(name="")
    found = wanted.among(patients, shortest_part=SHORTEST_PART)
    for incident in incidents:
        theirs = [each for each in found if each.incident_id == incident.pk]
        _record_for_desk(SYSTEM, incident, desk=desk, wanted=wanted, found=theirs)
    return found


# Done as the system: the desk has no part in an incident, so no other action can let it in.
@action(by=(access.Part.SYSTEM,), even_after_end=True)
def _record_for_desk(
    change: Change, *, desk: Actor, wanted: Wanted, found: Sequence[Patient]
) -> None:
    roster.require_not_erased(change.incident)
    _record(change, wanted, found, by=desk)


def _record(change: Change, wanted: Wanted, found: Sequence[Patient], *, by: Actor) -> None:
    note = change.note(", ".join(f"{key} {value}" for key, value in wanted.given.items()))
    numbers = tuple(each.number for each in found)
    change.concerns_only(None)
    change.record(
        events.PatientsSearched(by=tuple(wanted.given), found=numbers, note=id_of(note)), by=by
    )
