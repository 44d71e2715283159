from django.apps import AppConfig


class ReviewConfig(AppConfig):
    name = "hospital_control.review"

    def ready(self) -> None:
        # Importing this also defines the app's kinds of event, without which no record is readable.
        from hospital_control.operations.signals import ticked
        from hospital_control.review.erasure import Sweeper

        ticked.connect(Sweeper(), weak=False, dispatch_uid="review.erasure")
