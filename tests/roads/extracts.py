"""A small made-up extract of the South Sound, which passes the standing cast's hospitals."""

from itertools import count

import osmium
from osmium.osm.mutable import Node, Way

SCENE = (47.082, -122.676)
WEST_END, ON_THE_BRIDGE, EAST_END = (47.09, -122.64), (47.095, -122.62), (47.10, -122.60)
MADIGAN, ST_CLARE, ST_PETER = (47.1087, -122.5523), (47.1543, -122.5020), (47.0529, -122.8474)
TACOMA, POINT_DEFIANCE = (47.2595, -122.4526), (47.305, -122.514)
TAHLEQUAH, VASHON = (47.333, -122.507), (47.42, -122.49)
FIFTH_AND_MORRISON, EXIT = (47.082, -122.686), (47.07, -122.75)
BAINBRIDGE = (47.65, -122.54)


def road(name, kind="primary", **tags):
    return {"highway": kind, "name": name, "maxspeed": "60", **tags}


WAYS = [
    (road("Center Drive"), [SCENE, (47.085, -122.66), WEST_END]),
    (road("Sequalitchew Bridge", bridge="yes"), [WEST_END, ON_THE_BRIDGE]),
    (road("Sequalitchew Bridge", bridge="yes"), [ON_THE_BRIDGE, EAST_END]),
    (road("Jackson Avenue"), [EAST_END, MADIGAN]),
    (road("Long Way Road"), [WEST_END, (46.93, -122.64), (46.93, -122.60), EAST_END]),
    (road("Bridgeport Way"), [MADIGAN, ST_CLARE, TACOMA, POINT_DEFIANCE]),
    ({"route": "ferry", "motor_vehicle": "yes", "duration": "00:15"}, [POINT_DEFIANCE, TAHLEQUAH]),
    (road("Vashon Highway"), [TAHLEQUAH, VASHON]),
    (road("Winslow Way"), [BAINBRIDGE, (47.66, -122.54)]),
    (road("Southwest Morrison Street"), [SCENE, FIFTH_AND_MORRISON, (47.082, -122.70)]),
    (road("Southwest 5th Avenue"), [(47.078, -122.686), FIFTH_AND_MORRISON, (47.086, -122.686)]),
    (road("South Clare Street", "residential"), [(47.086, -122.686), (47.086, -122.69)]),
    ({"highway": "motorway", "ref": "I 5", "oneway": "no"}, [(47.082, -122.70), EXIT, ST_PETER]),
    (road("Mounts Road", bridge="yes"), [(47.06, -122.72), (47.09, -122.72)]),
    # Heading east, so the water is to the south.
    ({"natural": "coastline"}, [(46.95, -122.90), (46.95, -122.80), (46.94, -122.70)]),
]
NODES = {
    EXIT: {"highway": "motorway_junction", "ref": "116A"},
    (47.0862, -122.688): {"addr:housenumber": "814", "addr:street": "South Clare Street"},
    (47.084, -122.684): {"amenity": "school", "name": "Pioneer Middle School"},
}


def write(path, ways=WAYS, nodes=NODES, *, north=0, in_order=True):
    """Ways that share a position share its node."""
    positions = dict.fromkeys([*nodes, *(each for _, line in ways for each in line)])
    ids, way_ids = dict(zip(positions, count(1), strict=False)), count(1)
    with osmium.SimpleWriter(path) as writer:
        for at, id in ids.items() if in_order else reversed(ids.items()):
            location = (at[1], at[0] + north)
            writer.add_node(Node(id=id, version=1, location=location, tags=nodes.get(at, {})))
        for tags, line in ways:
            refs = [ids[each] for each in line]
            writer.add_way(Way(id=next(way_ids), version=1, nodes=refs, tags=tags))
    return path


def at(position):
    return {"latitude": position[0], "longitude": position[1]}
