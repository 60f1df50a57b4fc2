"""Settings. An office changes them through the environment: see docs/operations.md."""

from pathlib import Path

import environ

from accesstariff.home import open_home, secret_key

env = environ.Env()

BASE_DIR = Path(__file__).resolve().parent.parent
HOME = open_home()
SECRET_KEY = secret_key(HOME)
DEBUG = env.bool("ACCESSTARIFF_DEBUG", default=False)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("ACCESSTARIFF_HOSTS", default=[])]

# Lowest layer first. Tables load, and the menu and the home page fill, in this order.
PROJECT_APPS = [
    "accesstariff.core",
    "carriers.directory",
    "carriers.tariffs",
    "carriers.filings",
    "carriers.filings.documents",
    "carriers.accounts",
    "carriers.jurisdiction",
    "carriers.orders",
    "billing.usage",
    "billing.invoices",
    "billing.receivables",
    "billing.runs",
    "audits.factors",
    "audits.checks",
    "audits.checks.impact",
    "audits.trail",
    "accesstariff.demo",
]
INSTALLED_APPS = [
    "unfold",
    "unfold.contrib.filters",
    "unfold.contrib.simple_history",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.humanize",
    "simple_history",
    *PROJECT_APPS,
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
]
ROOT_URLCONF = "accesstariff.urls"
WSGI_APPLICATION = "accesstariff.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["accesstariff.core.templatetags.figures"],
        },
    }
]

if env.str("DATABASE_URL", default=""):
    DATABASES = {"default": env.db("DATABASE_URL")}
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": HOME / "accesstariff.sqlite3",
            # Taking the write lock at BEGIN makes writers queue instead of failing halfway.
            "OPTIONS": {
                "transaction_mode": "IMMEDIATE",
                "timeout": 120,
                "init_command": "PRAGMA journal_mode=WAL",
            },
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "directory.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"

TIME_ZONE = env.str("ACCESSTARIFF_TIME_ZONE", default="America/Denver")
USE_I18N = False
FORMAT_MODULE_PATH = "accesstariff.formats"

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = HOME / "attachments"
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000  # the sheet editor posts a dozen for each rate

if env.str("EMAIL_URL", default=""):
    vars().update(env.email_url("EMAIL_URL"))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = HOME / "outbox"
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("ACCESSTARIFF_SENDER", default="accesstariff@localhost")
SITE_URL = env.str("ACCESSTARIFF_URL", default="http://localhost:8000")

REDIS_URL = env.str("REDIS_URL", default="")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.1}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
CELERY_BEAT_SCHEDULE = {"tick": {"task": "accesstariff.tick", "schedule": 60}}

SIMPLE_HISTORY_REVERT_DISABLED = True
SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"waitress.queue": {"level": "ERROR"}},
}

UNFOLD = {
    "SITE_TITLE": "Access Tariff",
    "SITE_HEADER": "Access Tariff",
    "SITE_SYMBOL": "cell_tower",
    "SITE_URL": None,
    "SITE_FAVICONS": [{"rel": "icon", "type": "image/svg+xml", "href": f"{STATIC_URL}core/icon.svg"}],
    "STYLES": [f"{STATIC_URL}core/pages.css"],
    "SCRIPTS": [f"{STATIC_URL}core/pages.js"],
    "DASHBOARD_CALLBACK": "accesstariff.core.worklist.home_context",
    "SIDEBAR": {"navigation": "accesstariff.core.menu.sidebar"},
    "COLORS": {
        "primary": {
            "50": "#eff8fb",
            "100": "#d8edf5",
            "200": "#b4dbeb",
            "300": "#82c1dc",
            "400": "#4fa5cb",
            "500": "#2f8fbb",
            "600": "#17658c",
            "700": "#145373",
            "800": "#15465f",
            "900": "#163b50",
            "950": "#0e2635",
        }
    },
}
