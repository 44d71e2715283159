"""Fills the environment's database with the cast, and prints their tokens. A program of its own."""

import json
import sys

import django
from django.core.management import call_command

RULES = "[timers]\npoll_seconds = 3\nacknowledge_seconds = 900"


def main(pager_address):
    call_command("migrate", verbosity=0, skip_checks=True)
    from apps.notifications.paging import add_contact
    from apps.regions.models import Hospital
    from tests import cast

    cast.add_hospitals()
    region = cast.make_region(rules=RULES)
    madigan = Hospital.objects.get(pk="madigan")
    add_contact(region, hospital=madigan, label="ED", address=pager_address, drills=False, link="")
    cast.make_user(region, "control", "st-peter")
    callers = {
        "control": cast.Caller(region, "control", "st-peter"),
        "scene": cast.Caller(region, "scene"),
        **{at: cast.Caller(region, "receiver", at) for at in ("madigan", "st-peter", "st-clare")},
    }
    print(json.dumps({name: each.headers for name, each in callers.items()}))


if __name__ == "__main__":
    django.setup()
    main(sys.argv[1])
