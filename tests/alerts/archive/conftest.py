import io
from dataclasses import dataclass
from itertools import count

import pytest
from django.core.management import CommandError, call_command


@dataclass
class Done:
    status: int
    out: str
    err: str

    @property
    def counts(self):
        """Imported, already there, imported with findings, rejected."""
        return tuple(int(part.split()[0]) for part in self.out.splitlines()[0].split(", "))


@pytest.fixture
def command():
    def run(*arguments):
        out, err, status = io.StringIO(), io.StringIO(), 0
        try:
            call_command(*map(str, arguments), stdout=out, stderr=err)
        except CommandError as error:
            status = error.returncode
            err.write(str(error))
        return Done(status, out.getvalue(), err.getvalue())

    return run


@pytest.fixture
def folder_of(tmp_path):
    """A new folder whose files are named 0, 1, 2… in the order given."""
    serial = count()

    def make(*contents):
        (folder := tmp_path / f"folder{next(serial)}").mkdir()
        for number, content in enumerate(contents):
            (folder / str(number)).write_bytes(content)
        return folder

    return make


@pytest.fixture
def bring(db, command, folder_of):
    return lambda *contents: command("import_alerts", folder_of(*contents))
