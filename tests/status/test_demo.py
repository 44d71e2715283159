from apps.demo import status
from apps.demo.region import set_up
from apps.incidents.models import Incident
from tests.boards.conftest import words_of


def test_the_demo_shows_an_ordinary_day_without_starting_its_drill(db, settings, client):
    settings.ROOT_URLCONF, settings.DRILLS_ONLY = "apps.demo.urls", True
    status.make_up(set_up())
    assert "See the status board" in client.get("/login/").text

    board = words_of(client.post("/login/?ordinary", {"role": "receiver"}, follow=True))

    assert "18 open 2 diverting 0 closed" in board
    assert "DEMO: MADE UP" in board
    assert "No CT · Out of service" in board
    assert not Incident.objects.exists()
    client.post("/login/", {"role": "auditor"})
    assert client.get("/review/diversion/").context["charts"]
