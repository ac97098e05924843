from rotamend.v1 import common_pb2 as _common_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class AlignModel(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ALIGN_MODEL_UNSPECIFIED: _ClassVar[AlignModel]
    ALIGN_MODEL_RIGID: _ClassVar[AlignModel]
    ALIGN_MODEL_SIMILARITY: _ClassVar[AlignModel]
    ALIGN_MODEL_ROTATION: _ClassVar[AlignModel]
    ALIGN_MODEL_YAW: _ClassVar[AlignModel]

class AverageMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    AVERAGE_METHOD_UNSPECIFIED: _ClassVar[AverageMethod]
    AVERAGE_METHOD_CHORDAL: _ClassVar[AverageMethod]
    AVERAGE_METHOD_GEODESIC: _ClassVar[AverageMethod]
    AVERAGE_METHOD_MEDIAN: _ClassVar[AverageMethod]
ALIGN_MODEL_UNSPECIFIED: AlignModel
ALIGN_MODEL_RIGID: AlignModel
ALIGN_MODEL_SIMILARITY: AlignModel
ALIGN_MODEL_ROTATION: AlignModel
ALIGN_MODEL_YAW: AlignModel
AVERAGE_METHOD_UNSPECIFIED: AverageMethod
AVERAGE_METHOD_CHORDAL: AverageMethod
AVERAGE_METHOD_GEODESIC: AverageMethod
AVERAGE_METHOD_MEDIAN: AverageMethod

class AlignRequest(_message.Message):
    __slots__ = ("source", "target", "dimension", "counts", "model", "weights", "normalize", "inlier_threshold", "covariance", "sigma", "source_rotations", "target_rotations", "max_uncertainty", "source_starts", "target_starts", "weight_starts", "output", "on_invalid")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    DIMENSION_FIELD_NUMBER: _ClassVar[int]
    COUNTS_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    NORMALIZE_FIELD_NUMBER: _ClassVar[int]
    INLIER_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    COVARIANCE_FIELD_NUMBER: _ClassVar[int]
    SIGMA_FIELD_NUMBER: _ClassVar[int]
    SOURCE_ROTATIONS_FIELD_NUMBER: _ClassVar[int]
    TARGET_ROTATIONS_FIELD_NUMBER: _ClassVar[int]
    MAX_UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    SOURCE_STARTS_FIELD_NUMBER: _ClassVar[int]
    TARGET_STARTS_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_STARTS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    source: _containers.RepeatedScalarFieldContainer[float]
    target: _containers.RepeatedScalarFieldContainer[float]
    dimension: int
    counts: _containers.RepeatedScalarFieldContainer[int]
    model: AlignModel
    weights: _containers.RepeatedScalarFieldContainer[float]
    normalize: bool
    inlier_threshold: float
    covariance: bool
    sigma: float
    source_rotations: _common_pb2.Rotations
    target_rotations: _common_pb2.Rotations
    max_uncertainty: float
    source_starts: _containers.RepeatedScalarFieldContainer[int]
    target_starts: _containers.RepeatedScalarFieldContainer[int]
    weight_starts: _containers.RepeatedScalarFieldContainer[int]
    output: _common_pb2.Format
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, source: _Optional[_Iterable[float]] = ..., target: _Optional[_Iterable[float]] = ..., dimension: _Optional[int] = ..., counts: _Optional[_Iterable[int]] = ..., model: _Optional[_Union[AlignModel, str]] = ..., weights: _Optional[_Iterable[float]] = ..., normalize: bool = ..., inlier_threshold: _Optional[float] = ..., covariance: bool = ..., sigma: _Optional[float] = ..., source_rotations: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., target_rotations: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., max_uncertainty: _Optional[float] = ..., source_starts: _Optional[_Iterable[int]] = ..., target_starts: _Optional[_Iterable[int]] = ..., weight_starts: _Optional[_Iterable[int]] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class AlignResponse(_message.Message):
    __slots__ = ("rotation", "translation", "scale", "rmsd", "weak_axis", "covariance", "inliers", "uncertainty", "diagnosis", "suggested_scale", "suggested_shift", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    TRANSLATION_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    RMSD_FIELD_NUMBER: _ClassVar[int]
    WEAK_AXIS_FIELD_NUMBER: _ClassVar[int]
    COVARIANCE_FIELD_NUMBER: _ClassVar[int]
    INLIERS_FIELD_NUMBER: _ClassVar[int]
    UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    DIAGNOSIS_FIELD_NUMBER: _ClassVar[int]
    SUGGESTED_SCALE_FIELD_NUMBER: _ClassVar[int]
    SUGGESTED_SHIFT_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    translation: _containers.RepeatedScalarFieldContainer[float]
    scale: _containers.RepeatedScalarFieldContainer[float]
    rmsd: _containers.RepeatedScalarFieldContainer[float]
    weak_axis: _containers.RepeatedScalarFieldContainer[float]
    covariance: _containers.RepeatedScalarFieldContainer[float]
    inliers: _containers.RepeatedScalarFieldContainer[bool]
    uncertainty: _containers.RepeatedScalarFieldContainer[float]
    diagnosis: _containers.RepeatedScalarFieldContainer[_common_pb2.Diagnosis]
    suggested_scale: _containers.RepeatedScalarFieldContainer[float]
    suggested_shift: _containers.RepeatedScalarFieldContainer[int]
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., translation: _Optional[_Iterable[float]] = ..., scale: _Optional[_Iterable[float]] = ..., rmsd: _Optional[_Iterable[float]] = ..., weak_axis: _Optional[_Iterable[float]] = ..., covariance: _Optional[_Iterable[float]] = ..., inliers: _Optional[_Iterable[bool]] = ..., uncertainty: _Optional[_Iterable[float]] = ..., diagnosis: _Optional[_Iterable[_Union[_common_pb2.Diagnosis, str]]] = ..., suggested_scale: _Optional[_Iterable[float]] = ..., suggested_shift: _Optional[_Iterable[int]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...

class AverageRequest(_message.Message):
    __slots__ = ("rotations", "counts", "method", "weights", "max_uncertainty", "output", "on_invalid")
    ROTATIONS_FIELD_NUMBER: _ClassVar[int]
    COUNTS_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    MAX_UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    ON_INVALID_FIELD_NUMBER: _ClassVar[int]
    rotations: _common_pb2.Rotations
    counts: _containers.RepeatedScalarFieldContainer[int]
    method: AverageMethod
    weights: _containers.RepeatedScalarFieldContainer[float]
    max_uncertainty: float
    output: _common_pb2.Format
    on_invalid: _common_pb2.OnInvalid
    def __init__(self, rotations: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., counts: _Optional[_Iterable[int]] = ..., method: _Optional[_Union[AverageMethod, str]] = ..., weights: _Optional[_Iterable[float]] = ..., max_uncertainty: _Optional[float] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ..., on_invalid: _Optional[_Union[_common_pb2.OnInvalid, str]] = ...) -> None: ...

class AverageResponse(_message.Message):
    __slots__ = ("rotation", "spread", "uncertainty", "status")
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    SPREAD_FIELD_NUMBER: _ClassVar[int]
    UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    rotation: _common_pb2.Rotations
    spread: _containers.RepeatedScalarFieldContainer[float]
    uncertainty: _containers.RepeatedScalarFieldContainer[float]
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    def __init__(self, rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., spread: _Optional[_Iterable[float]] = ..., uncertainty: _Optional[_Iterable[float]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ...) -> None: ...
