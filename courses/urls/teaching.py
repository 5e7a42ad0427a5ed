from django.urls import include, path

from courses.views.reviews import ask
from courses.views.teaching import assignments, extensions, items, printing, regrades, reviews, scores

_assignment = [
    path("", assignments.detail, name="assignment"),
    path("edit/", assignments.edit, name="edit_assignment"),
    path("publish/", assignments.publish, name="publish"),
    path("release/", assignments.release_solutions, name="release_solutions"),
    path("delete/", assignments.delete, name="delete_assignment"),
    path("exercises/", items.arrange, name="items"),
    path("exercises/add/", items.add, name="add_items"),
    path("extensions/", extensions.grant, name="extensions"),
    path("extensions/<int:enrolment_id>/withdraw/", extensions.withdraw, name="withdraw_extension"),
    path("print/", printing.choose, name="print"),
    path("print/sheets/", printing.sheets, name="sheets"),
]

_item = [
    path("remove/", items.remove, name="remove_item"),
    path("void/", items.void, name="void_item"),
    path("version/", regrades.item_version, name="item_version"),
    path("students/<int:enrolment_id>/", scores.score, name="score"),
]

app_name = "teaching"
urlpatterns = [
    path("assignments/", assignments.front, name="assignments"),
    path("assignments/new/<slug:kind>/", assignments.create, name="new_assignment"),
    path("assignments/ready-course/", assignments.ready_course, name="ready_course"),
    path("assignments/accommodations/", extensions.accommodations, name="accommodations"),
    path("assignments/audit/", scores.audit, name="audit"),
    path("assignments/<int:assignment_id>/", include(_assignment)),
    path("assignments/items/<int:item_id>/", include(_item)),
    path("assignments/regrades/<int:regrade_id>/", regrades.detail, name="regrade"),
    path("assignments/regrades/<int:regrade_id>/apply/", regrades.apply, name="apply_regrade"),
    path("assignments/regrades/<int:regrade_id>/discard/", regrades.discard, name="discard_regrade"),
    path("reviews/", reviews.queue, name="reviews"),
    path("reviews/<int:review_id>/answer/", reviews.answer, name="answer_review"),
    path("reviews/submissions/<int:submission_id>/put-back/", reviews.put_back, name="put_back"),
    path("reviews/submissions/<int:submission_id>/dismiss/", reviews.dismiss, name="dismiss"),
    # A student's page, which keeps the name that it was released with.
    path("ask/<int:submission_id>/", ask, name="ask_review"),
]
