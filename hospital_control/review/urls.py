from django.urls import include, path

app_name = "review"
urlpatterns = [path("drills/", include("hospital_control.review.drill_pages.urls"))]
