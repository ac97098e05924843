"""The client of Rotamend, a gRPC service that estimates and repairs rotations.

The names here and the stubs in `rotamend.v1` are public. Everything else is private.
"""

from ._clients import AsyncClient, Client
from ._fleets.streams import AsyncFleet, Fleet
from ._formats import Euler, Format
from ._results import (
    Alignment,
    Average,
    Calibration,
    Decomposition,
    Distance,
    Fusion,
    Inspection,
    Integration,
    Interpolation,
    MagCalibration,
    Projection,
    Reconciliation,
    Repair,
    RotationResult,
    Smoothing,
    VectorResult,
)
from ._shared.connection import Tls
from ._shared.errors import (
    AuthenticationError,
    DeadlineError,
    InvalidInputError,
    LimitError,
    RotamendError,
    UnavailableError,
)
from ._statuses import Status
from ._streams import AsyncFuser, AsyncIntegrator, AsyncRepairer, Fuser, Integrator, Repairer

__version__ = "0.1.0"

__all__ = [
    "Alignment",
    "AsyncClient",
    "AsyncFleet",
    "AsyncFuser",
    "AsyncIntegrator",
    "AsyncRepairer",
    "AuthenticationError",
    "Average",
    "Calibration",
    "Client",
    "DeadlineError",
    "Decomposition",
    "Distance",
    "Euler",
    "Fleet",
    "Format",
    "Fuser",
    "Fusion",
    "Inspection",
    "Integration",
    "Integrator",
    "Interpolation",
    "InvalidInputError",
    "LimitError",
    "MagCalibration",
    "Projection",
    "Reconciliation",
    "Repair",
    "Repairer",
    "RotamendError",
    "RotationResult",
    "Smoothing",
    "Status",
    "Tls",
    "UnavailableError",
    "VectorResult",
]
