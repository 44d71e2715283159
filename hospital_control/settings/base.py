"""What every way of running has in common. Reads no environment and writes no file."""

from pathlib import Path

import django_stubs_ext

django_stubs_ext.monkeypatch()

PACKAGE_DIR = Path(__file__).resolve().parent.parent

DEBUG = False
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
PUBLIC_URL = ""
REDIS_URL = ""
DRILLS_ONLY = False

INSTALLED_APPS = [
    "hospital_control.demo",
    "hospital_control.api",
    "hospital_control.boards",
    "hospital_control.setup",
    "hospital_control.review",
    "hospital_control.drills",
    "hospital_control.operations",
    "hospital_control.web",
    "hospital_control.incidents",
    "hospital_control.notifications",
    "hospital_control.accounts",
    "hospital_control.regions",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "hospital_control.web.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    # Last and synchronous, so that Django runs all of the above without changing threads.
    "hospital_control.operations.outage.OutageMiddleware",
]

ROOT_URLCONF = "hospital_control.urls"
FORM_RENDERER = "hospital_control.web.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.static", "hospital_control.web.filters"],
        },
    }
]

# Served straight from the packages, so that there is no step to forget after an upgrade.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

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
CSRF_FAILURE_VIEW = "hospital_control.web.views.form_expired"
SESSION_COOKIE_AGE = 30 * 24 * 3600  # Counted from the last day of use: wall screens stay in.

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = "UTC"
USE_I18N = False

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["hospital_control.api.authentication.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["hospital_control.api.authentication.HasToken"],
    "DEFAULT_PARSER_CLASSES": ["hospital_control.api.parsers.ShallowJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "hospital_control.api.schema.Schema",
    "EXCEPTION_HANDLER": "hospital_control.api.errors.answer_refusal",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Hospital Control",
    "VERSION": "1",
    "DESCRIPTION": (PACKAGE_DIR / "api" / "introduction.md").read_text(encoding="utf-8"),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
    "SORT_OPERATIONS": False,
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "hospital_control.operations.logs.DiscreetFormatter"}},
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
