from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import Q

from apps.core.baked import baked
from apps.incidents.models import Incident
from apps.regions.models import Hospital


def test_it_answers_as_the_queryset_would_with_a_list_of_any_length(hospitals):
    def among(ids, level):
        found = Hospital.objects.filter(Q(pk__in=ids) | Q(trauma_level=level)).order_by("pk")
        return found.exclude(pk__in=ids, trauma_level=4)

    ids, rows = list(Hospital.objects.values_list("pk", flat=True)), baked(among)
    assert len(ids) > 8

    for length in range(len(ids) + 1):
        for level in (1, 2, None):
            assert rows(ids[:length], level) == list(among(ids[:length], level))


def test_it_is_built_once_and_reads_afresh_each_time(hospitals):
    built = []

    @baked
    def named(pk):
        built.append(pk)
        return Hospital.objects.filter(pk=pk)

    [before] = named("madigan")
    Hospital.objects.filter(pk="madigan").update(name="Renamed")

    assert [each.name for each in named("madigan")] == ["Renamed"] != [before.name]
    assert [each.pk for each in named("st-clare")] == ["st-clare"]
    assert named("' OR 1=1 --") == []
    assert len(built) == 1


def test_times_go_in_and_come_out_with_their_zone(crash):
    since = baked(lambda at: Incident.objects.filter(started_at__gte=at).values_list("started_at"))
    incident = Incident.objects.get()
    start = incident.started_at.astimezone(incident.zone)

    assert since(start) == [(start,)]
    assert since(start + timedelta(seconds=1)) == []


def test_a_query_that_would_be_baked_wrong_is_refused(db):
    like = baked(lambda name: Hospital.objects.filter(name__startswith=f"{name}"))
    any_case = baked(lambda name: Hospital.objects.filter(name__iexact=name))

    # Only SQLite rewrites the value of `iexact`.
    for query in (like, any_case) if connection.vendor == "sqlite" else (like,):
        with pytest.raises(TypeError, match="only for the right-hand side"):
            query("Madigan")
