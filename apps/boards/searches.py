"""Keeping a search's results live, with no name in an address.

A search is posted to an address with a random key. The session keeps whom it found under that key,
so each refresh of that address shows the same people as they are now, and is not a new search.
"""

import secrets
from collections.abc import Sequence

from django.http import HttpRequest

from apps.incidents.models import Patient
from apps.incidents.models.load import PatientQuerySet

KEPT = 10  # One for each tab that may be open.


def address_for_a_search(request: HttpRequest) -> str:
    return f"{request.path}?search={secrets.token_hex(8)}"


def remember(request: HttpRequest, found: Sequence[Patient]) -> None:
    latest = [request.get_full_path(), [each.pk for each in found]]
    request.session["searches"] = [latest, *request.session.get("searches", [])][:KEPT]


def recall(request: HttpRequest, patients: PatientQuerySet) -> list[Patient] | None:
    """Those of `patients` that the search at this address found. None if there was no search."""
    for address, found in request.session.get("searches", []):
        if address == request.get_full_path() and "search" in request.GET:
            current = patients.in_bulk(found)
            return [current[each] for each in found if each in current]
    return None
