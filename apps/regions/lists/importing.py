"""Adds and updates hospitals from a list: all of its usable rows, or nothing."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from django.db import transaction

from apps.core.text import listing
from apps.regions.lists.campuses import mark_second_listings
from apps.regions.lists.cells import UNKNOWN
from apps.regions.lists.columns import Meaning
from apps.regions.lists.comparing import Comparison
from apps.regions.lists.entries import Entry, read_entry, weigh_other_types
from apps.regions.lists.judging import Judgment, judge
from apps.regions.lists.positions import locate
from apps.regions.lists.postal import state_code
from apps.regions.lists.receiving import MustAsk
from apps.regions.lists.report import Remark, Report, Topic
from apps.regions.lists.saving import save
from apps.regions.lists.sizes import mark_very_small
from apps.regions.lists.tables import Table, cannot_import, open_table
from apps.regions.models import Hospital


def import_table(
    table: Table,
    *,
    columns: Mapping[str, Meaning | None] | None = None,
    state: str = "",
    dry_run: bool = False,
    keep_confirmed: bool = False,
    may_change: Callable[[Hospital], bool] = lambda hospital: True,
    assume_receiving: bool | None = None,
) -> Report:
    """`columns` overrides what columns were taken for; None there ignores one.

    `assume_receiving` answers for new places of which nothing says whether they take patients.
    """
    judgment = judge(table)
    report = Report(_chosen(table, judgment, columns or {}), list(table.notes))
    report.notes += _reasons(judgment, report.columns)
    indexes = _indexes(table, report.columns)
    entries = list(_entries(table, indexes))
    _add_aliases(entries, table, judgment, report.columns)
    _weigh_other_types(entries, table, judgment, report.columns)
    locate(entries, indexes)
    mark_second_listings(entries)
    mark_very_small(entries)
    if state:
        entries = _in_state(entries, state, table)
        report.in_other_states = len(table.rows) - len(entries)
    comparison = Comparison(report, may_change, keep_confirmed=keep_confirmed)
    try:
        comparison.compare(entries, assume_receiving=assume_receiving)
    except MustAsk as question:
        raise MustAsk(f"{table.name} was not imported. {question}", field=question.field) from None
    _refuse_if_unsound(table, report, len(entries))
    report.notes += _assumptions(entries, report)
    if not dry_run:
        save(comparison)
    return report


def load_hospitals(path: Path) -> list[Hospital]:
    """Import a list that must be sound in every row, and give its hospitals in their order."""
    with transaction.atomic():
        report = import_table(open_table(path))
        if report.skipped:
            raise cannot_import(path.name, _cause(report.skipped[0]))
    outcomes = sorted(report.added + report.changed + report.unchanged, key=lambda each: each.row)
    hospitals = Hospital.objects.in_bulk([each.id for each in outcomes])
    return [hospitals[each.id] for each in outcomes]


def choose_columns(table: Table, chosen: Mapping[str, Meaning | None]) -> dict[str, Meaning | None]:
    """Every heading with its meaning: as chosen, or else as judged."""
    return _chosen(table, judge(table), chosen)


def _chosen(
    table: Table, judgment: Judgment, chosen: Mapping[str, Meaning | None]
) -> dict[str, Meaning | None]:
    if unknown := [repr(heading) for heading in chosen if heading not in table.headings]:
        raise cannot_import(table.name, f"It has no column {listing(unknown, 'or')}.")
    judged = (judge(table, without=chosen) if chosen else judgment).meanings
    free = {heading: each for heading, each in judged.items() if each not in chosen.values()}
    return {heading: chosen.get(heading, free.get(heading)) for heading in table.headings}


def _reasons(judgment: Judgment, columns: dict[str, Meaning | None]) -> Iterator[str]:
    """Where the values, and not the headings, decided."""
    used = [each for each in judgment.guessed if columns[each] is judgment.meanings[each]]
    if used:
        yield f"Judged by their values: {listing(f'{each!r} as {columns[each]}' for each in used)}."
    for heading in judgment.belied:
        if columns[heading] is None:
            meaning = judgment.passed_over[heading]
            cause = "repeat, or are missing" if meaning is Meaning.ID else "do not fit"
            yield f"{heading!r} was not read as {meaning}: its values {cause}."


def _add_aliases(
    entries: list[Entry], table: Table, judgment: Judgment, columns: dict[str, Meaning | None]
) -> None:
    for heading, meaning in (judgment.passed_over | judgment.meanings).items():
        for entry in entries if meaning in {Meaning.ID, Meaning.NAME} else []:
            if columns[heading] is meaning:
                entry.id_is_guessed |= meaning is Meaning.ID and heading in judgment.guessed
            elif (text := table.cell(entry.row, heading)).lower() not in UNKNOWN:
                aliases = entry.other_ids if meaning is Meaning.ID else entry.other_names
                aliases.append(text.removesuffix(".0"))


def _weigh_other_types(
    entries: list[Entry], table: Table, judgment: Judgment, columns: dict[str, Meaning | None]
) -> None:
    unused = [
        heading
        for heading, meaning in judgment.passed_over.items()
        if meaning is Meaning.TYPE and columns[heading] is None
    ]
    for entry in entries if unused else ():
        weigh_other_types(entry, (table.cell(entry.row, heading) for heading in unused))


def _indexes(table: Table, columns: dict[str, Meaning | None]) -> dict[Meaning, int]:
    indexes: dict[Meaning, int] = {}
    for index, (heading, meaning) in enumerate(columns.items()):
        if meaning and (first := indexes.setdefault(meaning, index)) != index:
            both = f"{table.headings[first]!r} and {heading!r}"
            raise cannot_import(table.name, f"Both {both} could be the {meaning}. Choose one.")
    if not indexes.keys() & {Meaning.NAME, Meaning.ID}:
        raise cannot_import(table.name, f"No column is known to hold names. {_headings(table)}")
    return indexes


def _entries(table: Table, indexes: dict[Meaning, int]) -> Iterator[Entry]:
    width = len(table.headings)
    for number, row in table.rows.items():
        entry = read_entry(number, row, indexes)
        if "".join(row[width:]).strip():
            cause = "It has more cells than there are headings. Put text with commas in quotes."
            entry.skip(Topic.MALFORMED, cause)
        elif all(text == table.headings[indexes[m]] for m, text in entry.cells.items()):
            entry.skip(Topic.MALFORMED, "It holds no hospital.")
        elif not entry.cells.keys() & {Meaning.NAME, Meaning.ID}:
            entry.skip(Topic.MALFORMED, "It has no name.")
        elif len(row) <= max(indexes.values()):
            entry.warn(Topic.UNREADABLE, f"It has only {len(row)} of {width} cells. Is it cut off?")
        yield entry


def _in_state(entries: list[Entry], state: str, table: Table) -> list[Entry]:
    """Those of the state, and those that name none, which are reported as skipped."""
    wanted = state_code(state).casefold()
    kept = [each for each in entries if each.text(Meaning.STATE).casefold() in {wanted, ""}]
    if not kept:
        raise cannot_import(table.name, f"None of its hospitals is in {state}.")
    for entry in kept:
        if not entry.text(Meaning.STATE):
            entry.skip(Topic.MALFORMED, f"No state or ZIP code says whether it is in {state}.")
    return kept


def _refuse_if_unsound(table: Table, report: Report, rows: int) -> None:
    misplaced = [each for each in report.skipped if each.topic is Topic.BAD_POSITION]
    # Where most positions are impossible, the rest are only possible by chance.
    if len(misplaced) > rows / 2:
        raise cannot_import(table.name, _cause(misplaced[0]))
    if not rows:
        raise cannot_import(table.name, "It has no rows under its headings.")
    unusable = [each for each in report.skipped if each.topic is not Topic.CONFIRMED]
    if len(unusable) == rows:
        first = unusable[0]
        hint = f" {_headings(table)}" if first.topic in {Topic.NO_POSITION, Topic.MALFORMED} else ""
        raise cannot_import(table.name, f"No row can be used. {_cause(first)}{hint}")


def _assumptions(entries: list[Entry], report: Report) -> Iterator[str]:
    rows = {each.row for each in report.added}
    new = [entry for entry in entries if entry.row in rows]
    if filled := sorted({field for entry in new for field in entry.initial}):
        yield f"New hospitals take their {listing(filled)} from their ZIP codes."


def _cause(remark: Remark) -> str:
    return f"Row {remark.row}: {remark.message}"


def _headings(table: Table) -> str:
    return f"Its columns are {listing(f'{heading!r:.40}' for heading in table.headings[:40])}."
