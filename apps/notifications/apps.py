from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_out


class NotificationsConfig(AppConfig):
    name = "apps.notifications"

    def ready(self) -> None:
        from apps.notifications.web_push import unsubscribe_at_logout

        user_logged_out.connect(unsubscribe_at_logout)
