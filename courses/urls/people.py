from django.urls import include, path

from courses.views.people import course, joining, listing, person, roster

in_course = [
    path("people/", listing.people, name="list"),
    path("people/change/", listing.change_many, name="change_many"),
    path("people/join-link/", listing.join_link, name="join_link"),
    path("people/links/", listing.personal_links, name="links"),
    path("people/sections/", listing.sections, name="sections"),
    path("people/roster/", roster.roster, name="roster"),
    path("people/invite/", person.invite, name="invite"),
    path("people/<int:enrolment_id>/", person.person, name="person"),
    path("people/<int:enrolment_id>/link/", person.personal_link, name="link"),
    path("people/<int:enrolment_id>/standing/", person.change_standing, name="standing"),
    path("settings/", course.settings, name="settings"),
    path("settings/copy/", course.copy, name="copy"),
    path("settings/archive/", course.archive, name="archive"),
    path("settings/delete/", course.delete, name="delete"),
]

app_name = "people"
urlpatterns = [
    path("join/<slug:code>/", joining.join, name="join"),
    path("invitation/<slug:token>/", joining.invitation, name="invitation"),
    path("courses/new/", course.create, name="create_course"),
    path("courses/<int:course_id>/", include(in_course)),
]
