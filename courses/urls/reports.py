from django.urls import path

from courses.views.reports import exports, gradebook, insights, items, own

app_name = "reports"
urlpatterns = [
    path("gradebook/", gradebook.gradebook, name="gradebook"),
    path("gradebook/assignments/<int:assignment_id>/", gradebook.assignment, name="assignment"),
    path("gradebook/students/<int:enrolment_id>/", gradebook.student, name="student"),
    path("gradebook/export/", exports.exports, name="exports"),
    path("gradebook/export/<slug:system>/", exports.lms_export, name="lms_export"),
    path("gradebook/download/<slug:kind>/", exports.download, name="download"),
    path("insights/", insights.insights, name="insights"),
    path("insights/mistakes/<str:name>/", insights.mistake, name="mistake"),
    path("insights/stuck/", insights.stuck, name="stuck"),
    path("insights/exercises/", items.items, name="items"),
    path("insights/exercises/<int:item_id>/", items.item, name="item"),
    path("insights/exercises/<int:item_id>/answers/", items.all_answers, name="answers"),
    path("my-mistakes/", own.my_mistakes, name="my_mistakes"),
    path("my-mistakes/<str:name>/practise/", own.practise, name="practise"),
]
