"""Which roads a region has, and how its next extract is coming on."""

from dataclasses import dataclass

from apps.regions.models import Hospital, Region
from apps.roads.models import Extract


@dataclass(frozen=True)
class Standing:
    in_use: Extract | None
    beyond: list[Hospital]  # The region's hospitals that it does not reach.
    coming: Extract | None  # The last try since then, whether under way or failed.


def standing_of(region: Region) -> Standing:
    in_use = Extract.objects.chosen_for(region.pk)
    tries = Extract.objects.filter(regions=region).exclude(state=Extract.State.BUILT)
    if in_use:
        tries = tries.filter(heard_at__gte=in_use.heard_at)
    hospitals = region.hospitals.order_by("name")
    return Standing(
        in_use,
        [each for each in hospitals if not in_use.box.holds(each.position)] if in_use else [],
        max(tries, key=lambda each: (each.is_under_way, each.heard_at), default=None),
    )
