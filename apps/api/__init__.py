"""The door for programs: parse, call one action or query, answer in JSON."""
