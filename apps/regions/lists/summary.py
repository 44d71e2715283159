"""An import's report, as lines of text."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from apps.core.text import counted, listing
from apps.regions.lists.report import Outcome, Remark, Report

EXAMPLES = 3
SHOWN_WHOLE = 20


def headline(report: Report) -> str:
    counts = {
        "added": len(report.added),
        "changed": len(report.changed),
        "unchanged": len(report.unchanged),
        "skipped": len(report.skipped),
    }
    if report.in_other_states:
        counts["in other states"] = report.in_other_states
    parts = ", ".join(f"{count} {what}" for what, count in counts.items())
    return f"{parts}; {counted(len(report.warnings), 'warning')}."


def describe(report: Report, *, every_row: bool) -> Iterator[str]:
    read = [
        heading if heading.lower() == meaning else f"{heading} as {meaning}"
        for heading, meaning in report.columns.items()
        if meaning
    ]
    yield f"Read: {', '.join(read)}."
    if ignored := [heading for heading, meaning in report.columns.items() if not meaning]:
        yield f"Ignored: {', '.join(ignored)}."
    yield from report.notes
    for title, lines in groups(report):
        if lines:
            yield f"\n{title} ({len(lines)})"
            yield from (f"  {line}" for line in _shortened(lines, every_row))
    fields = Counter(change.field for each in report.changed for change in each.changes)
    if len(report.changed) > SHOWN_WHOLE:
        yield f"\nChanges by field: {listing(f'{n} {field}' for field, n in fields.most_common())}."


def groups(report: Report) -> Iterator[tuple[str, list[str]]]:
    """A line for each row, under the title of what became of it."""
    yield "Added", [_outcome(each) for each in report.added]
    yield "Changed", [_outcome(each) for each in report.changed]
    for title, remarks in (("Skipped", report.skipped), ("Warning", report.warnings)):
        by_topic = defaultdict(list)
        for remark in remarks:
            by_topic[f"{title}: {remark.topic}"].append(_remark(remark))
        yield from by_topic.items()


def _shortened(lines: Sequence[str], every_row: bool) -> Sequence[str]:
    if every_row or len(lines) <= SHOWN_WHOLE:
        return lines
    return [*lines[:EXAMPLES], f"and {len(lines) - EXAMPLES} more (see --details)"]


def _outcome(outcome: Outcome) -> str:
    line = f"Row {outcome.row}, {outcome.name} (id {outcome.id})"
    return f"{line}: {'; '.join(map(str, outcome.changes))}" if outcome.changes else line


def _remark(remark: Remark) -> str:
    return f"Row {remark.row}, {remark.name or 'no name':.80}: {remark.message}"
