from rotamend.v1 import common_pb2 as _common_pb2
from rotamend.v1 import fusion_pb2 as _fusion_pb2
from rotamend.v1 import projection_pb2 as _projection_pb2
from rotamend.v1 import series_pb2 as _series_pb2
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class RepairStreamRequest(_message.Message):
    __slots__ = ("request", "restart")
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    RESTART_FIELD_NUMBER: _ClassVar[int]
    request: _projection_pb2.RepairRequest
    restart: bool
    def __init__(self, request: _Optional[_Union[_projection_pb2.RepairRequest, _Mapping]] = ..., restart: bool = ...) -> None: ...

class RepairStreamResponse(_message.Message):
    __slots__ = ("response", "error")
    RESPONSE_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    response: _projection_pb2.RepairResponse
    error: _common_pb2.Error
    def __init__(self, response: _Optional[_Union[_projection_pb2.RepairResponse, _Mapping]] = ..., error: _Optional[_Union[_common_pb2.Error, _Mapping]] = ...) -> None: ...

class IntegrateStreamRequest(_message.Message):
    __slots__ = ("request", "restart")
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    RESTART_FIELD_NUMBER: _ClassVar[int]
    request: _series_pb2.IntegrateRequest
    restart: bool
    def __init__(self, request: _Optional[_Union[_series_pb2.IntegrateRequest, _Mapping]] = ..., restart: bool = ...) -> None: ...

class IntegrateStreamResponse(_message.Message):
    __slots__ = ("response", "error")
    RESPONSE_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    response: _series_pb2.IntegrateResponse
    error: _common_pb2.Error
    def __init__(self, response: _Optional[_Union[_series_pb2.IntegrateResponse, _Mapping]] = ..., error: _Optional[_Union[_common_pb2.Error, _Mapping]] = ...) -> None: ...

class FuseStreamRequest(_message.Message):
    __slots__ = ("request", "restart")
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    RESTART_FIELD_NUMBER: _ClassVar[int]
    request: _fusion_pb2.FuseRequest
    restart: bool
    def __init__(self, request: _Optional[_Union[_fusion_pb2.FuseRequest, _Mapping]] = ..., restart: bool = ...) -> None: ...

class FuseStreamResponse(_message.Message):
    __slots__ = ("response", "error")
    RESPONSE_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    response: _fusion_pb2.FuseResponse
    error: _common_pb2.Error
    def __init__(self, response: _Optional[_Union[_fusion_pb2.FuseResponse, _Mapping]] = ..., error: _Optional[_Union[_common_pb2.Error, _Mapping]] = ...) -> None: ...
