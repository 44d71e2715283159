"""Single sign-on, against real OpenID Connect servers on loopback."""

import pytest
from django.test import Client

from apps.accounts import grants, links
from apps.accounts.models import LinkedAccount, Provider, User
from apps.accounts.required_factors import require_second_factor
from apps.operations.backups import back_up, restore
from tests import cast
from tests.accounts.devices import Organization, enter_code, is_in, log_in, set_up_app
from tests.operations.test_backups import lose_everything
from tests.processes import free_port

pytestmark = pytest.mark.slow
NURSE = "st-peter-control"


@pytest.fixture(scope="module")
def servers():
    with Organization("Hospital", "hospital") as one, Organization("County", "county") as other:
        yield one, other


@pytest.fixture
def hospital(servers, region):
    return servers[0].add_to(region)


@pytest.fixture
def county(servers, region):
    return servers[1].add_to(region)


@pytest.fixture
def admin(region):
    return cast.logged_in(region, "admin")


@pytest.fixture
def invitation(admin):
    invited = admin.post("/setup/people/", {"username": "dana", "role": "auditor"})
    return invited.context["links"][0][1]


@pytest.fixture
def nurse(region, hospital):
    """She has a password, and has linked her account."""
    grant = cast.make_user(region, "control", "st-peter")
    assert "You can now log in with Hospital" in hospital.link(log_in(NURSE), "n1").text
    return grant


def name_at(browser):
    return browser.get("/roles/").context["request"].grant.name


def test_an_invitation_is_accepted_with_a_provider_once(hospital, county, invitation, admin):
    first, later = Client(), Client()

    county.accept(first, invitation, "dana@example.org")
    landed = county.log_in(later, "dana@example.org", "?next=/roles/")

    assert (name_at(first), name_at(later)) == ("dana", "dana")
    assert landed.redirect_chain == [("/roles/", 302)]
    assert Client().get(invitation).status_code == 404
    assert "dana@example.org at County" in admin.get("/setup/people/").text


def test_nobody_gets_in_uninvited_even_under_a_name_that_is_known_here(nurse, hospital, county):
    before = User.objects.count()
    for provider, subject in [(hospital, "stranger"), (hospital, NURSE), (county, "n1")]:
        browser = Client()
        assert "no login here is linked" in provider.log_in(browser, subject).text
        assert not is_in(browser)
    assert User.objects.count() == before


def test_one_account_opens_one_login_and_a_refusal_spares_the_invitation(
    nurse, hospital, invitation, client
):
    assert "linked to another login already" in hospital.accept(client, invitation, "n1").text
    assert client.get(invitation).status_code == 200


def test_an_answer_works_once_in_the_browser_that_asked(nurse, hospital):
    browser, other = Client(), Client()
    back = hospital.answer(browser.post("/login/with/hospital/"), sub="n1")

    assert "refused, canceled or too slow" in other.get(back, follow=True).text
    assert "canceled" in browser.get(back.replace("?", "?error=access_denied&"), follow=True).text
    browser.get(back)

    assert (is_in(browser), is_in(other)) == (False, False)


def test_next_leads_only_to_our_own_pages(nurse, hospital, client):
    assert hospital.log_in(client, "n1", "?next=//example.org/").redirect_chain[0] == ("/", 302)


@pytest.mark.parametrize("subject", ["a\0b", "x" * 256])
def test_an_account_that_cannot_be_stored_is_refused(hospital, invitation, client, subject):
    assert "did not say who you are" in hospital.accept(client, invitation, subject).text


def test_passwords_and_open_screens_work_while_the_provider_is_down(region):
    cast.make_user(region, "control", "st-peter")
    wall, halfway = Client(), Client()
    with Organization("Hospital", "hospital").add_to(region) as provider:
        provider.link(log_in(NURSE), "n1")
        provider.log_in(wall, "n1")
        back = provider.answer(halfway.post("/login/with/hospital/"), sub="n1")

    assert "Hospital is not answering" in Client().post("/login/with/hospital/", follow=True).text
    assert "Hospital is not answering" in halfway.get(back, follow=True).text
    assert (is_in(wall), is_in(log_in(NURSE)), is_in(halfway)) == (True, True, False)


