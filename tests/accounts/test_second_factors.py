"""A password is not enough for a login that has a second factor, or whose role needs one."""

import pytest
from django.core.management import call_command
from django.test import Client

from apps.accounts import grants, links
from apps.accounts.models import User
from apps.core.refusals import Refusal
from apps.incidents import actions
from apps.incidents.models import Incident
from tests import cast
from tests.accounts.devices import enter_code, is_in, log_in, set_up_app

NURSE = "st-peter-control"


@pytest.fixture
def admin(region, clock):
    return cast.logged_in(region, "admin")


@pytest.fixture
def nurse(region, clock):
    return cast.make_user(region, "control", "st-peter")


@pytest.fixture
def enrolled(nurse, clock):
    phone, codes = set_up_app(log_in(NURSE))
    clock.advance(seconds=30)
    return phone, codes


def require(admin, clock, *roles):
    clock.advance(seconds=1)
    assert admin.post("/setup/sign-in/", {"roles": roles}).status_code == 302
    clock.advance(seconds=1)


def test_the_password_alone_opens_no_page_until_the_code_is_given(enrolled):
    phone, _ = enrolled
    browser = log_in(NURSE)

    assert browser.get("/review/").url == "/login/second-factor/?next=%2Freview%2F"
    assert browser.get("/alarms/", headers={"HX-Request": "true"}).status_code == 401
    for change in ("app", "passkey", "codes", "password"):
        assert browser.post(f"/account/{change}/").url.startswith("/login/second-factor/")
    done = browser.post("/login/second-factor/?next=/review/", {"code": phone.code()})

    assert done.url == "/review/"
    assert is_in(browser)


def test_each_code_works_once(enrolled):
    phone, codes = enrolled
    for code in (phone.code(), codes[0]):
        first, second = log_in(NURSE), log_in(NURSE)
        enter_code(first, code)
        assert "has been used" in enter_code(second, code).text
        assert (is_in(first), is_in(second)) == (True, False)


def test_a_phone_may_be_half_a_minute_out_but_no_more(enrolled):
    phone, _ = enrolled
    browser = log_in(NURSE)
    enter_code(browser, phone.code(seconds_fast=60))
    assert not is_in(browser)
    enter_code(browser, phone.code(seconds_fast=30))
    assert is_in(browser)


def test_a_mistyped_first_code_sets_nothing_up_and_keeps_the_key(nurse):
    browser = log_in(NURSE)
    secret = browser.get("/account/app/").context["secret"]

    refused = browser.post("/account/app/", {"code": "none"})

    assert "not the app&#x27;s code" in refused.text
    assert refused.context["secret"] == secret
    assert is_in(log_in(NURSE))


def test_after_five_wrong_codes_even_the_right_one_must_wait(enrolled, clock):
    phone, _ = enrolled
    for _ in range(5):
        assert "is wrong" in enter_code(log_in(NURSE), "1").text
    browser = log_in(NURSE)

    assert "Too many wrong codes" in enter_code(browser, phone.code()).text
    clock.advance(seconds=30)
    enter_code(browser, phone.code())
    assert is_in(browser)


def test_a_required_role_sets_one_up_at_its_next_login_and_others_do_not(
    region, admin, nurse, clock
):
    cast.make_user(region, "receiver", "madigan")
    require(admin, clock, "control")
    browser = log_in(NURSE)

    assert "Your region requires one" in browser.get("/", follow=True).text
    assert not is_in(browser)
    _, codes = set_up_app(browser)

    assert (is_in(browser), len(codes)) == (True, 10)
    assert is_in(log_in("madigan-receiver"))
    factor = browser.get("/account/").context["factors"][0]
    refused = browser.post(f"/account/factors/{factor.id}/remove/", follow=True)
    assert "Add another before removing" in refused.text
    assert refused.context["factors"] == [factor]


