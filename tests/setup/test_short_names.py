from apps.regions.models import Hospital

TABLE = "/setup/hospitals/"


def spoken(id):
    return Hospital.objects.get(pk=id).spoken_name


def test_a_suggestion_follows_the_name_until_she_chooses_one(admin):
    admin.open(TABLE).press("Save", **{"capital-name": "BLACK HILLS MEDICAL CENTER"})
    assert spoken("capital") == "Black Hills"

    admin.open(TABLE).press("Save", **{"capital-short_name": "West Side"})
    admin.open(TABLE).press("Save", **{"capital-name": "MUD BAY HOSPITAL"})
    assert spoken("capital") == "West Side"
    assert "short name from 'Black Hills' to 'West Side'" in admin.open("/setup/history/").text

    admin.open(f"{TABLE}edit/capital/").press("Save", short_name="")
    assert spoken("capital") == "Mud Bay"


def test_she_cannot_give_two_neighbors_one_name(admin):
    edits = {"capital-short_name": "St. Pete's", "st-peter-short_name": "Saint Pete"}

    refused = admin.open(TABLE).press("Save", **edits)

    assert (
        "Nothing was saved. Capital, 5 miles away, is called 'Saint Pete' already" in refused.text
    )
    assert spoken("capital") == "Capital"
    refused.press("Save", **{"capital-short_name": "Capital"})
    assert spoken("st-peter") == "Saint Pete"


def test_a_hospital_that_is_added_by_hand_gets_a_suggestion(admin):
    admin.open(f"{TABLE}add/").press(
        "Save", name="NISQUALLY MEDICAL CENTER", place="46.94, -122.61"
    )

    assert Hospital.objects.get(name__startswith="NISQ").spoken_name == "Nisqually"
