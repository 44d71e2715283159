from django.apps import AppConfig


class DrillsConfig(AppConfig):
    name = "hospital_control.drills"

    def ready(self) -> None:
        from hospital_control.drills.simulator import play_drills
        from hospital_control.operations.signals import ticked

        ticked.connect(play_drills)
