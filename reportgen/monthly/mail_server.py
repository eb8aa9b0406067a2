"""Hand one message to the mail server, and tell each recipient's fate apart as RFC 5321 does."""

import os
import smtplib
import ssl
import subprocess
from contextlib import closing, suppress

from msgspec import Struct

from reportgen.monthly.plan import Smtp
from reportgen.problems import Problem

PASSWORD, TOKEN_COMMAND = "REPORTGEN_SMTP_PASSWORD", "REPORTGEN_SMTP_TOKEN_COMMAND"
PLAIN_PORT, STARTTLS_PORT, TLS_PORT = 25, 587, 465
TIMEOUT, FAREWELL = 60, 2  # seconds
PATIENCE_FOR_DATA = 10  # times the timeout: giving up on a server that is still scanning sends the mail twice
CLOSING, ABOUT_THE_LOGIN, TOO_MANY_RECIPIENTS = 421, (530, 534, 535, 538), 552
UNKNOWN_MECHANISM = 504
STRICT_CHECKS = range(78, 95)  # OpenSSL's codes for what only X509_V_FLAG_X509_STRICT rejects


class Refusal(Struct, frozen=True):
    answer: str
    is_final: bool


class Unreachable(Exception):
    """No message would get through, so the others need not try."""

    def __init__(self, code: str, cause: str = "") -> None:
        self.problem = Problem(code, None, {"cause": cause.rstrip(".")[:300]})


def send(message: bytes, sender: str, to: list[str], smtp: Smtp) -> dict[str, Refusal]:
    """The recipients who did not get it. Raises `Unreachable`."""
    secret = _secret(smtp)
    try:
        with closing(_connected(smtp)) as server:
            _open_session(server, smtp, secret)
            try:
                refused = _transaction(server, message, sender, to)
            except smtplib.SMTPServerDisconnected as error:
                if isinstance(error.__context__, TimeoutError):
                    raise
                return dict.fromkeys(to, Refusal(str(error), is_final=False))  # it may dislike just this message
            with suppress(OSError):  # the answers stand, whatever becomes of the farewell
                _wait_at_most(server, FAREWELL)
                server.quit()
            return refused
    except (OSError, ValueError) as error:  # SMTP's and TLS's errors are of these kinds
        raise _unreachable(error) from None


def _secret(smtp: Smtp) -> str:
    if not smtp.user:
        return ""
    if not (command := os.environ.get(TOKEN_COMMAND)):
        if not os.environ.get(PASSWORD):
            raise Unreachable("mail_no_password")
        return os.environ[PASSWORD]
    try:
        # The user's own command line. It comes from the environment only: a plan may lie where others can edit it.
        done = subprocess.run(command, shell=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, timeout=TIMEOUT)
    except subprocess.TimeoutExpired:
        raise Unreachable("mail_no_token", f"> {TIMEOUT} s") from None
    words = done.stdout.decode(errors="replace").split()
    if done.returncode or len(words) != 1:  # what it printed may be the token, and is never shown
        raise Unreachable("mail_no_token", f"status {done.returncode}")
    return words[0]


def _connected(smtp: Smtp) -> smtplib.SMTP:
    port = smtp.port or (STARTTLS_PORT if smtp.tls else PLAIN_PORT)
    if smtp.tls and port == TLS_PORT:
        return smtplib.SMTP_SSL(smtp.host, port, timeout=TIMEOUT, context=_context(smtp))
    return smtplib.SMTP(smtp.host, port, timeout=TIMEOUT)


def _context(smtp: Smtp) -> ssl.SSLContext:
    context = ssl.create_default_context()
    if not smtp.strict_certificates:  # as Python did up to 3.12; chain, name and dates are still checked
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context


