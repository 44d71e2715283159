"""What a review decides to put right: each thing with an owner and a date."""

from datetime import date

from apps.core.refusals import NotFound
from apps.incidents.change import Change, action
from apps.review.access import SENDS_FINDINGS
from apps.review.actions.critique import require_ended
from apps.review.events import ImprovementChanged
from apps.review.models import Improvement


@action(by=SENDS_FINDINGS, even_after_end=True)
def add_improvement(change: Change, *, text: str, owner: str, due_on: date) -> None:
    """The same one is added only once."""
    require_ended(change.incident)
    added, is_new = change.incident.improvements.get_or_create(
        text=text, owner=owner, due_on=due_on, done_at=None
    )
    if is_new:
        change.record(ImprovementChanged(improvement=added.pk, how="added"))


@action(by=SENDS_FINDINGS, even_after_end=True)
def change_improvement(
    change: Change, *, improvement_id: int, text: str, owner: str, due_on: date
) -> None:
    improvement = _current(change, improvement_id)
    if (improvement.text, improvement.owner, improvement.due_on) != (text, owner, due_on):
        improvement.text, improvement.owner, improvement.due_on = text, owner, due_on
        improvement.save()
        change.record(ImprovementChanged(improvement=improvement_id, how="changed"))


@action(by=SENDS_FINDINGS, even_after_end=True)
def mark_improvement(change: Change, *, improvement_id: int, done: bool) -> None:
    improvement = _current(change, improvement_id)
    if done != bool(improvement.done_at):
        improvement.done_at = change.now if done else None
        improvement.save()
        change.record(
            ImprovementChanged(improvement=improvement_id, how="done" if done else "reopened")
        )


@action(by=SENDS_FINDINGS, even_after_end=True)
def remove_improvement(change: Change, *, improvement_id: int) -> None:
    _current(change, improvement_id).delete()
    change.record(ImprovementChanged(improvement=improvement_id, how="removed"))


def _current(change: Change, improvement_id: int) -> Improvement:
    if improvement := change.incident.improvements.filter(pk=improvement_id).first():
        return improvement
    raise NotFound("There is no such improvement. Someone may have removed it.")
