from django.urls import path

from hospital_control.boards import views

urlpatterns = [path("", views.home, name="home")]
