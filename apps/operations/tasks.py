"""What Celery does. Requests never call these: beat does, and the rows say what is due."""

from celery import shared_task

from apps.notifications import paging
from apps.operations import clock
from apps.operations.models import Pulse


@shared_task(name="tick")
def tick() -> None:
    clock.tick()
    for page_id in paging.due_pages():
        send_page.apply_async((page_id,), expires=10)  # If it is still due, it is queued again.
    clock.note_pulse(Pulse.Part.WORKER)


@shared_task(name="send_page")
def send_page(page_id: int) -> None:
    paging.send_page(page_id)
