from typing import Any

from django import forms
from django.contrib.auth import authenticate, password_validation
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.http import HttpRequest, QueryDict

from accounts import identity, limits
from accounts.clashes import ClashCheck
from accounts.models import User


class LowerCaseEmail(forms.EmailField):
    def __init__(self, **options: Any) -> None:
        super().__init__(label="E-mail", max_length=identity.MAX_EMAIL, required=False, **options)

    def to_python(self, value: Any) -> str:
        return identity.fold(super().to_python(value) or "")


class NameField(forms.CharField):
    def __init__(self, label: str, autocomplete: str = "off", **options: Any) -> None:
        widget = forms.TextInput({"autocomplete": autocomplete})
        super().__init__(label=label, max_length=identity.MAX_NAME, widget=widget, **options)

    def to_python(self, value: Any) -> str:
        return " ".join((super().to_python(value) or "").split())


class UsernameField(forms.CharField):
    default_validators = [
        UnicodeUsernameValidator(message="Use letters, digits and . _ - + @, with no spaces.")
    ]

    def __init__(self, autocomplete: str = "username", **options: Any) -> None:
        widget = forms.TextInput(
            {"autocomplete": autocomplete, "autocapitalize": "none", "spellcheck": "false"}
        )
        super().__init__(max_length=identity.MAX_NAME, widget=widget, **options)

    def to_python(self, value: Any) -> str:
        return identity.fold(super().to_python(value) or "")


def password_field(label: str, autocomplete: str, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, max_length=256, strip=False, widget=widget, **options)


def login_field() -> forms.CharField:
    attributes = {
        "autocomplete": "username",
        "autocapitalize": "none",
        "spellcheck": "false",
        "autofocus": True,
    }
    return forms.CharField(
        label="Username or e-mail", max_length=identity.MAX_EMAIL, widget=forms.TextInput(attributes)
    )


class SignInForm(forms.Form):
    login = login_field()
    password = password_field("Password", "current-password")

    def __init__(self, request: HttpRequest, **options: Any) -> None:
        super().__init__(**options)
        self.request = request

    def clean(self) -> None:
        if self.errors:
            return
        login, password = self.cleaned_data["login"], self.cleaned_data["password"]
        if not limits.allow_attempt(self.request, login):
            raise forms.ValidationError(limits.TOO_MANY, code="limited")
        user = authenticate(self.request, username=login, password=password)
        if not isinstance(user, User):
            raise forms.ValidationError("That username or e-mail and that password don’t match.")
        limits.forget_attempts(self.request, user)
        self.user = user

    def get_user(self) -> User:
        return self.user


class ForgottenForm(forms.Form):
    login = login_field()


class NewPasswordForm(forms.Form):
    password1 = password_field(
        "New password", "new-password", help_text="At least 8 characters, and not a common password."
    )
    password2 = password_field("The same again", "new-password")

    def __init__(self, user: User, *positional: Any, **options: Any) -> None:
        super().__init__(*positional, **options)
        self.user = user

    def clean_password1(self) -> str:
        password: str = self.cleaned_data["password1"]
        password_validation.validate_password(password, self.user)
        return password

    def clean_password2(self) -> str:
        again: str = self.cleaned_data["password2"]
        if again != self.cleaned_data.get("password1", again):
            raise forms.ValidationError("The two passwords differ.")
        return again


def check_current_password(request: HttpRequest, user: User, password: str) -> None:
    if not limits.allow_attempt(request, user.username):
        raise forms.ValidationError(limits.TOO_MANY)
    if not user.check_password(password):
        raise forms.ValidationError("That isn’t your current password.")
    limits.forget_attempts(request, user)


class ChangePasswordForm(NewPasswordForm):
    current_password = password_field("Current password", "current-password")
    field_order = ["current_password"]

    def __init__(self, request: HttpRequest, user: User, data: QueryDict | None) -> None:
        super().__init__(user, data)
        self.request = request
        if not user.has_usable_password():
            del self.fields["current_password"]

    def clean_current_password(self) -> None:
        check_current_password(self.request, self.user, self.cleaned_data["current_password"])


class DetailsForm(forms.Form):
    """Who an account is. No two accounts may answer to the same username or address at sign-in."""

    first_name = NameField("First name", "given-name", required=False)
    last_name = NameField("Last name", "family-name")
    username = UsernameField()
    email = LowerCaseEmail(widget=forms.EmailInput({"autocomplete": "email"}), help_text="Optional.")

    user: User

    def clean_username(self) -> str:
        return self._unused("username", "That username is taken. If the account is yours, sign in to it.")

    def clean_email(self) -> str:
        return self._unused(
            "email", "An account has this address already. Sign in to it, or leave this empty."
        )

    def _unused(self, field: str, complaint: str) -> str:
        value: str = self.cleaned_data[field]
        unchanged = not self.user.is_placeholder and value == identity.fold(getattr(self.user, field))
        if not unchanged and any(other != self.user for other in identity.accounts_for(value)):
            raise forms.ValidationError(complaint)
        return value


class NewAccountForm(DetailsForm, NewPasswordForm):
    field_order = ["first_name", "last_name", "username", "email"]

    def __init__(self, *positional: Any, **options: Any) -> None:
        super().__init__(User(), *positional, **options)
        self.fields["password1"].label = "Password"

    def clean_password1(self) -> str:
        self.user = User(**{name: self.cleaned_data.get(name, "") for name in self.field_order})
        return super().clean_password1()

    def prepare(self) -> None:
        """Hash the password. It is slow on purpose, so it comes before the transaction."""
        self.user.set_password(self.cleaned_data["password1"])

    def save(self) -> User:
        identity.release_username(self.user.username)
        self.user.save()
        return self.user


class ProfileForm(ClashCheck, DetailsForm):
    current_password = password_field(
        "Current password", "current-password", required=False, help_text="Needed only to change your e-mail."
    )

    def __init__(self, request: HttpRequest, user: User, data: QueryDict | None) -> None:
        initial = {name: getattr(user, name) for name in ("first_name", "last_name", "email")}
        super().__init__(data, initial=initial)
        self.request, self.user = request, user
        del self.fields["username"]
        if not user.has_usable_password():
            del self.fields["current_password"]

    def clean_current_password(self) -> None:
        # Whoever controls the address can reset the password.
        if self.cleaned_data.get("email", self.user.email.lower()) != self.user.email.lower():
            if not self.cleaned_data["current_password"]:
                raise forms.ValidationError("Give your password to change your e-mail.")
            check_current_password(self.request, self.user, self.cleaned_data["current_password"])


class AccountForm(ClashCheck, DetailsForm):
    """An account as an administrator makes or changes it."""

    may_create_courses = forms.BooleanField(label="May create courses", required=False)
    is_superuser = forms.BooleanField(label="Administrator of the site", required=False)
    is_active = forms.BooleanField(label="May sign in", required=False)

    def __init__(self, user: User, editor: User, data: QueryDict | None) -> None:
        initial = {name: getattr(user, name) for name in self.base_fields}
        super().__init__(data, initial=initial if user.pk else {"may_create_courses": True})
        self.user = user
        for field in self.fields.values():
            field.widget.attrs["autocomplete"] = "off"
        if not user.pk:
            del self.fields["is_active"]
        elif user == editor:
            # So the site always keeps an administrator.
            self.fields["is_superuser"].disabled = self.fields["is_active"].disabled = True
