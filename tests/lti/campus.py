"""A small LMS on loopback whose protocol is lti1p3platform's. Only its pages and storage are ours."""

import json
from html import escape
from urllib.parse import urlencode

from lti1p3platform.ltiplatform import LTI1P3PlatformConfAbstract
from lti1p3platform.membership import Context
from lti1p3platform.message_launch import LTIAdvantageMessageLaunchAbstract
from lti1p3platform.oidc_login import OIDCLoginAbstract
from lti1p3platform.registration import Registration
from lti1p3platform.request import Request
from lti1p3platform.score import UpdateScoreStatus
from lti1p3platform.service_connector import AssignmentsGradesService, NamesRoleProvisioningService
from pylti1p3.dynamic_registration import generate_key_pair

from tests.lti.mocks import INSTRUCTOR, LEARNER, Lms, Reply

PEOPLE = {"ines": ("Ines Duarte", INSTRUCTOR), "sam": ("Sam Okoye", LEARNER), "kim": ("Kim Berg", LEARNER)}


def html(body):
    start = '<!doctype html><html lang="en"><meta charset="utf-8"><title>Campus</title>'
    return Reply(start + body, headers={"Content-Type": "text/html"})


def frame(url):
    return f'<iframe title="Tool" width="760" height="640" src="{escape(url)}"></iframe>'


class Configuration(LTI1P3PlatformConfAbstract):
    def init_platform_config(self, registration):
        self._registration = registration

    def get_registration_by_params(self, **_):
        return self._registration


class Incoming(Request):
    def build_metadata(self, call):
        body = call.json if call.body.startswith(b"{") else None
        return {
            "method": call.method,
            "get_data": call.query,
            "form_data": {},
            "headers": call.headers,
            "json": body,
        }


class Login(OIDCLoginAbstract):
    def set_lti_message_hint(self, hint):
        self._lti_message_hint = hint

    def get_redirect(self, url):
        return url


class Message(LTIAdvantageMessageLaunchAbstract):
    def render_launch_form(self, launch_data):
        fields = "".join(
            f'<input name="{name}" value="{launch_data[name]}">' for name in ("state", "id_token")
        )
        form = f'<form hidden method="post" action="{escape(launch_data["launch_url"])}">{fields}</form>'
        return html(form + "<script>document.forms[0].submit()</script>")


class Gradebook(AssignmentsGradesService):
    find_lineitem = create_lineitem = update_lineitem = delete_lineitem = get_results = None

    def __init__(self, call, campus):
        super().__init__(Incoming(call), campus.protocol, f"{campus.url}/columns")
        self.campus = campus

    def find_lineitems(self):
        return {"content": self.campus.columns, "has_next": False}

    def update_score(self, line_item_id, score):
        self.campus.take_score(score, line_item_id)
        return UpdateScoreStatus.SUCCESS


class Roster(NamesRoleProvisioningService):
    def get_member_data_page(self):
        members = [{"user_id": key, "name": name, "roles": [role]} for key, (name, role) in PEOPLE.items()]
        return {"content": members, "has_next": False}

    def get_context_by_id(self):
        return Context("course-1", "ME 320", "Convection")


class Campus(Lms):
    """It is at localhost and the site at 127.0.0.1, so a browser takes them for two sites."""

    def __init__(self, site_url):
        super().__init__(host="localhost")
        self.site_url, self.links = site_url, []
        private, public = generate_key_pair(2048)
        registration = (
            Registration()
            .set_iss(self.issuer)
            .set_client_id(self.client_id)
            .set_deployment_id(self.deployment)
            .set_oidc_login_url(f"{site_url}/lti/login")
            .set_launch_url(f"{site_url}/lti/launch")
            .set_deeplink_launch_url(f"{site_url}/lti/launch")
            .set_tool_key_set_url(f"{site_url}/lti/jwks.json")
            .set_platform_private_key(private)
            .set_platform_public_key(public)
        )
        self.protocol = Configuration(registration=registration)

    def login_url(self, user, purpose):
        """`purpose` is "pick", or "open" for the link that was picked last."""
        login = Login(None, self.protocol)
        login.set_lti_message_hint(purpose)
        return login.initiate_login(user)

    def dialog_url(self, user, purpose):
        return f"{self.url}/frame?{urlencode({'src': self.login_url(user, purpose)})}"

    def registration_url(self, link):
        query = urlencode({"openid_configuration": f"{self.url}/configuration", "registration_token": "t"})
        return f"{self.url}/frame?{urlencode({'src': f'{link}?{query}'})}"

    def answer(self, call):
        match call.path.split("/")[1:]:
            case ["frame"]:
                listen = "addEventListener('message', (event) => { document.title = event.data.subject })"
                return html(f"<script>{listen}</script>{frame(call.query['src'])}")
            case ["authorize"]:
                return self.launch(call)
            case ["keys"]:
                return Reply(self.protocol.get_jwks())
            case ["token"]:
                return Reply(self.protocol.get_access_token(call.form))
            case ["return"]:
                for item in self.protocol.validate_deeplinking_resp(call.form):
                    self.links.append(item | {"column": self.add_column(**item["lineItem"])})
                return html(f"<h1>Added {escape(self.links[-1]['title'])}</h1>")
            case ["members"]:
                answered = Roster(Incoming(call), self.protocol, f"{self.url}/members").handle_get_members()
                return Reply(json.dumps(answered.result), answered.code)
            case ["columns"]:
                return Reply(Gradebook(call, self).handle_get_lineitems().result["content"])
            case ["columns", number, "scores"]:
                return Reply(
                    "", Gradebook(call, self).handle_update_score(f"{self.url}/columns/{number}").code
                )
        return super().answer(call)

    def launch(self, call):
        message, user = Message(Incoming(call), self.protocol), call.query["login_hint"]
        name, role = PEOPLE[user]
        message.set_user_data(user, [role], full_name=name)
        message.set_launch_context_claim("course-1", context_title="ME 320 Convection")
        message.set_nrps(f"{self.url}/members")
        if call.query["lti_message_hint"] == "pick":
            message.set_ags(f"{self.url}/columns").set_dl(f"{self.url}/return")
        else:
            link = self.links[-1]
            message.set_ags(f"{self.url}/columns", link["column"]).set_launch_url(link["url"])
            message.set_resource_link_claim("link-1")
            message.set_custom_parameters_claim(link["custom"])
        return message.lti_launch()
