from rotamend.v1 import algebra_pb2 as _algebra_pb2
from rotamend.v1 import alignment_pb2 as _alignment_pb2
from rotamend.v1 import calibration_pb2 as _calibration_pb2
from rotamend.v1 import fleet_pb2 as _fleet_pb2
from rotamend.v1 import fusion_pb2 as _fusion_pb2
from rotamend.v1 import graphs_pb2 as _graphs_pb2
from rotamend.v1 import projection_pb2 as _projection_pb2
from rotamend.v1 import series_pb2 as _series_pb2
from rotamend.v1 import smoothing_pb2 as _smoothing_pb2
from rotamend.v1 import streams_pb2 as _streams_pb2
from google.protobuf import descriptor as _descriptor
from typing import ClassVar as _ClassVar

DESCRIPTOR: _descriptor.FileDescriptor
