from rotamend.v1 import common_pb2 as _common_pb2
from rotamend.v1 import series_pb2 as _series_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class World(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    WORLD_UNSPECIFIED: _ClassVar[World]
    WORLD_ENU: _ClassVar[World]
    WORLD_NED: _ClassVar[World]

class Motion(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    MOTION_UNSPECIFIED: _ClassVar[Motion]
    MOTION_FREE: _ClassVar[Motion]
    MOTION_VEHICLE: _ClassVar[Motion]
WORLD_UNSPECIFIED: World
WORLD_ENU: World
WORLD_NED: World
MOTION_UNSPECIFIED: Motion
MOTION_FREE: Motion
MOTION_VEHICLE: Motion

class FuseRequest(_message.Message):
    __slots__ = ("times", "gyro", "accel", "mag", "world", "motion", "smooth", "initial", "state", "max_gap", "state_wanted", "output", "on_invalid", "gnss_times", "gnss_velocity", "gnss_sigma", "mag_offset", "mag_matrix", "mag_uncertainty", "estimate_mag_calibration", "declination", "acceleration")
    TIMES_FIELD_NUMBER: _ClassVar[int]
    GYRO_FIELD_NUMBER: _ClassVar[int]
    ACCEL_FIELD_NUMBER: _ClassVar[int]
    MAG_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    MOTION_FIELD_NUMBER: _ClassVar[int]
    SMOOTH_FIELD_NUMBER: _ClassVar[int]
    INITIAL_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    MAX_GAP_FIELD_NUMBER: _ClassVar[int]
    STATE_WANTED_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    GNSS_TIMES_FIELD_NUMBER: _ClassVar[int]
    GNSS_VELOCITY_FIELD_NUMBER: _ClassVar[int]
    GNSS_SIGMA_FIELD_NUMBER: _ClassVar[int]
    MAG_OFFSET_FIELD_NUMBER: _ClassVar[int]
    MAG_MATRIX_FIELD_NUMBER: _ClassVar[int]
    MAG_UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    ESTIMATE_MAG_CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    DECLINATION_FIELD_NUMBER: _ClassVar[int]
    ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    times: _common_pb2.Times
    gyro: _containers.RepeatedScalarFieldContainer[float]
    accel: _containers.RepeatedScalarFieldContainer[float]
    mag: _containers.RepeatedScalarFieldContainer[float]
    world: World
    motion: Motion
    smooth: bool
    initial: _common_pb2.Rotations
    state: bytes
    max_gap: float
    state_wanted: _containers.RepeatedScalarFieldContainer[bool]
    output: _common_pb2.Format
    on_invalid: _common_pb2.OnInvalid
    gnss_times: _common_pb2.Times
    gnss_velocity: _containers.RepeatedScalarFieldContainer[float]
    gnss_sigma: _containers.RepeatedScalarFieldContainer[float]
    mag_offset: _containers.RepeatedScalarFieldContainer[float]
    mag_matrix: _containers.RepeatedScalarFieldContainer[float]
    mag_uncertainty: float
    estimate_mag_calibration: bool
    declination: float
    acceleration: bool
    def __init__(self, times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., gyro: _Optional[_Iterable[float]] = ..., accel: _Optional[_Iterable[float]] = ..., mag: _Optional[_Iterable[float]] = ..., world: _Optional[_Union[World, str]] = ..., motion: _Optional[_Union[Motion, str]] = ..., smooth: bool = ..., initial: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., state: _Optional[bytes] = ..., max_gap: _Optional[float] = ..., state_wanted: _Optional[_Iterable[bool]] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ..., gnss_times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., gnss_velocity: _Optional[_Iterable[float]] = ..., gnss_sigma: _Optional[_Iterable[float]] = ..., mag_offset: _Optional[_Iterable[float]] = ..., mag_matrix: _Optional[_Iterable[float]] = ..., mag_uncertainty: _Optional[float] = ..., estimate_mag_calibration: bool = ..., declination: _Optional[float] = ..., acceleration: bool = ...) -> None: ...

class FuseResponse(_message.Message):
    __slots__ = ("rotation", "state", "bias", "states", "tilt_uncertainty", "heading_uncertainty", "diagnosis", "acceleration", "revision", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    BIAS_FIELD_NUMBER: _ClassVar[int]
    STATES_FIELD_NUMBER: _ClassVar[int]
    TILT_UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    HEADING_UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    DIAGNOSIS_FIELD_NUMBER: _ClassVar[int]
    ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    state: bytes
    bias: _containers.RepeatedScalarFieldContainer[float]
    states: _series_pb2.States
    tilt_uncertainty: _containers.RepeatedScalarFieldContainer[float]
    heading_uncertainty: _containers.RepeatedScalarFieldContainer[float]
    diagnosis: _containers.RepeatedScalarFieldContainer[_common_pb2.Diagnosis]
    acceleration: _containers.RepeatedScalarFieldContainer[float]
    revision: int
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., state: _Optional[bytes] = ..., bias: _Optional[_Iterable[float]] = ..., states: _Optional[_Union[_series_pb2.States, _Mapping]] = ..., tilt_uncertainty: _Optional[_Iterable[float]] = ..., heading_uncertainty: _Optional[_Iterable[float]] = ..., diagnosis: _Optional[_Iterable[_Union[_common_pb2.Diagnosis, str]]] = ..., acceleration: _Optional[_Iterable[float]] = ..., revision: _Optional[int] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...
