"""HTTPS, with a certificate made for the test."""

import json
import os
import shutil
import ssl
import subprocess

import pytest

from tests.support.process import start
from tests.support.server import Server, page
from tests.support.services import require


class SecureServer(Server):
    context: ssl.SSLContext

    def get_request(self):
        connection, address = super().get_request()
        return self.context.wrap_socket(connection, server_side=True), address


@pytest.fixture
def secure(tmp_path):
    require(shutil.which("openssl"), "openssl")
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    command += " -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem"
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    server = SecureServer({"/p": page("/q"), "/q": page("/p")})
    server.context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    server.context.load_cert_chain(tmp_path / "cert.pem", tmp_path / "key.pem")
    yield server.url.replace("http", "https")
    server.close()


def test_an_unknown_certificate_is_refused(cli, secure):
    outcome = cli("crawl", secure + "/p")
    assert outcome.code == 1
    assert "certificate that cannot be trusted" in outcome.err


def test_a_trusted_certificate_is_accepted(secure, tmp_path):
    environment = {**os.environ, "SSL_CERT_FILE": str(tmp_path / "cert.pem")}
    process = start("crawl", secure + "/p", "--delay", 0, "--format", "json", env=environment)
    result = json.loads(process.communicate()[0])
    assert (result["seeds"], result["cost"]["nodes"]) == ([secure + "/p"], 2)


def test_https_to_a_plain_server_is_explained(cli, serve):
    outcome = cli("crawl", serve().url.replace("http", "https"))
    assert (outcome.code, "does not speak TLS" in outcome.err) == (1, True)
