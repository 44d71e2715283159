from django.urls import path

from apps.drills import views

app_name = "drills"
urlpatterns = [
    path("", views.drills, name="index"),
    path("<int:incident_id>/stop/", views.stop, name="stop"),
]
