"""A server's host key, however its owner gave it."""

import re
from base64 import b64decode, b64encode
from hashlib import sha256


def fingerprint_of(key: bytes) -> str:
    """As `ssh-keygen -l` prints it."""
    return f"SHA256:{b64encode(sha256(key).digest()).decode().rstrip('=')}"


def pinned(text: str) -> str:
    """The fingerprint in a text, or that of the public key in it. Raises ValueError if there is neither."""
    if given := re.search(r"SHA256:\s*([A-Za-z0-9+/]{43})(?![A-Za-z0-9+/])", text):
        return f"SHA256:{given[1]}"
    key = re.search(r"\b(?:ssh|ecdsa)-[\w-]+\s+(AAAA[A-Za-z0-9+/]{40,}={0,2})", text)
    if key and len(key[1]) % 4 == 0:
        return fingerprint_of(b64decode(key[1]))
    raise ValueError(
        "Give a fingerprint that begins with SHA256:, or a public key such as ssh-ed25519 AAAA…."
    )
