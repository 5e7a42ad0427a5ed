from django.urls import path

from courses.views import agenda, reviews, work

app_name = "student"
urlpatterns = [
    path("work/<int:work_id>/", work.work, name="work"),
    path("work/<int:work_id>/echo/", work.echo, name="echo"),
    path("work/<int:work_id>/draft/", work.draft, name="draft"),
    path("work/<int:work_id>/tries/<int:submission_id>/result/", work.result, name="result"),
    path("work/<int:work_id>/tries/<int:submission_id>/", work.earlier_try, name="try"),
    path("work/<int:work_id>/undelivered/", reviews.undelivered, name="undelivered"),
    path("my-reviews/<int:review_id>/", reviews.review, name="review"),
    path("", agenda.course, name="course"),
    path("set/<int:assignment_id>/", agenda.assignment, name="assignment"),
    path("set/<int:assignment_id>/start/", agenda.start_quiz, name="start_quiz"),
    path("set/<int:assignment_id>/finish/", agenda.finish_quiz, name="finish_quiz"),
    path("set/<int:assignment_id>/clock/", agenda.clock, name="clock"),
    path("items/<int:item_id>/", work.item, name="item"),
    path("items/<int:item_id>/practise/", work.practise, name="practise"),
]
