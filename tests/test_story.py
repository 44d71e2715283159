"""The main job, on a real server with real sockets."""

from contextlib import ExitStack

from apps.incidents.models import Event
from tests.cast import Caller, counts, make_region
from tests.sockets import listen


def test_a_derailment_from_activation_to_audit(server, hospitals):
    region = make_region(rules="[timers]\npoll_seconds = 3")
    control = Caller(region, "control", "st-peter", http=server.http)
    med_com, auditor = (Caller(region, role, http=server.http) for role in ("scene", "auditor"))
    madigan, st_clare, far_away = (
        Caller(region, "receiver", each, http=server.http)
        for each in ("madigan", "st-clare", "sacred-heart")
    )
    with ExitStack() as sockets:
        at_madigan, at_st_clare = (
            sockets.enter_context(listen(server, each.headers)) for each in (madigan, st_clare)
        )
        derailment = control.activate(total=70)
        poll = at_madigan.notification()
        assert poll["kind"] == "poll"
        assert "about 70 patients" in poll["text"]
        madigan.tally(derailment, 4, 6, 12, seen=poll["seq"])

        assert at_st_clare.until("standard_tally")[0]["kind"] == "poll"
        sheet = med_com.sheet(derailment)
        assert (sheet["madigan"]["source"], sheet["st-clare"]["source"]) == ("reported", "standard")
        assert sheet["st-clare"]["remaining"] == counts(2, 5, 10)

        load = med_com.send(derailment, "red", "yellow", unit="Medic 4")
        assert load["spoken"].startswith(
            "Medic 4 to Madigan, 16 min. Level II; room for 3 more red"
        )
        inbound = at_madigan.until("inbound")[-1]
        assert inbound["load"] == load["id"]
        assert madigan.post(f"notifications/{inbound['id']}/acknowledge/")["acknowledged_at"]

        control.post(f"{derailment}end/")
        assert [each["kind"] for each in at_st_clare.until("stand_down")] == ["stand_down"]
        assert "Still coming to you: 1 load" in at_madigan.notification()["text"]

    assert far_away.inbox() == []
    record = auditor.all(f"{derailment}events/")
    assert [each["seq"] for each in record] == list(range(1, len(record) + 1))
    assert (record[0]["kind"], record[-1]["kind"]) == ("activated", "ended")
    previous = ""
    for event in Event.objects.all():
        assert event.hash == event.hash_after(previous)
        previous = event.hash
