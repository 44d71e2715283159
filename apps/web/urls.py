from django.contrib.auth.views import LogoutView
from django.urls import path

from apps.web import account, login, second_step, single_sign_on, views

urlpatterns = [
    path("login/", login.Login.as_view(), name="login"),
    path("login/second-factor/", second_step.second_factor, name="second-factor"),
    path("login/with/<slug:slug>/", single_sign_on.log_in, name="log-in-with"),
    path("login/with/<slug:slug>/back/", single_sign_on.callback, name="provider-callback"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("account/", account.account, name="account"),
    path("account/app/", account.add_app, name="add-app"),
    path("account/passkey/", account.add_passkey, name="add-passkey"),
    path("account/codes/", account.recovery_codes, name="recovery-codes"),
    path("account/factors/<int:factor_id>/remove/", account.remove_factor, name="remove-factor"),
    path("account/link/<slug:slug>/", single_sign_on.link, name="link"),
    path("account/unlink/<int:account_id>/", account.unlink, name="unlink"),
    path("account/password/", account.add_password, name="add-password"),
    path("roles/", views.roles, name="roles"),
    path("roles/<int:grant_id>/", views.use_role, name="use-role"),
    path("at-screen/", views.at_screen, name="at-screen"),
    path("pass/<str:token>/", views.enter_by_pass, name="pass"),
]
