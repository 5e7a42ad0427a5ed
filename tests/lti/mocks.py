"""Stand-ins for an LMS, on loopback.

Their quirks follow Canvas's app/controllers/lti/ims/scores_controller.rb and Moodle's
mod/lti/service/gradebookservices/classes/local/resources/{scores,lineitems}.php,
and an older Moodle's membership service.
"""

import functools
import json
import re
import secrets
import threading
import time
from dataclasses import dataclass, field
from datetime import datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

LTI = "https://purl.imsglobal.org/spec/lti/claim/"
GRADES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
ROSTER = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
DEEP_LINKING = "https://purl.imsglobal.org/spec/lti-dl/claim/deep_linking_settings"
SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/"
TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
MEMBERSHIP = "http://purl.imsglobal.org/vocab/lis/v2/membership"
LEARNER, INSTRUCTOR = f"{MEMBERSHIP}#Learner", f"{MEMBERSHIP}#Instructor"
ASSISTANT = f"{MEMBERSHIP}/Instructor#TeachingAssistant"


@functools.cache
def private_key(name):
    return rsa.generate_private_key(public_exponent=65537, key_size=2048)


@dataclass
class Call:
    method: str
    path: str
    query: dict
    headers: dict
    body: bytes

    @property
    def form(self):
        return dict(parse_qsl(self.body.decode()))

    @property
    def json(self):
        return json.loads(self.body)


@dataclass
class Reply:
    body: object = ""
    status: int = 200
    headers: dict = field(default_factory=dict)
    reason: str | None = None
    pause_per_byte: float = 0