def _open_session(server: smtplib.SMTP, smtp: Smtp, secret: str) -> None:
    if smtp.tls and not isinstance(server, smtplib.SMTP_SSL):
        server.starttls(context=_context(smtp))  # raises if the server does not offer it
    server.ehlo_or_helo_if_needed()
    if smtp.user and os.environ.get(TOKEN_COMMAND):
        # A challenge carries the server's complaint, and an empty line fetches the final answer.
        greeting = f"user={smtp.user}\1auth=Bearer {secret}\1\1"
        server.auth("XOAUTH2", lambda challenge=None: greeting if challenge is None else "")
    elif smtp.user:
        _log_in_once(server, smtp.user, secret)


def _log_in_once(server: smtplib.SMTP, user: str, password: str) -> None:
    """`SMTP.login` sends a refused password again by every other mechanism, which brings a lockout nearer."""
    # Many servers offer CRAM-MD5 without being able to check it, but only it hides the password on an open line.
    is_encrypted = isinstance(server.sock, ssl.SSLSocket)
    preferred = ("PLAIN", "LOGIN", "CRAM-MD5") if is_encrypted else ("CRAM-MD5", "PLAIN", "LOGIN")
    offered = server.esmtp_features.get("auth", "").upper().split()
    server.user, server.password = user, password
    for mechanism in (each for each in preferred if each in offered):
        try:
            server.auth(mechanism, getattr(server, f"auth_{mechanism.lower().replace('-', '_')}"))
            return
        except smtplib.SMTPAuthenticationError as error:
            if error.smtp_code != UNKNOWN_MECHANISM:  # with that answer, no password has been checked
                raise
    raise Unreachable("mail_no_password_login", " ".join(offered) or "–")


def _transaction(server: smtplib.SMTP, message: bytes, sender: str, to: list[str]) -> dict[str, Refusal]:
    """Step by step, since `sendmail` forgets the answers about single recipients when a later step fails."""
    if refusal := _refusal(*server.mail(sender, [f"SIZE={len(message)}"] * server.has_extn("size"))):
        return dict.fromkeys(to, refusal)
    answers = {address: _refusal(*server.rcpt(address), passing=TOO_MANY_RECIPIENTS) for address in to}
    if not all(answers.values()):
        _wait_at_most(server, TIMEOUT * PATIENCE_FOR_DATA)
        try:
            refusal = _refusal(*server.data(message))
        except smtplib.SMTPDataError as error:
            refusal = _refusal(error.smtp_code, error.smtp_error)
    return {address: cause for address, answer in answers.items() if (cause := answer or refusal)}


def _refusal(code: int, text: bytes | str, passing: int = 0) -> Refusal | None:
    if code == CLOSING or code in ABOUT_THE_LOGIN:
        raise smtplib.SMTPResponseException(code, text)
    return None if code // 100 == 2 else Refusal(_answer(code, text), code // 100 == 5 and code != passing)


def _wait_at_most(server: smtplib.SMTP, seconds: float) -> None:
    if server.sock:
        server.sock.settimeout(seconds)


def _answer(code: int, text: bytes | str) -> str:
    return " ".join(f"{code} {text.decode(errors='replace') if isinstance(text, bytes) else text}".split()).rstrip(".")


def _unreachable(error: Exception) -> Unreachable:
    if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):  # smtplib calls it a disconnect
        return Unreachable("mail_server_silent")
    if isinstance(error, ssl.SSLCertVerificationError) and error.verify_code in STRICT_CHECKS:
        return Unreachable("mail_strict_certificate", error.verify_message)
    if isinstance(error, UnicodeEncodeError):  # its own text would show part of the password
        return Unreachable("mail_not_ascii")
    if isinstance(error, smtplib.SMTPResponseException):
        # Any permanent answer to AUTH is about the login, whichever code the server picks.
        is_final_at_login = isinstance(error, smtplib.SMTPAuthenticationError) and error.smtp_code // 100 == 5
        code = "mail_login_refused" if is_final_at_login or error.smtp_code in ABOUT_THE_LOGIN else "mail_unreachable"
        return Unreachable(code, _answer(error.smtp_code, error.smtp_error))
    return Unreachable("mail_unreachable", str(error))
