"""Trouble with PostgreSQL. Each `with Stream(…)` ends by checking that nothing was lost."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psycopg
import pytest

from tests.faults.installation import Beside
from tests.faults.servers import PgBouncer, PostgreSQL
from tests.faults.stream import PATIENT, RECEIVERS, Stream
from tests.processes import environment, run, wait_until

REDRAW = {"Cookie": f"sessionid={'a' * 32}", "HX-Request": "true", "X-Refresh": "true"}


@pytest.fixture
def running():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def replicated(full, running):
    """A primary, a standby that must confirm each commit, and web processes that know both."""
    primary = running.enter_context(PostgreSQL(copy_of=full.postgres))
    standby = running.enter_context(PostgreSQL(standby_of=primary))
    primary.query("ALTER SYSTEM SET synchronous_standby_names = '*'")
    primary.query("SELECT pg_reload_conf()")
    wait_until(lambda: primary.query("SELECT FROM pg_stat_replication WHERE sync_state = 'sync'"))
    url = f"postgresql://control@{primary.address},{standby.address}/postgres"
    return primary, standby, Beside(running, full, url, redis_number=1)


def freeze_a_web_process_that_has_six_loads_in_line(installation, postgres):
    """It is then given the incident's lock. Return the load that the other process answers."""
    live, frozen = installation.webs
    in_line = f"""SELECT count(*) FROM pg_stat_activity
        WHERE wait_event_type = 'Lock' AND application_name LIKE '% {frozen.process.pid}@%'"""
    with Stream(installation, medics=0) as stream, ThreadPoolExecutor(6) as medics:
        try:
            with psycopg.connect(postgres.url) as first:
                first.execute("SELECT FROM incidents_incident FOR NO KEY UPDATE")
                waiting = [medics.submit(stream.send, f"Aid {n}", [frozen]) for n in range(6)]
                wait_until(lambda: postgres.query(in_line)[0][0] >= 6)
                frozen.send(signal.SIGSTOP)
            answered = stream.send("Medic 4", [live])
            assert stream.refusals == []
        finally:
            frozen.send(signal.SIGCONT)
        for each in waiting:
            each.result()
    return answered


def test_a_web_process_is_frozen_while_it_holds_a_lock(full, record_property):
    answered = freeze_a_web_process_that_has_six_loads_in_line(full, full.postgres)

    record_property("seconds", answered.seconds)
    assert "stalled while it held a lock" in "".join(each.output for each in full.ours)


def test_a_frozen_process_loses_its_lock_although_nobody_is_waiting(full, record_property):
    live, frozen = full.webs
    crash = full.caller("control").activate()
    for hospital in RECEIVERS:  # So that no deadline brings the clock to the lock.
        full.caller("control").tally(crash, 9, 9, 9, hospital=hospital)
    its = f"SELECT FROM pg_stat_activity WHERE application_name LIKE '% {frozen.process.pid}@%'"
    with ThreadPoolExecutor(1) as medic:
        try:
            with psycopg.connect(full.postgres.url) as first:
                first.execute("SELECT FROM incidents_incident FOR NO KEY UPDATE")
                body = {"unit": "Aid 1", "patients": [PATIENT]}
                sent = medic.submit(full.caller("scene", frozen).try_post, f"{crash}loads/", body)
                wait_until(lambda: full.query(f"{its} AND wait_event_type = 'Lock'"))
                frozen.send(signal.SIGSTOP)
            frozen_at = time.monotonic()
            wait_until(lambda: not full.query(f"{its} AND xact_start IS NOT NULL"))
            record_property("seconds", time.monotonic() - frozen_at)
        finally:
            frozen.send(signal.SIGCONT)

    assert sent.result().status_code == 503
    assert full.caller("control", live).all(f"{crash}loads/") == []
    full.caller("control").post(f"{crash}end/")


def test_everything_works_through_pgbouncer(full, running, tmp_path, record_property):
    bouncer = running.enter_context(PgBouncer(full.postgres))
    pooled = Beside(running, full, bouncer.url, redis_number=0)

    answered = freeze_a_web_process_that_has_six_loads_in_line(pooled, full.postgres)

    record_property("seconds", answered.seconds)
    assert run("backup", tmp_path / "backup", env=pooled.env).returncode == 0
    full.query("CREATE DATABASE pooled")
    empty = pooled.env | {"DATABASE_URL": bouncer.url_of("pooled")}
    assert run("migrate", env=empty).returncode == 0
    assert "Verified" in run("restore", tmp_path / "backup", env=empty).stdout
    full.postgres.send(signal.SIGSTOP)
    assert pooled.webs[0].http.get("/healthz").status_code == 503


