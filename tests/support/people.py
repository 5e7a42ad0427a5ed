"""Staff at the People pages, and students who come by a link."""

from pathlib import Path

from django.test import Client
from django.urls import reverse

FILES = Path(__file__).parents[1] / "data" / "rosters"


class Desk:
    """A member of staff at the People pages."""

    def __init__(self, member):
        self.course, self.client = member.course, Client()
        self.client.force_login(member.user)

    def get(self, route, *keys, **query):
        return self.client.get(reverse(f"people:{route}", args=[self.course.pk, *keys]), query)

    def post(self, route, *keys, **data):
        return self.client.post(reverse(f"people:{route}", args=[self.course.pk, *keys]), data)

    def preview(self, source):
        if source.endswith((".csv", ".xls")):
            with (FILES / source).open("rb") as file:
                return self.post("roster", file=file).context
        return self.post("roster", text=source).context

    def apply(self, preview, **choices):
        mapping = preview["mapping"]
        shown = dict(mapping.data.items()) | {"rows": mapping.packed, "seen": preview["plan"].fingerprint}
        return self.post("roster", **shown | {"apply": ""} | choices)

    def upload(self, source, **choices):
        assert self.apply(self.preview(source), **choices).status_code == 302

    def links(self):
        return {place.user.name: link for place, link in self.post("links").context["slips"]}

    def join_link(self, action="on"):
        self.post("join_link", action=action)
        self.course.refresh_from_db()
        return reverse("people:join", args=[self.course.join_code])


def sign_up(link, username="nabara", email="", **more):
    client, password = Client(), "plates-and-spheres"
    details = {"first_name": "Nkem", "last_name": "Abara", "username": username, "email": email}
    client.response = client.post(link, details | {"password1": password, "password2": password} | more)
    return client
