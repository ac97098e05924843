from rotamend.v1 import common_pb2 as _common_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DecomposeMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    DECOMPOSE_METHOD_UNSPECIFIED: _ClassVar[DecomposeMethod]
    DECOMPOSE_METHOD_PLANES: _ClassVar[DecomposeMethod]
    DECOMPOSE_METHOD_GIVENS: _ClassVar[DecomposeMethod]
    DECOMPOSE_METHOD_LOG: _ClassVar[DecomposeMethod]
    DECOMPOSE_METHOD_CAYLEY: _ClassVar[DecomposeMethod]
    DECOMPOSE_METHOD_SHEARS: _ClassVar[DecomposeMethod]
    DECOMPOSE_METHOD_SWING_TWIST: _ClassVar[DecomposeMethod]
DECOMPOSE_METHOD_UNSPECIFIED: DecomposeMethod
DECOMPOSE_METHOD_PLANES: DecomposeMethod
DECOMPOSE_METHOD_GIVENS: DecomposeMethod
DECOMPOSE_METHOD_LOG: DecomposeMethod
DECOMPOSE_METHOD_CAYLEY: DecomposeMethod
DECOMPOSE_METHOD_SHEARS: DecomposeMethod
DECOMPOSE_METHOD_SWING_TWIST: DecomposeMethod

class AxesChange(_message.Message):
    __slots__ = ("source", "target")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    source: str
    target: str
    def __init__(self, source: _Optional[str] = ..., target: _Optional[str] = ...) -> None: ...

class ConvertRequest(_message.Message):
    __slots__ = ("rotations", "inverse", "world_axes", "body_axes", "unwrap", "output", "on_invalid")
    ROTATIONS_FIELD_NUMBER: _ClassVar[int]
    INVERSE_FIELD_NUMBER: _ClassVar[int]
    WORLD_AXES_FIELD_NUMBER: _ClassVar[int]
    BODY_AXES_FIELD_NUMBER: _ClassVar[int]
    UNWRAP_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    rotations: _common_pb2.Rotations
    inverse: bool
    world_axes: AxesChange
    body_axes: AxesChange
    unwrap: bool
    output: _common_pb2.Format
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, rotations: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., inverse: bool = ..., world_axes: _Optional[_Union[AxesChange, _Mapping]] = ..., body_axes: _Optional[_Union[AxesChange, _Mapping]] = ..., unwrap: bool = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class ConvertResponse(_message.Message):
    __slots__ = ("rotation", "axes_changed", "unwrapped", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    AXES_CHANGED_FIELD_NUMBER: _ClassVar[int]
    UNWRAPPED_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    axes_changed: bool
    unwrapped: bool
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., axes_changed: bool = ..., unwrapped: bool = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...

class ComposeRequest(_message.Message):
    __slots__ = ("a", "b", "output", "on_invalid")
    A_FIELD_NUMBER: _ClassVar[int]
    B_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    a: _common_pb2.Rotations
    b: _common_pb2.Rotations
    output: _common_pb2.Format
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, a: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., b: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class ComposeResponse(_message.Message):
    __slots__ = ("rotation", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...

class ApplyRequest(_message.Message):
    __slots__ = ("rotations", "vectors", "on_invalid")
    ROTATIONS_FIELD_NUMBER: _ClassVar[int]
    VECTORS_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    rotations: _common_pb2.Rotations
    vectors: _containers.RepeatedScalarFieldContainer[float]
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, rotations: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., vectors: _Optional[_Iterable[float]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class ApplyResponse(_message.Message):
    __slots__ = ("vectors", "status")
    VECTORS_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    vectors: _containers.RepeatedScalarFieldContainer[float]
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, vectors: _Optional[_Iterable[float]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...

class PowerRequest(_message.Message):
    __slots__ = ("rotations", "exponent", "output", "on_invalid")
    ROTATIONS_FIELD_NUMBER: _ClassVar[int]
    EXPONENT_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    rotations: _common_pb2.Rotations
    exponent: _containers.RepeatedScalarFieldContainer[float]
    output: _common_pb2.Format
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, rotations: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., exponent: _Optional[_Iterable[float]] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class PowerResponse(_message.Message):
    __slots__ = ("rotation", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...

class DistanceRequest(_message.Message):
    __slots__ = ("a", "b", "on_invalid")
    A_FIELD_NUMBER: _ClassVar[int]
    B_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    a: _common_pb2.Rotations
    b: _common_pb2.Rotations
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, a: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., b: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class DistanceResponse(_message.Message):
    __slots__ = ("angle", "status")
    ANGLE_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    angle: _containers.RepeatedScalarFieldContainer[float]
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, angle: _Optional[_Iterable[float]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...

class BetweenRequest(_message.Message):
    __slots__ = ("u", "v", "dimension", "output", "on_invalid")
    U_FIELD_NUMBER: _ClassVar[int]
    V_FIELD_NUMBER: _ClassVar[int]
    DIMENSION_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    u: _containers.RepeatedScalarFieldContainer[float]
    v: _containers.RepeatedScalarFieldContainer[float]
    dimension: int
    output: _common_pb2.Format
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, u: _Optional[_Iterable[float]] = ..., v: _Optional[_Iterable[float]] = ..., dimension: _Optional[int] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class BetweenResponse(_message.Message):
    __slots__ = ("rotation", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...

class DecomposeRequest(_message.Message):
    __slots__ = ("matrices", "method", "axis", "on_invalid")
    MATRICES_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    AXIS_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    matrices: _common_pb2.Rotations
    method: DecomposeMethod
    axis: _containers.RepeatedScalarFieldContainer[float]
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, matrices: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., method: _Optional[_Union[DecomposeMethod, str]] = ..., axis: _Optional[_Iterable[float]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class DecomposeResponse(_message.Message):
    __slots__ = ("angles", "basis", "skew", "shears", "swing", "twist", "status")
    ANGLES_FIELD_NUMBER: _ClassVar[int]
    BASIS_FIELD_NUMBER: _ClassVar[int]
    SKEW_FIELD_NUMBER: _ClassVar[int]
    SHEARS_FIELD_NUMBER: _ClassVar[int]
    SWING_FIELD_NUMBER: _ClassVar[int]
    TWIST_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    angles: _containers.RepeatedScalarFieldContainer[float]
    basis: _containers.RepeatedScalarFieldContainer[float]
    skew: _containers.RepeatedScalarFieldContainer[float]
    shears: _containers.RepeatedScalarFieldContainer[float]
    swing: _containers.RepeatedScalarFieldContainer[float]
    twist: _containers.RepeatedScalarFieldContainer[float]
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, angles: _Optional[_Iterable[float]] = ..., basis: _Optional[_Iterable[float]] = ..., skew: _Optional[_Iterable[float]] = ..., shears: _Optional[_Iterable[float]] = ..., swing: _Optional[_Iterable[float]] = ..., twist: _Optional[_Iterable[float]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...

class RandomRequest(_message.Message):
    __slots__ = ("count", "dimension", "seed", "output")
    COUNT_FIELD_NUMBER: _ClassVar[int]
    DIMENSION_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    count: int
    dimension: int
    seed: int
    output: _common_pb2.Format
    def __init__(self, count: _Optional[int] = ..., dimension: _Optional[int] = ..., seed: _Optional[int] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ...) -> None: ...

class RandomResponse(_message.Message):
    __slots__ = ("rotation", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...
