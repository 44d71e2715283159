from django.urls import path

from hospital_control.setup.paging import views

urlpatterns = [
    path("", views.contacts, name="paging"),
    path("<int:contact_id>/test/", views.test_contact, name="test-contact"),
    path("<int:contact_id>/remove/", views.remove_contact, name="remove-contact"),
]