class Server:
    """Records each call. `interfere` may answer one before `answer` does."""

    def __init__(self, host="127.0.0.1"):
        self.calls, self.interfere = [], lambda call: None
        outer = self

        class Handler(BaseHTTPRequestHandler):
            def handle_call(self):
                url = urlsplit(self.path)
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                call = Call(self.command, url.path, dict(parse_qsl(url.query)), dict(self.headers), body)
                outer.calls.append(call)
                self.send(outer.interfere(call) or outer.answer(call))

            def send(self, reply):
                content = (reply.body if isinstance(reply.body, str) else json.dumps(reply.body)).encode()
                self.send_response(reply.status, reply.reason)
                for name, value in {"Content-Length": str(len(content)), **reply.headers}.items():
                    self.send_header(name, value.encode().decode("latin-1"))
                self.end_headers()
                for piece in [bytes([byte]) for byte in content] if reply.pause_per_byte else [content]:
                    time.sleep(reply.pause_per_byte)
                    self.wfile.write(piece)

            do_GET = do_POST = handle_call

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://{host}:{self.server.server_port}"

    def answer(self, call):
        return Reply({})

    def __enter__(self):
        threading.Thread(target=self.server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.server.shutdown()
        self.server.server_close()


class Lms(Server):
    """What the specification asks for, and no more."""

    product, suffix, page_size = "plain", "", 2

    def __init__(self, **options):
        super().__init__(**options)
        self.issuer, self.client_id, self.deployment = self.url, "client-1", "deployment-1"
        self.key_name, self.tool_keys = "first", None
        self.tokens, self.columns, self.members, self.grades = {}, [], [], {}
        self.configuration = {}

    def claims(self, subject, nonce, roles=(LEARNER,), assignment=None, column=None):
        now = int(time.time())
        grades = {
            "scope": [SCOPE + "score", SCOPE + "lineitem"],
            "lineitems": f"{self.url}/columns{self.suffix}",
        }
        return {
            **{"iss": self.issuer, "aud": self.client_id, "sub": subject, "nonce": nonce},
            **{"iat": now, "exp": now + 60},
            LTI + "version": "1.3.0",
            LTI + "message_type": "LtiResourceLinkRequest",
            LTI + "deployment_id": self.deployment,
            LTI + "roles": list(roles),
            LTI + "context": {"id": "course-1", "title": "ME 320"},
            LTI + "resource_link": {"id": "link-1"},
            LTI + "custom": {"assignment": str(assignment.pk)} if assignment else {},
            GRADES: grades | ({"lineitem": column} if column else {}),
            ROSTER: {"context_memberships_url": f"{self.url}/members"},
        }

    def sign(self, claims):
        return jwt.encode(claims, private_key(self.key_name), "RS256", {"kid": self.key_name})

    def add_column(self, **fields):
        url = f"{self.url}/columns/{secrets.randbelow(10**9)}{self.suffix}"
        self.columns.append({"id": url, "label": "Another column", "scoreMaximum": 10} | fields)
        return url

    def read_signed(self, token, audience):
        key = jwt.PyJWKSet.from_dict(self.tool_keys())[jwt.get_unverified_header(token)["kid"]]
        return jwt.decode(token, key, ["RS256"], audience=audience, issuer=self.client_id)

    @property
    def scores(self):
        return [call.json for call in self.calls if call.path.endswith("/scores")]

    def answer(self, call):
        if call.path == "/keys":
            public = jwt.algorithms.RSAAlgorithm.to_jwk(private_key(self.key_name).public_key(), as_dict=True)
            return Reply({"keys": [public | {"kid": self.key_name}]})
        if call.path == "/configuration":
            return Reply(self.describe() | self.configuration)
        if call.path == "/registrations":
            return Reply({"client_id": self.client_id, TOOL: {"deployment_id": self.deployment}})
        if call.path == "/token":
            self.read_signed(call.form["client_assertion"], f"{self.url}/token")
            self.tokens[token := secrets.token_hex()] = call.form["scope"]
            return Reply({"access_token": token, "token_type": "Bearer", "expires_in": 3600})
        granted = self.tokens.get(call.headers.get("Authorization", "").removeprefix("Bearer "), "")
        if call.path == "/members" and "contextmembership" in granted:
            return self.page(call, self.members, lambda some: {"members": some})
        if call.path == "/columns" and "lineitem" in granted:
            if call.method == "GET":
                return self.page(call, self.columns, list)
            self.add_column(**call.json)
            return Reply(self.columns[-1], 201)
        if (found := re.fullmatch(r"(/columns/\d+)/scores", call.path)) and "scope/score" in granted:
            column = f"{self.url}{found[1]}{self.suffix}"
            if column not in [each["id"] for each in self.columns]:
                return Reply("", 404)
            if call.headers["Content-Type"] != "application/vnd.ims.lis.v1.score+json":
                return Reply("", 415)
            return self.refuse_score(call, column) or self.take_score(call.json, column)
        return Reply("", 401)

    def describe(self):
        return {
            "issuer": self.issuer,
            "authorization_endpoint": f"{self.url}/authorize",
            "token_endpoint": f"{self.url}/token",
            "jwks_uri": f"{self.url}/keys",
            "registration_endpoint": f"{self.url}/registrations",
            "https://purl.imsglobal.org/spec/lti-platform-configuration": {
                "product_family_code": self.product
            },
        }

    def page(self, call, things, wrap):
        start = int(call.query.get("from", 0))
        end = start + self.page_size
        link = {"Link": self.links(call.path, end)} if end < len(things) else {}
        return Reply(wrap(things[start:end]), headers=link)

    def links(self, path, start):
        return f'<{self.url}{path}?from=0>; rel="first",<{self.url}{path}?from={start}>; rel="next"'

    def refuse_score(self, call, column):
        return None

    def take_score(self, score, column):
        graded = score["gradingProgress"] == "FullyGraded" and "scoreGiven" in score
        share = score["scoreGiven"] / score["scoreMaximum"] if graded else None
        self.grades[column, score["userId"]] = {"share": share, "at": seconds(score["timestamp"])}
        return Reply("", 204)

    def share(self, subject, column=None):
        return self.grades[column or self.columns[-1]["id"], subject]["share"]


def seconds(timestamp):
    return datetime.fromisoformat(timestamp).timestamp()


class Moodle(Lms):
    product, suffix = "moodle", "?type_id=7"

    def links(self, path, start):
        if path == "/members":
            return f"{self.url}{path}?limit=2&from={start};rel=next"
        base = f"{self.url}{path}?type_id=7&amp;limit=2&amp;from="
        return f"<{base}0>; rel=“first”, <{base}{start}>; rel=“next”, <{base}99>; rel=“last”"

    def refuse_score(self, call, column):
        if call.query != {"type_id": "7"}:
            return Reply("", 403)
        before = self.grades.get((column, call.json["userId"]))
        if before and int(before["at"]) >= int(seconds(call.json["timestamp"])):
            return Reply("", 409, reason="Refusing score with an earlier timestamp")
        return None


class Canvas(Lms):
    product = "canvas"

    def __init__(self):
        super().__init__()
        self.published, self.allowed_attempts, self.attempts = True, 99, []

    def refuse_score(self, call, column):
        score = call.json
        before = self.grades.get((column, score["userId"]))
        submission = score.get("https://canvas.instructure.com/lti/submission", {})
        is_new = submission.get("new_submission", True)
        if not self.published:
            return self.error(422, "This assignment is still unpublished")
        if before and before["at"] > seconds(score["timestamp"]):
            return self.error(
                400, f"Provided timestamp of {score['timestamp']} before last updated timestamp"
            )
        if "scoreGiven" in score and not score.get("scoreMaximum"):
            return self.error(422, "ScoreMaximum not supplied when ScoreGiven present.")
        if is_new and len(self.attempts) >= self.allowed_attempts:
            return self.error(
                422, "The maximum number of allowed attempts has been reached for this submission"
            )
        if is_new:
            self.attempts.append(submission.get("submitted_at"))
        return None

    def error(self, status, message):
        return Reply({"errors": {"type": "unprocessable_entity", "message": message}}, status)
