from rotamend.v1 import common_pb2 as _common_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class CalibrationModel(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CALIBRATION_MODEL_UNSPECIFIED: _ClassVar[CalibrationModel]
    CALIBRATION_MODEL_ROTATION: _ClassVar[CalibrationModel]
    CALIBRATION_MODEL_RIGID: _ClassVar[CalibrationModel]
    CALIBRATION_MODEL_SIMILARITY: _ClassVar[CalibrationModel]
CALIBRATION_MODEL_UNSPECIFIED: CalibrationModel
CALIBRATION_MODEL_ROTATION: CalibrationModel
CALIBRATION_MODEL_RIGID: CalibrationModel
CALIBRATION_MODEL_SIMILARITY: CalibrationModel

class CalibrateRequest(_message.Message):
    __slots__ = ("times_a", "rotations_a", "times_b", "rotations_b", "max_offset", "max_uncertainty", "model", "clock_drift", "output")
    TIMES_A_FIELD_NUMBER: _ClassVar[int]
    ROTATIONS_A_FIELD_NUMBER: _ClassVar[int]
    TIMES_B_FIELD_NUMBER: _ClassVar[int]
    ROTATIONS_B_FIELD_NUMBER: _ClassVar[int]
    MAX_OFFSET_FIELD_NUMBER: _ClassVar[int]
    MAX_UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    CLOCK_DRIFT_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    times_a: _common_pb2.Times
    rotations_a: _common_pb2.Rotations
    times_b: _common_pb2.Times
    rotations_b: _common_pb2.Rotations
    max_offset: float
    max_uncertainty: float
    model: CalibrationModel
    clock_drift: bool
    output: _common_pb2.Format
    def __init__(self, times_a: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., rotations_a: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., times_b: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., rotations_b: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., max_offset: _Optional[float] = ..., max_uncertainty: _Optional[float] = ..., model: _Optional[_Union[CalibrationModel, str]] = ..., clock_drift: bool = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ...) -> None: ...

class CalibratePairsRequest(_message.Message):
    __slots__ = ("a", "b", "model", "max_uncertainty", "output")
    A_FIELD_NUMBER: _ClassVar[int]
    B_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    MAX_UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    a: _common_pb2.Rotations
    b: _common_pb2.Rotations
    model: CalibrationModel
    max_uncertainty: float
    output: _common_pb2.Format
    def __init__(self, a: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., b: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., model: _Optional[_Union[CalibrationModel, str]] = ..., max_uncertainty: _Optional[float] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ...) -> None: ...

class CalibrateGyroRequest(_message.Message):
    __slots__ = ("times", "gyro", "times_b", "rotations_b", "max_offset", "max_uncertainty", "clock_drift", "output")
    TIMES_FIELD_NUMBER: _ClassVar[int]
    GYRO_FIELD_NUMBER: _ClassVar[int]
    TIMES_B_FIELD_NUMBER: _ClassVar[int]
    ROTATIONS_B_FIELD_NUMBER: _ClassVar[int]
    MAX_OFFSET_FIELD_NUMBER: _ClassVar[int]
    MAX_UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    CLOCK_DRIFT_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    times: _common_pb2.Times
    gyro: _containers.RepeatedScalarFieldContainer[float]
    times_b: _common_pb2.Times
    rotations_b: _common_pb2.Rotations
    max_offset: float
    max_uncertainty: float
    clock_drift: bool
    output: _common_pb2.Format
    def __init__(self, times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., gyro: _Optional[_Iterable[float]] = ..., times_b: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., rotations_b: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., max_offset: _Optional[float] = ..., max_uncertainty: _Optional[float] = ..., clock_drift: bool = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ...) -> None: ...

class CalibrateResponse(_message.Message):
    __slots__ = ("rotation", "world_rotation", "time_offset", "rms_error", "weak_axis", "covariance", "uncertainty", "inliers", "diagnosis", "suggested_offset", "suggested_scale", "suggested_shift", "time_offset_uncertainty", "clock_drift", "status", "translation", "world_translation", "translation_uncertainty", "weak_translation_axis", "translation_rms_error", "scale", "bias", "suggested_reading")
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
    SUGGESTED_SCALE_FIELD_NUMBER: _ClassVar[int]
    SUGGESTED_SHIFT_FIELD_NUMBER: _ClassVar[int]
    TIME_OFFSET_UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    CLOCK_DRIFT_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    TRANSLATION_FIELD_NUMBER: _ClassVar[int]
    WORLD_TRANSLATION_FIELD_NUMBER: _ClassVar[int]
    TRANSLATION_UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    WEAK_TRANSLATION_AXIS_FIELD_NUMBER: _ClassVar[int]
    TRANSLATION_RMS_ERROR_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    BIAS_FIELD_NUMBER: _ClassVar[int]
    SUGGESTED_READING_FIELD_NUMBER: _ClassVar[int]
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
    suggested_scale: float
    suggested_shift: int
    time_offset_uncertainty: float
    clock_drift: float
    status: _common_pb2.Status
    translation: _containers.RepeatedScalarFieldContainer[float]
    world_translation: _containers.RepeatedScalarFieldContainer[float]
    translation_uncertainty: float
    weak_translation_axis: _containers.RepeatedScalarFieldContainer[float]
    translation_rms_error: float
    scale: float
    bias: _containers.RepeatedScalarFieldContainer[float]
    suggested_reading: str
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., world_rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., time_offset: _Optional[float] = ..., rms_error: _Optional[float] = ..., weak_axis: _Optional[_Iterable[float]] = ..., covariance: _Optional[_Iterable[float]] = ..., uncertainty: _Optional[float] = ..., inliers: _Optional[_Iterable[bool]] = ..., diagnosis: _Optional[_Union[_common_pb2.Diagnosis, str]] = ..., suggested_offset: _Optional[float] = ..., suggested_scale: _Optional[float] = ..., suggested_shift: _Optional[int] = ..., time_offset_uncertainty: _Optional[float] = ..., clock_drift: _Optional[float] = ..., status: _Optional[_Union[_common_pb2.Status, str]] = ..., translation: _Optional[_Iterable[float]] = ..., world_translation: _Optional[_Iterable[float]] = ..., translation_uncertainty: _Optional[float] = ..., weak_translation_axis: _Optional[_Iterable[float]] = ..., translation_rms_error: _Optional[float] = ..., scale: _Optional[float] = ..., bias: _Optional[_Iterable[float]] = ..., suggested_reading: _Optional[str] = ...) -> None: ...

