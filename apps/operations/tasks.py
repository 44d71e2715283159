"""What Celery does. Requests never call these: beat does, and the rows say what is due."""

from celery import shared_task

from apps.notifications import sending
from apps.operations import clock
from apps.operations.models import Pulse


@shared_task(name="tick")
def tick() -> None:
    clock.tick()
    for page_ids in sending.due_by_contact().values():
        send_page.apply_async(tuple(page_ids), expires=10)  # What is still due is queued again.
    clock.note_pulse(Pulse.Part.WORKER)


@shared_task(name="send_page")
def send_page(page_id: int, *later_ids: int) -> None:
    sending.send_pages([page_id, *later_ids])
