"""Gives every test its own purposes, history and git identity. The cache stays shared."""

import pytest

pytest.register_assert_rewrite("model_checks")


@pytest.fixture(autouse=True)
def private_folders(tmp_path_factory, monkeypatch):
    home = tmp_path_factory.mktemp("xdg")
    monkeypatch.setenv("XDG_DATA_HOME", str(home / "data"))
    monkeypatch.setenv("XDG_STATE_HOME", str(home / "state"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / "config"))
    (home / "config" / "git").mkdir(parents=True)
    (home / "config" / "git" / "config").write_text("[user]\nname = Test\nemail = t@example.org\n")


def pytest_configure(config):
    config.addinivalue_line("markers", "sanitize: a cheap test of `new` that also runs under ASan")
