"""The bytes with which a later call continues an earlier one.

Users store them, so every version must stay readable. All are little-endian:

    4 bytes   the operation: "RMRP" (repair), "RMIN" (integration) or "RMFU" (fusion)
    uint8     version
    payload   see `states.py` and `fusion_states.py`
    uint32    CRC-32 of all that precedes it
"""

import zlib
from collections.abc import Mapping, Sequence

from rotamend import InvalidInputError
from rotamend._shared import fields
from rotamend._shared.errors import invalid_input

_FIELD = fields.IntegrateRequest.state
# A stored attitude's length is 1 to rounding; one that is further off than this was tampered with.
LENGTH_TOLERANCE = 1e-9


def seal(magic: bytes, version: int, payload: bytes) -> bytes:
    data = magic + bytes([version]) + payload
    return data + zlib.crc32(data).to_bytes(4, "little")


def version_of(data: bytes) -> int:
    return data[4]


def unseal(magic: bytes, data: bytes, sizes: Mapping[int, Sequence[int]]) -> bytes:
    """The payload. `sizes` has those that it can have, for each version."""
    if len(data) < 9 or not data.startswith(magic):
        raise invalid_input("bad_state", _FIELD, "is not a state that this operation returned")
    version, payload = version_of(data), data[5:-4]
    if version > max(sizes):
        cause = f"has version {version}, from a newer Rotamend than this one"
        raise invalid_input("state_too_new", _FIELD, cause)
    if len(payload) not in sizes.get(version, ()) or data != seal(magic, version, payload):
        raise damaged()
    return payload


def damaged() -> InvalidInputError:
    return invalid_input("bad_state", _FIELD, "is damaged")
