"""The hours that each hospital spent diverting or closed, by the months of its region's zone."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import pairwise

from django.db.models import Q, QuerySet

from apps.core import clock
from apps.incidents.models import Outage
from apps.regions.models import Hospital

HOUR = timedelta(hours=1)


@dataclass
class Hours:
    diverting: float = 0
    closed: float = 0
    diversions: int = 0  # Those that began then. Extending one does not make another.


@dataclass(frozen=True)
class HospitalHours:
    hospital: Hospital
    months: dict[date, Hours]

    @property
    def total(self) -> Hours:
        months = self.months.values()
        return Hours(
            diverting=sum(each.diverting for each in months),
            closed=sum(each.closed for each in months),
            diversions=sum(each.diversions for each in months),
        )


def real_outages(hospitals: Iterable[Hospital]) -> QuerySet[Outage]:
    return Outage.objects.filter(drill=None, hospital__in=hospitals)


def end_of(outage: Outage, now: datetime) -> datetime | None:
    """None while it holds. It ends at its expiry, even if the server was down then."""
    ends = [each for each in (outage.lifted_at, outage.until) if each and each <= now]
    return min(ends, default=None)


def hours_by_month(
    hospitals: Sequence[Hospital], *, year: int, zone: tzinfo
) -> list[HospitalHours]:
    """For the months of that year that have begun. Those who diverted most come first."""
    now = clock.now()
    firsts = [*(date(year, month, 1) for month in range(1, 13)), date(year + 1, 1, 1)]
    # In UTC, since the difference of two local times ignores a clock change between them.
    starts = [datetime.combine(day, time(), zone).astimezone(UTC) for day in firsts]
    months = {
        day: span for day, span in zip(firsts, pairwise(starts), strict=False) if span[0] <= now
    }
    found = {each.pk: HospitalHours(each, {day: Hours() for day in months}) for each in hospitals}
    outages = real_outages(hospitals).filter(
        Q(lifted_at=None) | Q(lifted_at__gte=starts[0]), lost="", began_at__lt=starts[-1]
    )
    diverted_until: dict[str, datetime] = {}
    for outage in outages.order_by("began_at", "pk"):
        began, ended = outage.began_at, end_of(outage, now) or now
        is_new = diverted_until.get(outage.hospital_id) != began
        for day, (start, end) in months.items():
            hours = found[outage.hospital_id].months[day]
            length = max(0, (min(ended, end) - max(began, start)) / HOUR)
            if outage.diverting:
                hours.diverting += length
                hours.diversions += is_new and start <= began < end
            else:
                hours.closed += length
        if outage.diverting:
            diverted_until[outage.hospital_id] = ended
    return sorted(found.values(), key=lambda each: (-each.total.diverting, -each.total.closed))
