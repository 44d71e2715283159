from django.apps import AppConfig


class ReviewConfig(AppConfig):
    name = "apps.review"

    def ready(self) -> None:
        # Importing this also defines the app's kinds of event, without which no record is readable.
        from apps.operations.signals import ticked
        from apps.review.actions.erasure import Sweeper

        ticked.connect(Sweeper(), weak=False, dispatch_uid="review.erasure")
