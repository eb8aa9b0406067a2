"""Mail, against a server that each test starts on loopback."""

import base64
import ipaddress
import shutil
import socket
import ssl
import subprocess
import sys
from contextlib import contextmanager
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from cryptography import x509

from reportgen.monthly import mail_server as mail
from tests.audit import keys
from tests.monthly.support import monthly, plan, revisions, workbook

A, B = "a@example.com", "b@example.com"


class Inbox:
    def __init__(self):
        self.mails, self.refused, self.full = [], {}, False

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        if address in self.refused:
            return self.refused[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server, _session, envelope):
        if self.full:
            return self.full
        self.mails.append((envelope.rcpt_tos, message_from_bytes(envelope.content, policy=policy.default)))
        return "250 OK"

    async def auth_XOAUTH2(self, server, arguments):
        if base64.b64decode(arguments[1]) == b"user=lab\1auth=Bearer made-up-token\1\1":
            return AuthResult(success=True)
        await server.challenge_auth('{"status": "401"}')
        return AuthResult(success=False, handled=False)


@contextmanager
def server(**options):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    controller = Controller(inbox := Inbox(), hostname="127.0.0.1", port=port, **options)
    controller.start()
    inbox.port = port
    try:
        yield inbox
    finally:
        controller.stop()


def mailing(folder, inbox, smtp="tls = false", to=(A, B)):
    table = f'[smtp]\nhost = "127.0.0.1"\nport = {inbox.port}\nsender = "Prüflabor, Süd <lab@example.com>"\n{smtp}'
    return plan(folder, f"mail_to = {list(to)}", table)


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("openssl is needed to make a certificate")
    folder = tmp_path_factory.mktemp("tls")
    request = (
        "req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(["openssl", *request.split()], cwd=folder, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "cert", folder / "key")
    return str(folder / "cert"), context


def test_each_revision_is_mailed_once(tmp_path):
    with server() as inbox:
        for failures in (4, 4, 30, 30):
            (tmp_path / "line.toml").write_text(workbook((3, 4, 2, 5, failures)))
            assert monthly(mailing(tmp_path, inbox)).exit_code == 0
    assert [(to, message["Subject"][-3:]) for to, message in inbox.mails] == [([A, B], "r1)"), ([A, B], "r2)")]
    message = inbox.mails[1][1]
    assert message["From"].addresses[0].display_name == "Prüflabor, Süd"
    assert "replaces r1" in message.get_body().get_content()
    attached = {part.get_filename(): part.get_payload(decode=True) for part in message.iter_attachments()}
    assert attached == {"line.json": (tmp_path / "archive/2026-11/line/r2/line.json").read_bytes()}


def test_a_failed_delivery_is_retried_even_in_a_later_month(tmp_path):
    with server() as inbox:
        inbox.full = "452 no room"
        result = monthly(mailing(tmp_path, inbox), "--period", "2026-10")
        assert (result.exit_code, revisions(tmp_path)) == (3, ["2026-10/line/r1"])
        assert "452 no room" in result.stderr
        inbox.full = False
        assert monthly(mailing(tmp_path, inbox)).exit_code == 0
    assert [message["Subject"][:12] for _, message in inbox.mails] == ["Line 2026-10", "Line 2026-11"]


def test_only_the_refused_recipient_is_tried_again(tmp_path):
    with server() as inbox:
        for refused, status in (({A, B}, 3), ({B}, 3), (set(), 0), (set(), 0)):
            inbox.refused = dict.fromkeys(refused, "450 mailbox busy")
            assert monthly(mailing(tmp_path, inbox)).exit_code == status
    assert [to for to, _ in inbox.mails] == [[A], [B]]


def test_a_new_address_gets_no_old_reports(tmp_path):
    monthly(plan(tmp_path), "--period", "2026-10")
    with server() as inbox:
        monthly(mailing(tmp_path, inbox, to=[A]))
        monthly(mailing(tmp_path, inbox))
    assert [(to, message["Subject"][:12]) for to, message in inbox.mails] == [([A], "Line 2026-11")]


def test_a_title_stays_text_in_the_subject(tmp_path):
    (tmp_path / "line.toml").write_text(workbook(title="Größe\r\nBcc: c@example.com =?utf-8?q?=0ABcc:_d?="))
    with server() as inbox:
        assert monthly(mailing(tmp_path, inbox)).exit_code == 0
    [(to, message)] = inbox.mails
    assert (to, message["Bcc"]) == ([A, B], None)
    assert message["Subject"].startswith("Größe Bcc: c@example.com = ?utf-8")


def test_nothing_goes_unencrypted_unless_tls_is_switched_off(tmp_path):
    with server() as inbox:
        result = monthly(mailing(tmp_path, inbox, smtp=""))
    assert (result.exit_code, inbox.mails) == (3, [])
    assert "STARTTLS" in result.stderr


def test_tls_needs_a_trusted_certificate_and_the_right_password(tmp_path, monkeypatch, certificate):
    def authenticator(_server, _session, _envelope, _mechanism, given):
        return AuthResult(success=(given.login, given.password) == (b"lab", b"made-up"), handled=False)

    options = {"tls_context": certificate[1], "require_starttls": True, "auth_required": True}
    monkeypatch.delenv(mail.PASSWORD, raising=False)
    with server(authenticator=authenticator, **options) as inbox:
        path = mailing(tmp_path, inbox, 'user = "lab"')
        assert mail.PASSWORD in monthly(path).stderr
        monkeypatch.setenv(mail.PASSWORD, "wrong")
        assert "CERTIFICATE_VERIFY_FAILED" in monthly(path).stderr
        monkeypatch.setenv("SSL_CERT_FILE", certificate[0])
        assert "535" in monthly(path).stderr
        monkeypatch.setenv(mail.PASSWORD, "made-up")
        assert (monthly(path).exit_code, len(inbox.mails)) == (0, 1)
    assert not any(b"made-up" in file.read_bytes() for file in tmp_path.rglob("*") if file.is_file())


def test_the_tls_port_is_encrypted_from_the_start(tmp_path, monkeypatch, certificate):
    monkeypatch.setenv("SSL_CERT_FILE", certificate[0])
    with server(ssl_context=certificate[1]) as inbox:
        monkeypatch.setattr(mail, "TLS_PORT", inbox.port)
        assert (monthly(mailing(tmp_path, inbox, smtp="")).exit_code, len(inbox.mails)) == (0, 1)


def test_a_final_refusal_is_said_once_and_resent_on_request(tmp_path):
    with server() as inbox:
        inbox.refused = {B: "550 no such user"}
        first, second = (monthly(mailing(tmp_path, inbox)) for _ in range(2))
        assert (first.exit_code, second.exit_code, second.stderr) == (3, 0, "")
        assert all(words in first.stderr for words in (B, "550 no such user", "--resend"))
        mended = mailing(tmp_path, inbox, to=[A, "c@example.com"])
        assert [monthly(mended, "--resend").exit_code for _ in range(2)] == [0, 0]
    assert [to for to, _ in inbox.mails] == [[A], ["c@example.com"]]


def test_each_address_gets_its_own_cause_and_only_passing_ones_are_retried(tmp_path):
    everyone = [A, B, "c@example.com", "d@example.com"]
    with server() as inbox:
        # RFC 5321, 4.5.3.1.10: a 552 for a recipient means 452.
        inbox.refused = {A: "550 no such user", B: "450 busy", everyone[2]: "552 too many"}
        inbox.full = "554 too large"
        lines = monthly(mailing(tmp_path, inbox, to=everyone)).stderr.splitlines()
        for line, address, cause in zip(lines, everyone, ("550", "450", "552", "554"), strict=True):
            assert address in line and f": {cause} " in line
        inbox.refused, inbox.full = {}, False
        assert monthly(mailing(tmp_path, inbox, to=everyone)).exit_code == 0
    assert [to for to, _ in inbox.mails] == [everyone[1:3]]


def test_a_silent_server_is_waited_for_once(tmp_path, monkeypatch):
    monkeypatch.setattr(mail, "TIMEOUT", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        table = f'[smtp]\nhost = "127.0.0.1"\nport = {silent.getsockname()[1]}\nsender = "{A}"'
        result = monthly(plan(tmp_path, f'start = "2026-09"\nmail_to = "{B}"', table))
        silent.setblocking(False)
        silent.accept()[0].close()
        with pytest.raises(BlockingIOError):
            silent.accept()
    assert (result.stderr.count("did not answer"), "Not delivered: 3" in result.stdout) == (1, True)


def test_a_token_from_a_command_logs_in_and_is_never_shown(tmp_path, monkeypatch):
    def attempt(code):
        monkeypatch.setenv(mail.TOKEN_COMMAND, f'"{sys.executable}" -S -c "{code}"')
        result = monthly(mailing(tmp_path, inbox, 'user = "lab"\ntls = false'))
        assert "-token" not in result.output
        return result

    monkeypatch.delenv(mail.PASSWORD, raising=False)
    with server(auth_require_tls=False) as inbox:
        assert "gave no token (status 1)" in attempt("print('made-up-token'); 1/0").stderr
        assert "refused the login: 535" in attempt("print('stale-token')").stderr
        assert (attempt("print('made-up-token')").exit_code, len(inbox.mails)) == (0, 1)


def test_an_authority_that_only_strict_checking_rejects_is_named(tmp_path, monkeypatch):
    authority = keys.certificate("Made-up authority")  # like many old ones, without key identifiers or key usage
    address = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(
        keys.pem(tmp_path / "server", keys.certificate("Mail", authority, extensions=[address]), True)
    )
    monkeypatch.setenv("SSL_CERT_FILE", str(keys.pem(tmp_path / "authority", authority)))

    def as_in_python_3_13(usual=ssl.create_default_context):
        (strict := usual()).verify_flags |= ssl.VERIFY_X509_STRICT
        return strict

    monkeypatch.setattr(ssl, "create_default_context", as_in_python_3_13)
    with server(tls_context=context) as inbox:
        assert "since version 3.13" in monthly(mailing(tmp_path, inbox, "")).stderr
        assert (monthly(mailing(tmp_path, inbox, "strict_certificates = false")).exit_code, len(inbox.mails)) == (0, 1)


def test_a_refused_password_is_sent_once_a_run_and_the_message_says_what_to_check(tmp_path, monkeypatch):
    attempts = []

    def authenticator(_server, _session, _envelope, mechanism, _given):
        attempts.append(mechanism)
        return AuthResult(success=False, handled=False)

    monkeypatch.setenv(mail.PASSWORD, "wrong")
    with server(authenticator=authenticator, auth_require_tls=False) as inbox:  # it offers PLAIN and LOGIN
        path = mailing(tmp_path, inbox, 'user = "lab"\ntls = false')
        path.write_text(path.read_text("utf-8").replace("mail_to", 'start = "2026-09"\nmail_to'), "utf-8")
        result = monthly(path)
    assert (attempts, result.exit_code, "Not delivered: 3" in result.stdout) == (["PLAIN"], 3, True)
    [message] = result.stderr.splitlines()
    assert all(words in message for words in ("535", "“user”", mail.PASSWORD, mail.TOKEN_COMMAND))


def test_a_server_that_takes_only_tokens_is_sent_no_password(tmp_path, monkeypatch):
    monkeypatch.setenv(mail.PASSWORD, "made-up")
    with server(auth_require_tls=False, auth_exclude_mechanism=["PLAIN", "LOGIN"]) as inbox:
        result = monthly(mailing(tmp_path, inbox, 'user = "lab"\ntls = false'))
    assert f"offers these logins: XOAUTH2. For XOAUTH2, set {mail.TOKEN_COMMAND}" in result.stderr


def test_a_german_plan_hears_of_its_mail_in_german(tmp_path):
    with server() as inbox:
        inbox.full = "452 no room"
        path = mailing(tmp_path, inbox)
        path.write_text(path.read_text("utf-8").replace('["en"]', '["de"]'), "utf-8")
        assert "nicht zugestellt: 452 no room" in monthly(path).stderr
