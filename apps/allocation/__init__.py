"""A sheet and a load go in; ranked hospitals come out, with reasons. No Django, clock or I/O."""

from apps.allocation.advice import Advice, Basis, Option, Situation, advise
from apps.allocation.load import Casualty, Request
from apps.allocation.sheet import Minutes, Row, Source, Timing

__all__ = [
    "Advice",
    "Basis",
    "Casualty",
    "Minutes",
    "Option",
    "Request",
    "Row",
    "Situation",
    "Source",
    "Timing",
    "advise",
]
