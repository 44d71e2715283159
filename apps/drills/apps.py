from django.apps import AppConfig


class DrillsConfig(AppConfig):
    name = "apps.drills"

    def ready(self) -> None:
        from apps.drills.simulator import play_drills
        from apps.operations.signals import ticked

        ticked.connect(play_drills)
