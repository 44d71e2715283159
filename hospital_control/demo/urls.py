from django.urls import path

from hospital_control import urls
from hospital_control.demo import views

handler404 = urls.handler404

# The door stands where the login and the choice of roles would be.
urlpatterns = [
    path("login/", views.door, name="door"),
    path("roles/", views.door),
    *urls.urlpatterns,
]
