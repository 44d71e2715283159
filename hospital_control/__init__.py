"""Hospital Control: a portal for mass-casualty incidents."""

from hospital_control import released

__version__ = "0.2.0"

released.install()
