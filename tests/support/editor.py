"""Drives the editor as a browser with no JavaScript does: it posts every control of the last page."""

import html
import io
import re
import zipfile
from html.parser import HTMLParser

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse


class Controls(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.values, self.invalid, self.offered = {}, set(), {}
        self._open = self._select = None
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        name = attributes.get("name")
        if attributes.get("aria-invalid") == "true":
            self.invalid.add(name)
        if tag == "input" and attributes.get("type") in ("checkbox", "radio"):
            self.offered.setdefault(name, []).append(attributes.get("value", "on"))
            self.values.setdefault(name, []).extend(
                [attributes.get("value", "on")] * ("checked" in attributes)
            )
        elif tag == "input":
            self.values[name] = [attributes.get("value", "")]
        elif tag == "textarea":
            self._open, self.values[name] = name, [""]
        elif tag == "select":
            self._select = name
        elif tag == "option":
            self.offered.setdefault(self._select, []).append(attributes["value"])
            if "selected" in attributes or self._select not in self.values:
                self.values[self._select] = [attributes["value"]]

    def handle_data(self, data):
        if self._open:
            self.values[self._open] = [data.removeprefix("\n")]

    def handle_endtag(self, tag):
        self._open = None


class Editor:
    def __init__(self, client, exercise, query=""):
        self.client, self.url = client, reverse("authoring:edit", args=[exercise.bank_id, exercise.pk])
        self._read(client.get(self.url + query))

    def press(self, button="refresh", changes=None):
        """`changes` are by control name, without the "f." that the form's own begin with."""
        posted = dict(self.controls.values)
        for name, value in (changes or {}).items():
            name = f"f.{name}" if f"f.{name}" in posted else name
            assert name in posted, f"the page has no control named {name}"
            posted[name] = ["", *value] if isinstance(value, list) else [value]
        sent = {name: [value.replace("\n", "\r\n") for value in values] for name, values in posted.items()}
        self._read(self.client.post(self.url, sent | {"do": button}))
        return self

    def value(self, name):
        return self.controls.values[f"f.{name}"][-1]

    @property
    def source(self):
        return self.controls.values["source"][0]

    @property
    def faults(self):
        return [fault for fault, _ in self.context["faults"]]

    def _read(self, response):
        assert response.status_code == 200
        self.context, self.page = response.context, response.content.decode()
        self.controls = Controls(self.page)
        self.text = " ".join(html.unescape(re.sub(r"<[^>]+>", " ", self.page)).split())


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


class Author:
    def __init__(self, member, client):
        self.user, self.bank, self.client = member.user, member.course.bank, client

    def url(self, name, *more):
        return reverse(f"authoring:{name}", args=[self.bank.pk, *more])

    def upload(self, files, **options):
        uploads = [SimpleUploadedFile(n, c.encode() if isinstance(c, str) else c) for n, c in files.items()]
        return self.client.post(self.url("import"), {"files": uploads, **options}, follow=True)

    def send(self, page, **changes):
        """Posts a page's form as it stands, to the page's own address."""
        address = f"{page.request['PATH_INFO']}?{page.request['QUERY_STRING']}"
        return self.client.post(address, Controls(page.text).values | changes, follow=True)

    def write(self, source, start="concept"):
        """A new exercise, made and saved in the editor."""
        self.client.post(self.url("new"), {"start": start})
        exercise = self.bank.exercises.latest("pk")
        return self.edit(exercise, source)

    def edit(self, exercise, source):
        Editor(self.client, exercise).press("view:text").press("save", {"source": source})
        exercise.refresh_from_db()
        return exercise

    def export(self, exercise=None):
        """As files to upload: one exercise's, or the whole course's."""
        response = self.client.get(self.url("export", exercise.pk) if exercise else self.url("export_all"))
        return {response["Content-Disposition"].split('"')[1]: response.content}

    @property
    def texts(self):
        return dict(self.bank.exercises.values_list("name", "source"))
