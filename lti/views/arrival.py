"""From a verified launch to the course: the questions on the way, and the sign-in."""

from django.contrib import auth, messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache

from accounts.access import user_of
from accounts.links import absolute
from accounts.views.signin import SignIn
from courses.models import Enrolment, Role
from lti import columns, deep_links, handshake, identities, linking, members
from lti.claims import Message
from lti.errors import Refusal
from lti.forms import NewCourseForm, PickForm
from lti.models import CourseLink, Launch
from lti.services import SCORE
from lti.views import browser

# In the session: the launch for which this browser was sent to sign in.
CONNECTING = "lti_connecting"


@browser.reached_from_lms("GET", "POST")
def proceed(request: HttpRequest, state: str) -> HttpResponse:
    launch = browser.own_launch(request, state)
    message = handshake.message_of(launch)
    if request.method == "POST":
        browser.require_own_form(request)
    link = linking.link_for(launch.platform, message)
    role = _role_allowed(launch, message, link)
    if browser.is_framed(request) and not message.is_deep_link:
        return browser.launch_page(request, "open", launch, message=message)
    if link is None:
        return _choose_course(request, launch, message)
    if "new_here" in request.POST:
        Launch.objects.filter(pk=launch.pk).update(says_is_new=True)
        return redirect("lti:proceed", state)
    if not link.course.archived and _should_ask(launch, link, message):
        return browser.launch_page(request, "returning", launch, message=message, course=link.course)
    linking.note_services(link, message)
    enrolment = _already_in(link, message) if link.course.archived else members.admit(link, message, role)[0]
    if enrolment.dropped:
        raise Refusal("The course’s staff have taken you off its list in Convecta. Please ask them.", 403)
    if not message.is_deep_link:
        return _enter(request, launch, link, message, enrolment)
    if "to_course" in request.GET:
        _sign_in(request, enrolment)
        return redirect("teaching:assignments", link.course_id)
    return _pick(request, launch, link, message, enrolment)


def _role_allowed(launch: Launch, message: Message, link: CourseLink | None) -> Role:
    identity = identities.known(launch.platform.issuer, message)
    if identity and not identity.user.is_active:
        raise Refusal("Your account in Convecta has been switched off.", 403)
    if not message.context_id:
        raise Refusal("The LMS named no course. Open Convecta from inside one.")
    if message.role is None:
        raise Refusal("Only a course’s students, assistants and instructors can open Convecta.", 403)
    if message.role != Role.INSTRUCTOR and message.is_deep_link:
        raise Refusal("Only the course’s instructors can add a Convecta assignment.", 403)
    if message.role != Role.INSTRUCTOR and link is None:
        raise Refusal("This course is not set up in Convecta yet. Its instructor has to open it first.", 403)
    return message.role


def _already_in(link: CourseLink, message: Message) -> Enrolment:
    """An archived course lets its own people in to read, and changes nothing about them."""
    identity = identities.known(link.platform.issuer, message)
    enrolment = link.course.enrolments.filter(user=identity.user).first() if identity else None
    if enrolment is None or message.is_deep_link:
        raise Refusal("This course is archived in Convecta. Its instructor can bring it back.", 403)
    return enrolment


def _should_ask(launch: Launch, link: CourseLink, message: Message) -> bool:
    issuer = launch.platform.issuer
    if launch.says_is_new or launch.proven_id or (message.is_deep_link and identities.known(issuer, message)):
        return False
    return identities.may_have_an_account(link.course, issuer, message)


def _choose_course(request: HttpRequest, launch: Launch, message: Message) -> HttpResponse:
    platform = launch.platform
    identity = identities.known(platform.issuer, message)
    accounts = [user for user in (identity and identity.user, launch.proven) if user]
    taught = list(linking.courses_taught(accounts))
    may_create = platform.instructors_create_courses or any(user.can_create_courses for user in accounts)
    form = NewCourseForm(
        request.POST if "create" in request.POST else None, initial={"title": message.course_title}
    )
    if "course" in request.POST:
        chosen = next((course for course in taught if str(course.pk) == request.POST["course"]), None)
        if chosen is None:
            raise Refusal("You are not an instructor of that course in Convecta.", 403)
        linking.link_course(platform, message, chosen)
    elif may_create and form.is_valid():
        linking.link_new_course(platform, message, form.cleaned_data["title"], form.cleaned_data["time_zone"])
    else:
        context = {"message": message, "taught": taught, "form": form if may_create else None}
        return browser.launch_page(request, "choose_course", launch, 200, **context)
    return redirect("lti:proceed", launch.state)


