from rotamend.v1 import common_pb2 as _common_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SmoothRequest(_message.Message):
    __slots__ = ("times", "rotations", "positions", "at", "symmetry", "symmetry_axis", "noise", "bandwidth", "output", "on_invalid")
    TIMES_FIELD_NUMBER: _ClassVar[int]
    ROTATIONS_FIELD_NUMBER: _ClassVar[int]
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    AT_FIELD_NUMBER: _ClassVar[int]
    SYMMETRY_FIELD_NUMBER: _ClassVar[int]
    SYMMETRY_AXIS_FIELD_NUMBER: _ClassVar[int]
    NOISE_FIELD_NUMBER: _ClassVar[int]
    BANDWIDTH_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    times: _common_pb2.Times
    rotations: _common_pb2.Rotations
    positions: _containers.RepeatedScalarFieldContainer[float]
    at: _common_pb2.Times
    symmetry: _common_pb2.Rotations
    symmetry_axis: _containers.RepeatedScalarFieldContainer[float]
    noise: float
    bandwidth: float
    output: _common_pb2.Format
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., rotations: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., positions: _Optional[_Iterable[float]] = ..., at: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., symmetry: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., symmetry_axis: _Optional[_Iterable[float]] = ..., noise: _Optional[float] = ..., bandwidth: _Optional[float] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class SmoothResponse(_message.Message):
    __slots__ = ("rotation", "angular_velocity", "position", "velocity", "inliers", "uncertainty", "noise", "bandwidth", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    ANGULAR_VELOCITY_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    VELOCITY_FIELD_NUMBER: _ClassVar[int]
    INLIERS_FIELD_NUMBER: _ClassVar[int]
    UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    NOISE_FIELD_NUMBER: _ClassVar[int]
    BANDWIDTH_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    angular_velocity: _containers.RepeatedScalarFieldContainer[float]
    position: _containers.RepeatedScalarFieldContainer[float]
    velocity: _containers.RepeatedScalarFieldContainer[float]
    inliers: _containers.RepeatedScalarFieldContainer[bool]
    uncertainty: _containers.RepeatedScalarFieldContainer[float]
    noise: float
    bandwidth: float
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., angular_velocity: _Optional[_Iterable[float]] = ..., position: _Optional[_Iterable[float]] = ..., velocity: _Optional[_Iterable[float]] = ..., inliers: _Optional[_Iterable[bool]] = ..., uncertainty: _Optional[_Iterable[float]] = ..., noise: _Optional[float] = ..., bandwidth: _Optional[float] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...
