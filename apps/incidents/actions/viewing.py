"""Recording who saw patient details."""

from datetime import timedelta

from apps.accounts.actors import SYSTEM, Actor
from apps.core import clock
from apps.incidents.access import Part
from apps.incidents.change import Change, action
from apps.incidents.events import DetailsViewed
from apps.incidents.models import Incident, Patient
from apps.incidents.models.load import PatientQuerySet

ONE_SITTING = timedelta(minutes=15)


def record_view(actor: Actor, incident: Incident, what: str, *, exported: bool = False) -> None:
    """Call this before showing patient details. `what` is a fixed phrase: "the patient log".

    Every export is recorded. A view is recorded once in a sitting, because each event makes the
    boards fetch again.
    """
    viewed = DetailsViewed(what=what, exported=exported, hospital=actor.hospital_id)
    if exported or not _is_recorded(actor, incident, viewed):
        _record(SYSTEM, incident, viewer=actor, viewed=viewed)


def record_view_of(actor: Actor, incident: Incident, patients: PatientQuerySet) -> None:
    """For the API, whose answers carry patients whether or not anything is known of them."""
    if patients.exclude(**Patient.DETAILS).exists():
        record_view(actor, incident, "patient details through the API")


def _is_recorded(actor: Actor, incident: Incident, viewed: DetailsViewed) -> bool:
    lately = incident.events.filter(
        kind=viewed.kind, actor=actor.name, role=actor.role or "", at__gt=clock.now() - ONE_SITTING
    )
    return any(event.happening == viewed for event in lately)


# Done as the system: a screen that refreshes itself is no sign that anyone is at it.
@action(by=(Part.SYSTEM,), even_after_end=True, follow=False)
def _record(change: Change, *, viewer: Actor, viewed: DetailsViewed) -> None:
    change.record(viewed, by=viewer)
