from django.urls import include, path

from courses.access import for_authors
from courses.views.home import my_courses
from exercises import urls as authoring

urlpatterns = [
    path("courses/<int:course_id>/", include("courses.urls.student")),
    path("", my_courses, name="home"),
    path("", include("courses.urls.people")),
    path("courses/<int:course_id>/", include("courses.urls.teaching")),
    path("courses/<int:course_id>/", include("courses.urls.reports")),
    path("exercises/<int:bank_id>/", include((for_authors(authoring.urlpatterns), "authoring"))),
]