def test_a_new_rule_darkens_no_screen_until_the_administrator_says_so(
    region, admin, nurse, control, crash, clock
):
    wall, medic = log_in(NURSE), Client()
    session = wall.session
    del session["proof"]  # As the first release left it.
    session.save()
    link = actions.invite_scene(control.actor, Incident.objects.get(), name="Medic 9")

    require(admin, clock, "control", "scene")
    medic.get(f"/pass/{link}/")

    assert (is_in(wall), is_in(medic)) == (True, True)
    assert control.get("me/")["role"] == "control"
    assert admin.get("/setup/sign-in/").context["screens"] == [(NURSE, 1)]
    admin.post("/setup/sign-in/log-out/")
    assert (is_in(wall), is_in(medic), is_in(admin)) == (False, True, True)


def test_a_role_given_after_the_rule_needs_it_on_an_old_screen_too(region, admin, nurse, clock):
    wall = log_in(NURSE)
    require(admin, clock, "auditor")
    later = grants.add_user(username=NURSE, password=None, role="auditor", region=region)

    wall.post(f"/roles/{later.pk}/")

    assert not is_in(wall)


def test_a_passer_by_cannot_put_a_second_factor_on_a_wall_screen(nurse, clock):
    wall = log_in(NURSE)
    clock.advance(minutes=15)

    assert wall.get("/account/app/").url == "/login/?next=/account/app/"
    assert is_in(wall)


def test_setting_one_up_leaves_the_logins_other_screens_on(nurse):
    wall = log_in(NURSE)
    set_up_app(log_in(NURSE))
    assert is_in(wall)


def test_new_recovery_codes_replace_the_old_and_go_with_the_last_factor(enrolled):
    _, old = enrolled
    browser, other = log_in(NURSE), log_in(NURSE)
    enter_code(browser, old[0])

    assert old[1] not in browser.post("/account/codes/").context["codes"]
    assert "is wrong" in enter_code(other, old[1]).text
    factor = browser.get("/account/").context["factors"][0]
    page = browser.post(f"/account/factors/{factor.id}/remove/", follow=True)

    assert (page.context["factors"], page.context["codes_left"]) == ([], 0)
    assert is_in(log_in(NURSE))


def test_the_administrator_resets_a_lost_one_and_the_history_says_so(admin, nurse, enrolled):
    assert "Reset second factor" in admin.get("/setup/people/").text

    admin.post(f"/setup/people/{nurse.pk}/second-factor/")

    assert is_in(log_in(NURSE))
    assert f"Reset the second factor of {NURSE}." in admin.get("/setup/history/").text


def test_she_cannot_reset_her_own_or_that_of_another_regions_person(region, admin, nurse, enrolled):
    far = cast.make_region("spokane", chain=["sacred-heart"], county="Spokane")
    grants.add_user(username=NURSE, password=None, role="admin", region=far)
    own = region.grants.get(role="admin")

    assert admin.post(f"/setup/people/{nurse.pk}/second-factor/").status_code == 403
    assert admin.post(f"/setup/people/{own.pk}/second-factor/").status_code == 409
    assert not is_in(log_in(NURSE))


def test_the_command_line_is_the_last_way_back(enrolled):
    call_command("reset_factor", NURSE.upper())

    assert is_in(log_in(NURSE))
    with pytest.raises(Refusal, match="has no second factor"):
        call_command("reset_factor", NURSE)
    with pytest.raises(Refusal, match="no user named 'nobody'"):
        call_command("reset_factor", "nobody")


def test_a_password_link_does_not_get_round_it(enrolled, client):
    token = links.password_link(User.objects.get(username=NURSE))
    new = "another long password"

    client.post(f"/setup/password/{token}/", {"password": new, "again": new})

    assert "One more step" in client.get("/", follow=True).text


def test_a_successor_to_the_name_does_not_inherit_it(region, nurse, enrolled):
    grants.revoke(nurse.user.grants.all())
    cast.make_user(region, "control", "st-peter")
    assert is_in(log_in(NURSE))


@pytest.mark.parametrize("answer", ["", "{", "[]", '{"id": 1}', "null", '{"response": {}}'])
def test_an_answer_that_is_no_passkey_is_refused(nurse, answer):
    browser = log_in(NURSE)
    browser.get("/account/passkey/")
    assert "not accepted" in browser.post("/account/passkey/", {"name": "A", "answer": answer}).text

    set_up_app(browser)
    other = log_in(NURSE)
    assert "not accepted" in other.post("/login/second-factor/", {"answer": answer}).text
    assert not is_in(other)
