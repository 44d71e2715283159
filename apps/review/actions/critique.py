"""The critique that each participant writes, and the findings that all of them are sent."""

from collections.abc import Mapping

from apps.core.refusals import Conflict, Refusal
from apps.incidents import access
from apps.incidents.change import Change, action
from apps.incidents.models import Incident
from apps.notifications.models import Kind
from apps.review import events
from apps.review.access import SENDS_FINDINGS
from apps.review.models import Findings
from apps.review.queries.critiques import control_sites, own_critique, signature


@action(by=access.PARTICIPANTS, even_after_end=True)
def give_critique(change: Change, *, answers: Mapping[str, str]) -> None:
    """Hand in a critique, or replace one's own."""
    require_ended(change.incident)
    given = {key: text for key, text in answers.items() if text}
    if not given:
        raise Refusal("Answer at least one question.")
    if own_critique(change.actor, change.incident).filter(answers=given).exists():
        return
    critique, _ = change.incident.critiques.update_or_create(
        **signature(change.actor), defaults={"answers": given, "given_at": change.now}
    )
    change.record(events.CritiqueGiven(critique=critique.pk, hospital=change.actor.hospital_id))


@action(by=SENDS_FINDINGS, even_after_end=True)
def send_findings(change: Change, *, text: str) -> None:
    """Close the review, and tell all who took part. The same text is sent only once."""
    incident = change.incident
    require_ended(incident)
    if incident.findings.filter(note__text=text).exists():
        return
    if (note := change.note(text)) is None:
        raise Refusal("Write the findings first.", field="text")
    Findings.objects.create(
        incident=incident, author=change.actor.name, note=note, sent_at=change.now
    )
    change.record(events.FindingsSent(note=note.pk))
    heading = f"Findings of the review of {incident.name}:"
    for hospital_id in incident.entries.values_list("hospital", flat=True):
        change.tell.receiver(hospital_id, Kind.MESSAGE, heading, note=note)
    for site in control_sites(incident):
        change.tell.site(site, Kind.MESSAGE, heading, note=note)
    change.tell.scene(Kind.MESSAGE, heading, note=note)


def require_ended(incident: Incident) -> None:
    if not incident.ended_at:
        raise Conflict(f"{incident} is still live. Its review begins when it ends.")
