"""Whether a new hospital receives patients, where its row does not say."""

from collections.abc import Iterator, Sequence

from apps.core.refusals import Refusal
from apps.core.text import counted, listing
from apps.regions.lists.columns import Meaning
from apps.regions.lists.entries import Entry
from apps.regions.lists.kinds import Kind, kind_named
from apps.regions.lists.report import Topic
from apps.regions.models import Hospital

MOST_ASSUMED = 200


class MustAsk(Refusal):
    """Only a person can say whether these places take patients."""


def settle(
    new: Sequence[tuple[Entry, Hospital]], entries: Sequence[Entry], assume: bool | None
) -> list[str]:
    """Sets `receives` on the unsaved hospitals, and gives notes on what was assumed."""
    unsaid = [pair for pair in new if "receives" not in pair[0].stated | pair[0].inferred]
    lists_other_places = any(entry.kind is Kind.NO_HOSPITAL for entry in entries)
    unknown = []
    for entry, hospital in unsaid:
        named = kind_named(entry.name)
        is_hospital = Kind.HOSPITAL in (entry.kind, named)
        has_other_type = lists_other_places and Meaning.TYPE in entry.cells
        if hospital.trauma_level or (is_hospital and named is not Kind.SPECIALTY):
            continue
        if assume is None and (named or has_other_type):
            hospital.receives = False
            entry.warnings[:] = [w for w in entry.warnings if w.topic is not Topic.DOUBTFUL_TYPE]
            entry.warn(Topic.DOUBTFUL_TYPE, "It seems to take no emergencies, so will not receive.")
        else:
            hospital.receives = assume is not False
            unknown.append(hospital)
    if assume is None and len(unknown) > max(MOST_ASSUMED, len(entries) / 2):
        raise MustAsk(
            f"Nothing says whether {len(unknown):,} of its {len(entries):,} places take emergency "
            f"patients, such as {listing(f'{each.name!r:.60}' for each in unknown[:3])}. Say which "
            "column holds the type of facility or the emergency department, or whether these "
            "places receive patients.",
            field="assume_receiving",
        )
    return list(_notes([hospital for _, hospital in unsaid]))


def _notes(unsaid: list[Hospital]) -> Iterator[str]:
    for receives, verb in ((True, "will"), (False, "will not")):
        if count := sum(each.receives is receives for each in unsaid):
            those = counted(count, "new hospital")
            yield f"{those} {verb} receive patients: the file does not say."
