from django.urls import path

from hospital_control.review.drill_pages import views

urlpatterns = [
    path("", views.drills, name="drills"),
    path("<int:incident_id>/stop/", views.stop, name="stop-drill"),
]
