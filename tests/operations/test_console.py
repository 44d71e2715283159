import subprocess

from tests.processes import COMMAND, environment


def test_any_name_can_be_printed_to_a_windows_pipe(tmp_path):
    name = "Kapiʻolani"  # noqa: RUF001
    env = environment(HC_DATA_DIR=tmp_path, PYTHONIOENCODING="cp1252")

    printed = subprocess.run([*COMMAND, "backup", tmp_path / name], env=env, capture_output=True)

    assert printed.returncode == 0, printed.stderr
    assert name in printed.stdout.decode()
