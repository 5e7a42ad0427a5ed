"""Apps, pages, database and logs."""

from pathlib import Path

from convecta import environment

DEBUG = False
IS_DEMO = environment.text("CONVECTA_IS_DEMO") == "1"

_PACKAGE = Path(__file__).resolve().parent.parent
# A checkout keeps the pages beside the packages; a wheel carries them inside this one.
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

INSTALLED_APPS = [
    "convecta",
    "accounts",
    "exercises",
    "grading",
    "courses",
    "lti",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "csp",
    "django_htmx",
]

MIDDLEWARE = [
    "convecta.middleware.stamp_receipt",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "convecta.middleware.SignInRequired",
    "convecta.middleware.limit_each_account",
    "convecta.middleware.WaitForDraw",
    "django.contrib.messages.middleware.MessageMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
]

ROOT_URLCONF = "convecta.urls"
WSGI_APPLICATION = "convecta.wsgi.application"
FORM_RENDERER = "convecta.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.static", "courses.templatetags.course_tags"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "convecta.context.site",
            ],
        },
    },
    {
        "BACKEND": "django.template.backends.jinja2.Jinja2",
        "DIRS": [_ASSETS / "templates" / "jinja2"],
        "OPTIONS": {"environment": "convecta.jinja.environment"},
    },
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static"]
# The files are served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 600

DATABASES = {"default": environment.database()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

_ROOM = {"OPTIONS": {"MAX_ENTRIES": 100_000}}
_IN_MEMORY = {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", **_ROOM}
_IN_DATABASE = {
    "BACKEND": "django.core.cache.backends.db.DatabaseCache",
    "LOCATION": "convecta_cache",
    **_ROOM,
}
CACHES = {
    # Failed sign-ins. Several web processes share the count through the database, which outlives Redis.
    "default": _IN_DATABASE if environment.text("DATABASE_URL") else _IN_MEMORY,
    "process": {**_IN_MEMORY, "LOCATION": "process"},
}

LANGUAGE_CODE = "en-gb"
USE_I18N = False
TIME_ZONE = "UTC"
USE_TZ = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "convecta.logs.Redacting",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "filters": {"not_waiting": {"()": "convecta.logs.NotWaiting"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR", "filters": ["not_waiting"]},
        "uvicorn": {"level": "ERROR"},
    },
}
