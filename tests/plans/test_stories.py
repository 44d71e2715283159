"""One incident under each built-in plan, told as that plan's document would tell it."""

import pytest

from apps.regions.models import Hospital
from tests.cast import Caller, counts, make_region
from tests.incidents.stories import answer_for_all, heard, move, refusal, texts

pytestmark = pytest.mark.usefixtures("hospitals", "clock")

FIRST_HILL = {"latitude": 47.6100, "longitude": -122.3250}


def warned(load, words):
    return any(words in warning for warning in load["warnings"])


def test_king_county_sends_the_first_ten_to_harborview_until_control_answers(clock):
    region = make_region("king", "king-county", ["harborview", "overlake"], "King")
    leader = Caller(region, "scene")
    primary, backup = (Caller(region, "control", each) for each in ("harborview", "overlake"))
    harborview = Caller(region, "receiver", "harborview")

    # The Transportation Team Leader asks for Hospital Control, and nobody picks up.
    collapse = leader.activate(total=30, **FIRST_HILL)
    assert (leader.get(collapse)["status"], leader.get(collapse)["level"]) == ("requested", None)
    assert texts(primary)[0].startswith("The scene asks for Hospital Control.")
    assert backup.inbox() == []

    # The first ten go to Harborview, closest though it is, and far past its default tally.
    first = [leader.send(collapse, "red", "yellow") for _ in range(5)]
    assert {(each["destination"], each["basis"]) for each in first} == {("harborview", "fallback")}
    assert [p["number"] for each in first for p in each["patients"]] == list(range(1, 11))
    assert len(harborview.inbox("inbound")) == 5

    # Then two reds to each other trauma hospital. Harborview is left for those who walk in.
    reds = [leader.send(collapse, "red")["destination"] for _ in range(4)]
    assert "harborview" not in reds
    assert max(map(reds.count, reds)) == 2
    assert {leader.sheet(collapse)[each]["trauma_level"] for each in reds} <= {2, 3}
    assert leader.send(collapse, "green")["destination"] != "harborview"

    # The dead are numbered, and stay where they were found.
    [dead] = leader.post(f"{collapse}patients/", patients=[{"triage": "black"}])["results"]
    assert (dead["number"], dead["status"], dead["hospital"]) == (16, "dead", None)

    # Overlake, the backup, is alarmed in its turn and takes control of the sheet as it stands.
    clock.advance(seconds=60)
    assert len(backup.inbox("activation")) == 1
    assert backup.post(f"{collapse}accept/")["control"] == "overlake"
    assert backup.sheet(collapse)["harborview"]["sent"] == counts(5, 5)
    assert leader.send(collapse, "yellow")["basis"] == "plan"


def test_king_countys_rule_gives_way_to_harborviews_own_word_but_not_to_who_was_asked_first():
    region = make_region("king", "king-county", ["harborview", "overlake"], "King")
    leader, harborview = Caller(region, "scene"), Caller(region, "receiver", "harborview")
    collapse = leader.activate(control="overlake", **FIRST_HILL)
    assert leader.send(collapse, "red")["destination"] == "harborview"
    assert "first 10 patients to Harborview" in leader.get(f"{collapse}plan/")["fallback"][0]

    harborview.acknowledge_all()
    harborview.tally(collapse, red=0)

    assert leader.send(collapse, "red")["destination"] != "harborview"
    assert leader.send(collapse, "yellow")["destination"] == "harborview"
    harborview.post(f"{collapse}tallies/", closed=True, reason="Flooding")
    assert leader.send(collapse, "yellow")["destination"] != "harborview"


