from hospital_control.incidents import actions
from hospital_control.operations.signals import ticked


def tick() -> None:
    actions.tick()
    ticked.send_robust(sender=None)
