from rotamend.v1 import common_pb2 as _common_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ProjectMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PROJECT_METHOD_UNSPECIFIED: _ClassVar[ProjectMethod]
    PROJECT_METHOD_AUTO: _ClassVar[ProjectMethod]
    PROJECT_METHOD_SVD: _ClassVar[ProjectMethod]
    PROJECT_METHOD_POLAR: _ClassVar[ProjectMethod]
    PROJECT_METHOD_QUATERNION: _ClassVar[ProjectMethod]

class RepairMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    REPAIR_METHOD_UNSPECIFIED: _ClassVar[RepairMethod]
    REPAIR_METHOD_CLOSEST: _ClassVar[RepairMethod]
    REPAIR_METHOD_GRAM_SCHMIDT: _ClassVar[RepairMethod]
    REPAIR_METHOD_BJORCK: _ClassVar[RepairMethod]
PROJECT_METHOD_UNSPECIFIED: ProjectMethod
PROJECT_METHOD_AUTO: ProjectMethod
PROJECT_METHOD_SVD: ProjectMethod
PROJECT_METHOD_POLAR: ProjectMethod
PROJECT_METHOD_QUATERNION: ProjectMethod
REPAIR_METHOD_UNSPECIFIED: RepairMethod
REPAIR_METHOD_CLOSEST: RepairMethod
REPAIR_METHOD_GRAM_SCHMIDT: RepairMethod
REPAIR_METHOD_BJORCK: RepairMethod

class ProjectRequest(_message.Message):
    __slots__ = ("matrices", "method", "stretch", "output", "on_invalid")
    MATRICES_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    STRETCH_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    matrices: _common_pb2.Rotations
    method: ProjectMethod
    stretch: bool
    output: _common_pb2.Format
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, matrices: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., method: _Optional[_Union[ProjectMethod, str]] = ..., stretch: bool = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class ProjectResponse(_message.Message):
    __slots__ = ("rotation", "distance", "stretch", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    DISTANCE_FIELD_NUMBER: _ClassVar[int]
    STRETCH_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    distance: _containers.RepeatedScalarFieldContainer[float]
    stretch: _containers.RepeatedScalarFieldContainer[float]
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., distance: _Optional[_Iterable[float]] = ..., stretch: _Optional[_Iterable[float]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...

class RepairRequest(_message.Message):
    __slots__ = ("rotations", "method", "tolerance", "max_drift", "continuous", "counts", "state", "output", "on_invalid")
    ROTATIONS_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    MAX_DRIFT_FIELD_NUMBER: _ClassVar[int]
    CONTINUOUS_FIELD_NUMBER: _ClassVar[int]
    COUNTS_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    rotations: _common_pb2.Rotations
    method: RepairMethod
    tolerance: float
    max_drift: float
    continuous: bool
    counts: _containers.RepeatedScalarFieldContainer[int]
    state: bytes
    output: _common_pb2.Format
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, rotations: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., method: _Optional[_Union[RepairMethod, str]] = ..., tolerance: _Optional[float] = ..., max_drift: _Optional[float] = ..., continuous: bool = ..., counts: _Optional[_Iterable[int]] = ..., state: _Optional[bytes] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class RepairResponse(_message.Message):
    __slots__ = ("rotation", "drift", "correction", "state", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    DRIFT_FIELD_NUMBER: _ClassVar[int]
    CORRECTION_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    drift: _containers.RepeatedScalarFieldContainer[float]
    correction: _containers.RepeatedScalarFieldContainer[float]
    state: bytes
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., drift: _Optional[_Iterable[float]] = ..., correction: _Optional[_Iterable[float]] = ..., state: _Optional[bytes] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...

class InspectRequest(_message.Message):
    __slots__ = ("matrices", "tolerance", "on_invalid")
    MATRICES_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    matrices: _common_pb2.Rotations
    tolerance: float
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, matrices: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., tolerance: _Optional[float] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class InspectResponse(_message.Message):
    __slots__ = ("drift", "determinant", "is_rotation", "status")
    DRIFT_FIELD_NUMBER: _ClassVar[int]
    DETERMINANT_FIELD_NUMBER: _ClassVar[int]
    IS_ROTATION_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    drift: _containers.RepeatedScalarFieldContainer[float]
    determinant: _containers.RepeatedScalarFieldContainer[float]
    is_rotation: _containers.RepeatedScalarFieldContainer[bool]
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, drift: _Optional[_Iterable[float]] = ..., determinant: _Optional[_Iterable[float]] = ..., is_rotation: _Optional[_Iterable[bool]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...