def test_the_standard_tally_plan_rotates_ground_loads_and_flies_to_distant_hospitals(clock):
    Hospital.objects.create(
        id="fire", name="Fire Alarm Office", latitude=47.04, longitude=-122.9, receives=False
    )
    region = make_region(plan="standard-tally", chain=["fire"])
    office, transport = Caller(region, "control", "fire"), Caller(region, "scene")
    madigan, st_peter = (Caller(region, "receiver", each) for each in ("madigan", "st-peter"))
    Hospital.objects.filter(pk="st-peter").update(inventory_red=9)

    # Command declares a level. Each polls more hospitals, and has its own response card.
    crash = office.activate(total=0, level=1)
    assert list(office.sheet(crash)) == ["madigan", "st-peter"]
    assert "trauma, 5 to 10 patients, level 1" in texts(madigan, "poll")[0]
    assert "2 ambulances" in transport.get(f"{crash}plan/")["response"]
    transport.post(f"{crash}level/", level=2)
    assert list(office.sheet(crash)) == ["madigan", "st-peter", "st-clare"]
    transport.post(f"{crash}level/", level=3)
    assert list(office.sheet(crash)) == ["madigan", "st-peter", "st-clare", "capital"]
    card = transport.get(f"{crash}plan/")
    assert (card["response"][-1], card["notify"][-1]) == ("4 ambulances", "EMS division chief")

    # A hospital that cannot give a tally is told the standard one, whatever its inventory.
    assert st_peter.post(f"{crash}tallies/", unable=True)["remaining"] == counts(2, 5, 10)
    assert "2 red, 5 yellow, 10 green" in texts(st_peter, "standard_tally")[0]

    # Ground loads go in rotation.
    turns = [transport.send(crash, "yellow")["destination"] for _ in range(5)]
    assert turns == ["madigan", "st-peter", "st-clare", "capital", "madigan"]

    # Air loads go to a distant hospital, unless a need decides, as the incident's kind does.
    assert transport.send(crash, "green", mode="air")["destination"] == "capital"
    assert transport.send(crash, "red", mode="air")["destination"] == "madigan"
    burn = {"triage": "red", "needs": ["burn"]}
    assert transport.send(crash, burn, mode="air")["destination"] == "harborview"

    # The receiver hears the unit, colors and backboards, and nothing of a single patient.
    green = {"triage": "green", "backboard": True, "name": "Ann", "needs": ["obstetric"]}
    load = transport.send(crash, green, unit="Rescue 9", requested="madigan")
    told = texts(madigan, "inbound")[-1]
    assert told.startswith("Rescue 9 is bringing 1 green")
    assert told.endswith("On backboards: 1 green. Keep each triage tag with its patient.")
    [before] = madigan.get(f"loads/{load['id']}/")["patients"]
    [after] = move(madigan, load, "arrive")["patients"]
    assert [(each["name"], each["needs"]) for each in (before, after)] == [
        ("", []),
        ("Ann", ["obstetric"]),
    ]

    office.post(f"{crash}end/")
    for form in ("capability", "transport"):
        assert b"Madigan" in office.try_get(f"{crash}exports/{form}.csv").content


def test_thurston_county_goes_down_its_chain_and_advises_on_each_load(clock):
    region = make_region()
    transport = Caller(region, "scene")
    st_peter, good_sam, harborview = (
        Caller(region, "control", each) for each in ("st-peter", "good-sam", "harborview")
    )

    # Levels follow the count, each with its run card.
    train = transport.activate(total=6)
    assert "3 engines" in transport.get(f"{train}plan/")["response"]
    levels = [transport.post(f"{train}estimates/", total=n)["level"] for n in (6, 7, 12, 13, 20)]
    assert levels == [1, 2, 2, 3, 3]
    card = transport.get(f"{train}plan/")
    assert "9 engines" in card["response"]
    assert "Coroner" in card["notify"]
    assert transport.get(f"{train}sheet/")["waiting"] == counts(4, 6, 10)

    # With no DMCC, Transport tells the receiver itself. Harborview is the third option.
    early = transport.send(train, "red", "yellow")
    assert warned(early, "Call the receiving hospital yourself")
    assert early["destination_phone"] == "253-555-0100"
    st_peter.post(f"{train}decline/", reason="We are evacuating")
    assert good_sam.kinds() == ["activation"]
    assert harborview.inbox() == []
    clock.advance(seconds=60)
    harborview.post(f"{train}accept/")
    assert heard(transport, "Harborview is DMCC")
    answer_for_all(harborview, train)

    # Two corridors work at once. Loading advice never holds a load back.
    assert transport.send(train, "red", "yellow", corridor="North")["warnings"] == []
    assert warned(transport.send(train, "yellow", corridor="South"), "at least 2 patients")
    two_reds = transport.send(train, "red", "red", mode="bls")
    assert warned(two_reds, "at most 1 red on a BLS unit")
    assert warned(two_reds, "one red with one yellow")
    assert warned(transport.send(train, "green", "green"), "by bus")
    assert transport.send(train, *["green"] * 6, mode="bus")["warnings"] == []
    transport.post(f"{train}details/", contaminated=True)
    assert warned(transport.send(train, "yellow", "yellow"), "decon before transport")

    # A green who goes home is written on the log all the same.
    transport.post(f"{train}patients/", patients=[{"triage": "green", "name": "Went Home"}])
    assert b"Went Home" in harborview.try_get(f"{train}exports/patients.csv").content

    # A progress report every ten minutes, and three benchmarks.
    clock.advance(minutes=9)
    assert len(heard(transport, "A progress report is due")) == 1
    transport.post(f"{train}progress/", to_extract=2, text="Two more litters needed")
    assert heard(harborview, "Still to extract: 2. Two more litters needed")
    for benchmark in transport.get(train)["benchmarks"]:
        reached = transport.post(f"{train}benchmarks/", benchmark=benchmark)["benchmarks"]
    assert [bool(at) for at in reached.values()] == [True] * 3
    assert harborview.try_get(f"{train}exports/activity.csv").status_code == 200


