from django.apps import AppConfig


class SetupConfig(AppConfig):
    name = "apps.setup"

    def ready(self) -> None:
        from apps.operations.signals import about_to_serve, ticked
        from apps.setup.actions.communications import Silencer
        from apps.setup.actions.first_run import print_link

        about_to_serve.connect(print_link)
        ticked.connect(Silencer(), weak=False, dispatch_uid="setup.communications")
