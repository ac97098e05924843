from rotamend.v1 import common_pb2 as _common_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ReconcileRequest(_message.Message):
    __slots__ = ("edges", "rotations", "weights", "trusted", "inlier_threshold", "output")
    EDGES_FIELD_NUMBER: _ClassVar[int]
    ROTATIONS_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    TRUSTED_FIELD_NUMBER: _ClassVar[int]
    INLIER_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    edges: _containers.RepeatedScalarFieldContainer[int]
    rotations: _common_pb2.Rotations
    weights: _containers.RepeatedScalarFieldContainer[float]
    trusted: _containers.RepeatedScalarFieldContainer[bool]
    inlier_threshold: float
    output: _common_pb2.Format
    def __init__(self, edges: _Optional[_Iterable[int]] = ..., rotations: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., weights: _Optional[_Iterable[float]] = ..., trusted: _Optional[_Iterable[bool]] = ..., inlier_threshold: _Optional[float] = ..., output: _Optional[_Union[_common_pb2.Format, _Mapping]] = ...) -> None: ...

class ReconcileResponse(_message.Message):
    __slots__ = ("nodes", "rotation", "status", "component", "residual", "inliers", "cost", "certified", "diagnosis")
    NODES_FIELD_NUMBER: _ClassVar[int]
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    COMPONENT_FIELD_NUMBER: _ClassVar[int]
    RESIDUAL_FIELD_NUMBER: _ClassVar[int]
    INLIERS_FIELD_NUMBER: _ClassVar[int]
    COST_FIELD_NUMBER: _ClassVar[int]
    CERTIFIED_FIELD_NUMBER: _ClassVar[int]
    DIAGNOSIS_FIELD_NUMBER: _ClassVar[int]
    nodes: _containers.RepeatedScalarFieldContainer[int]
    rotation: _common_pb2.Rotations
    status: _containers.RepeatedScalarFieldContainer[_common_pb2.Status]
    component: _containers.RepeatedScalarFieldContainer[int]
    residual: _containers.RepeatedScalarFieldContainer[float]
    inliers: _containers.RepeatedScalarFieldContainer[bool]
    cost: float
    certified: bool
    diagnosis: _common_pb2.Diagnosis
    def __init__(self, nodes: _Optional[_Iterable[int]] = ..., rotation: _Optional[_Union[_common_pb2.Rotations, _Mapping]] = ..., status: _Optional[_Iterable[_Union[_common_pb2.Status, str]]] = ..., component: _Optional[_Iterable[int]] = ..., residual: _Optional[_Iterable[float]] = ..., inliers: _Optional[_Iterable[bool]] = ..., cost: _Optional[float] = ..., certified: bool = ..., diagnosis: _Optional[_Union[_common_pb2.Diagnosis, str]] = ...) -> None: ...
