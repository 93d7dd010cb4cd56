"""HTTPS, with a certificate made for the test."""

import json
import shutil
import ssl
import subprocess

import pytest

from tests.support.server import Server, page
from tests.support.services import require


class SecureServer(Server):
    context: ssl.SSLContext

    def get_request(self):
        connection, address = super().get_request()
        return self.context.wrap_socket(connection, server_side=True), address


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    """A root, an intermediate, and servers' certificates of several kinds."""
    require(shutil.which("openssl"), "openssl")
    folder = tmp_path_factory.mktemp("certificates")
    for name, issuer, address in [
        ("root", None, None),
        ("intermediate", "root", None),
        ("issued", "intermediate", "127.0.0.1"),
        ("misnamed", "root", "127.0.0.9"),
        ("own", None, "127.0.0.1"),
    ]:
        command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
        command += f" -subj /CN={name} -keyout {name}.key -out {name}.pem"
        command += f" -CA {issuer}.pem -CAkey {issuer}.key" if issuer else ""
        command += f" -addext subjectAltName=IP:{address}" if address else ""
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return folder


@pytest.fixture
def secure(certificates):
    """Gives the address of a page on a server that sends this certificate alone."""
    server = SecureServer({"/p": page("/q"), "/q": page("/p")})

    def use(name):
        server.context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        server.context.load_cert_chain(certificates / f"{name}.pem", certificates / f"{name}.key")
        return server.url.replace("http", "https") + "/p"

    yield use
    server.close()


@pytest.mark.parametrize(
    ("sent", "cause", "issuer"),
    [("issued", "leaves out an intermediate", "intermediate"), ("own", "self-signed", "own")],
)
def test_an_unknown_certificate_is_refused_with_a_remedy_that_works(
    cli, secure, certificates, monkeypatch, sent, cause, issuer
):
    monkeypatch.setenv("SSL_CERT_FILE", str(certificates / "root.pem"))
    refused = cli("crawl", secure(sent))
    assert refused.code == 1
    assert cause in refused.err
    assert "SSL_CERT_FILE" in refused.err
    monkeypatch.setenv("SSL_CERT_FILE", str(certificates / f"{issuer}.pem"))
    result = json.loads(cli("crawl", secure(sent), "--delay", 0, "--format", "json").out)
    assert result["cost"]["nodes"] == 2


def test_a_certificate_for_another_name_is_refused(cli, secure, certificates, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(certificates / "root.pem"))
    refused = cli("crawl", secure("misnamed"))
    assert (refused.code, "certificate for another name" in refused.err) == (1, True)


def test_https_to_a_plain_server_is_explained(cli, serve):
    outcome = cli("crawl", serve().url.replace("http", "https"))
    assert (outcome.code, "does not speak TLS" in outcome.err) == (1, True)
