from celery import shared_task

from hospital_control.operations import clock


@shared_task(name="tick", ignore_result=True)
def tick() -> None:
    clock.tick()
