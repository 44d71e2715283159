"""Mail by SMTP. Apprise cannot say why a server refused, or whether the mail had gone by then."""

import smtplib
import ssl
from collections.abc import Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field
from email.message import EmailMessage
from email.utils import formatdate, make_msgid, parseaddr
from functools import partial

from apps.notifications.services.route import SILENT, TAKEN, Message, Receipt, Recipient, refused


@dataclass(frozen=True)
class MailServer:
    host: str
    port: int
    security: str  # starttls, ssl or insecure.
    sender: str
    username: str = ""
    password: str = field(default="", repr=False)
    verify: bool = True
    headers: Mapping[str, str] = field(default_factory=dict)

    def recipient(self, mailbox: str) -> Recipient:
        return Recipient(mailbox, partial(self._send, mailbox))

    def _send(self, mailbox: str, message: Message) -> Receipt:
        try:
            with closing(self._connect(message.patience)) as server:
                if self.security == "starttls":
                    server.starttls(context=self._tls())
                if self.username and self.password:
                    server.login(self.username, self.password)
                server.ehlo_or_helo_if_needed()
                try:
                    server.send_message(self._mail(mailbox, message), to_addrs=[mailbox])
                except smtplib.SMTPServerDisconnected:
                    return SILENT
                with suppress(OSError):  # It has the mail, however it takes the goodbye.
                    server.putcmd("quit")
        except (OSError, UnicodeError) as error:  # smtplib's and ssl's errors are OSErrors.
            return refused(_cause(error))
        return TAKEN

    def _connect(self, patience: float) -> smtplib.SMTP:
        # Half the time to be greeted: a server that never greets has taken nothing.
        server = (
            smtplib.SMTP_SSL(self.host, self.port, timeout=patience / 2, context=self._tls())
            if self.security == "ssl"
            else smtplib.SMTP(self.host, self.port, timeout=patience / 2)
        )
        assert server.sock is not None
        server.sock.settimeout(patience)
        return server

    def _tls(self) -> ssl.SSLContext:
        context = ssl.create_default_context()
        if not self.verify:
            context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        return context

    def _mail(self, mailbox: str, message: Message) -> EmailMessage:
        mail = EmailMessage()
        headers = {
            "From": self.sender,
            "To": mailbox,
            "Subject": message.title,
            "Date": formatdate(),
            "Message-ID": make_msgid(domain=parseaddr(self.sender)[1].partition("@")[2]),
            **({"Importance": "high"} if message.urgent else {}),
            **self.headers,
        }
        for name, value in headers.items():
            del mail[name]
            mail[name] = " ".join(value.split())
        mail.set_content(message.body, cte="quoted-printable")
        return mail


def _cause(error: Exception) -> str:
    match error:
        case smtplib.SMTPAuthenticationError() | UnicodeError():
            return "The mail server refused the username or the password."
        case smtplib.SMTPRecipientsRefused():
            [(code, _)] = error.recipients.values()
            return f"The mail server refused the recipient (code {code})."
        case smtplib.SMTPSenderRefused():
            return f"The mail server refused the sender's address (code {error.smtp_code})."
        case smtplib.SMTPResponseException():
            return f"The mail server refused it (code {error.smtp_code})."
        case ssl.SSLCertVerificationError():
            return "The mail server's certificate is not trusted."
        case smtplib.SMTPNotSupportedError() | ssl.SSLError():
            return "The mail server does not offer that security, or a login, on that port."
    return "The mail server could not be reached."
