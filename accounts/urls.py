from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import include, path

from accounts.views import administration, passwords, profile, signin

own = [
    path("profile/", profile.profile, name="profile"),
    path("profile/confirm/", profile.ask_confirmation, name="ask_confirmation"),
    path("confirm/<str:token>/", profile.confirm_email, name="confirm_email"),
    path("password/", passwords.change, name="change_password"),
    path("password/forgotten/", passwords.forgotten, name="forgotten"),
    path("password/new/<str:token>/", passwords.new_password, name="new_password"),
    path("administration/", administration.overview, name="administration"),
    path("administration/new/", administration.new_account, name="new_account"),
    path("administration/mail/", administration.retry_mail, name="retry_mail"),
    path("administration/<int:user_id>/", administration.account, name="account"),
    path("administration/<int:user_id>/link/", administration.password_link, name="password_link"),
]

# The names outside the namespace are those that allauth looks up.
urlpatterns = [
    path("login/", signin.SignIn.as_view(), name="account_login"),
    path("logout/", login_not_required(LogoutView.as_view()), name="account_logout"),
    path("oidc/<slug:provider_id>/login/", signin.start_sso, name="openid_connect_login"),
    path("oidc/<slug:provider_id>/login/callback/", signin.finish_sso, name="openid_connect_callback"),
    path("", include((own, "accounts"))),
]
