"""The `hospital-control` command: Django's own, with a ready database and no tracebacks."""

import os
import sys

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands, load_command_class
from django.db import DatabaseError

from apps.core.refusals import Refusal
from apps.operations.console import explain, print_any_text
from hospital_control import __version__

# These commands never touch the installation's data.
OWN_SETTINGS = {"demo": "demo", "replay": "scratch", "compare": "scratch"}
ASKS_FOR_HELP: tuple[list[str], ...] = ([], ["help"], ["--help"], ["-h"])
ASKS_FOR_VERSION = (["version"], ["--version"])
GROUPS = {
    "Try it, or run it": ("demo", "serve"),
    "Set up a region": (
        "import_hospitals",
        "list_hospitals",
        "export_hospitals",
        "add_region",
        "import_roads",
        "add_user",
        "add_token",
        "revoke_token",
        "reset_factor",
    ),
    "Keep the data safe": ("backup", "restore", "migrate", "verify_record", "erase_details"),
    "Study an incident or a plan": ("export_scenario", "replay", "compare"),
}


def main() -> None:
    print_any_text()
    arguments = sys.argv[1:]
    if arguments in ASKS_FOR_VERSION or arguments[1:] == ["--version"]:
        print(f"Hospital Control {__version__}")
        return
    name = arguments[0] if arguments else "help"
    settings = "scratch" if arguments in ASKS_FOR_HELP else OWN_SETTINGS.get(name, "installed")
    os.environ["DJANGO_SETTINGS_MODULE"] = f"hospital_control.settings.{settings}"
    os.umask(0o077)  # The database, its backups and exports are for their owner alone.
    try:
        django.setup()
        if arguments in ASKS_FOR_HELP:
            print(_overview())
            return
        if _needs_database(name):
            from apps.operations.database import prepare_database

            prepare_database()
        execute_from_command_line(["hospital-control", *arguments])
    except (Refusal, ImproperlyConfigured) as refusal:
        sys.exit(str(refusal))
    except DatabaseError as error:
        sys.exit(explain(error))
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}." if error.filename else f"{error}.")


def _overview() -> str:
    lines = ["Usage: hospital-control COMMAND [OPTIONS]"]
    for purpose, names in GROUPS.items():
        lines += ["", f"{purpose}:", *(f"  {name:<18}{_summary(name)}" for name in names)]
    last = "`hospital-control COMMAND --help` says more. Django's own commands run when named."
    return "\n".join([*lines, "", last])


def _summary(name: str) -> str:
    if name == "migrate":  # Django's own words for it are a programmer's.
        return "Bring a PostgreSQL database up to date, after installing or upgrading."
    first, *_ = load_command_class(get_commands()[name], name).help.split(". ")
    return f"{first.removesuffix('.')}."


def _needs_database(name: str) -> bool:
    is_ours = get_commands().get(name, "").startswith("apps.")
    return is_ours and not {"-h", "--help"} & set(sys.argv)
