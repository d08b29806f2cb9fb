"""The nginx configuration of docs/operations.md, as it stands there, in a real nginx."""

import re
import ssl
import subprocess

import pytest

from tests.parts import ROOT, program
from tests.running import PASSWORD, Visitor, free_port, is_listening, wait_until

FRAME = """
daemon off; master_process off; pid nginx.pid; events {}
http {
    client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    include site.conf;
}
"""


@pytest.fixture
def url(desk, tmp_path):
    nginx, port = program("nginx"), free_port()
    request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem"
    request += " -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    subprocess.run([program("openssl"), *request.split()], cwd=tmp_path, check=True)
    site = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/operations.md").read_text(), re.S)[1]
    for theirs, ours in {
        "listen 80": f"listen 127.0.0.1:{free_port()}",
        "listen 443": f"listen 127.0.0.1:{port}",
        "127.0.0.1:8000": f"127.0.0.1:{desk.port}",
        "warnings.example.org": "localhost",
        "/etc/ssl/capeditor": str(tmp_path),
        "/var/log/nginx": str(tmp_path),
    }.items():
        assert theirs in site
        site = site.replace(theirs, ours)
    (tmp_path / "site.conf").write_text(site)
    (tmp_path / "nginx.conf").write_text(FRAME)

    desk.env["CAPEDITOR_PUBLIC_URL"] = f"https://localhost:{port}"
    desk.start("serve", "--no-worker")
    with subprocess.Popen([nginx, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            wait_until(lambda: is_listening(port))
            yield desk.env["CAPEDITOR_PUBLIC_URL"]
        finally:
            process.terminate()


def test_the_desk_works_behind_the_documented_nginx(desk, url, tmp_path):
    trust = ssl.create_default_context(cafile=tmp_path / "certificate.pem")
    headers = {"Origin": url, "X-Forwarded-For": "192.0.2.1"}
    visitor = Visitor(base_url=url, verify=trust, headers=headers, trust_env=False, timeout=30)
    link = re.search(r"https\S+/first-admin/\S+", desk.output)[0]
    assert "max-age" in visitor.get(link).headers["Strict-Transport-Security"]
    form = {"username": "first", "password1": PASSWORD, "password2": PASSWORD}
    assert "You are the admin" in visitor.submit(link, form, follow_redirects=True).text
    assert {cookie.secure for cookie in visitor.cookies.jar} == {True}
    assert "'first' signed in from 127.0.0.1" in desk.output
    assert f"{url}/cap/index.atom" in visitor.get("/cap/index.atom").text

    wait_until(lambda: "index.atom" in (tmp_path / "capeditor.log").read_text())
    assert "first-admin" not in (tmp_path / "capeditor.log").read_text()

    direct = desk.visitor()
    assert direct.get("/desk/").headers["Location"] == f"{url}/desk/"
    assert direct.get("/healthz", headers={"Host": "10.0.0.5"}).status_code == 200
    assert visitor.get("/desk/", headers={"Host": "other.example"}).status_code == 400
