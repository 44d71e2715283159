"""The door for people during an incident: parse, call one action or query, render."""
