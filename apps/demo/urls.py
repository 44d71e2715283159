from django.urls import path

from apps.demo import views
from hospital_control import urls

handler404 = urls.handler404

# The door stands where the login and the choice of roles would be.
urlpatterns = [
    path("login/", views.door, name="door"),
    path("roles/", views.door),
    *urls.urlpatterns,
]
