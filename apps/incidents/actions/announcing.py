"""Having every status board that shows a hospital drawn again."""

from django.db.models import Q

from apps.accounts.models import Grant
from apps.notifications import addresses
from apps.notifications.push import announce_change
from apps.regions.models import Region


def announce_status(hospital_id: str) -> None:
    staffing = Grant.objects.current().filter(hospital=hospital_id).values("region")
    regions = Region.objects.filter(Q(hospitals=hospital_id) | Q(pk__in=staffing))
    watchers = Grant.objects.current().filter(region__in=regions)
    inboxes = {addresses.of(each.actor) for each in watchers}
    announce_change(filter(None, inboxes), incident=None)
