"""Reading a folder on an SFTP server, with paramiko. Nothing on the server is ever changed."""

import io
import logging
import socket
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from threading import Event, Timer
from typing import NamedTuple

import paramiko

from accesstariff.core.tables.unpacking import MB
from accesstariff.core.values.errors import Refusal
from billing.collection.models import Source
from billing.collection.rules.keys import fingerprint_of

TIMEOUT = 30.0  # seconds to connect, to log in, and for each answer after that
LONGEST_VISIT = 3600.0  # seconds
MOST_ENTRIES = 50_000
READ_AHEAD = 8 * MB
KEY_TYPES = (paramiko.Ed25519Key, paramiko.ECDSAKey, paramiko.RSAKey)

_FAILURES = (paramiko.SSHException, paramiko.SFTPError, OSError, EOFError, UnicodeError)

# It logs each failure with a traceback, and then raises it. We report the second.
logging.getLogger("paramiko").setLevel(logging.CRITICAL)


@dataclass(frozen=True)
class Credentials:
    password: str = field(default="", repr=False)  # or else the key's passphrase
    private_key: str = field(default="", repr=False)

    def key(self) -> paramiko.PKey:
        for key_type in KEY_TYPES:
            with suppress(paramiko.SSHException, ValueError, TypeError, IndexError):
                return key_type.from_private_key(io.StringIO(self.private_key), self.password or None)
        raise Refusal(
            "The private key cannot be read. Give an Ed25519, ECDSA or RSA key in OpenSSH's format, with its "
            "passphrase if it has one."
        )


class Listed(NamedTuple):
    name: str
    size: int
    modified: int


class Unreadable(Refusal):
    """One file cannot be fetched. The others still can."""


class Folder:
    def __init__(self, client: paramiko.SFTPClient, source: Source) -> None:
        self._client = client
        self._source = source
        self._path = PurePosixPath(source.folder or ".")

    def files(self) -> list[Listed]:
        """Those that the source wants, by name."""
        entries = []
        with _unless_refused(Refusal, f"The folder “{self._path}” cannot be read"):
            for entry in self._client.listdir_iter(str(self._path)):
                entries.append(entry)
                if len(entries) > MOST_ENTRIES:
                    raise Refusal(f"The folder has over {MOST_ENTRIES:,} files. Have the old ones moved.")
        found = []
        for entry in entries:
            if self._source.wants(entry.filename):
                is_link = stat.S_ISLNK(entry.st_mode or 0)
                found.append(self._now(entry.filename) if is_link else _listed(entry.filename, entry))
        return sorted(filter(None, found))

    def download(self, file: Listed, target: Path) -> bool:
        """Copy it, reading no more than its listed size. False if it has changed since it was listed."""
        with _unless_refused(Unreadable, "The server will not send it"):
            remote = self._client.open(str(self._path / file.name), "rb")
        with remote, target.open("wb") as local:
            for start in range(0, file.size, READ_AHEAD):
                with _unless_refused(Unreadable, "The server will not send it"):
                    blocks = list(remote.readv([(start, min(READ_AHEAD, file.size - start))]))
                local.writelines(blocks)
        return target.stat().st_size == file.size and self._now(file.name) == file

    def _now(self, name: str) -> Listed | None:
        try:
            return _listed(name, self._client.stat(str(self._path / name)))
        except (FileNotFoundError, PermissionError):
            return None


def _listed(name: str, entry: paramiko.SFTPAttributes) -> Listed | None:
    is_file = stat.S_IFMT(entry.st_mode or 0) in (0, stat.S_IFREG)  # Some servers give no type.
    return Listed(name, entry.st_size or 0, entry.st_mtime or 0) if is_file else None


@contextmanager
def _unless_refused(refusal: type[Refusal], what: str) -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, PermissionError) as error:
        raise refusal(f"{what}: {error.strerror}.") from None


@contextmanager
def folder_open(source: Source, credentials: Credentials) -> Iterator[Folder]:
    """Log in, once the server has shown the pinned key. Any failure becomes a refusal that names it."""
    place = f"{source.host}, port {source.port}"
    try:
        with _verified(source) as transport:
            with _within(TIMEOUT, transport):
                _log_in(transport, source.username, credentials)
                client = paramiko.SFTPClient.from_transport(transport)
            channel = client.get_channel() if client else None
            if not (client and channel):
                raise paramiko.SSHException("The server offers no SFTP")
            channel.settimeout(TIMEOUT)
            with _within(LONGEST_VISIT, transport):
                yield Folder(client, source)
    except TimeoutError:
        raise Refusal(f"{place}: The server did not answer in time.") from None
    except paramiko.AuthenticationException:
        raise Refusal(f"{place}: The server refused the login of {source.username}.") from None
    except _FAILURES as error:
        cause = getattr(error, "strerror", None) or str(error) or "The server closed the connection"
        raise Refusal(f"{place}: {cause.rstrip('.: ')}.") from None


def _verified(source: Source) -> paramiko.Transport:
    """A server has a key of each type and shows one at a time, so ask for each until one is the pinned."""
    shown: list[str] = []
    tried: list[str] = []
    while True:
        connection = socket.create_connection((source.host, source.port), TIMEOUT)
        transport = paramiko.Transport(connection, disabled_algorithms={"keys": tried})
        transport.banner_timeout = transport.auth_timeout = transport.handshake_timeout = 2 * TIMEOUT
        try:
            with _within(TIMEOUT, transport):
                transport.start_client()
                shown.append(fingerprint_of(transport.get_remote_server_key().asbytes()))
        except _FAILURES:
            transport.close()
            if not shown:
                raise
            raise Refusal(
                f"{source.host} does not have the pinned host key, so no login was sent. It shows "
                f"{', '.join(dict.fromkeys(shown))}. Ask its owner whether the key has changed."
            ) from None
        if shown[-1] == source.host_key:
            return transport
        tried = [*tried, str(transport.host_key_type)]
        transport.close()


def _log_in(transport: paramiko.Transport, username: str, credentials: Credentials) -> None:
    if credentials.private_key:
        wanted = transport.auth_publickey(username, credentials.key())
    else:
        wanted = transport.auth_password(username, credentials.password)
    if wanted:
        raise paramiko.SSHException(f"The server also asks for a second login, by {' or '.join(wanted)}")


@contextmanager
def _within(seconds: float, transport: paramiko.Transport) -> Iterator[None]:
    """Some of paramiko's waits have no limit. Closing the connection ends them all."""
    expired = Event()

    def expire() -> None:
        expired.set()
        transport.close()

    timer = Timer(seconds, expire)
    timer.start()
    try:
        yield
    except _FAILURES:
        if expired.is_set():
            raise TimeoutError from None
        raise
    finally:
        timer.cancel()
