"""The improvements that are still to be made."""

from apps.accounts.actors import Actor, Role
from apps.incidents.models import Incident
from apps.review.access import reviewed_by
from apps.review.models import Improvement


def open_to(actor: Actor) -> list[Improvement]:
    """Those due first come first. An administrator reads no review, but sees what it asks for."""
    ours = Incident.objects.filter(region=actor.region_id)
    incidents = ours if actor.role is Role.ADMIN else reviewed_by(actor)
    still_open = Improvement.objects.filter(incident__in=incidents, done_at=None)
    return list(still_open.select_related("incident"))
