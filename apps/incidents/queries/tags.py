"""Who wears a tag that was scanned at a hospital's door."""

from django.db.models import Q

from apps.incidents import likeness
from apps.incidents.models import Incident, Load, Patient
from apps.regions.models import Hospital


def wearers(tag: str, *, at: Hospital, during: Incident | None) -> list[Patient]:
    """Those of the hospital's live incidents, and any still coming from one that has ended.

    Tags are used again after a drill, so a drill counts only while no real incident is shown.
    """
    live = Incident.objects.live().filter(entries__hospital=at)
    coming = Load.objects.under_way().filter(destination=at)
    patients = Patient.objects.current().filter(Q(incident__in=live) | Q(load__in=coming))
    if during and not during.drill:
        patients = patients.filter(incident__drill=False)
    tags = patients.exclude(tag="").values_list("pk", "tag")
    same = [pk for pk, worn in tags if likeness.of_tags(tag, worn) is likeness.Likeness.SAME]
    return list(patients.filter(pk__in=same).select_related("incident", "load", "surge"))
