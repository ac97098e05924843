from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Kind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    KIND_UNSPECIFIED: _ClassVar[Kind]
    KIND_MATRIX: _ClassVar[Kind]
    KIND_POSE_3X4: _ClassVar[Kind]
    KIND_POSE_4X4: _ClassVar[Kind]
    KIND_QUAT_XYZW: _ClassVar[Kind]
    KIND_QUAT_WXYZ: _ClassVar[Kind]
    KIND_ROTVEC: _ClassVar[Kind]
    KIND_AXIS_ANGLE: _ClassVar[Kind]
    KIND_GIBBS: _ClassVar[Kind]
    KIND_ANGLE: _ClassVar[Kind]
    KIND_EULER: _ClassVar[Kind]
    KIND_LOG: _ClassVar[Kind]
    KIND_CAYLEY: _ClassVar[Kind]
    KIND_MRP: _ClassVar[Kind]

class Status(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STATUS_UNSPECIFIED: _ClassVar[Status]
    STATUS_OK: _ClassVar[Status]
    STATUS_REFLECTED: _ClassVar[Status]
    STATUS_AMBIGUOUS: _ClassVar[Status]
    STATUS_EXTRAPOLATED: _ClassVar[Status]
    STATUS_GAP: _ClassVar[Status]
    STATUS_OVERSHOOT: _ClassVar[Status]
    STATUS_NOT_CONVERGED: _ClassVar[Status]
    STATUS_INVALID: _ClassVar[Status]
    STATUS_CONVERGING: _ClassVar[Status]
    STATUS_DISTURBED: _ClassVar[Status]
    STATUS_WRONG_ACCEL_UNIT: _ClassVar[Status]
    STATUS_WRONG_GYRO_UNIT: _ClassVar[Status]
    STATUS_AXES_DISAGREE: _ClassVar[Status]
    STATUS_SKIPPED: _ClassVar[Status]
    STATUS_RESTARTED: _ClassVar[Status]

class Diagnosis(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    DIAGNOSIS_UNSPECIFIED: _ClassVar[Diagnosis]
    DIAGNOSIS_BODY_TURNED: _ClassVar[Diagnosis]
    DIAGNOSIS_INVERTED: _ClassVar[Diagnosis]
    DIAGNOSIS_OFFSET_BEYOND_SEARCH: _ClassVar[Diagnosis]
    DIAGNOSIS_STRETCH_DROPPED: _ClassVar[Diagnosis]
    DIAGNOSIS_TOO_FEW_INLIERS: _ClassVar[Diagnosis]
    DIAGNOSIS_WRONG_SCALE: _ClassVar[Diagnosis]
    DIAGNOSIS_ROWS_SHIFTED: _ClassVar[Diagnosis]
    DIAGNOSIS_ONE_AXIS: _ClassVar[Diagnosis]
    DIAGNOSIS_NO_TURNS: _ClassVar[Diagnosis]
    DIAGNOSIS_OTHER_AXES: _ClassVar[Diagnosis]
    DIAGNOSIS_UNCALIBRATED_MAG: _ClassVar[Diagnosis]
    DIAGNOSIS_SUSTAINED_ACCELERATION: _ClassVar[Diagnosis]
    DIAGNOSIS_NO_NORTH: _ClassVar[Diagnosis]
    DIAGNOSIS_NO_GNSS: _ClassVar[Diagnosis]
    DIAGNOSIS_GNSS_DISAGREES: _ClassVar[Diagnosis]
    DIAGNOSIS_QUATERNION_ORDER: _ClassVar[Diagnosis]
    DIAGNOSIS_ROWS_REVERSED: _ClassVar[Diagnosis]
    DIAGNOSIS_GEODETIC: _ClassVar[Diagnosis]
    DIAGNOSIS_MISREAD_ROTATIONS: _ClassVar[Diagnosis]
    DIAGNOSIS_REVERSED_AXIS: _ClassVar[Diagnosis]
    DIAGNOSIS_STUCK_GYRO: _ClassVar[Diagnosis]
    DIAGNOSIS_STUCK_ACCEL: _ClassVar[Diagnosis]
    DIAGNOSIS_STUCK_MAG: _ClassVar[Diagnosis]
    DIAGNOSIS_GYRO_WRAPS: _ClassVar[Diagnosis]
    DIAGNOSIS_CLIPPING: _ClassVar[Diagnosis]
    DIAGNOSIS_SENSORS_DISAGREE: _ClassVar[Diagnosis]
    DIAGNOSIS_DISTURBED_FIELD: _ClassVar[Diagnosis]
    DIAGNOSIS_THRESHOLD_TOO_TIGHT: _ClassVar[Diagnosis]

class OnInvalid(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ON_INVALID_UNSPECIFIED: _ClassVar[OnInvalid]
    ON_INVALID_RAISE: _ClassVar[OnInvalid]
    ON_INVALID_FLAG: _ClassVar[OnInvalid]
KIND_UNSPECIFIED: Kind
KIND_MATRIX: Kind
KIND_POSE_3X4: Kind
KIND_POSE_4X4: Kind
KIND_QUAT_XYZW: Kind
KIND_QUAT_WXYZ: Kind
KIND_ROTVEC: Kind
KIND_AXIS_ANGLE: Kind
KIND_GIBBS: Kind
KIND_ANGLE: Kind
KIND_EULER: Kind
KIND_LOG: Kind
KIND_CAYLEY: Kind
KIND_MRP: Kind
STATUS_UNSPECIFIED: Status
STATUS_OK: Status
STATUS_REFLECTED: Status
STATUS_AMBIGUOUS: Status
STATUS_EXTRAPOLATED: Status
STATUS_GAP: Status
STATUS_OVERSHOOT: Status
STATUS_NOT_CONVERGED: Status
STATUS_INVALID: Status
STATUS_CONVERGING: Status
STATUS_DISTURBED: Status
STATUS_WRONG_ACCEL_UNIT: Status
STATUS_WRONG_GYRO_UNIT: Status
STATUS_AXES_DISAGREE: Status
STATUS_SKIPPED: Status
STATUS_RESTARTED: Status
DIAGNOSIS_UNSPECIFIED: Diagnosis
DIAGNOSIS_BODY_TURNED: Diagnosis
DIAGNOSIS_INVERTED: Diagnosis
DIAGNOSIS_OFFSET_BEYOND_SEARCH: Diagnosis
DIAGNOSIS_STRETCH_DROPPED: Diagnosis
DIAGNOSIS_TOO_FEW_INLIERS: Diagnosis
DIAGNOSIS_WRONG_SCALE: Diagnosis
DIAGNOSIS_ROWS_SHIFTED: Diagnosis
DIAGNOSIS_ONE_AXIS: Diagnosis
DIAGNOSIS_NO_TURNS: Diagnosis
DIAGNOSIS_OTHER_AXES: Diagnosis
DIAGNOSIS_UNCALIBRATED_MAG: Diagnosis
DIAGNOSIS_SUSTAINED_ACCELERATION: Diagnosis
DIAGNOSIS_NO_NORTH: Diagnosis
DIAGNOSIS_NO_GNSS: Diagnosis
DIAGNOSIS_GNSS_DISAGREES: Diagnosis
DIAGNOSIS_QUATERNION_ORDER: Diagnosis
DIAGNOSIS_ROWS_REVERSED: Diagnosis
DIAGNOSIS_GEODETIC: Diagnosis
DIAGNOSIS_MISREAD_ROTATIONS: Diagnosis
DIAGNOSIS_REVERSED_AXIS: Diagnosis
DIAGNOSIS_STUCK_GYRO: Diagnosis
DIAGNOSIS_STUCK_ACCEL: Diagnosis
DIAGNOSIS_STUCK_MAG: Diagnosis
DIAGNOSIS_GYRO_WRAPS: Diagnosis
DIAGNOSIS_CLIPPING: Diagnosis
DIAGNOSIS_SENSORS_DISAGREE: Diagnosis
DIAGNOSIS_DISTURBED_FIELD: Diagnosis
DIAGNOSIS_THRESHOLD_TOO_TIGHT: Diagnosis
ON_INVALID_UNSPECIFIED: OnInvalid
ON_INVALID_RAISE: OnInvalid
ON_INVALID_FLAG: OnInvalid

class Rotations(_message.Message):
    __slots__ = ("format", "values")
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    format: Format
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, format: _Optional[_Union[Format, _Mapping]] = ..., values: _Optional[_Iterable[float]] = ...) -> None: ...

class Format(_message.Message):
    __slots__ = ("kind", "dimension", "euler")
    KIND_FIELD_NUMBER: _ClassVar[int]
    DIMENSION_FIELD_NUMBER: _ClassVar[int]
    EULER_FIELD_NUMBER: _ClassVar[int]
    kind: Kind
    dimension: int
    euler: EulerConvention
    def __init__(self, kind: _Optional[_Union[Kind, str]] = ..., dimension: _Optional[int] = ..., euler: _Optional[_Union[EulerConvention, _Mapping]] = ...) -> None: ...

class EulerConvention(_message.Message):
    __slots__ = ("axes", "intrinsic", "degrees")
    AXES_FIELD_NUMBER: _ClassVar[int]
    INTRINSIC_FIELD_NUMBER: _ClassVar[int]
    DEGREES_FIELD_NUMBER: _ClassVar[int]
    axes: str
    intrinsic: bool
    degrees: bool
    def __init__(self, axes: _Optional[str] = ..., intrinsic: bool = ..., degrees: bool = ...) -> None: ...

class Times(_message.Message):
    __slots__ = ("seconds", "nanoseconds")
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    NANOSECONDS_FIELD_NUMBER: _ClassVar[int]
    seconds: _containers.RepeatedScalarFieldContainer[float]
    nanoseconds: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, seconds: _Optional[_Iterable[float]] = ..., nanoseconds: _Optional[_Iterable[int]] = ...) -> None: ...

class Error(_message.Message):
    __slots__ = ("message", "invalid_input", "limit_exceeded")
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    INVALID_INPUT_FIELD_NUMBER: _ClassVar[int]
    LIMIT_EXCEEDED_FIELD_NUMBER: _ClassVar[int]
    message: str
    invalid_input: InvalidInput
    limit_exceeded: LimitExceeded
    def __init__(self, message: _Optional[str] = ..., invalid_input: _Optional[_Union[InvalidInput, _Mapping]] = ..., limit_exceeded: _Optional[_Union[LimitExceeded, _Mapping]] = ...) -> None: ...

class InvalidInput(_message.Message):
    __slots__ = ("field", "index", "count", "cause", "reason")
    FIELD_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    CAUSE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    field: str
    index: int
    count: int
    cause: str
    reason: str
    def __init__(self, field: _Optional[str] = ..., index: _Optional[int] = ..., count: _Optional[int] = ..., cause: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class LimitExceeded(_message.Message):
    __slots__ = ("setting", "allowed", "requested", "reason")
    SETTING_FIELD_NUMBER: _ClassVar[int]
    ALLOWED_FIELD_NUMBER: _ClassVar[int]
    REQUESTED_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    setting: str
    allowed: int
    requested: int
    reason: str
    def __init__(self, setting: _Optional[str] = ..., allowed: _Optional[int] = ..., requested: _Optional[int] = ..., reason: _Optional[str] = ...) -> None: ...
