from apps.notifications import sending
from apps.notifications.models import Contact
from tests.carriers import SECRET
from tests.cast import logged_in, make_region

PAGE = "/setup/paging/"


def add(admin, address, hospital="st-peter"):
    return admin.post(PAGE, {"hospital": hospital, "label": "ED desk", "address": address})


def test_an_administrator_adds_a_contact_tests_it_and_removes_it(admin, webhook):
    add(admin, webhook.address)
    contact = Contact.objects.get()
    assert "Never paged" in admin.get(PAGE).text

    admin.post(f"{PAGE}{contact.pk}/test/")
    sending.send_page(*sending.due_pages())

    assert webhook.titles == ["TEST: Hospital Control"]
    shown = admin.get(PAGE).text
    assert ">Sent<" in shown
    assert SECRET not in shown

    admin.post(f"{PAGE}{contact.pk}/remove/")
    assert not Contact.objects.exists()
    assert "Stopped paging ED desk at St. Peter." in admin.get("/setup/history/").text


def test_a_refused_address_is_explained_and_not_shown_back(admin):
    refused = add(admin, f"syslog://{SECRET}")

    assert refused.status_code == 400
    assert "Pages cannot be sent to this kind of address" in refused.text
    assert 'value="ED desk"' in refused.text
    assert SECRET not in refused.text


def test_only_the_regions_administrator_sees_or_changes_its_contacts(admin, region, webhook):
    contact = webhook.reaches(region, "st-peter")
    neighbor = logged_in(make_region("lewis", chain=["st-peter"], county="Lewis"), "admin")

    assert add(admin, webhook.address, hospital="sacred-heart").status_code == 400
    assert logged_in(region, "control", "st-peter").get(PAGE).status_code == 403
    assert f"/{contact.pk}/test/" not in neighbor.get(PAGE).text
    for verb in ("test", "remove"):
        assert neighbor.post(f"{PAGE}{contact.pk}/{verb}/").status_code == 404
    assert (Contact.objects.count(), sending.due_pages()) == (1, [])
