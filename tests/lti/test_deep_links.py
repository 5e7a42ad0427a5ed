from datetime import timedelta

from courses.models import Item
from lti.models import Column
from tests.lti.driver import FRAME, Browser, sweep
from tests.lti.mocks import ASSISTANT, INSTRUCTOR, LEARNER, LTI

DL = "https://purl.imsglobal.org/spec/lti-dl/claim/"


def answer_in(lms, page):
    assert f'action="{lms.url}/return"' in page.text
    return lms.read_signed(page.context["token"], lms.issuer)


def test_the_answer_is_signed_and_asks_for_a_grade_column(lms, course, make):
    homework = make.assignment(course, ["warm-wall", "warm-wall"], title="<b>Week 2")
    Item.objects.filter(pk=homework.items.first().pk).update(points=2.5)
    dialog = Browser(lms, **FRAME)
    assert "&lt;b&gt;Week 2" in dialog.deep_link(data="opaque").text
    answer = answer_in(lms, dialog.submit(add="", assignment=homework.pk))
    assert answer[LTI + "message_type"] == "LtiDeepLinkingResponse"
    assert (answer[LTI + "deployment_id"], answer[DL + "data"]) == (lms.deployment, "opaque")
    [item] = answer[DL + "content_items"]
    assert (item["type"], item["title"]) == ("ltiResourceLink", "<b>Week 2")
    assert item["custom"] == {"assignment": str(homework.pk)}
    assert (item["lineItem"]["scoreMaximum"], item["lineItem"]["label"]) == (12.5, "<b>Week 2")


def test_several_may_be_picked_only_where_the_lms_takes_them(lms, visitor, course, make):
    both = [make.assignment(course).pk, make.assignment(course).pk]
    for several, count in ((True, 2), (False, 1)):
        visitor.deep_link(accept_multiple=several)
        assert len(answer_in(lms, visitor.submit(add="", assignment=both))[DL + "content_items"]) == count


def test_cancelling_answers_with_nothing(lms, visitor):
    assert "no assignments yet" in visitor.deep_link().text
    answer = answer_in(lms, visitor.submit(cancel=""))
    assert answer[DL + "content_items"] == []
    assert DL + "data" not in answer


def test_only_an_instructor_picks_and_only_from_this_course(visitor, homework, make):
    for roles in ([LEARNER], [INSTRUCTOR, ASSISTANT]):
        assert visitor.deep_link("sam", roles).status_code == 403
        assert visitor.submit(add="", assignment=homework.pk).status_code == 403
    visitor.deep_link()
    assert "not in this course" in visitor.submit(add="", assignment=make.assignment(make.course()).pk).text
    assert visitor.post(visitor.here, {"add": "", "assignment": homework.pk}).status_code == 403
    assert not Column.objects.exists()


def test_the_column_that_the_lms_makes_later_is_waited_for(lms, visitor, course, homework, make, clock):
    Browser(lms).launch()
    make.submission(homework.items.get(), course.students().get())
    visitor.deep_link()
    [item] = answer_in(lms, visitor.submit(add="", assignment=homework.pk))[DL + "content_items"]
    sweep()
    assert not lms.columns
    lms.add_column(**item["lineItem"])
    clock.shift(timedelta(minutes=1))
    sweep()
    assert (len(lms.columns), lms.share("sam")) == (1, 1)
