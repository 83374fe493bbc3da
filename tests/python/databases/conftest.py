import pytest

from servers import Database, postgres


@pytest.fixture(scope="session")
def server():
    if not postgres.INITDB:
        pytest.skip("PostgreSQL's server is not installed")
    with postgres.running() as running:
        Database.on(running, "postgres").run("create database built")
        yield running


@pytest.fixture(params=["postgresql", "sqlite"])
def database(request, tmp_path, monkeypatch):
    """An empty one, whose address is in the variable DB."""
    if request.param == "sqlite":
        made = Database("sqlite", str(tmp_path / "a b?.db"))
    else:
        made = Database.on(request.getfixturevalue("server"), "postgres")
        made.run("drop schema if exists indices, public cascade", "create schema public")
    monkeypatch.setenv("DB", made.address)
    return made
