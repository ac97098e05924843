from rotamend.v1 import common_pb2 as _common_pb2
from rotamend.v1 import fusion_pb2 as _fusion_pb2
from rotamend.v1 import series_pb2 as _series_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class FleetStreamRequest(_message.Message):
    __slots__ = ("settings", "drop", "join", "devices", "times", "gyro", "accel", "mag", "gnss_devices", "gnss_times", "gnss_velocity", "gnss_sigma", "states_wanted", "replay_of")
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    DROP_FIELD_NUMBER: _ClassVar[int]
    JOIN_FIELD_NUMBER: _ClassVar[int]
    DEVICES_FIELD_NUMBER: _ClassVar[int]
    TIMES_FIELD_NUMBER: _ClassVar[int]
    GYRO_FIELD_NUMBER: _ClassVar[int]
    ACCEL_FIELD_NUMBER: _ClassVar[int]
    MAG_FIELD_NUMBER: _ClassVar[int]
    GNSS_DEVICES_FIELD_NUMBER: _ClassVar[int]
    GNSS_TIMES_FIELD_NUMBER: _ClassVar[int]
    GNSS_VELOCITY_FIELD_NUMBER: _ClassVar[int]
    GNSS_SIGMA_FIELD_NUMBER: _ClassVar[int]
    STATES_WANTED_FIELD_NUMBER: _ClassVar[int]
    REPLAY_OF_FIELD_NUMBER: _ClassVar[int]
    settings: FleetSettings
    drop: _containers.RepeatedScalarFieldContainer[int]
    join: DeviceStates
    devices: _containers.RepeatedScalarFieldContainer[int]
    times: _common_pb2.Times
    gyro: _containers.RepeatedScalarFieldContainer[float]
    accel: _containers.RepeatedScalarFieldContainer[float]
    mag: _containers.RepeatedScalarFieldContainer[float]
    gnss_devices: _containers.RepeatedScalarFieldContainer[int]
    gnss_times: _common_pb2.Times
    gnss_velocity: _containers.RepeatedScalarFieldContainer[float]
    gnss_sigma: _containers.RepeatedScalarFieldContainer[float]
    states_wanted: int
    replay_of: int
    def __init__(self, settings: _Optional[_Union[FleetSettings, _Mapping]] = ..., drop: _Optional[_Iterable[int]] = ..., join: _Optional[_Union[DeviceStates, _Mapping]] = ..., devices: _Optional[_Iterable[int]] = ..., times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., gyro: _Optional[_Iterable[float]] = ..., accel: _Optional[_Iterable[float]] = ..., mag: _Optional[_Iterable[float]] = ..., gnss_devices: _Optional[_Iterable[int]] = ..., gnss_times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., gnss_velocity: _Optional[_Iterable[float]] = ..., gnss_sigma: _Optional[_Iterable[float]] = ..., states_wanted: _Optional[int] = ..., replay_of: _Optional[int] = ...) -> None: ...

class FleetSettings(_message.Message):
    __slots__ = ("world", "motion", "nanoseconds", "initial", "max_gap", "output", "on_invalid", "mag_offset", "mag_matrix", "mag_uncertainty", "estimate_mag_calibration", "declination", "acceleration")
    WORLD_FIELD_NUMBER: _ClassVar[int]
    MOTION_FIELD_NUMBER: _ClassVar[int]
    NANOSECONDS_FIELD_NUMBER: _ClassVar[int]
    INITIAL_FIELD_NUMBER: _ClassVar[int]
    MAX_GAP_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    MAG_OFFSET_FIELD_NUMBER: _ClassVar[int]
    MAG_MATRIX_FIELD_NUMBER: _ClassVar[int]
    MAG_UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    ESTIMATE_MAG_CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    DECLINATION_FIELD_NUMBER: _ClassVar[int]
    ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    world: _fusion_pb2.World
    motion: _fusion_pb2.Motion
    nanoseconds: bool
    initial: _common_pb2.Rotations
    max_gap: float
    output: _common_pb2.Format
    on_invalid: _common_pb2.OnInvalid
    mag_offset: _containers.RepeatedScalarFieldContainer[float]
    mag_matrix: _containers.RepeatedScalarFieldContainer[float]
    mag_uncertainty: float
    estimate_mag_calibration: bool
    declination: float
    acceleration: bool
    def __init__(self, world: _Optional[_Union[_fusion_pb2.World, str]] = ..., motion: _Optional[_Union[_fusion_pb2.Motion, str]] = ..., nanoseconds: bool = ..., initial: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., max_gap: _Optional[float] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ..., mag_offset: _Optional[_Iterable[float]] = ..., mag_matrix: _Optional[_Iterable[float]] = ..., mag_uncertainty: _Optional[float] = ..., estimate_mag_calibration: bool = ..., declination: _Optional[float] = ..., acceleration: bool = ...) -> None: ...

class DeviceStates(_message.Message):
    __slots__ = ("devices", "states", "as_of")
    DEVICES_FIELD_NUMBER: _ClassVar[int]
    STATES_FIELD_NUMBER: _ClassVar[int]
    AS_OF_FIELD_NUMBER: _ClassVar[int]
    devices: _containers.RepeatedScalarFieldContainer[int]
    states: _series_pb2.States
    as_of: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, devices: _Optional[_Iterable[int]] = ..., states: _Optional[_Union[_series_pb2.States, _Mapping]] = ..., as_of: _Optional[_Iterable[int]] = ...) -> None: ...

class FleetStreamResponse(_message.Message):
    __slots__ = ("error", "fusion", "number", "saved", "oldest_needed")
    ERROR_FIELD_NUMBER: _ClassVar[int]
    FUSION_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    SAVED_FIELD_NUMBER: _ClassVar[int]
    OLDEST_NEEDED_FIELD_NUMBER: _ClassVar[int]
    error: _common_pb2.Error
    fusion: _fusion_pb2.FuseResponse
    number: int
    saved: DeviceStates
    oldest_needed: int
    def __init__(self, error: _Optional[_Union[_common_pb2.Error, _Mapping]] = ..., fusion: _Optional[_Union[_fusion_pb2.FuseResponse, _Mapping]] = ..., number: _Optional[int] = ..., saved: _Optional[_Union[DeviceStates, _Mapping]] = ..., oldest_needed: _Optional[int] = ...) -> None: ...