def _pick(
    request: HttpRequest, launch: Launch, link: CourseLink, message: Message, enrolment: Enrolment
) -> HttpResponse:
    if not enrolment.is_instructor:
        raise Refusal("You are not an instructor of this course in Convecta.", 403)
    cancelled = "cancel" in request.POST
    answered = request.POST if "add" in request.POST else None
    with timezone.override(link.course.zone):
        form = PickForm(answered, course=link.course, several=message.accepts_several)
        if not (cancelled or form.is_valid()):
            return browser.launch_page(request, "pick", launch, form=form, course=link.course)
    if not handshake.finish(launch):
        raise Refusal(handshake.REPLAYED)
    chosen = [] if cancelled else form.chosen()
    token = deep_links.answer(link, message, chosen, absolute(request, reverse("lti:launch")))
    response = browser.launch_page(request, "answer", launch, token=token, return_url=message.return_url)
    return browser.unbind(request, response, launch)


def _enter(
    request: HttpRequest, launch: Launch, link: CourseLink, message: Message, enrolment: Enrolment
) -> HttpResponse:
    assignment = linking.assignment_for(link, message)
    if assignment and message.column_url:
        columns.learn(link, assignment, message.column_url)
    elif (
        assignment
        and SCORE in message.grade_scopes
        and not link.columns.filter(assignment=assignment).exists()
    ):
        columns.expect(link, assignment, may_create=True)
    if not handshake.finish(launch):
        raise Refusal(handshake.REPLAYED)
    _sign_in(request, enrolment)
    return browser.unbind(request, _destination(request, link, message, enrolment), launch)


def _sign_in(request: HttpRequest, enrolment: Enrolment) -> None:
    # Signing in again would change the CSRF token under the exercise that is open in another tab.
    if request.user != enrolment.user:
        auth.login(request, enrolment.user)


def _destination(
    request: HttpRequest, link: CourseLink, message: Message, enrolment: Enrolment
) -> HttpResponse:
    assignment = linking.assignment_for(link, message)
    if assignment and enrolment.is_staff:
        return redirect("teaching:assignment", link.course_id, assignment.pk)
    if assignment and assignment.published:
        return redirect("student:assignment", link.course_id, assignment.pk)
    if assignment:
        messages.info(request, "That assignment has not been published yet.")
    elif message.assignment_id is not None:
        messages.warning(request, "The LMS’s link is to an assignment that is not in this course.")
    return redirect("teaching:assignments" if enrolment.is_staff else "student:course", link.course_id)


@browser.reached_from_lms("POST")
def window(request: HttpRequest, state: str) -> HttpResponse:
    """Carry a launch out of its frame, whose cookies a new window does not share."""
    launch = handshake.find(state)
    # Else someone could post their own launch from another site, and have a visitor signed in as them.
    browser.require_own_form(request)
    if not constant_time_compare(request.POST.get("secret", ""), launch.secret):
        raise Refusal(browser.OTHER_BROWSER, 403)
    onward = reverse("lti:proceed", args=[state])
    if launch.finished:
        return _once_more(request, launch)
    if "sign_in" in request.POST:
        auth.logout(request)  # Whoever is still signed in here may be somebody else.
        request.session[CONNECTING] = state
        onward = reverse("lti:connect", args=[state])
        return browser.bind(request, redirect_to_login(onward, reverse("lti:sign_in")), launch)
    return browser.bind(
        request, redirect(onward + ("?to_course" if "to_course" in request.POST else "")), launch
    )


def _once_more(request: HttpRequest, launch: Launch) -> HttpResponse:
    """The frame's button still works for someone who is still signed in."""
    message = handshake.message_of(launch)
    link, identity = (
        linking.link_for(launch.platform, message),
        identities.known(launch.platform.issuer, message),
    )
    is_theirs = identity is not None and identity.user == request.user
    if link and is_theirs and (enrolment := link.course.enrolments.filter(user=request.user.pk).first()):
        return _destination(request, link, message, enrolment)
    raise Refusal(handshake.REPLAYED)


sign_in = browser.keeps_opener(SignIn.as_view())


@never_cache
@browser.keeps_opener
def connect(request: HttpRequest, state: str) -> HttpResponse:
    """After a sign-in that this launch asked for."""
    try:
        return _connect(request, browser.own_launch(request, state))
    except Refusal as refusal:
        return browser.refused(request, refusal)


def _connect(request: HttpRequest, launch: Launch) -> HttpResponse:
    if request.session.get(CONNECTING) != launch.state:
        return redirect("lti:proceed", launch.state)
    message, issuer, user = handshake.message_of(launch), launch.platform.issuer, user_of(request)
    can_connect = identities.can_connect(issuer, message, user)
    # An instructor whose identity has an account already may still bring a course from another.
    lends_courses = message.role == Role.INSTRUCTOR and not linking.link_for(launch.platform, message)
    if request.method == "POST" and (can_connect or lends_courses):
        if can_connect:
            identities.connect(issuer, message, user)
        Launch.objects.filter(pk=launch.pk).update(proven=user)
        del request.session[CONNECTING]
        return redirect("lti:proceed", launch.state)
    context = {
        "launch": launch,
        "message": message,
        "can_connect": can_connect,
        "lends_courses": lends_courses,
    }
    return render(request, "lti/connect.html", context)
