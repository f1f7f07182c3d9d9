"""A server on loopback whose certificate is its own."""

import ssl
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import trustme

from fewlabels.client import Client, Unreachable


class NoStudies(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(b'{"items": [], "total": 0}')


@pytest.fixture
def url(tmp_path, monkeypatch):
    for name in ("SSL_CERT_FILE", "SSL_CERT_DIR"):
        monkeypatch.delenv(name, raising=False)
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with HTTPServer(("127.0.0.1", 0), NoStudies) as server:
        server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"https://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_ssl_cert_file_holds_on_this_machine_too(url, tmp_path, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
    with Client(url) as client:
        assert client.studies() == []


def test_a_certificate_that_is_not_trusted_is_not_tried_again(url, pauses):
    with Client(url) as client, pytest.raises(Unreachable, match="CERTIFICATE_VERIFY_FAILED.*SSL_CERT_FILE"):
        client.studies()
    assert pauses == []
