from django.urls import path

from convecta.privacy import views

app_name = "privacy"
urlpatterns = [
    path("", views.find, name="find"),
    path("<int:user_id>/", views.person, name="person"),
    path("<int:user_id>/export/", views.export, name="export"),
]
