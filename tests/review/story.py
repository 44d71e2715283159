"""One incident in which most things happen, and a way to read the pages about it."""

import re
from html import unescape

from django.utils.html import strip_tags

from apps.incidents.models import Incident

AN = {
    "triage": "red",
    "tag": "00417",
    "name": "Nguyễn Văn An",
    "age": 67,
    "injuries": "Flail chest",
}
REASON = "Mr. An asked for his own surgeon"


def play_derailment(control, scene, madigan, clock):
    """From 07:33 to 08:13. St. Clare never answers the poll."""
    path = scene.activate(total=10)
    clock.advance(seconds=20)
    control.post(f"{path}accept/")
    clock.advance(seconds=25)
    madigan.tally(path, 2, 3, 4)
    clock.advance(seconds=30)
    control.tally(path, 1, 2, 3)
    clock.advance(seconds=225)  # 07:38

    first = scene.send(path, AN, "yellow", unit="Medic 4")
    clock.advance(seconds=12)
    madigan.acknowledge_all()
    clock.advance(seconds=48)
    scene.post(f"loads/{first['id']}/depart/")
    clock.advance(minutes=2)  # 07:41

    second = control.send(path, "red", "red", unit="Medic 7", destination="st-clare", reason=REASON)
    scene.post(f"loads/{second['id']}/depart/")
    clock.advance(minutes=4)  # 07:45
    third = control.send(path, "red", unit="Medic 9", destination="st-clare", reason="Closest")
    scene.post(f"loads/{third['id']}/depart/")
    madigan.post(f"{path}walk-ins/", red=0, yellow=0, green=2)
    clock.advance(minutes=10)
    madigan.post(f"loads/{first['id']}/arrive/")
    clock.advance(minutes=18)
    control.post(f"{path}end/")


def incident_at(path):
    return Incident.objects.get(pk=path.split("/")[1])


def words_of(response, section=None):
    """What a person reads on a page, or in its section with that id."""
    assert response.status_code == 200, response.content
    html = response.content.decode()
    if section:
        html = re.search(rf'<section[^>]* id="{section}">(.*?)</section>', html, re.S)[1]
    return " ".join(unescape(strip_tags(re.sub(r"<(t[dh]|d[dt])\b", r" <\1", html))).split())
