from django.urls import path

from lti.views import arrival, course, platforms, protocol

app_name = "lti"
urlpatterns = [
    path("login", protocol.login, name="login"),
    path("launch", protocol.launch, name="launch"),
    path("jwks.json", protocol.jwks, name="jwks"),
    path("sign-in/", arrival.sign_in, name="sign_in"),
    path("register/<slug:token>", protocol.register, name="register"),
    path("launches/<slug:state>/", arrival.proceed, name="proceed"),
    path("launches/<slug:state>/check/", protocol.check, name="check"),
    path("launches/<slug:state>/window/", arrival.window, name="window"),
    path("launches/<slug:state>/connect/", arrival.connect, name="connect"),
    path("platforms/", platforms.platforms, name="platforms"),
    path("platforms/new/", platforms.platform, name="new_platform"),
    path("platforms/<int:platform_id>/", platforms.platform, name="platform"),
    path("platforms/<int:platform_id>/change/", platforms.change_platform, name="change_platform"),
    path("invitations/<int:invitation_id>/withdraw/", platforms.withdraw_invitation, name="withdraw"),
    path("key/", platforms.change_key, name="key"),
    path("courses/<int:course_id>/", course.course, name="course"),
    path("courses/<int:course_id>/send/", course.send_again, name="send_again"),
    path("courses/<int:course_id>/links/<int:link_id>/", course.change_link, name="change_link"),
    path(
        "courses/<int:course_id>/links/<int:link_id>/assignments/<int:assignment_id>/",
        course.send_assignment,
        name="send_assignment",
    ),
]
