from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "apps.accounts"

    def ready(self) -> None:
        from django.contrib.auth.signals import user_logged_in

        from apps.accounts.sessions import start_session

        # On the signal, so that no way of logging in can leave it out.
        user_logged_in.connect(start_session)
