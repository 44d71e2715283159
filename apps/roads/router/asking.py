"""Puts a question to the router, in a process of its own."""

import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from apps.core.geography import Position
from apps.roads.processes import command_for, environment

LONGEST_SECONDS = 60


class RouterFailed(Exception):
    pass


@dataclass(frozen=True)
class Question:
    folder: Path
    origin: Position
    targets: dict[str, Position]
    closures: list[Position]
    ferry_wait_minutes: float


@dataclass(frozen=True)
class Drive:
    seconds: int | None  # None where no road is open.
    ferry: bool = False
    line: list[tuple[float, float]] = field(default_factory=list)


QUESTION = TypeAdapter(Question)
ANSWER = TypeAdapter(dict[str, Drive])


def ask(question: Question) -> dict[str, Drive]:
    """A drive for each target that the extract can speak for."""
    try:
        done = subprocess.run(
            command_for("apps.roads.router.engine"),
            input=QUESTION.dump_json(question),
            capture_output=True,
            env=environment(),
            timeout=LONGEST_SECONDS,
        )
        if done.returncode:
            *_, said = ["", *done.stderr.decode(errors="replace").splitlines()]
            raise RouterFailed(f"it ended with status {done.returncode}. {said}")
        return ANSWER.validate_json(done.stdout.rstrip().rpartition(b"\n")[2])
    except (subprocess.TimeoutExpired, OSError, ValidationError) as error:
        raise RouterFailed(type(error).__name__) from error