def test_a_first_password_keeps_the_linked_account_and_a_reset_does_not(
    hospital, invitation, client
):
    hospital.accept(client, invitation, "d1")
    linked = LinkedAccount.objects.get()
    assert "only way to log in" in client.post(f"/account/unlink/{linked.pk}/", follow=True).text

    links.choose_password(links.password_link(linked.user), cast.PASSWORD)
    assert LinkedAccount.objects.get() == linked
    links.choose_password(links.password_link(linked.user), cast.PASSWORD)
    assert not LinkedAccount.objects.exists()


def test_she_adds_a_password_against_the_day_when_it_is_down(hospital, invitation, client):
    hospital.accept(client, invitation, "d1")

    client.post("/account/password/", {"password": cast.PASSWORD, "again": cast.PASSWORD})

    assert (is_in(client), is_in(log_in("dana"))) == (True, True)


def test_our_second_factor_is_asked_unless_the_provider_asks_its_own(region, nurse, hospital):
    require_second_factor(region, ["control"], by="a test")
    assert "Your region requires one" in hospital.log_in(Client(), "n1").text
    set_up_app(log_in(NURSE))
    assert "One more step" in hospital.log_in(Client(), "n1").text

    Provider.objects.update(asks_second_factor=True)
    hospital.log_in(browser := Client(), "n1")

    assert (is_in(browser), is_in(log_in(NURSE))) == (True, False)


def test_a_link_and_a_provider_do_not_get_round_a_second_factor(nurse, hospital, client):
    address = f"/setup/password/{links.password_link(nurse.user)}/"
    leaving = client.post(address, {"provider": "hospital"})
    set_up_app(log_in(NURSE))

    assert "cannot be used with Hospital" in hospital.vouch(client, leaving, "n2").text
    assert "Log in with Hospital" not in client.get(address).text


def test_one_regions_provider_cannot_speak_for_a_role_in_another(nurse, hospital, client):
    far = cast.make_region("spokane", chain=["sacred-heart"], county="Spokane")
    grants.add_user(username=NURSE, password=None, role="admin", region=far)

    assert "a region that does not use Hospital" in hospital.log_in(client, "n1").text
    hospital.add_to(far, slug="same")
    hospital.log_in(client, "n1")
    assert is_in(client)


def test_a_removed_person_stays_out_when_her_name_is_given_again(region, nurse, hospital, client):
    grants.revoke(nurse.user.grants.all())
    cast.make_user(region, "control", "st-peter")
    assert "no login here is linked" in hospital.log_in(client, "n1").text


def test_the_administrator_adds_changes_and_removes_a_provider(servers, admin, invitation, client):
    provider, page = servers[0], "/setup/sign-in/providers/hospital/"
    admin.post("/setup/sign-in/add/", provider.form | {"secret": "mistyped"})
    assert "check its client ID and secret" in provider.accept(client, invitation, "d1").text

    admin.post(page, provider.form)
    admin.post(page, provider.form | {"name": "Renamed", "secret": "", "issuer": "https://x"})
    provider.accept(client, invitation, "d1")

    assert is_in(client)
    assert "Log in with Renamed" in Client().get("/login/").text
    assert provider.form["secret"] not in admin.get(page).text + admin.get("/setup/history/").text
    assert "may need a new link: dana" in admin.get(f"{page}remove/").text
    admin.post(f"{page}remove/")
    assert "Log in with" not in Client().get("/login/").text


def test_a_slip_in_the_form_is_named(hospital, admin):
    def refusal(**changes):
        form = hospital.form | {"slug": "new"} | changes
        return str(admin.post("/setup/sign-in/add/", form).context["form"].errors)

    assert "must start with https://" in refusal(issuer="login.invalid")
    assert "must start with https://" in refusal(issuer="http://login.invalid")
    assert "no answer" in refusal(issuer=f"http://127.0.0.1:{free_port()}")
    assert "must name it as the issuer" in refusal(issuer=f"{hospital.issuer}/staff")
    assert "already exists" in refusal(slug="hospital")
    assert Provider.objects.count() == 1


def test_a_backup_carries_providers_links_rules_and_second_factors(
    committing_db, region, nurse, hospital, tmp_path
):
    phone, codes = set_up_app(log_in(NURSE))
    require_second_factor(region, ["auditor"], by="a test")
    cast.make_user(region, "auditor")
    back_up(tmp_path / "backup")
    lose_everything()

    restore(tmp_path / "backup")

    for code in (phone.code(seconds_fast=30), codes[0]):
        browser = Client()
        assert "One more step" in hospital.log_in(browser, "n1").text
        enter_code(browser, code)
        assert is_in(browser)
    assert not is_in(log_in("thurston-auditor"))
