"""The worker and beat: `celery -A hospital_control.celery worker`, and the same with `beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "hospital_control.settings.installed")

app = Celery("hospital_control")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["hospital_control.operations"])
