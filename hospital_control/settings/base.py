"""What every way of running has in common. Reads no environment and writes no file."""

from importlib.resources import files
from pathlib import Path

import django_stubs_ext

from hospital_control import __version__
from hospital_control.settings.sign_in import *

django_stubs_ext.monkeypatch()

PACKAGE_DIR = Path(__file__).resolve().parent.parent
# A wheel carries the templates inside this package, so that it adds no `templates` to Python.
_PACKED = PACKAGE_DIR / "templates"
TEMPLATE_DIR = _PACKED if _PACKED.is_dir() else PACKAGE_DIR.parent / "templates"

VERSION = __version__
DEBUG = False
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
PUBLIC_URL = ""
REDIS_URL = ""
DRILLS_ONLY = False
TWILIO_URL = "https://api.twilio.com"
PUSH_SERVICES: list[str] = []

INSTALLED_APPS = [
    "apps.demo",
    "apps.api",
    "apps.boards",
    "apps.setup",
    "apps.review",
    "apps.drills",
    "apps.operations",
    "apps.web",
    "apps.incidents",
    "apps.notifications",
    "apps.accounts",
    "apps.roads",
    "apps.regions",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    *SIGN_IN_APPS,
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "apps.web.middleware.content_security_policy",
    "apps.web.middleware.keep_newer_login",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    SIGN_IN_MIDDLEWARE,
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "apps.operations.outage.OutageMiddleware",
]

ROOT_URLCONF = "hospital_control.urls"
FORM_RENDERER = "apps.web.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_DIR],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.static", "apps.web.filters"],
        },
    }
]

# Served straight from the packages, so that there is no step to forget after an upgrade.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0  # A screen that reloads after an upgrade must not keep its old scripts.

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "apps.web.views.form_expired"
SESSION_COOKIE_AGE = 30 * 24 * 3600  # Counted from the last day of use: wall screens stay in.

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = "UTC"
USE_I18N = False

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["apps.api.authentication.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["apps.api.authentication.HasToken"],
    "DEFAULT_PARSER_CLASSES": ["apps.api.parsers.ShallowJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "apps.api.schema.Schema",
    "EXCEPTION_HANDLER": "apps.api.errors.answer_refusal",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Hospital Control",
    "VERSION": "1",
    "DESCRIPTION": (files("apps.api") / "introduction.md").read_text(encoding="utf-8"),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
    "SORT_OPERATIONS": False,
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "apps.operations.logs.DiscreetFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"level": "WARNING"},
        "django.request": {"level": "ERROR"},  # A refusal is the caller's to see.
        "apprise": {"propagate": False},  # It quotes addresses, which hold credentials.
        # These repeat themselves all through an outage, which is logged once elsewhere.
        "channels_redis": {"level": "CRITICAL"},
        "psycopg.pool": {"level": "ERROR"},
    },
}
