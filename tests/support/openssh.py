"""A real OpenSSH server on loopback. nss_wrapper gives it made-up users, so no real account is involved."""

import os
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tests.support import require
from tests.support.servers import free_port, is_listening, wait_until

SSHD = Path("/usr/sbin/sshd")
SFTP = "/usr/lib/openssh/sftp-server"
PASSWORD = "heron-on-the-Weiser"
# What each user gets in place of a working SFTP server.
FAULTS = {
    "mute": "cat >/dev/null",
    "stalls": f"{SFTP} | (dd bs=1 count=3000; cat >/dev/null)",
    "drops": f"{SFTP} | (dd bs=1 count=3000; kill $PPID)",
}


@dataclass
class Server:
    port: int
    folder: Path
    process: subprocess.Popen

    def text(self, name):
        return (self.folder / name).read_text()

    def fingerprint(self, name):
        return run("ssh-keygen", "-l", "-f", self.folder / f"{name}.pub").split()[1]


def run(*words):
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout.strip()


@contextmanager
def openssh_server(folder):
    wrapper = next(Path("/usr/lib").glob("*/libnss_wrapper.so"), None)
    require(SSHD.exists() and wrapper, "needs openssh-server and libnss-wrapper")
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)  # Its service would make this.
    for name, kind in [("host", "ed25519"), ("other-host", "ecdsa"), ("stranger", "ed25519")]:
        run("ssh-keygen", "-q", "-t", kind, "-N", "", "-f", folder / name)
    run("ssh-keygen", "-q", "-t", "ed25519", "-a", "1", "-N", PASSWORD, "-f", folder / "client")
    hashed = run("openssl", "passwd", "-6", PASSWORD)
    users = [f"{name}:{hashed}:{os.getuid()}:{os.getgid()}::{folder}:/bin/sh" for name in ("switch", *FAULTS)]
    (folder / "passwd").write_text("\n".join([*users, "sshd:*:65534:65534::/run/sshd:/bin/false\n"]))
    port = free_port()
    config = [
        f"ListenAddress 127.0.0.1:{port}",
        *(f"HostKey {folder / name}" for name in ("host", "other-host")),
        f"AuthorizedKeysFile {folder / 'client.pub'}",
        f"Subsystem sftp {SFTP} -R",
        "PidFile none",
        "StrictModes no",
        "PermitRootLogin yes",
        "DisableForwarding yes",
        "LogLevel VERBOSE",
        *(f"Match User {name}\n  ForceCommand {command}" for name, command in FAULTS.items()),
    ]
    (folder / "config").write_text("\n".join(config) + "\n")
    wrapping = {
        "LD_PRELOAD": wrapper,
        "NSS_WRAPPER_PASSWD": folder / "passwd",
        "NSS_WRAPPER_GROUP": "/etc/group",
    }
    with subprocess.Popen(
        [SSHD, "-D", "-f", folder / "config", "-E", folder / "log"], env=wrapping
    ) as process:
        try:
            wait_until(lambda: process.poll() is not None or is_listening(port), "OpenSSH")
            assert process.poll() is None, (folder / "log").read_text()
            yield Server(port, folder, process)
        finally:
            process.kill()
