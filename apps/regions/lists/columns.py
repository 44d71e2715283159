"""What a column can mean, and the headings that agencies give each meaning."""

import re
from collections.abc import Sequence
from enum import StrEnum

from apps.regions.lists.names import name_key


class Meaning(StrEnum):
    ID = "id"
    NAME = "name"
    LATITUDE = "latitude"
    LONGITUDE = "longitude"
    STATE = "state"
    COUNTY = "county"
    PHONE = "phone"
    TRAUMA_LEVEL = "trauma_level"
    PEDIATRIC = "pediatric"
    CHILDREN_ONLY = "children_only"
    BURN = "burn"
    HELIPAD = "helipad"
    DECON = "decon"
    RECEIVES = "receives"
    INVENTORY_RED = "inventory_red"
    INVENTORY_YELLOW = "inventory_yellow"
    INVENTORY_GREEN = "inventory_green"
    CITY = "city"
    ZIP = "zip"
    OBSTETRIC = "obstetric"
    NEURO = "neuro"
    APPROXIMATE = "approximate"
    SHORT_NAME = "short_name"
    # Other agencies' columns, from which ours are worked out.
    COORDINATES = "coordinates"
    TYPE = "type"
    OPEN = "open"
    CLOSED = "closed"
    EMERGENCY = "emergency"
    ACUTE = "acute"
    BEDS = "beds"

    @property
    def field(self) -> str:
        """Its name on `Hospital`."""
        return "zip_code" if self is Meaning.ZIP else self.value


OWN_COLUMNS = list(Meaning)[: list(Meaning).index(Meaning.COORDINATES)]

_OWNER = "(?:hospital|hosp|facility|fac|provider|site|physical|location|main|primary|has|is)*"
_SERVICE = "(?:care|unit|center|centre|services?|capable|capability|available|flag|yn)*"
_DEGREES = "(?:dd|deg|degrees|decimal|wgs84)*"
_NUMBER = "(?:number|num|no)"

# Patterns for headings without their spaces, the surest first. OBJECTID and FID are left out:
# they count a file's rows, so the next edition gives them to other hospitals.
_HEADINGS = {
    Meaning.ID: f"id identifier ccn (?:cms)?certification{_NUMBER} "
    f"(?:hospital|facility|provider)(?:{_NUMBER}|code) licen[cs]e(?:{_NUMBER}|id)",
    Meaning.NAME: "name nameof(?:hospital|facility) hospital facility provider "
    "(?:organi[sz]ation|institution|business|dba)(?:name)?",
    Meaning.LATITUDE: f"latitude{_DEGREES} lat{_DEGREES} geometrylatitude "
    "(?:point|gps|geo)?(?:y|lat|latitude)(?:coord|coordinate)?",
    Meaning.LONGITUDE: f"longitude{_DEGREES} (?:long?|lng){_DEGREES} geometrylongitude "
    "(?:point|gps|geo)?(?:x|long?|lng|longitude)(?:coord|coordinate)?",
    Meaning.STATE: "f?state state(?:code|abbr|abbreviation|name|province|territory) st province",
    Meaning.COUNTY: "f?county county(?:name|parish) parish",
    Meaning.PHONE: f"(?:ed|er|emergency)(?:tele)?phone{_NUMBER}? f?phone{_NUMBER}? "
    f"telephone{_NUMBER}? tel contact(?:phone|number)",
    Meaning.TRAUMA_LEVEL: "traumalevel (?:adult)?trauma(?:center)?(?:level|lvl|designation)+ "
    "trauma(?:center)? level",
    Meaning.PEDIATRIC: f"(?:pa?ediatrics?|peds){_SERVICE} "
    "(?:pa?ediatric|peds)trauma(?:center|level|designation)*",
    Meaning.CHILDREN_ONLY: "(?:childrens?|pa?ediatrics?|peds)only childrenshospital",
    Meaning.BURN: f"burns?{_SERVICE}",
    Meaning.HELIPAD: f"(?:helipad|heliport|helistop|heli|helicopter(?:pad)?){_SERVICE}",
    Meaning.DECON: f"decon(?:tamination)?{_SERVICE}",
    Meaning.RECEIVES: "(?:receives|receiving)(?:patients|hospital|facility)? acceptspatients",
    Meaning.INVENTORY_RED: "inventoryred (?:red|immediate)(?:inventory|beds|capacity)?",
    Meaning.INVENTORY_YELLOW: "inventoryyellow (?:yellow|delayed)(?:inventory|beds|capacity)?",
    Meaning.INVENTORY_GREEN: "inventorygreen (?:green|minor)(?:inventory|beds|capacity)?",
    Meaning.CITY: "f?city city(?:name|town) town suburb municipality locality",
    Meaning.ZIP: "f?zip(?:code|5)? post(?:al)?code zippostalcode",
    Meaning.OBSTETRIC: f"(?:obstetrics?|ob|maternity|labor(?:and)?delivery){_SERVICE}",
    Meaning.NEURO: f"neuro(?:surgery|surgical)?{_SERVICE}",
    Meaning.APPROXIMATE: "(?:position)?(?:is)?approximate",
    Meaning.SHORT_NAME: "(?:short|spoken|radio)name",
    Meaning.COORDINATES: "coordinates lat(?:itude)?(?:long?|lng|longitude) "
    "(?:geo)?location1? position gps (?:the)?geom(?:etry)? wkt georeference",
    Meaning.TYPE: "type typeof(?:hospital|facility) category",
    Meaning.OPEN: "status (?:operating|operational|license)status open active",
    Meaning.CLOSED: "closed inactive",
    Meaning.EMERGENCY: f"emergency(?:department|dept|room)?{_SERVICE} (?:ed|er){_SERVICE}",
    Meaning.ACUTE: f"acute{_SERVICE}",
    Meaning.BEDS: "(?:total|licensed|staffed)?beds",
}
_PATTERNS = [
    (meaning, rank, re.compile(_OWNER + pattern))
    for meaning, patterns in _HEADINGS.items()
    for rank, pattern in enumerate(patterns.split())
]
LONGEST_HEADING = 80
# Headings that other lists use for other things.
_VAGUE = re.compile(_OWNER + "(?:level|status|category|type|location|position|st|ed|er|red|minor)")


