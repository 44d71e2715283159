"""What a facility's type, or failing that its name, says about the place."""

import re
from enum import Enum, auto
from functools import lru_cache


class Kind(Enum):
    GENERAL = auto()
    HOSPITAL = auto()  # Of what sort, it does not say.
    MILITARY = auto()
    SPECIALTY = auto()
    NO_HOSPITAL = auto()


SPECIALTY_TYPE = re.compile(
    r"psych|behavio|mental|rehab|long.?term|ltac|chronic|^special(ty)?\b|^women|hospice|nursing"
    r"|clinic|surg(ery|ical) cent|urgent care|dispatch|\b(no|without) (an )?emergency"
    r"|(sub|post|non).?acute|dependency|substance|addiction|detox|veterinar|correction|prison"
    r"|home (health|care)|dialysis|\b(irf|ltch|aph)\b"
)
GENERAL_TYPE = re.compile(
    r"general|acute|critical access|community|trauma|short.?term|emergency"
    r"|^(cah|gach?|stach?|reh|fsed|ed|er)$"
)
CHILDREN = re.compile(r"\bchild(ren|\b)|\bpa?edi[aá]tric|\bni[nñ]os\b")
_MILITARY_TYPE = re.compile(r"military|veterans|defense|\bva\b")
_NO_HOSPITAL_TYPE = re.compile(
    r"clinic|nursing|hospice|dialysis|renal|\bhomes?\b|health cent|living|resident|ambulatory"
    r"|(intermediate|primary|personal|urgent|day|long.?term) (care|health)|outpatient|birth"
    r"|diagnostic|imaging|laborator|pharmac|therap|dent(al|ist)|physician|agency|school|respite"
    r"|surg(ery|ical) cent|treatment cent|ambulance|station|emergency medical serv"
    r"|\b(nh|snf|nf|hha|chha|asc|esrd|fqhc|rhc|dtc|icf|alf|ltc|ems)\b"
)
_HOSPITAL_NAME = re.compile(
    r"h[oô]s?pital|\bhosp\b|med(ical)? (cent(er|re)|ctr)|infirmary|emergency|trauma|\be[dr]$"
)
SPECIALTY_NAME = re.compile(
    r"\bkindred\b|select specialty|long.?term|\bltach?\b|rehab|psychiatric|behavioral"
    r"|hospice|day (surgery|hospital|procedure)|surgical hospital|orthop[ae]+dic|transplant"
    r"|developmental|recovery cent|urgent care|mental health|surg(ery|ical) cent"
)
_ELECTIVE = re.compile(
    r"specialty|specialists|select spec|surgery|surgical|\bspine\b|shriner|scottish rite hospital"
    r"|\bcancer\b|oncolog|\beye (and|&|institute|hospital|infirmary)|\bortho|joint diseases"
    r"|(?<!sacred )heart hospital|heart (and|&) vascular|cardiovascular|bariatric|ambulatory"
    r"|research hospital|\binstitute\b"
)
# Rural hospitals with a Level IV have most of the other words in their names, but not these.
ONLY_LONG_STAY = re.compile(r"extended care|continu(ed?|ing) ?care|\bltach?\b")
_LONG_STAY = re.compile(
    rf"{ONLY_LONG_STAY.pattern}|curahealth"
    r"|(lifecare|vibra|regency|cornerstone|landmark|advanced care) hospital"
    r"|noland hospital|dubuis|infectious disease|tuberculosis|respiratory|geriatric"
    r"|senior care|convalescent|skilled nursing|\bsnf\b|\bd/p\b|subacute|transitional care"
    r"|bridgepoint|healtheast bethesda"
)
_LOCKED = re.compile(
    r"correc[ct]ion|prison|forens|psiquiatr|state hospital$|hospital school"
    r"|\bbeh hlth|correct care"
    # Psychiatric and addiction hospitals whose names do not say so.
    r"|sheppard pratt|rogers mem|willingway|destiny springs|libertas|morris village"
    r"|veritas collab|prairie view inc|decatur morgan west|west florida community care"
)
# A general hospital may have a rehabilitation center too, and then its name has an "and".
_ONLY_A_SPECIALTY = re.compile(
    r"(?!.*(\band\b|&|/)).*(psychiatric|behavioral|rehabilitation|long.?term|\bltach?\b)"
)
# Not "clinic": some of the largest hospitals are called that.
_NO_HOSPITAL_NAME = re.compile(
    r"dialysis|kidney care|home (health|care)|hospice|nursing|assisted living|\bdental|pharmacy"
)


@lru_cache(maxsize=1024)
def kind_of(facility_type: str) -> Kind | None:
    text = re.sub(r"(?<=hospital)s? ?(and|&|/) ?clinics?", "", facility_type.casefold())
    is_hospital = re.search(r"hosp(?!ice)|medical cent|emergency (dep|room)", text)
    if not is_hospital and _NO_HOSPITAL_TYPE.search(text):
        return Kind.NO_HOSPITAL
    if _MILITARY_TYPE.search(text):
        return Kind.MILITARY
    if SPECIALTY_TYPE.search(text):
        return Kind.SPECIALTY
    if GENERAL_TYPE.search(text) or CHILDREN.search(text):
        return Kind.GENERAL
    return Kind.HOSPITAL if is_hospital else None


def kind_named(name: str) -> Kind | None:
    if _ONLY_A_SPECIALTY.match(name := name.casefold()):
        return Kind.SPECIALTY
    if _HOSPITAL_NAME.search(name):
        return Kind.HOSPITAL
    return Kind.NO_HOSPITAL if _NO_HOSPITAL_NAME.search(name) else None


def is_named_for_a_specialty(name: str) -> bool:
    """Enough to doubt that it has an emergency department, though not to rule it out."""
    return any(each.search(name) for each in (SPECIALTY_NAME, _ELECTIVE, _LONG_STAY, _LOCKED))
