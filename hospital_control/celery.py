"""The worker and beat: `celery -A hospital_control.celery worker`, and the same with `beat`."""

import os

from celery import Celery
from celery.signals import worker_init

from apps.operations.serving import serving

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "hospital_control.settings.installed")

app = Celery("hospital_control")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.conf.update(
    beat_schedule={"tick": {"task": "tick", "schedule": 2, "options": {"expires": 2}}},
    beat_scheduler="celery.beat:Scheduler",  # In memory: the rows say what is due.
    # Paging only waits on networks, and a pool of database connections does not survive a fork.
    worker_pool="threads",
    worker_concurrency=16,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    task_ignore_result=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_timeout": 5, "socket_connect_timeout": 2},
)
app.autodiscover_tasks(["apps.operations"])
worker_init.connect(lambda **signal: serving.set(), weak=False)
