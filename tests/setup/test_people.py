import re

import pytest
from django.test import Client
from websockets.exceptions import ConnectionClosed

from apps.accounts.actors import Role
from apps.accounts.grants import add_user, grant_for_token
from apps.accounts.models import Grant
from apps.core.refusals import Forbidden
from apps.setup.actions.people import remove
from tests import cast
from tests.setup.forms import Visitor
from tests.sockets import listen

PEOPLE = "/setup/people/"
NEW = "quite another password"


def invite(admin, username="capital-ed", role="receiver", hospital="capital"):
    return admin.open(PEOPLE).press("Invite", username=username, role=role, hospital=hospital)


def accept(link, password=cast.PASSWORD):
    visitor = Visitor()
    visitor.open(link).press("Save and log in", password=password, again=password)
    return visitor


def can_log_in(username, password):
    return Client().login(username=username, password=password)


def test_an_invitation_works_once_and_looking_at_it_does_not_count(admin):
    (link,) = invite(admin).links
    assert "Receiver, Capital" in Visitor().open(link).text

    nurse = accept(link)

    assert nurse.open("/").path == "/receiving/"
    assert Visitor().open(link).status == 404
    assert link not in admin.open(PEOPLE).source + admin.open("/setup/history/").source


@pytest.mark.parametrize("role", Role)
def test_every_role_can_be_given_without_a_command(admin, role):
    accept(invite(admin, "newcomer", role.value, "st-peter").links[0])

    assert Grant.objects.get(name="newcomer").role == role


def test_a_link_lasts_a_week_and_a_new_one_replaces_it(admin, clock):
    (first,) = invite(admin).links
    (second,) = admin.open(PEOPLE).press("New link capital-ed").links
    clock.advance(days=6)
    assert [Visitor().open(link).status for link in (first, second)] == [404, 200]

    clock.advance(days=1)

    assert Visitor().open(second).status == 404


def test_a_reset_changes_nothing_until_it_is_used_and_then_logs_the_old_screens_out(admin):
    screen = accept(invite(admin).links[0])
    (link,) = admin.open(PEOPLE).press("Reset password capital-ed").links
    assert screen.open("/").path == "/receiving/"

    accept(link, NEW)

    assert screen.open("/").path == "/login/"
    assert can_log_in("capital-ed", NEW)
    assert not can_log_in("capital-ed", cast.PASSWORD)


def test_a_known_name_gets_a_further_role_and_keeps_its_password(admin):
    accept(invite(admin).links[0])

    page = invite(admin, "Capital-ED", "auditor")

    assert page.links == []
    assert Grant.objects.current().filter(name="capital-ed").count() == 2
    assert can_log_in("capital-ed", cast.PASSWORD)


def test_a_removed_name_can_be_given_again_without_letting_its_former_holder_in(admin):
    former = accept(invite(admin).links[0])
    (reset,) = admin.open(PEOPLE).press("Reset password capital-ed").links
    admin.open(f"/setup/remove/{Grant.objects.get(name='capital-ed').pk}/").press("Remove")

    assert len(invite(admin).links) == 1
    assert former.open("/").path == "/login/"
    assert Visitor().open(reset).status == 404
    assert not can_log_in("capital-ed", cast.PASSWORD)


def test_every_hospital_without_a_login_is_invited_at_once(admin, region, king):
    cast.make_user(region, "receiver", "capital")
    page = admin.open(PEOPLE)

    assert len(page.press("Make 3 links").links) == 3
    assert page.press("Make 3 links").links == []
    invited = Grant.objects.filter(user__links__isnull=False).values_list("name", flat=True)
    assert sorted(invited) == ["good-samaritan-control", "st-peter-control", "st-peter-ed"]


@pytest.mark.parametrize(
    ("role", "hospital", "cause"),
    [
        ("receiver", "", "needs a hospital"),
        ("control", "capital", "not in the control chain"),
        ("receiver", "overlake", "valid choice"),
        ("control", "harborview", "valid choice"),  # In her chain, but King County's.
    ],
)
def test_a_role_needs_a_fitting_hospital_of_her_own(admin, king, role, hospital, cause):
    assert cause in invite(admin, "someone", role, hospital).text
    assert not Grant.objects.filter(name="someone").exists()


def test_another_regions_people_are_out_of_her_reach(admin, king):
    theirs = cast.make_user(king, "auditor")

    assert theirs.name not in admin.open(PEOPLE).text
    assert "has a role in another region" in invite(admin, theirs.name).text
    assert admin.client.post(f"/setup/people/{theirs.pk}/link/").status_code == 404
    assert admin.client.post(f"/setup/remove/{theirs.pk}/").status_code == 404


def test_she_cannot_reset_someone_who_also_works_in_another_region(admin, region, king):
    cast.make_user(king, "receiver", "madigan")
    cast.make_user(region, "receiver", "madigan")

    refused = admin.open(PEOPLE).press("Reset password madigan-receiver")

    assert (refused.status, refused.links) == (403, [])


def test_she_cannot_leave_her_region_without_an_administrator(admin):
    page = admin.open(f"/setup/remove/{Grant.objects.get().pk}/").press("Remove")

    assert "cannot remove yourself" in page.text
    assert Grant.objects.current().exists()


def test_of_two_administrators_who_remove_each_other_one_remains(admin, region):
    first = Grant.objects.get()
    second = add_user(username="second", password=None, role="admin", region=region)
    remove(first, second)

    with pytest.raises(Forbidden):
        remove(second, first)  # Her request was let in before she lost the role.

    assert Grant.objects.current().get() == first


def test_a_token_is_shown_once_and_its_life_is_recorded(admin):
    made = admin.open("/setup/tokens/").press("Make the token", name="CAD")
    token = re.search(r'value="(hc_[^"]+)"', made.source)[1]
    grant = grant_for_token(token)
    assert grant.role == "scene"
    assert token not in admin.open("/setup/tokens/").source

    admin.open(f"/setup/remove/{grant.pk}/").press("Revoke")

    history = admin.open("/setup/history/").text
    assert grant_for_token(token) is None
    assert "thurston-admin Made the token CAD: Scene, Thurston." in history
    assert "thurston-admin Revoked the token CAD" in history


def test_what_is_done_by_command_is_recorded_too(admin, scene):
    assert f"the command line Made the token {scene.name}" in admin.open("/setup/history/").text


def test_removal_and_reset_close_open_sockets_before_the_next_alarm(server, admin):
    removed = accept(invite(admin, "removed").links[0])
    reset = accept(invite(admin, "reset").links[0])
    kept = accept(invite(admin, "kept").links[0])

    def socket_of(visitor):
        return listen(server, {"Cookie": f"sessionid={visitor.client.session.session_key}"})

    with socket_of(removed) as first, socket_of(reset) as second, socket_of(kept) as third:
        for each in (first, second, third):
            each.frame()
        admin.open(f"/setup/remove/{Grant.objects.get(name='removed').pk}/").press("Remove")
        accept(admin.open(PEOPLE).press("Reset password reset").links[0], NEW)
        admin.open("/setup/readiness/").press("Send a communications test")

        assert "Communications test" in third.notification()["text"]
        for each in (first, second):
            with pytest.raises(ConnectionClosed):
                each.notification()