def test_north_coast_polls_only_until_the_patients_are_covered():
    region = make_region(plan="north-coast", chain=["st-peter", "madigan"])
    medic, base = Caller(region, "scene"), Caller(region, "control", "madigan")
    madigan, st_peter, st_clare = (
        Caller(region, "receiver", each) for each in ("madigan", "st-peter", "st-clare")
    )

    # Step 1: the first paramedic calls her own base hospital with a count and a time to call back.
    crash = medic.activate(estimate={"total": 5, "red": 2}, control="madigan")
    medic.post(f"{crash}details/", call_back_at="2026-12-18T07:43:00-08:00")
    assert base.post(f"{crash}accept/")["call_back_at"] == "2026-12-18T15:43:00Z"
    base.post(f"{crash}details/", nurse="Charge nurse", physician="ED attending")
    assert heard(
        medic,
        "Madigan has control, nurse Charge nurse, physician ED attending, call back at 07:43 PST.",
    )

    # It polls outward, across the county line, only until the five are covered.
    assert list(base.sheet(crash)) == ["madigan"]
    assert "immediate, delayed and minor" in texts(madigan, "poll")[0]
    madigan.tally(crash, 1, 2, 2)
    st_peter.tally(crash, 0, 0, 0, reason="No neurosurgeon today")
    assert heard(base, "St. Peter can take none. No neurosurgeon today")
    st_clare.tally(crash, 1, 3, 2)
    assert list(base.sheet(crash)) == [
        "madigan",
        "st-peter",
        "st-clare",
        "st-joseph",
    ]  # For the second red.
    st_clare.post(f"{crash}messages/", to="control", text="Short of O negative")
    assert heard(base, "Short of O negative")

    # Step 2: they settle each destination together, and the receiver is told.
    advice = medic.post(f"{crash}rankings/", patients=[{"triage": "immediate"}])
    assert advice["options"][0]["hospital"] == "madigan"
    first = {"triage": "delayed", "name": "First Patient"}
    load = medic.send(crash, first, "delayed", "delayed", unit="1A", requested="st-clare")
    assert (load["destination"], load["basis"]) == ("st-clare", "requested")
    assert warned(load, "at most 2 immediate or delayed")
    assert texts(st_clare, "inbound") == ["1A is bringing 3 delayed, in 22 min (07:55 PST)."]
    child = {"triage": "immediate", "age": 4, "name": "Second Patient"}
    assert warned(medic.send(crash, child, requested="madigan"), "with a parent")

    # Step 3: everyone polled is stood down, also St. Peter, which got nobody.
    medic.post(f"{crash}end/")
    assert [each.kinds()[-1] for each in (madigan, st_peter, st_clare)] == ["stand_down"] * 3
    log = st_clare.try_get(f"{crash}exports/patients.csv").content
    assert (b"First Patient" in log, b"Second Patient" in log) == (True, False)


def test_orange_county_polls_every_hospital_and_reports_on_each_patient(clock):
    region = make_region("orange", "orange-county", ["tacoma", "st-joseph"], "Pierce")
    med_com, base = Caller(region, "scene"), Caller(region, "control", "st-joseph")
    madigan, good_sam = (Caller(region, "receiver", each) for each in ("madigan", "good-sam"))
    Hospital.objects.filter(pk="madigan").update(
        inventory_red=3, inventory_yellow=6, inventory_green=12
    )

    # Med Com is assigned a base hospital and a talk group.
    crash = med_com.activate(control="st-joseph")
    base.post(f"{crash}accept/")
    base.post(f"{crash}details/", channel="6 Delta")
    assert heard(med_com, "St. Joseph is Base Hospital")
    assert heard(med_com, "channel 6 Delta")

    # Every hospital of the county is polled. Its inventory counts until it updates it.
    assert set(base.sheet(crash)) == set(region.hospitals.values_list("pk", flat=True))
    assert base.sheet(crash)["madigan"]["remaining"] == counts(3, 6, 12)
    clock.advance(seconds=180)
    assert base.sheet(crash)["madigan"]["source"] == "inventory"
    assert "3 immediate, 6 delayed, 12 minor" in texts(madigan, "standard_tally")[0]
    base.post(f"{crash}messages/", to="region", text="Bus crash, more to follow")
    assert heard(good_sam, "Bus crash, more to follow")

    # The patient report goes to the receiver, with the tag's last three digits.
    victim = {"triage": "trauma victim", "tag": "OC-204517", "age": 34, "sex": "female"}
    load = med_com.send(
        crash, victim | {"injuries": "Flail chest", "weak_pulse": True}, unit="Care 12"
    )
    assert (load["patients"][0]["triage"], load["patients"][0]["needs"]) == ("red", ["trauma"])
    assert texts(madigan, "inbound") == [
        "Care 12 is bringing 1 immediate, in 16 min (07:52 PST). "
        "Tag 517, immediate, age 34, F, trauma victim, "
        "weak pulse or systolic under 90, Flail chest."
    ]

    # Med Com may ask for a destination or a specialty center, in the county's own words.
    asked = med_com.send(crash, "acute", "moderate", "mild", requested="good-sam")
    assert (asked["destination"], asked["counts"]) == ("good-sam", counts(1, 1, 1))
    burn = med_com.send(crash, {"triage": "immediate", "needs": ["burn"]}, mode="air")
    assert burn["destination"] == "harborview"
    status, why = refusal(med_com, f"{crash}loads/", unit="1", patients=[{"triage": "morgue"}])
    assert (status, list(why)) == (400, ["triage"])
