"""A PostgreSQL of our own on loopback, for the benchmark and the tests."""

import os
import shutil
import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

PASSWORD = "Quince7@Medlar9"
# Debian keeps the server's programs off the PATH.
_DEBIAN = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
INITDB = shutil.which("initdb", path=os.pathsep.join([*os.get_exec_path(), *_DEBIAN]))
# The server refuses to run as root.
_USER = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None


@dataclass(frozen=True)
class Server:
    folder: Path
    port: int

    def address(self, database: str = "postgres") -> str:
        return f"postgresql://owner:{quote(PASSWORD)}@127.0.0.1:{self.port}/{database}"

    def program(self, name: str) -> str:
        return str(Path(str(INITDB)).resolve().with_name(name))

    def run(self, name: str, *arguments: str) -> None:
        command = [self.program(name), *arguments]
        subprocess.run(command, cwd=self.folder, user=_USER, check=True, stdout=subprocess.DEVNULL)

    def start(self) -> None:
        options = f"-h 127.0.0.1 -p {self.port} -k '' -F"
        self.run("pg_ctl", "start", "-D", "data", "-l", "log", "-o", options)

    def stop(self) -> None:
        """At once, as in a crash."""
        self.run("pg_ctl", "stop", "-D", "data", "-m", "immediate")


@contextmanager
def running() -> Iterator[Server]:
    with TemporaryDirectory(prefix="postgres_") as folder:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            server = Server(Path(folder), probe.getsockname()[1])
        if _USER:
            shutil.chown(folder, _USER)
        (server.folder / "password").write_text(PASSWORD)
        server.run(
            *("initdb", "-D", "data", "-U", "owner", "--pwfile", "password", "-A", "scram-sha-256"),
            *("-E", "UTF8", "--no-locale", "--no-sync"),
        )
        server.start()
        try:
            yield server
        finally:
            if (server.folder / "data" / "postmaster.pid").exists():
                server.stop()
