from django.urls import include, path

from convecta.health import healthz

urlpatterns = [
    # Routes are tried in order, so the busiest come first.
    path("", include("courses.urls")),
    path("healthz", healthz, name="healthz"),
    path("accounts/", include("accounts.urls")),
    path("personal-data/", include("convecta.privacy.urls")),
    path("help/", include("exercises.help_urls")),
    path("lti/", include("lti.urls")),
]

handler400 = "convecta.errors.bad_request"
handler403 = "convecta.errors.forbidden"
handler404 = "convecta.errors.not_found"
handler500 = "convecta.errors.server_error"
