"""Finding a patient for their family."""

import unicodedata

from apps.core.refusals import Refusal
from apps.incidents import access, events
from apps.incidents.actions import roster
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Patient

# Ages are guessed at a scene.
AGE_SPREAD = 5


@action(by=access.CHAIN, even_after_end=True)
def find_patients(
    change: Change, *, tag: str = "", name: str = "", age: int | None = None, sex: str = ""
) -> list[Patient]:
    """Find someone for their family: by a tag or its last digits, a name, or age and sex."""
    asked = {"tag": tag, "name": name, "age": age, "sex": sex}
    asked = {key: value for key, value in asked.items() if value not in {"", None}}
    if not asked:
        raise Refusal("Give a tag, a name, an age or a sex.", field="tag")
    roster.require_not_erased(change.incident)
    candidates = access.patients_seen_by(change.actor, change.incident, change.part).current()
    candidates = candidates.filter(tag__endswith=tag.strip().upper())
    if sex:
        candidates = candidates.filter(sex=sex)
    if age is not None:
        candidates = candidates.filter(age__range=(age - AGE_SPREAD, age + AGE_SPREAD))
    words = _plain(name).replace(",", " ").split()
    found = [each for each in candidates if all(word in _plain(each.name) for word in words)]
    note = change.note(", ".join(f"{key} {value}" for key, value in asked.items()))
    change.record(
        events.PatientsSearched(
            by=tuple(asked), found=tuple(each.number for each in found), note=id_of(note)
        )
    )
    return found


def _plain(name: str) -> str:
    """Without accents or case, as a name is spelled over the phone."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("đ", "d"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
