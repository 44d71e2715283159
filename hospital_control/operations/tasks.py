from celery import shared_task

from hospital_control.incidents import actions


@shared_task(name="tick", ignore_result=True)
def tick() -> None:
    actions.tick()
