from rotamend.v1 import common_pb2 as _common_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class CalibrateRequest(_message.Message):
    __slots__ = ("times_a", "rotations_a", "times_b", "rotations_b", "max_offset", "max_uncertainty", "output")
    TIMES_A_FIELD_NUMBER: _ClassVar[int]
    ROTATIONS_A_FIELD_NUMBER: _ClassVar[int]
    TIMES_B_FIELD_NUMBER: _ClassVar[int]
    ROTATIONS_B_FIELD_NUMBER: _ClassVar[int]
    MAX_OFFSET_FIELD_NUMBER: _ClassVar[int]
    MAX_UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    times_a: _common_pb2.Times
    rotations_a: _common_pb2.Rotations
    times_b: _common_pb2.Times
    rotations_b: _common_pb2.Rotations
    max_offset: float
    max_uncertainty: float
    output: _common_pb2.Format
    def __init__(self, times_a: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., rotations_a: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., times_b: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., rotations_b: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., max_offset: _Optional[float] = ..., max_uncertainty: _Optional[float] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ...) -> None: ...

class CalibrateResponse(_message.Message):
    __slots__ = ("rotation", "world_rotation", "time_offset", "rms_error", "weak_axis", "covariance", "uncertainty", "inliers", "diagnosis", "suggested_offset", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    WORLD_ROTATION_FIELD_NUMBER: _ClassVar[int]
    TIME_OFFSET_FIELD_NUMBER: _ClassVar[int]
    RMS_ERROR_FIELD_NUMBER: _ClassVar[int]
    WEAK_AXIS_FIELD_NUMBER: _ClassVar[int]
    COVARIANCE_FIELD_NUMBER: _ClassVar[int]
    UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    INLIERS_FIELD_NUMBER: _ClassVar[int]
    DIAGNOSIS_FIELD_NUMBER: _ClassVar[int]
    SUGGESTED_OFFSET_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    world_rotation: _common_pb2.Rotations
    time_offset: float
    rms_error: float
    weak_axis: _containers.RepeatedScalarFieldContainer[float]
    covariance: _containers.RepeatedScalarFieldContainer[float]
    uncertainty: float
    inliers: _containers.RepeatedScalarFieldContainer[bool]
    diagnosis: _common_pb2.Diagnosis
    suggested_offset: float
    status: _common_pb2.Status
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., world_rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., time_offset: _Optional[float] = ..., rms_error: _Optional[float] = ..., weak_axis: _Optional[_Iterable[float]] = ..., covariance: _Optional[_Iterable[float]] = ..., uncertainty: _Optional[float] = ..., inliers: _Optional[_Iterable[bool]] = ..., diagnosis: _Optional[_Union[_common_pb2.Diagnosis, str]] = ..., suggested_offset: _Optional[float] = ..., status: _Optional[_Union[_common_pb2.Status, str]] = ...) -> None: ...
