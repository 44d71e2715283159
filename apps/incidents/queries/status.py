"""How each hospital stands on an ordinary day. No drill has a part in it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import OuterRef, Subquery

from apps.allocation.sheet import Doubt
from apps.core import clock
from apps.core.care import Capability
from apps.incidents.models import CheckIn, Outage
from apps.incidents.models.state import Status
from apps.incidents.queries import doubts
from apps.regions.models import Hospital

CHECK_IN_EVERY = timedelta(days=1)


@dataclass(frozen=True)
class Standing:
    hospital: Hospital
    outages: list[Outage]
    check_in: CheckIn | None
    now: datetime

    @property
    def restriction(self) -> Outage | None:
        """Its closure or its diversion."""
        return next((each for each in self.outages if not each.lost), None)

    @property
    def doubt(self) -> Doubt | None:
        """That it may turn an ambulance away, however open it is."""
        doubt = doubts.read(self.hospital).doubt
        return None if doubt is Doubt.SMALL else doubt

    @property
    def status(self) -> Status:
        if self.restriction is None:
            return Status.OPEN
        return Status.DIVERTING if self.restriction.diverting else Status.CLOSED

    @property
    def losses(self) -> list[Outage]:
        return [each for each in self.outages if each.lost]

    @property
    def working(self) -> list[Capability]:
        has = doubts.read(self.hospital).capabilities - {each.lost for each in self.losses}
        return [each for each in Capability if each in has]

    @property
    def confirmed(self) -> tuple[datetime, str] | None:
        """When and by whom. A closure that was said during an incident has no check-in."""
        said = [(self.check_in.at, self.check_in.by)] if self.check_in else []
        if self.restriction:
            said.append((self.restriction.began_at, self.restriction.began_by))
        return max(said, default=None)

    @property
    def confirmed_at(self) -> datetime | None:
        return self.confirmed[0] if self.confirmed else None

    @property
    def is_fresh(self) -> bool:
        return self.confirmed_at is not None and not self._is_old(self.confirmed_at)

    @property
    def is_check_in_due(self) -> bool:
        inventory_at = self.hospital.inventory_at
        return not self.is_fresh or (inventory_at is not None and self._is_old(inventory_at))

    @property
    def is_in_doubt(self) -> bool:
        """Something with no expiry has stood for a day unconfirmed, and may have been forgotten."""
        endless = [each.began_at for each in self.outages if each.until is None]
        is_unconfirmed = self.check_in is None or self._is_old(self.check_in.at)
        return is_unconfirmed and any(map(self._is_old, endless))

    def _is_old(self, moment: datetime) -> bool:
        return self.now - moment >= CHECK_IN_EVERY


def standings(hospitals: Iterable[Hospital]) -> list[Standing]:
    now, listed = clock.now(), list(hospitals)
    ids = [each.pk for each in listed]
    outages = defaultdict(list)
    in_force = Outage.objects.in_force(None, now).filter(hospital__in=ids)
    for outage in in_force.select_related("reason").order_by("pk"):
        outages[outage.hospital_id].append(outage)
    latest = CheckIn.objects.filter(hospital=OuterRef("pk")).order_by("-pk").values("pk")[:1]
    wanted = Hospital.objects.filter(pk__in=ids).values(latest=Subquery(latest))
    check_ins = {each.hospital_id: each for each in CheckIn.objects.filter(pk__in=wanted)}
    return [Standing(each, outages[each.pk], check_ins.get(each.pk), now) for each in listed]


def standing_of(hospital: Hospital) -> Standing:
    return standings([hospital])[0]


def about_a_lost_diversion(hospital: Hospital) -> str:
    """For whoever is about to reopen it. A closure ends a diversion, even if it was a slip."""
    now = clock.now()
    closed_at = Outage.objects.in_force(None, now).filter(
        hospital=hospital, lost="", diverting=False
    )
    lost = hospital.outages.filter(
        diverting=True, until__gt=now, lifted_at__in=closed_at.values("began_at")
    )
    said = "\nIt was DIVERTING before it was closed. If it still is, enter that again."
    return said * lost.exists()
