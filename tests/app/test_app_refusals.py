"""Only the user's own page can use the app, and only for what the page offers."""

import signal
import socket

import httpx
import pytest

from tests.support.process import start


def studies(app):
    return httpx.get(app.address + "studies").json()


def test_the_command_prints_its_address_and_listens_on_loopback_only():
    with start("ui", "--no-browser") as process:
        try:
            address = httpx.URL(process.stdout.readline().strip())
            assert address.host == "127.0.0.1"
            assert len(address.path) > 30
            assert httpx.get(address).status_code == 200
            with pytest.raises(ConnectionRefusedError):  # a wildcard would answer here too
                socket.create_connection(("127.0.0.2", address.port))
        finally:
            process.send_signal(signal.SIGINT)
        assert process.wait() == 0
        assert "Traceback" not in process.stderr.read()


def test_a_port_in_use_is_explained(cli, serve):
    ended = cli("ui", "--no-browser", "--port", serve().server_port)
    assert (ended.code, "is in use" in ended.err) == (2, True)


@pytest.mark.parametrize(
    ("secret", "headers"),
    [
        ("", {}),
        ("wrong/", {}),
        ("%C3%A9/", {}),
        (None, {"Host": "rebound.test"}),
        (None, {"Host": "127.0.0.1:1"}),
        (None, {"Origin": "http://other.test"}),
        (None, {"Origin": "http://127.0.0.1:1"}),
        (None, {"Origin": "null"}),
        (None, {"Sec-Fetch-Site": "same-site"}),
    ],
)
def test_a_stranger_can_neither_read_nor_start(app, serve, secret, headers):
    base, site = app.address if secret is None else f"{app.origin}/{secret}", serve()
    read = httpx.get(base + "studies", headers=headers)
    started = httpx.post(base + "crawl", headers=headers, json={"seeds": [site.url]})
    assert (read.status_code, started.status_code) == (403, 403)
    assert app.address.split("/")[3] not in read.text
    assert (site.log, studies(app)) == ([], {"studies": [], "running": False})


def test_each_start_has_its_own_secret_and_every_answer_a_strict_policy(start_app):
    app, other = start_app(), start_app()
    assert app.address.split("/")[3] != other.address.split("/")[3]
    for address in (app.address, app.address + "main.js", app.address + "none", app.origin):
        headers = httpx.get(address).headers
        policy = headers["content-security-policy"]
        assert "default-src 'none'" in policy
        assert "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy
        assert headers["referrer-policy"] == "no-referrer"


def test_no_file_is_read_or_written_that_the_user_did_not_hand_over(app, tmp_path):
    private = tmp_path / "private.txt"
    private.write_text("hush hushed\n")
    asked = [{"seeds": [str(private)]}, {"seeds": [private.as_uri()]}]
    for name in ("graph", "replay", "record", "link_index", "db"):
        asked.append({"seeds": ["hush"], "options": {name: str(private)}})
    for each in asked:
        answer = httpx.post(app.address + "crawl", json=each, timeout=30).json()
        assert answer.get("error") or answer["failure"]
        assert "hushed" not in str(answer)
    for path in ("..%2Froutes.py", "app.html", "runs/1/download/..%2Fx"):
        assert httpx.get(app.address + path).status_code == 404
    httpx.post(app.address + "seeds", params={"name": str(private)}, content=b"a.test")
    assert (private.read_text(), studies(app)["studies"]) == ("hush hushed\n", [])


@pytest.mark.parametrize(
    ("path", "body", "said"),
    [
        ("crawl", b"[", "did not understand"),
        ("crawl", b'{"seeds": "a.test"}', "did not understand"),
        ("crawl", b"{}", "There is no seed"),
        ("crawl", b'{"seeds": ["a.test"], "options": {"size": "many"}}', "a whole number"),
        ("runs/7/refine", b'{"drop": "a.test"}', "holds no run 7"),
        ("seeds?name=photo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "photo.png"),
    ],
)
def test_bad_input_gets_a_sentence(app, path, body, said):
    answer = httpx.post(app.address + path, content=body)
    assert answer.status_code == 400
    assert said in answer.json()["error"]