class CalibrateMagRequest(_message.Message):
    __slots__ = ("mag", "times", "gyro", "accel")
    MAG_FIELD_NUMBER: _ClassVar[int]
    TIMES_FIELD_NUMBER: _ClassVar[int]
    GYRO_FIELD_NUMBER: _ClassVar[int]
    ACCEL_FIELD_NUMBER: _ClassVar[int]
    mag: _containers.RepeatedScalarFieldContainer[float]
    times: _common_pb2.Times
    gyro: _containers.RepeatedScalarFieldContainer[float]
    accel: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, mag: _Optional[_Iterable[float]] = ..., times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., gyro: _Optional[_Iterable[float]] = ..., accel: _Optional[_Iterable[float]] = ...) -> None: ...

class CalibrateMagResponse(_message.Message):
    __slots__ = ("offset", "matrix", "uncertainty", "weak_axis", "field_strength", "rms_error", "diagnosis", "suggested_axes", "status")
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    MATRIX_FIELD_NUMBER: _ClassVar[int]
    UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    WEAK_AXIS_FIELD_NUMBER: _ClassVar[int]
    FIELD_STRENGTH_FIELD_NUMBER: _ClassVar[int]
    RMS_ERROR_FIELD_NUMBER: _ClassVar[int]
    DIAGNOSIS_FIELD_NUMBER: _ClassVar[int]
    SUGGESTED_AXES_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    offset: _containers.RepeatedScalarFieldContainer[float]
    matrix: _containers.RepeatedScalarFieldContainer[float]
    uncertainty: float
    weak_axis: _containers.RepeatedScalarFieldContainer[float]
    field_strength: float
    rms_error: float
    diagnosis: _common_pb2.Diagnosis
    suggested_axes: str
    status: _common_pb2.Status
    def __init__(self, offset: _Optional[_Iterable[float]] = ..., matrix: _Optional[_Iterable[float]] = ..., uncertainty: _Optional[float] = ..., weak_axis: _Optional[_Iterable[float]] = ..., field_strength: _Optional[float] = ..., rms_error: _Optional[float] = ..., diagnosis: _Optional[_Union[_common_pb2.Diagnosis, str]] = ..., suggested_axes: _Optional[str] = ..., status: _Optional[_Union[_common_pb2.Status, str]] = ...) -> None: ...