def _any_of(words: str) -> str:
    """Each word, whole or cut short, since a shapefile's headings end at ten letters."""
    cuts = {word[:end] for word in words.split() for end in range(3, len(word) + 1)}
    return f"(?:{'|'.join(sorted(cuts | set(words.split()), key=len, reverse=True))})"


def _hint(core: str, beside: str = "") -> re.Pattern[str]:
    usual = "hospital facility provider site physical location dba description code txt 1"
    other = _any_of(f"{usual} {beside}") + "{0,4}"
    return re.compile(f"{other}(?:{core}){other}")


# Headings that may have a meaning, if the values under them agree.
_LEVEL = "center centre ctr cntr level lvl lv designation status type class category acs state"
_HINTS = {
    Meaning.ID: _hint(
        "id|code|key|number|num|no",
        "state license unique federal medicare cms registry number oshpd hcai aha doh",
    ),
    Meaning.NAME: _hint("name|nm|label|title", "display common official legal full entity place"),
    Meaning.LATITUDE: _hint(_any_of("latitude"), "geo gis map geocoded decimal wgs84 dd y"),
    Meaning.LONGITUDE: _hint(_any_of("longitude lng"), "geo gis map geocoded decimal wgs84 dd x"),
    Meaning.STATE: _hint("state", "address street"),
    Meaning.COUNTY: _hint("county|cnty", "name"),
    Meaning.CITY: _hint("city|town", "address street name"),
    Meaning.ZIP: _hint("zip5?|postal|address", "address street full"),
    Meaning.PHONE: _hint("(?:tele)?phone", "main contact business number no"),
    Meaning.TRAUMA_LEVEL: _hint(_any_of("trauma trm"), f"{_LEVEL} adult verified"),
    Meaning.PEDIATRIC: _hint(_any_of("pediatric paediatric peds"), f"{_LEVEL} trauma major"),
    Meaning.BURN: _hint("burns?", "center centre ctr unit critical verified"),
    Meaning.HELIPAD: _hint("heli(?:pad|port)?", "onsite status flag"),
    Meaning.OBSTETRIC: _hint("birthing|obstetrics?", "flag services"),
    Meaning.TYPE: _hint(
        _any_of("type subtype category classification kind description"),
        "license service care primary short naics of",
    ),
    Meaning.OPEN: _hint(_any_of("status"), "license operating operational current type"),
    Meaning.EMERGENCY: _hint(
        f"e[dr]|{_any_of('emergency')}",
        "has services svc department dept room level status type flag available 24 hour",
    ),
}


def recognize(headings: Sequence[str]) -> dict[str, Meaning]:
    """The meanings of those headings that are known. Two that fit one equally both get it."""
    fits = {heading: fit for heading in headings if (fit := known_as(heading))}
    return {
        heading: meaning
        for heading, (meaning, rank) in fits.items()
        if rank == min(other for same, other in fits.values() if same is meaning)
    }


def hinted(heading: str, meaning: Meaning) -> bool:
    hint = _HINTS.get(meaning) if len(heading) <= LONGEST_HEADING else None
    return bool(hint and hint.fullmatch(name_key(heading)))


def is_vague(heading: str) -> bool:
    return bool(_VAGUE.fullmatch(name_key(heading)))


def known_as(heading: str) -> tuple[Meaning, int] | None:
    """The meaning that a heading states, and how surely: 0 is the surest."""
    if len(heading) > LONGEST_HEADING:
        return None
    # A remark in brackets may give a unit, as in "Latitude (N)", or the meaning itself.
    for key in (name_key(heading), name_key(re.sub(r"[(\[].*", "", heading))):
        for meaning, rank, pattern in _PATTERNS:
            if pattern.fullmatch(key):
                return meaning, rank
    return None
