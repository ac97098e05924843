from rotamend.v1 import common_pb2 as _common_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class InterpolateMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    INTERPOLATE_METHOD_UNSPECIFIED: _ClassVar[InterpolateMethod]
    INTERPOLATE_METHOD_SLERP: _ClassVar[InterpolateMethod]
    INTERPOLATE_METHOD_CUBIC: _ClassVar[InterpolateMethod]
    INTERPOLATE_METHOD_SPLINE: _ClassVar[InterpolateMethod]

class Outside(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    OUTSIDE_UNSPECIFIED: _ClassVar[Outside]
    OUTSIDE_RAISE: _ClassVar[Outside]
    OUTSIDE_CLAMP: _ClassVar[Outside]
    OUTSIDE_EXTRAPOLATE: _ClassVar[Outside]

class SampleKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SAMPLE_KIND_UNSPECIFIED: _ClassVar[SampleKind]
    SAMPLE_KIND_RATE: _ClassVar[SampleKind]
    SAMPLE_KIND_INCREMENT: _ClassVar[SampleKind]

class Frame(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    FRAME_UNSPECIFIED: _ClassVar[Frame]
    FRAME_BODY: _ClassVar[Frame]
    FRAME_WORLD: _ClassVar[Frame]
INTERPOLATE_METHOD_UNSPECIFIED: InterpolateMethod
INTERPOLATE_METHOD_SLERP: InterpolateMethod
INTERPOLATE_METHOD_CUBIC: InterpolateMethod
INTERPOLATE_METHOD_SPLINE: InterpolateMethod
OUTSIDE_UNSPECIFIED: Outside
OUTSIDE_RAISE: Outside
OUTSIDE_CLAMP: Outside
OUTSIDE_EXTRAPOLATE: Outside
SAMPLE_KIND_UNSPECIFIED: SampleKind
SAMPLE_KIND_RATE: SampleKind
SAMPLE_KIND_INCREMENT: SampleKind
FRAME_UNSPECIFIED: Frame
FRAME_BODY: Frame
FRAME_WORLD: Frame

class InterpolateRequest(_message.Message):
    __slots__ = ("times", "rotations", "at", "method", "outside", "max_gap", "positions", "derivatives", "output", "on_invalid")
    TIMES_FIELD_NUMBER: _ClassVar[int]
    ROTATIONS_FIELD_NUMBER: _ClassVar[int]
    AT_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    OUTSIDE_FIELD_NUMBER: _ClassVar[int]
    MAX_GAP_FIELD_NUMBER: _ClassVar[int]
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    DERIVATIVES_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    times: _common_pb2.Times
    rotations: _common_pb2.Rotations
    at: _common_pb2.Times
    method: InterpolateMethod
    outside: Outside
    max_gap: float
    positions: _containers.RepeatedScalarFieldContainer[float]
    derivatives: bool
    output: _common_pb2.Format
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., rotations: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., at: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., method: _Optional[_Union[InterpolateMethod, str]] = ..., outside: _Optional[_Union[Outside, str]] = ..., max_gap: _Optional[float] = ..., positions: _Optional[_Iterable[float]] = ..., derivatives: bool = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class InterpolateResponse(_message.Message):
    __slots__ = ("rotation", "position", "angular_velocity", "angular_acceleration", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    ANGULAR_VELOCITY_FIELD_NUMBER: _ClassVar[int]
    ANGULAR_ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    position: _containers.RepeatedScalarFieldContainer[float]
    angular_velocity: _containers.RepeatedScalarFieldContainer[float]
    angular_acceleration: _containers.RepeatedScalarFieldContainer[float]
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., position: _Optional[_Iterable[float]] = ..., angular_velocity: _Optional[_Iterable[float]] = ..., angular_acceleration: _Optional[_Iterable[float]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...

class SlerpRequest(_message.Message):
    __slots__ = ("start", "end", "fraction", "output", "on_invalid")
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    FRACTION_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    start: _common_pb2.Rotations
    end: _common_pb2.Rotations
    fraction: _containers.RepeatedScalarFieldContainer[float]
    output: _common_pb2.Format
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, start: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., end: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., fraction: _Optional[_Iterable[float]] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class SlerpResponse(_message.Message):
    __slots__ = ("rotation", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...

class IntegrateRequest(_message.Message):
    __slots__ = ("times", "samples", "kind", "frame", "initial", "state", "bias", "max_gap", "state_wanted", "output")
    TIMES_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    FRAME_FIELD_NUMBER: _ClassVar[int]
    INITIAL_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    BIAS_FIELD_NUMBER: _ClassVar[int]
    MAX_GAP_FIELD_NUMBER: _ClassVar[int]
    STATE_WANTED_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    times: _common_pb2.Times
    samples: _containers.RepeatedScalarFieldContainer[float]
    kind: SampleKind
    frame: Frame
    initial: _common_pb2.Rotations
    state: bytes
    bias: _containers.RepeatedScalarFieldContainer[float]
    max_gap: float
    state_wanted: _containers.RepeatedScalarFieldContainer[bool]
    output: _common_pb2.Format
    def __init__(self, times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., samples: _Optional[_Iterable[float]] = ..., kind: _Optional[_Union[SampleKind, str]] = ..., frame: _Optional[_Union[Frame, str]] = ..., initial: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., state: _Optional[bytes] = ..., bias: _Optional[_Iterable[float]] = ..., max_gap: _Optional[float] = ..., state_wanted: _Optional[_Iterable[bool]] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ...) -> None: ...

class IntegrateResponse(_message.Message):
    __slots__ = ("rotation", "state", "segment", "states", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    SEGMENT_FIELD_NUMBER: _ClassVar[int]
    STATES_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    state: bytes
    segment: _containers.RepeatedScalarFieldContainer[int]
    states: States
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., state: _Optional[bytes] = ..., segment: _Optional[_Iterable[int]] = ..., states: _Optional[_Union[States, _Mapping]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...

class States(_message.Message):
    __slots__ = ("values",)
    VALUES_FIELD_NUMBER: _ClassVar[int]
    values: _containers.RepeatedScalarFieldContainer[bytes]
    def __init__(self, values: _Optional[_Iterable[bytes]] = ...) -> None: ...
