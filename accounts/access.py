from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.cache import never_cache

from accounts.models import User

View = Callable[..., HttpResponseBase]


def user_of(request: HttpRequest) -> User:
    """The signed-in user, in a view that needs one."""
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def administrators_only(view: View) -> View:
    @wraps(view)
    @never_cache
    def guarded(request: HttpRequest, *positional: Any, **arguments: Any) -> HttpResponseBase:
        if not user_of(request).is_superuser:
            raise PermissionDenied
        return view(request, *positional, **arguments)

    return guarded
