"""Writes a release's fixture, with that release's own code. See docs/releases.md."""

import argparse
import gzip
import inspect
import json
import os
import pickle
import pkgutil
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from datetime import UTC, datetime
from importlib import import_module, resources
from pathlib import Path

import django
import time_machine

HERE = Path(__file__).resolve().parent
SECRET_KEY = "the key of a fixture, which guards nothing"
PAGE_CODE = re.compile(
    r"^\w+\.(api|boards|setup|web|demo)\b|\.(views|drill_pages|templatetags)\b|(?<!exports)\.forms\b"
)
NOT_CALLED = re.compile(r"\.(migrations|commands|settings|__main__|building|router)\b")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", help="of the release, and of its folder")
    parser.add_argument("postgresql", help="the URL of an empty database")
    parser.add_argument("--every-name", action="store_true", help="not only those in __all__")
    options = parser.parse_args()
    folder = HERE / options.name
    folder.mkdir()
    sys.path.insert(0, str(Path.cwd()))
    with tempfile.TemporaryDirectory() as data:
        for name in ("DATABASE_URL", "REDIS_URL", "HC_PUBLIC_URL"):
            os.environ.pop(name, None)
        os.environ.update(HC_DATA_DIR=data, HC_SECRET_KEY=SECRET_KEY)
        os.environ["DJANGO_SETTINGS_MODULE"] = "hospital_control.settings.installed"
        django.setup()
        django.conf.settings.ALLOWED_HOSTS.append("testserver")
        command("migrate")
        import story

        with time_machine.travel(datetime(2026, 12, 18, 15, 33, tzinfo=UTC), tick=False) as time:
            kept = story.play(time)
            write_databases(folder, Path(data), options.postgresql)
            kept |= {"secret_key": SECRET_KEY, "readings": story.read(kept)}
        write_json(folder / "files.json.gz", files())
        write_json(folder / "seen.json.gz", kept)
        write_offers(folder / "offers.json", kept, every_name=options.every_name)


def command(*arguments, **environment):
    line = [sys.executable, "manage.py", *map(str, arguments)]
    return subprocess.check_output(line, env=os.environ | environment, text=True)


def write(path, content):
    path.write_bytes(gzip.compress(content, mtime=0))


def write_json(path, document):
    write(path, json.dumps(document, indent=1).encode())


def write_databases(folder, data, url):
    """The same rows three times. A backup leaves out logins, so PostgreSQL is given them."""
    import psycopg

    live, copy = data / "hospital-control.sqlite3", data / "copy"
    with closing(sqlite3.connect(shutil.copyfile(live, copy))) as embedded:
        assert not Path(f"{live}-wal").exists()
        sessions = embedded.execute("SELECT * FROM django_session").fetchall()
    write(folder / "embedded.sqlite3.gz", copy.read_bytes())
    command("backup", data / "backup")
    write(folder / "backup.gz", (data / "backup").read_bytes())
    command("migrate", DATABASE_URL=url)
    command("restore", data / "backup", DATABASE_URL=url)
    with psycopg.connect(url) as shared:
        shared.execute("SET TIME ZONE 'UTC'")
        shared.cursor().executemany("INSERT INTO django_session VALUES (%s, %s, %s)", sessions)
    dump = subprocess.check_output(["pg_dump", "--inserts", "--no-owner", "--no-acl", url])
    # Less the lines that only psql, or only this version of PostgreSQL, understands.
    write(folder / "postgresql.sql.gz", re.sub(rb"(?m)^(\\(un)?restrict|SET) .*\n", b"", dump))


def files():
    """What users keep outside the database: copies of the plans, scenarios, pickled values."""
    from hospital_control.core.counts import Counts
    from hospital_control.plans import parse_plan

    plans = (resources.files(parse_plan.__module__.rpartition(".")[0]) / "built_in").iterdir()
    texts = {each.name: each.read_text() for each in plans}
    scenarios = {each.name: each.read_text() for each in Path("docs/examples").glob("*.json")}
    return {
        "plans": {
            name: {
                "text": text,
                "means": parse_plan(text).model_dump(mode="json", exclude_unset=True),
            }
            for name, text in sorted(texts.items())
        },
        "scenarios": scenarios | {"exported.json": command("export_scenario", 1)},
        "pickle": pickle.dumps([Counts(1, 2, 3), parse_plan]).hex(),
    }


def write_offers(path, kept, *, every_name):
    import offers

    from tests.processes import Server, environment_of_the_suite
    from tests.sockets import listen

    headers = {"Authorization": f"Bearer {kept['tokens']['control']}"}
    with Server(env=environment_of_the_suite()) as server, listen(server, headers) as listener:
        details = f"/api/v1/{kept['live']}details/"
        frames = offers.frames(
            listener, lambda: server.http.post(details, json={"channel": "7"}, headers=headers)
        )
    sections = {
        "routes": dict.fromkeys(offers.routes()),
        "operations": offers.operations(),
        "frames": frames,
        "commands": offers.commands(),
        "settings": dict.fromkeys(offers.settings()),
        "tasks": offers.tasks(),
        "names": dict(python_names(every_name)),
    }
    # One line an entry, to be searched.
    blocks = [
        f'"{title}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(each[key])}" for key in sorted(each))
        + "\n}"
        for title, each in sections.items()
    ]
    path.write_text("{\n" + ",\n".join(blocks) + "\n}\n")


def python_names(every_name):
    import offers

    for top in filter(lambda each: Path(each).is_dir(), ["hospital_control", "apps"]):
        for found in pkgutil.walk_packages([top], f"{top}."):
            if PAGE_CODE.search(found.name) or NOT_CALLED.search(found.name):
                continue
            module = import_module(found.name)
            for name, thing in vars(module).items():
                is_own = getattr(thing, "__module__", None) == found.name and name[0] != "_"
                is_offered = name in getattr(module, "__all__", []) or (every_name and is_own)
                if is_offered and callable(thing):
                    yield f"{found.name}:{name}", offers.parameters(thing)
                    for member in offers.members(thing) if inspect.isclass(thing) else []:
                        if is_own or not every_name:
                            called = offers.parameters(getattr(thing, member))
                            yield f"{found.name}:{name}.{member}", called


if __name__ == "__main__":
    main()
