"""A PostgreSQL cluster of a test's own, which it may stop and start."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.running import free_port


class Cluster:
    """Running inside a `with`, and gone after it."""

    def __init__(self):
        found = shutil.which("pg_ctl") or max(
            Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"), default=None
        )
        if not found:
            pytest.skip("PostgreSQL is not installed")
        self.pg_ctl = found
        self.port = free_port()
        self.url = f"postgres://postgres@127.0.0.1:{self.port}/postgres"
        # PostgreSQL refuses to run as root, so its folder cannot be under pytest's.
        self.user = "postgres" if os.geteuid() == 0 else None
        self.folder = Path(tempfile.mkdtemp(prefix="capeditor-postgresql-"))
        if self.user:
            shutil.chown(self.folder, self.user)

    def __enter__(self):
        self._control("init", "--options", "-U postgres -A trust -E UTF8 --locale C --no-sync")
        self.start()
        return self

    def __exit__(self, *_):
        if (self.folder / "data/postmaster.pid").exists():
            self.stop("immediate")
        shutil.rmtree(self.folder)

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -k {self.folder} -c fsync=off"
        self._control("start", "--log", "log", "--options", options)

    def stop(self, mode="fast"):
        """The mode "immediate" is a crash."""
        self._control("stop", "--mode", mode)

    def _control(self, *arguments):
        command = [self.pg_ctl, "--silent", "--pgdata", "data", *arguments]
        subprocess.run(command, cwd=self.folder, user=self.user, check=True)
