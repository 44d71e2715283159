from django.urls import include, path

app_name = "setup"
urlpatterns = [path("paging/", include("hospital_control.setup.paging.urls"))]
