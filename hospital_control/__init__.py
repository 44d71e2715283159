"""Hospital Control: a portal for mass-casualty incidents."""
