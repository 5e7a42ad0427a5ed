from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header

from accounts.models import User
from exercises.models import Bank, Exercise


def author_of(request: HttpRequest) -> User:
    assert isinstance(request.user, User)
    return request.user


def exercise_in(bank: Bank, exercise_id: int) -> Exercise:
    return get_object_or_404(bank.exercises, pk=exercise_id)


def whole_number(text: str | None, default: int) -> int:
    text = (text or "").strip()
    return int(text) if text.isdecimal() and len(text) < 10 else default


def download(content: str | bytes, name: str, content_type: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(as_attachment=True, filename=name)}
    return HttpResponse(content, content_type=content_type, headers=headers)
