"""What a command prints: any name on any system, and a sentence in place of a traceback."""

import io
import sys

from django.db import DatabaseError, OperationalError

INSUFFICIENT_PRIVILEGE, NO_SCHEMA = "42501", "3F000"


def print_any_text() -> None:
    """Windows gives a pipe or a file an old code page, which lacks many letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def explain(error: DatabaseError) -> str:
    """What the person who runs the database must mend. Any other error is ours, and is raised."""
    cause: BaseException | None = error
    while cause and not hasattr(cause, "sqlstate"):
        cause = cause.__cause__ or cause.__context__
    said = str(cause or error).partition("\n")[0]
    if getattr(cause, "sqlstate", None) in {INSUFFICIENT_PRIVILEGE, NO_SCHEMA}:
        return (
            f"PostgreSQL refused: {said}. The user in DATABASE_URL must own the database and its "
            "tables. As an administrator, run `ALTER DATABASE name OWNER TO user` and `GRANT ALL "
            "ON SCHEMA public TO user` in it, or migrate as the user who made the tables."
        )
    if isinstance(error, OperationalError):
        return f"The database cannot be used: {said}"
    raise error
