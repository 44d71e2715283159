from django.apps import AppConfig


class SetupConfig(AppConfig):
    name = "hospital_control.setup"

    def ready(self) -> None:
        from hospital_control.operations.signals import about_to_serve, ticked
        from hospital_control.setup.actions.communications import Silencer
        from hospital_control.setup.actions.first_run import print_link

        about_to_serve.connect(print_link)
        ticked.connect(Silencer(), weak=False, dispatch_uid="setup.communications")
