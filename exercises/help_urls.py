from django.urls import path

from exercises.views import help as pages

app_name = "help"
urlpatterns = [
    path("", pages.index, name="index"),
    path("<slug:name>/", pages.step, name="step"),
]
