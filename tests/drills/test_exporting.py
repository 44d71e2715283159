import json
from io import StringIO

import pytest
from django.core.management import call_command

from apps.core.counts import Counts
from apps.core.refusals import Refusal
from apps.drills.compare import as_it_happened, compare
from apps.drills.exporting import scenario_of
from apps.drills.scenario import read_scenario
from apps.incidents.models import Incident


def exported(path):
    return scenario_of(Incident.objects.get(pk=path.split("/")[1]))


def test_an_export_holds_nothing_that_was_typed_about_anyone(control, madigan, clock):
    crash = control.activate(name="Fire at the Okafor home", description="Grandmother upstairs")
    child = {"triage": "red", "name": "Ada Okafor", "tag": "T-90210", "age": 7, "injuries": "Burnt"}
    control.send(crash, child, unit="Okafor's van")
    madigan.post(f"{crash}tallies/", closed=True, reason="Gunman in the lobby")
    control.send(crash, "yellow")

    text = exported(crash).as_json()

    for typed in ("Okafor", "Grandmother", "90210", "Burnt", "Gunman", '"age"', "47.082"):
        assert typed not in text
    assert exported(crash).loads[0].patients[0].needs == ("pediatric",)


def test_the_plans_own_policy_sends_exported_loads_where_they_went(crash, control, madigan, clock):
    madigan.tally(crash, 2)
    control.tally(crash, 3)
    sent = [control.send(crash, "red", "yellow") for _ in range(2)]
    clock.advance(minutes=2)
    madigan.post(f"{crash}tallies/", closed=True, reason="Flood")
    sent.append(control.send(crash, "yellow"))
    madigan.tally(crash, 4)
    sent.append(control.send(crash, "red"))

    scenario = exported(crash)

    went = tuple(load["destination"] for load in sent)
    assert len(set(went)) > 1
    assert compare(scenario)[-1].destinations == as_it_happened(scenario).destinations == went
    assert scenario.timeline[-1].minute == 2


def test_a_second_tally_is_exported_as_the_whole_capacity(crash, control, madigan):
    madigan.tally(crash, 3)
    control.send(crash, "red", "red", requested="madigan")
    madigan.acknowledge_all()
    madigan.tally(crash, 4)

    tallies = [step.tally for step in exported(crash).timeline if step.tally]

    assert [(each.red, each.in_all) for each in tallies] == [(3, True), (6, True)]


def test_a_canceled_load_is_left_out_and_a_diverted_one_went_where_it_ended(crash, control):
    canceled, diverted = control.send(crash, "red"), control.send(crash, "yellow")
    control.post(f"loads/{canceled['id']}/cancel/")
    control.post(f"loads/{diverted['id']}/divert/", reason="Road shut", destination="st-clare")

    (load,) = exported(crash).loads

    assert (load.patients[0].triage, load.went_to) == ("yellow", "st-clare")


def test_only_the_corrected_facts_are_exported(crash, control, madigan):
    load = control.send(crash, "red")
    control.post(f"loads/{load['id']}/correct/", patients=[{"triage": "yellow"}] * 2)
    control.post(f"loads/{load['id']}/cancel/")
    control.post(f"loads/{load['id']}/undo/")
    madigan.post(f"{crash}walk-ins/", red=1, yellow=1, green=1)
    red, yellow, _ = (each["id"] for each in madigan.all(f"{crash}patients/")[-3:])
    for step in (f"{red}/withdraw", f"{yellow}/withdraw", f"{yellow}/restore"):
        madigan.post(f"patients/{step}/")

    scenario = exported(crash)

    assert [each.triage for each in scenario.loads[0].patients] == ["yellow", "yellow"]
    assert scenario.timeline[-1].walk_ins.counts == Counts(yellow=1, green=1)


def test_a_transfer_is_no_load_but_takes_its_place(crash, control, madigan, st_clare):
    madigan.tally(crash, 3)
    st_clare.post(f"{crash}walk-ins/", red=1, yellow=0, green=0)
    patients = [each["id"] for each in st_clare.all(f"{crash}patients/")]
    moved = st_clare.post(f"{crash}transfers/", unit="Aid 1", patients=patients, requested="tacoma")
    control.post(f"loads/{moved['id']}/divert/", reason="Closer", destination="madigan")
    control.send(crash, "green")

    scenario = exported(crash)

    assert scenario.patients == 2
    assert [step.tally.red for step in scenario.timeline if step.tally] == [3, 2]


def test_places_that_another_incident_took_are_not_exported_as_free(crash, control, madigan):
    madigan.tally(crash, 3)
    other = control.activate(latitude=47.15, longitude=-122.6, name="Fire")
    control.send(other, "red", "red", requested="madigan")
    control.send(crash, "green")

    assert [step.tally.red for step in exported(crash).timeline if step.tally] == [3, 1]


def test_the_command_prints_a_file_that_reads_back_the_same(crash, control, madigan, tmp_path):
    madigan.post(f"{crash}walk-ins/", red=0, yellow=1, green=2)
    control.send(crash, "red")
    printed = StringIO()

    call_command("export_scenario", crash.split("/")[1], stdout=printed)

    (tmp_path / "crash.json").write_text(printed.getvalue())
    assert read_scenario(tmp_path / "crash.json") == exported(crash)
    assert json.loads(printed.getvalue())["timeline"][0]["walk_ins"]["green"] == 2


def test_the_command_says_so_when_there_is_no_such_incident(db):
    with pytest.raises(Refusal, match="There is no incident 7"):
        call_command("export_scenario", 7)
