"""What the scene says of the incident's size and progress."""

from dataclasses import asdict

from apps.allocation.estimate import Estimate
from apps.core.counts import Counts
from apps.core.refusals import Refusal
from apps.core.text import listing
from apps.incidents import access, events, wording
from apps.incidents.actions.acknowledge import notifications_of
from apps.incidents.actions.poll import poll_by_plan
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Incident
from apps.incidents.queries.census import Census
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind, Note
from apps.plans import Plan

PROGRESS_IS_DUE = "A progress report is due."


@action(by=access.COMMAND)
def update_estimate(change: Change, *, estimate: Estimate) -> Incident:
    _set_estimate(change, estimate)
    return change.incident


@action(by=access.COMMAND)
def amend_estimate(change: Change, /, **figures: int | None) -> Incident:
    """Change only these figures, whatever others have reported meanwhile."""
    if figures:
        _set_estimate(change, change.incident.estimate.amended(**figures))
    return change.incident


@action(by=access.COMMAND, only_live=True)
def count_at_scene(change: Change, *, counts: Counts) -> Incident:
    """Say how many are still at the scene. That outranks the estimate less those who have gone."""
    incident, census = change.incident, Census(change.incident)
    incident.counted, incident.counted_at = counts, change.now
    incident.gone_when_counted, incident.walk_ins_when_counted = census.gone, census.walk_ins.total
    change.record(events.SceneCounted(counts=counts))
    _tell_control(change, f"Still at the scene: {change.plan.words.say(counts)}.")
    return incident


@action(by=access.COMMAND)
def declare_level(change: Change, *, level: int | None) -> Incident:
    """Fix the level, or with None let it follow the estimate again."""
    check_level(change.plan, level)
    former, change.incident.declared_level = change.incident.level, level
    _tell_of_rise(change, former)
    change.record(events.LevelDeclared(level=level))
    _tell_control(change, f"New level. {wording.summary(change.incident)}")
    poll_by_plan(change)
    return change.incident


@action(by=access.COMMAND)
def report_progress(
    change: Change,
    *,
    text: str = "",
    to_extract: int | None = None,
    estimate: Estimate | None = None,
) -> Incident:
    if estimate:
        _set_estimate(change, estimate)
    note = change.note(text)
    change.record(events.ProgressReported(to_extract=to_extract, note=id_of(note)))
    expect_progress(change)
    trapped = "" if to_extract is None else f" Still to extract: {to_extract}."
    _tell_control(change, f"Progress report.{trapped}", note=note)
    return change.incident


@action(by=access.COMMAND)
def reach_benchmark(change: Change, *, benchmark: str) -> Incident:
    incident, named = change.incident, change.plan.benchmarks
    if benchmark not in named:
        allowed = f"Use {listing(map(repr, named), 'or')}." if named else "This plan has none."
        raise Refusal(f"That is not a benchmark. {allowed}", field="benchmark")
    if benchmark not in incident.benchmarks:
        incident.benchmarks[benchmark] = change.now.isoformat()
        change.record(events.BenchmarkReached(benchmark=benchmark))
        expect_progress(change)
        _tell_control(change, f"{benchmark}.")
    return incident


@action(by=access.COMMAND)
def withdraw_benchmark(change: Change, *, benchmark: str) -> Incident:
    if change.incident.benchmarks.pop(benchmark, None):
        change.record(events.BenchmarkWithdrawn(benchmark=benchmark))
        expect_progress(change)
        _tell_control(change, f"Correction, not yet: {benchmark}.")
    return change.incident


def check_level(plan: Plan, level: int | None) -> None:
    if level is not None and not 1 <= level <= len(plan.levels):
        allowed = f"levels 1 to {len(plan.levels)}" if plan.levels else "no levels"
        raise Refusal(f"This plan has {allowed}.", field="level")


def expect_progress(change: Change) -> None:
    """Start the wait for the next report. There is none after the plan's last benchmark."""
    incident, plan = change.incident, change.plan
    if plan.timers.progress_minutes and not incident.ended_at:
        is_clear = bool(plan.benchmarks) and plan.benchmarks[-1] in incident.benchmarks
        due = change.after(minutes=plan.timers.progress_minutes)
        incident.progress_at = None if is_clear else due
        settle(notifications_of(incident).filter(text__endswith=PROGRESS_IS_DUE), at=change.now)


def _set_estimate(change: Change, estimate: Estimate) -> None:
    incident, shares = change.incident, change.plan.shares
    former, more = incident.level, estimate.by_color(shares) - incident.estimate.by_color(shares)
    if incident.counted_at and more.total > 0:  # They have been found since the scene counted.
        incident.counted += more.at_least_zero().less(more.at_least_zero().total - more.total)
    incident.estimated = asdict(estimate)
    _tell_of_rise(change, former)
    change.record(events.Estimated(estimate=estimate, level=incident.level))
    _tell_control(change, f"New estimate. {wording.summary(incident)}")
    poll_by_plan(change)


def _tell_of_rise(change: Change, former: int | None) -> None:
    """To those who have been polled. Any who are polled now read the level in their poll."""
    incident = change.incident
    has_risen = (incident.level or 0) > (former or 0) and not incident.ended_at
    if has_risen and change.plan.receivers.told_of_level:
        text = f"Now level {incident.level}. {wording.summary(incident)}"
        for hospital_id in incident.entries.values_list("hospital", flat=True):
            change.tell.receiver(hospital_id, Kind.MESSAGE, text)


def _tell_control(change: Change, text: str, *, note: Note | None = None) -> None:
    if change.part is access.Part.SCENE and change.incident.control_id:
        change.tell.control(Kind.MESSAGE, text, note=note)
