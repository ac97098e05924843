"""Checks of TLS files. gRPC would take any bytes, and fail later without naming them.

A pipe can be read only once, so it goes unchecked.
"""

import os
import ssl
from typing import TypeAlias

File: TypeAlias = str | os.PathLike[str]


def authority_fault(file: File) -> str | None:
    if not os.path.isfile(file):
        return None
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(file)
    except ssl.SSLError:
        return f"{file} is not a PEM file of certificates"
    return None


def identity_fault(cert: File, key: File) -> str | None:
    if not (os.path.isfile(cert) and os.path.isfile(key)):
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    # How strong a key must be is for gRPC and the peer to say.
    context.set_ciphers("ALL:@SECLEVEL=0")
    try:
        context.load_cert_chain(cert, key, password=lambda: "")
    except ssl.SSLError as error:
        if error.reason in ("KEY_VALUES_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
            return f"{key} is not the key of the certificate {cert}"
        return authority_fault(cert) or f"{key} is not an unencrypted key in PEM"
    return None
