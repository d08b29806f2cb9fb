"""Installed outside the checkout, the desk has all its files and does the main job."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from lxml import etree, html

from tests.desk_client import DeskClient
from tests.parts import ROOT, program
from tests.running import PASSWORD, Desk, fresh_database


def run(*command, cwd):
    # The machine's certificates, as in the Makefile.
    env = {**os.environ, "UV_SYSTEM_CERTS": "1"}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def repository(tmp_path):
    """A repository with the files that a commit of the working tree would have."""
    git, copy = program("git"), tmp_path / "repository"
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    listed = run(git, "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.splitlines():
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)
    run(git, "init", cwd=copy)
    run(git, "add", ".", cwd=copy)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    run(git, *author, "commit", "--no-gpg-sign", "--no-verify", "--message=Test", cwd=copy)
    return copy


@pytest.fixture(params=["wheel", "git"])
def installed(request, repository, tmp_path):
    """The `capeditor` program of a new environment, with no development packages."""
    uv = shutil.which("uv", path=Path(sys.executable).parent) or program("uv")
    if request.param == "wheel":
        run(uv, "build", "--out-dir", tmp_path, cwd=repository)
        (source,) = tmp_path.glob("*.whl")
    else:
        source = f"git+{repository.as_uri()}"
    run(uv, "venv", "--python", sys.executable, "venv", cwd=tmp_path)
    pinned = ["--constraint", ROOT / "requirements.txt"]
    run(uv, "pip", "install", "--python", "venv", *pinned, source, cwd=tmp_path)
    shutil.rmtree(repository)
    return tmp_path / "venv/bin/capeditor"


def test_an_installed_desk_does_the_main_job(installed, tmp_path):
    with (
        fresh_database() as database,
        Desk(tmp_path / "desk", program=[installed], DATABASE_URL=database) as desk,
    ):
        desk.add_users(forecaster=["forecaster"], reviewer=["reviewer"], admin=["admin"])
        desk.start()
        forecaster = DeskClient(desk.url, "forecaster", PASSWORD)
        identifier = DeskClient(desk.url, "reviewer", PASSWORD).approve(forecaster.submit())

        public = desk.visitor()
        feed = etree.fromstring(public.get("/cap/index.atom").content)
        (link,) = feed.xpath("*[local-name()='entry']/*[local-name()='link'][1]/@href")
        message = etree.fromstring(public.get(link).content)
        assert message.findtext("{*}identifier") == identifier
        assert message.findtext("{*}status") == "Actual"
        assert public.get(f"/cap/{identifier}.png").content.startswith(b"\x89PNG")

        for client, url in [
            (public, message.findtext("{*}info/{*}web")),
            (forecaster.http, forecaster.post("/desk/new/")),
            (desk.visitor("admin"), "/admin/"),
        ]:
            page = html.fromstring(client.get(url).raise_for_status().text)
            files = page.xpath("//script/@src | //link[@rel='stylesheet']/@href | //img/@src")
            assert {client.get(file).status_code for file in files} == {200}, url
        assert "Traceback" not in desk.output
        assert "worker ended" not in desk.output