@pytest.mark.parametrize("fault", ["crashed", "frozen"])
def test_postgresql_is_lost_and_comes_back(full, fault, record_property):
    with Stream(full) as stream:
        stream.carry_on()
        full.postgres.stop() if fault == "crashed" else full.postgres.send(signal.SIGSTOP)
        wait_until(lambda: any(frame.get("healthy") is False for frame in stream.frames))
        web = full.webs[0].http
        page = web.get("/", headers={"Cookie": REDRAW["Cookie"]})
        assert (page.status_code, web.get("/healthz").status_code) == (503, 503)
        assert "Use the radio and paper" in page.text
        assert full.status()["database"]["ok"] is False
        with ThreadPoolExecutor(30) as threads:  # More than can be given a turn.
            boards = list(threads.map(lambda _: web.get("/", headers=REDRAW), range(30)))
        why = stream.refusals[-1].json()["detail"]
        assert "database is not answering" in why
        assert {(each.status_code, each.text) for each in boards} == {(503, why)}
        record_property("seconds", [round(r.elapsed.total_seconds(), 1) for r in stream.refusals])

        full.start_whatever_is_stopped()
        stream.carry_on()
        stream.frames.clear()
        wait_until(lambda: any(frame.get("healthy") for frame in stream.frames))
    full.wait_for_the_worker()


@pytest.mark.parametrize("fault", ["killed", "frozen", "left running"])
def test_the_standby_is_promoted_in_mid_burst(replicated, fault, record_property):
    primary, standby, installation = replicated
    with Stream(installation) as stream:
        stream.carry_on()
        if fault != "left running":
            primary.send(signal.SIGKILL if fault == "killed" else signal.SIGSTOP)
        assert standby.query("SELECT pg_promote()") == [(True,)]
        promoted_at = time.monotonic()

        again = min(each.asked_at + each.seconds for each in stream.carry_on()) - promoted_at

        record_property("seconds", again)
        assert again < 15
        primary.stop()


def test_nothing_is_confirmed_while_the_synchronous_standby_is_missing(replicated):
    _, standby, installation = replicated
    with Stream(installation) as stream:
        stream.carry_on()
        standby.stop()
        stopped_at = time.monotonic()
        wait_until(lambda: "standby" in installation.status()["database"]["detail"])
        wait_until(lambda: installation.webs[0].http.get("/healthz").status_code == 503)
        wait_until(lambda: stream.refusals)
        assert not [each for each in stream.confirmed if each.asked_at > stopped_at]

        standby.start()
        stream.carry_on()
        wait_until(lambda: installation.status()["database"]["ok"])


def test_an_erased_name_leaves_postgresqls_files(full):
    control, name = full.caller("control"), "Zebulon Quillfeather"
    crash = control.activate(description=f"{name} was driving.")
    for _ in range(2):
        control.send(crash, PATIENT | {"name": name})
    control.post(f"{crash}messages/", to="scene", text=f"{name} is asking for his wife.")
    control.post(f"{crash}end/")
    full.query("ANALYZE")
    full.query("CHECKPOINT")
    assert len(full.postgres.files_holding(name)) > 2

    with psycopg.connect(full.postgres.url) as backup:
        backup.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT 1")
        erased = run("erase_details", control.get(crash)["id"], env=full.env)
    assert "still in PostgreSQL's files, because an older transaction" in erased.stderr
    full.webs[0].stop()
    full.webs[0].start()

    wait_until(lambda: full.query("SELECT FROM operations_pulse WHERE part = 'scrub'"), seconds=150)
    assert full.postgres.files_holding(name) == []


def test_a_user_who_does_not_own_the_database_is_told_what_to_do(full, tmp_path):
    full.query("CREATE ROLE guest LOGIN")
    full.query("CREATE DATABASE borrowed")
    with psycopg.connect(full.postgres.url_of("borrowed")) as borrowed:
        borrowed.execute("REVOKE CREATE ON SCHEMA public FROM PUBLIC")  # As it is since version 15.

    for name, command in [("borrowed", "migrate"), ("postgres", "list_hospitals")]:
        env = environment(HC_DATA_DIR=tmp_path, DATABASE_URL=full.postgres.url_of(name, "guest"))
        [sentence] = run(command, env=env).stderr.splitlines()

        assert sentence.startswith("PostgreSQL refused: permission denied for")
        assert "OWNER TO" in sentence
