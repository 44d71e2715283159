from datetime import timedelta

import pytest
from django.test import Client

from apps.web import guessing
from tests.cast import PASSWORD, make_user

STRANGER, HOSPITAL = "192.0.2.1", "192.0.2.2"  # Only ever named as the caller's address.


@pytest.fixture
def nurse(region):
    return make_user(region, "control", "st-peter").name


@pytest.fixture
def waits(clock, monkeypatch):
    """How long each try was held. The clock stands still, as if all had been sent at once."""
    held = []
    monkeypatch.setattr(guessing.time, "sleep", held.append)
    return held


def attempt(name, password="a wrong guess", *, at=STRANGER, browser=None):
    form = {"username": name, "password": password}
    return (browser or Client()).post("/login/", form, REMOTE_ADDR=at).status_code


def test_guesses_wait_their_turn_and_a_flood_is_refused(nurse, waits):
    answers = [attempt(nurse.upper() if number % 2 else nurse) for number in range(12)]

    assert waits == [0, 0, 0, 0, 0, 1, 3, 6, 10]
    assert answers == [200] * 9 + [429] * 3
    assert attempt(nurse, PASSWORD) == 429  # Or the flood could tell a right guess from a wrong.


def test_a_flood_from_elsewhere_does_not_delay_the_nurse(nurse, waits):
    for _ in range(12):
        attempt(nurse)

    assert (attempt(nurse, PASSWORD, at=HOSPITAL), waits[-1]) == (302, 0)


def test_a_flood_from_her_own_network_does_not_delay_a_browser_that_she_has_used(nurse, waits):
    desk = Client()
    attempt(nurse, PASSWORD, at=HOSPITAL, browser=desk)
    desk.post("/logout/")
    for _ in range(12):
        attempt(nurse, at=HOSPITAL)

    assert (attempt(nurse, PASSWORD, at=HOSPITAL, browser=desk), waits[-1]) == (302, 0)


def test_logging_in_as_oneself_buys_no_guesses_at_another(nurse, region, waits):
    insider = Client()
    attempt(make_user(region, "auditor").name, PASSWORD, browser=insider)
    for _ in range(12):
        attempt(nurse)

    assert attempt(nurse, browser=insider) == 429


def test_a_nurse_who_mistypes_again_and_again_waits_five_seconds_at_most(nurse, waits, clock):
    for _ in range(20):
        assert attempt(nurse) == 200
        clock.traveller.shift(timedelta(seconds=waits[-1]))

    assert (attempt(nurse, PASSWORD), max(waits)) == (302, 5)


def test_one_guess_at_each_of_many_names_is_slowed_too_and_later_forgotten(db, waits, clock):
    for number in range(53):
        attempt(f"nurse-{number}", at=f"2001:db8::{number:x}")
    clock.advance(minutes=16)
    attempt("nurse-0", at="2001:db8::1")
    attempt("nurse-1", at="2001:db8::1")

    assert waits[-6:] == [0, 1, 2, 3, 0, 0]


def test_a_whole_shift_logs_in_without_waiting(nurse, waits):
    assert {attempt(nurse, PASSWORD) for _ in range(8)} == {302}
    assert set(waits) == {0}
