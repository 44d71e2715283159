from django.contrib.auth.views import LogoutView
from django.urls import path

from apps.web import login, views

urlpatterns = [
    path("login/", login.Login.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("roles/", views.roles, name="roles"),
    path("roles/<int:grant_id>/", views.use_role, name="use-role"),
    path("at-screen/", views.at_screen, name="at-screen"),
    path("pass/<str:token>/", views.enter_by_pass, name="pass"),
]
