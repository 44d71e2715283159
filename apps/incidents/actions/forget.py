"""An incident's name and place can point to a person, as a street address does."""

from django.db.models import Value
from django.db.models.functions import Replace

from apps.incidents import events
from apps.incidents.actions.acknowledge import notifications_of
from apps.incidents.change import Change
from apps.notifications.models import Note, Page

NAMING = (events.Activated, events.Relocated, events.DetailsChanged)


def forget_name_and_place(change: Change) -> None:
    """Call it before the notes are erased. A record of format 1 holds both for good."""
    incident = change.incident
    naming = incident.events.filter(kind__in=[each.kind for each in NAMING])
    apart = [pk for event in naming for pk in event.data.get("apart", {}).values()]
    if not apart:
        return
    texts = set(Note.objects.filter(pk__in=apart).values_list("text", flat=True)) - {""}
    for text in sorted(texts, key=len, reverse=True):
        for rows in (notifications_of(incident), Page.objects.filter(incident=incident.pk)):
            rows.update(text=Replace("text", Value(text), Value("(erased)")))
    incident.name, incident.place = f"Incident {incident.pk}", ""
