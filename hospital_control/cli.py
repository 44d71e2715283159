"""The `hospital-control` command: Django's own, with a ready database and no tracebacks."""

import os
import sys

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands
from django.db import OperationalError

from hospital_control.core.refusals import Refusal

# These commands never touch the installation's data.
OWN_SETTINGS = {"demo": "demo", "replay": "scratch", "compare": "scratch"}


def main() -> None:
    name = sys.argv[1] if len(sys.argv) > 1 else "help"
    settings = OWN_SETTINGS.get(name, "installed")
    os.environ["DJANGO_SETTINGS_MODULE"] = f"hospital_control.settings.{settings}"
    os.umask(0o077)  # The database, its backups and exports are for their owner alone.
    try:
        django.setup()
        if _needs_database(name):
            from hospital_control.operations.database import prepare_database

            prepare_database()
        execute_from_command_line(["hospital-control", *sys.argv[1:]])
    except (Refusal, ImproperlyConfigured) as refusal:
        sys.exit(str(refusal))
    except OperationalError as error:
        sys.exit(f"The database cannot be used: {str(error).splitlines()[0]}")
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}." if error.filename else f"{error}.")


def _needs_database(name: str) -> bool:
    is_ours = get_commands().get(name, "").startswith("hospital_control.")
    return is_ours and not {"-h", "--help"} & set(sys.argv)
