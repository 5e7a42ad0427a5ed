"""A student at the exercise page, by way of the test client."""

from django.urls import reverse

from grading.models import Work

FORM = {"Origin": "http://testserver"}
SCRIPT = {"X-Requested-With": "fetch"}


class Tab:
    """One browser tab: it holds the form as it was when the page was opened."""

    def __init__(self, client, item, name="tab"):
        self.client, self.name, self.saves = client, name, 0
        self.url = client.get(reverse("student:item", args=[item.assignment.course_id, item.pk])).url
        self.work = Work.objects.get(pk=self.url.split("/")[-2])
        self.reload()

    def reload(self):
        page = self.client.get(self.url)
        self.key, self.revision = page.context["desk"].form_key, page.context["draft"].revision
        return page.text

    def answers(self, mistake=None):
        return self.work.question().model_entries(mistake)

    def submit(self, entries, script=True):
        response = self.client.post(
            self.url, form(entries) | {"key": self.key}, headers=SCRIPT if script else FORM
        )
        if script and response.status_code in (202, 422):
            self.key = response.json()["key"]
        return response

    def save(self, entries):
        self.saves += 1
        fields = form(entries) | {"revision": self.revision, "tab": self.name, "sequence": self.saves}
        response = self.client.post(f"{self.url}draft/", fields, headers=SCRIPT)
        if response.status_code == 200:
            self.revision = response.json()["revision"]
        return response


def form(entries):
    return {f"answer-{name}": text for name, text in entries.items()}
