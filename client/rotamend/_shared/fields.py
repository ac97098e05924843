"""The names of all fields and RPCs, with their types. `make stubs` writes this from the protos."""

from __future__ import annotations

from typing import Literal

import numpy as np

from ..v1 import (
    algebra_pb2,
    alignment_pb2,
    calibration_pb2,
    common_pb2,
    fleet_pb2,
    fusion_pb2,
    graphs_pb2,
    projection_pb2,
    series_pb2,
    smoothing_pb2,
    streams_pb2,
)
from .field_types import Amount, Choice, Field, Nested, Packed, Rpc, named

Project: Rpc[projection_pb2.ProjectRequest, projection_pb2.ProjectResponse] = named("Project")
Repair: Rpc[projection_pb2.RepairRequest, projection_pb2.RepairResponse] = named("Repair")
Inspect: Rpc[projection_pb2.InspectRequest, projection_pb2.InspectResponse] = named("Inspect")
Align: Rpc[alignment_pb2.AlignRequest, alignment_pb2.AlignResponse] = named("Align")
Average: Rpc[alignment_pb2.AverageRequest, alignment_pb2.AverageResponse] = named("Average")
Convert: Rpc[algebra_pb2.ConvertRequest, algebra_pb2.ConvertResponse] = named("Convert")
Compose: Rpc[algebra_pb2.ComposeRequest, algebra_pb2.ComposeResponse] = named("Compose")
Apply: Rpc[algebra_pb2.ApplyRequest, algebra_pb2.ApplyResponse] = named("Apply")
Power: Rpc[algebra_pb2.PowerRequest, algebra_pb2.PowerResponse] = named("Power")
Distance: Rpc[algebra_pb2.DistanceRequest, algebra_pb2.DistanceResponse] = named("Distance")
Between: Rpc[algebra_pb2.BetweenRequest, algebra_pb2.BetweenResponse] = named("Between")
Decompose: Rpc[algebra_pb2.DecomposeRequest, algebra_pb2.DecomposeResponse] = named("Decompose")
Random: Rpc[algebra_pb2.RandomRequest, algebra_pb2.RandomResponse] = named("Random")
Interpolate: Rpc[series_pb2.InterpolateRequest, series_pb2.InterpolateResponse] = named(
    "Interpolate"
)
Slerp: Rpc[series_pb2.SlerpRequest, series_pb2.SlerpResponse] = named("Slerp")
Integrate: Rpc[series_pb2.IntegrateRequest, series_pb2.IntegrateResponse] = named("Integrate")
Smooth: Rpc[smoothing_pb2.SmoothRequest, smoothing_pb2.SmoothResponse] = named("Smooth")
Fuse: Rpc[fusion_pb2.FuseRequest, fusion_pb2.FuseResponse] = named("Fuse")
Calibrate: Rpc[calibration_pb2.CalibrateRequest, calibration_pb2.CalibrateResponse] = named(
    "Calibrate"
)
CalibratePairs: Rpc[calibration_pb2.CalibratePairsRequest, calibration_pb2.CalibrateResponse] = (
    named("CalibratePairs")
)
CalibrateGyro: Rpc[calibration_pb2.CalibrateGyroRequest, calibration_pb2.CalibrateResponse] = named(
    "CalibrateGyro"
)
CalibrateMag: Rpc[calibration_pb2.CalibrateMagRequest, calibration_pb2.CalibrateMagResponse] = (
    named("CalibrateMag")
)
Reconcile: Rpc[graphs_pb2.ReconcileRequest, graphs_pb2.ReconcileResponse] = named("Reconcile")
RepairStream: Rpc[streams_pb2.RepairStreamRequest, streams_pb2.RepairStreamResponse] = named(
    "RepairStream"
)
IntegrateStream: Rpc[streams_pb2.IntegrateStreamRequest, streams_pb2.IntegrateStreamResponse] = (
    named("IntegrateStream")
)
FuseStream: Rpc[streams_pb2.FuseStreamRequest, streams_pb2.FuseStreamResponse] = named("FuseStream")
FleetStream: Rpc[fleet_pb2.FleetStreamRequest, fleet_pb2.FleetStreamResponse] = named("FleetStream")


class _Rotations:
    MESSAGE: type[common_pb2.Rotations] = common_pb2.Rotations
    format: Nested[common_pb2.Rotations, common_pb2.Format] = named("format")
    values: Packed[common_pb2.Rotations, np.float64] = named("values")


Rotations = _Rotations()


class _Format:
    MESSAGE: type[common_pb2.Format] = common_pb2.Format
    kind: Choice[
        common_pb2.Format,
        Literal[
            "matrix",
            "pose_3x4",
            "pose_4x4",
            "quat_xyzw",
            "quat_wxyz",
            "rotvec",
            "axis_angle",
            "gibbs",
            "angle",
            "euler",
            "log",
            "cayley",
            "mrp",
        ],
        common_pb2.Kind,
    ] = Choice(
        "kind",
        {
            "matrix": 1,
            "pose_3x4": 2,
            "pose_4x4": 3,
            "quat_xyzw": 4,
            "quat_wxyz": 5,
            "rotvec": 6,
            "axis_angle": 7,
            "gibbs": 8,
            "angle": 9,
            "euler": 10,
            "log": 11,
            "cayley": 12,
            "mrp": 13,
        },
    )
    dimension: Field[common_pb2.Format] = named("dimension")
    euler: Nested[common_pb2.Format, common_pb2.EulerConvention] = named("euler")


Format = _Format()


class _EulerConvention:
    MESSAGE: type[common_pb2.EulerConvention] = common_pb2.EulerConvention
    axes: Field[common_pb2.EulerConvention] = named("axes")
    intrinsic: Field[common_pb2.EulerConvention] = named("intrinsic")
    degrees: Field[common_pb2.EulerConvention] = named("degrees")


EulerConvention = _EulerConvention()


class _Times:
    MESSAGE: type[common_pb2.Times] = common_pb2.Times
    seconds: Packed[common_pb2.Times, np.float64] = named("seconds")
    nanoseconds: Packed[common_pb2.Times, np.int64] = named("nanoseconds")


Times = _Times()


class _Error:
    MESSAGE: type[common_pb2.Error] = common_pb2.Error
    message: Field[common_pb2.Error] = named("message")
    invalid_input: Nested[common_pb2.Error, common_pb2.InvalidInput] = named("invalid_input")
    limit_exceeded: Nested[common_pb2.Error, common_pb2.LimitExceeded] = named("limit_exceeded")


Error = _Error()


class _InvalidInput:
    MESSAGE: type[common_pb2.InvalidInput] = common_pb2.InvalidInput
    field: Field[common_pb2.InvalidInput] = named("field")
    index: Field[common_pb2.InvalidInput] = named("index")
    count: Field[common_pb2.InvalidInput] = named("count")
    cause: Field[common_pb2.InvalidInput] = named("cause")
    reason: Field[common_pb2.InvalidInput] = named("reason")


InvalidInput = _InvalidInput()


class _LimitExceeded:
    MESSAGE: type[common_pb2.LimitExceeded] = common_pb2.LimitExceeded
    setting: Field[common_pb2.LimitExceeded] = named("setting")
    allowed: Field[common_pb2.LimitExceeded] = named("allowed")
    requested: Field[common_pb2.LimitExceeded] = named("requested")
    reason: Field[common_pb2.LimitExceeded] = named("reason")


LimitExceeded = _LimitExceeded()


class _AxesChange:
    MESSAGE: type[algebra_pb2.AxesChange] = algebra_pb2.AxesChange
    source: Field[algebra_pb2.AxesChange] = named("source")
    target: Field[algebra_pb2.AxesChange] = named("target")


AxesChange = _AxesChange()


class _ConvertRequest:
    MESSAGE: type[algebra_pb2.ConvertRequest] = algebra_pb2.ConvertRequest
    rotations: Nested[algebra_pb2.ConvertRequest, common_pb2.Rotations] = named("rotations")
    inverse: Field[algebra_pb2.ConvertRequest] = named("inverse")
    world_axes: Nested[algebra_pb2.ConvertRequest, algebra_pb2.AxesChange] = named("world_axes")
    body_axes: Nested[algebra_pb2.ConvertRequest, algebra_pb2.AxesChange] = named("body_axes")
    unwrap: Field[algebra_pb2.ConvertRequest] = named("unwrap")
    output: Nested[algebra_pb2.ConvertRequest, common_pb2.Format] = named("output")
    on_invalid: Choice[
        algebra_pb2.ConvertRequest, Literal["raise", "flag"], common_pb2.OnInvalid
    ] = Choice("on_invalid", {"raise": 1, "flag": 2})


ConvertRequest = _ConvertRequest()


class _ConvertResponse:
    MESSAGE: type[algebra_pb2.ConvertResponse] = algebra_pb2.ConvertResponse
    rotation: Nested[algebra_pb2.ConvertResponse, common_pb2.Rotations] = named("rotation")
    axes_changed: Field[algebra_pb2.ConvertResponse] = named("axes_changed")
    unwrapped: Field[algebra_pb2.ConvertResponse] = named("unwrapped")
    status: Packed[algebra_pb2.ConvertResponse, np.uint8] = named("status")


ConvertResponse = _ConvertResponse()


class _ComposeRequest:
    MESSAGE: type[algebra_pb2.ComposeRequest] = algebra_pb2.ComposeRequest
    a: Nested[algebra_pb2.ComposeRequest, common_pb2.Rotations] = named("a")
    b: Nested[algebra_pb2.ComposeRequest, common_pb2.Rotations] = named("b")
    output: Nested[algebra_pb2.ComposeRequest, common_pb2.Format] = named("output")
    on_invalid: Choice[
        algebra_pb2.ComposeRequest, Literal["raise", "flag"], common_pb2.OnInvalid
    ] = Choice("on_invalid", {"raise": 1, "flag": 2})


ComposeRequest = _ComposeRequest()


class _ComposeResponse:
    MESSAGE: type[algebra_pb2.ComposeResponse] = algebra_pb2.ComposeResponse
    rotation: Nested[algebra_pb2.ComposeResponse, common_pb2.Rotations] = named("rotation")
    status: Packed[algebra_pb2.ComposeResponse, np.uint8] = named("status")


ComposeResponse = _ComposeResponse()


class _ApplyRequest:
    MESSAGE: type[algebra_pb2.ApplyRequest] = algebra_pb2.ApplyRequest
    rotations: Nested[algebra_pb2.ApplyRequest, common_pb2.Rotations] = named("rotations")
    vectors: Packed[algebra_pb2.ApplyRequest, np.float64] = named("vectors")
    on_invalid: Choice[algebra_pb2.ApplyRequest, Literal["raise", "flag"], common_pb2.OnInvalid] = (
        Choice("on_invalid", {"raise": 1, "flag": 2})
    )


ApplyRequest = _ApplyRequest()


class _ApplyResponse:
    MESSAGE: type[algebra_pb2.ApplyResponse] = algebra_pb2.ApplyResponse
    vectors: Packed[algebra_pb2.ApplyResponse, np.float64] = named("vectors")
    status: Packed[algebra_pb2.ApplyResponse, np.uint8] = named("status")


ApplyResponse = _ApplyResponse()


class _PowerRequest:
    MESSAGE: type[algebra_pb2.PowerRequest] = algebra_pb2.PowerRequest
    rotations: Nested[algebra_pb2.PowerRequest, common_pb2.Rotations] = named("rotations")
    exponent: Packed[algebra_pb2.PowerRequest, np.float64] = named("exponent")
    output: Nested[algebra_pb2.PowerRequest, common_pb2.Format] = named("output")
    on_invalid: Choice[algebra_pb2.PowerRequest, Literal["raise", "flag"], common_pb2.OnInvalid] = (
        Choice("on_invalid", {"raise": 1, "flag": 2})
    )


PowerRequest = _PowerRequest()


class _PowerResponse:
    MESSAGE: type[algebra_pb2.PowerResponse] = algebra_pb2.PowerResponse
    rotation: Nested[algebra_pb2.PowerResponse, common_pb2.Rotations] = named("rotation")
    status: Packed[algebra_pb2.PowerResponse, np.uint8] = named("status")


PowerResponse = _PowerResponse()


class _DistanceRequest:
    MESSAGE: type[algebra_pb2.DistanceRequest] = algebra_pb2.DistanceRequest
    a: Nested[algebra_pb2.DistanceRequest, common_pb2.Rotations] = named("a")
    b: Nested[algebra_pb2.DistanceRequest, common_pb2.Rotations] = named("b")
    on_invalid: Choice[
        algebra_pb2.DistanceRequest, Literal["raise", "flag"], common_pb2.OnInvalid
    ] = Choice("on_invalid", {"raise": 1, "flag": 2})


DistanceRequest = _DistanceRequest()


class _DistanceResponse:
    MESSAGE: type[algebra_pb2.DistanceResponse] = algebra_pb2.DistanceResponse
    angle: Packed[algebra_pb2.DistanceResponse, np.float64] = named("angle")
    status: Packed[algebra_pb2.DistanceResponse, np.uint8] = named("status")


DistanceResponse = _DistanceResponse()


class _BetweenRequest:
    MESSAGE: type[algebra_pb2.BetweenRequest] = algebra_pb2.BetweenRequest
    u: Packed[algebra_pb2.BetweenRequest, np.float64] = named("u")
    v: Packed[algebra_pb2.BetweenRequest, np.float64] = named("v")
    dimension: Field[algebra_pb2.BetweenRequest] = named("dimension")
    output: Nested[algebra_pb2.BetweenRequest, common_pb2.Format] = named("output")
    on_invalid: Choice[
        algebra_pb2.BetweenRequest, Literal["raise", "flag"], common_pb2.OnInvalid
    ] = Choice("on_invalid", {"raise": 1, "flag": 2})


BetweenRequest = _BetweenRequest()


class _BetweenResponse:
    MESSAGE: type[algebra_pb2.BetweenResponse] = algebra_pb2.BetweenResponse
    rotation: Nested[algebra_pb2.BetweenResponse, common_pb2.Rotations] = named("rotation")
    status: Packed[algebra_pb2.BetweenResponse, np.uint8] = named("status")


BetweenResponse = _BetweenResponse()


class _DecomposeRequest:
    MESSAGE: type[algebra_pb2.DecomposeRequest] = algebra_pb2.DecomposeRequest
    matrices: Nested[algebra_pb2.DecomposeRequest, common_pb2.Rotations] = named("matrices")
    method: Choice[
        algebra_pb2.DecomposeRequest,
        Literal["planes", "givens", "log", "cayley", "shears", "swing_twist"],
        algebra_pb2.DecomposeMethod,
    ] = Choice(
        "method", {"planes": 1, "givens": 2, "log": 3, "cayley": 4, "shears": 5, "swing_twist": 6}
    )
    axis: Packed[algebra_pb2.DecomposeRequest, np.float64] = named("axis")
    on_invalid: Choice[
        algebra_pb2.DecomposeRequest, Literal["raise", "flag"], common_pb2.OnInvalid
    ] = Choice("on_invalid", {"raise": 1, "flag": 2})


DecomposeRequest = _DecomposeRequest()


class _DecomposeResponse:
    MESSAGE: type[algebra_pb2.DecomposeResponse] = algebra_pb2.DecomposeResponse
    angles: Packed[algebra_pb2.DecomposeResponse, np.float64] = named("angles")
    basis: Packed[algebra_pb2.DecomposeResponse, np.float64] = named("basis")
    skew: Packed[algebra_pb2.DecomposeResponse, np.float64] = named("skew")
    shears: Packed[algebra_pb2.DecomposeResponse, np.float64] = named("shears")
    swing: Packed[algebra_pb2.DecomposeResponse, np.float64] = named("swing")
    twist: Packed[algebra_pb2.DecomposeResponse, np.float64] = named("twist")
    status: Packed[algebra_pb2.DecomposeResponse, np.uint8] = named("status")


DecomposeResponse = _DecomposeResponse()


class _RandomRequest:
    MESSAGE: type[algebra_pb2.RandomRequest] = algebra_pb2.RandomRequest
    count: Field[algebra_pb2.RandomRequest] = named("count")
    dimension: Field[algebra_pb2.RandomRequest] = named("dimension")
    seed: Field[algebra_pb2.RandomRequest] = named("seed")
    output: Nested[algebra_pb2.RandomRequest, common_pb2.Format] = named("output")


RandomRequest = _RandomRequest()


class _RandomResponse:
    MESSAGE: type[algebra_pb2.RandomResponse] = algebra_pb2.RandomResponse
    rotation: Nested[algebra_pb2.RandomResponse, common_pb2.Rotations] = named("rotation")
    status: Packed[algebra_pb2.RandomResponse, np.uint8] = named("status")


RandomResponse = _RandomResponse()


class _AlignRequest:
    MESSAGE: type[alignment_pb2.AlignRequest] = alignment_pb2.AlignRequest
    source: Packed[alignment_pb2.AlignRequest, np.float64] = named("source")
    target: Packed[alignment_pb2.AlignRequest, np.float64] = named("target")
    dimension: Field[alignment_pb2.AlignRequest] = named("dimension")
    counts: Packed[alignment_pb2.AlignRequest, np.uint32] = named("counts")
    model: Choice[
        alignment_pb2.AlignRequest,
        Literal["rigid", "similarity", "rotation", "yaw"],
        alignment_pb2.AlignModel,
    ] = Choice("model", {"rigid": 1, "similarity": 2, "rotation": 3, "yaw": 4})
    weights: Packed[alignment_pb2.AlignRequest, np.float64] = named("weights")
    normalize: Field[alignment_pb2.AlignRequest] = named("normalize")
    inlier_threshold: Amount[alignment_pb2.AlignRequest] = named("inlier_threshold")
    covariance: Field[alignment_pb2.AlignRequest] = named("covariance")
    sigma: Amount[alignment_pb2.AlignRequest] = named("sigma")
    source_rotations: Nested[alignment_pb2.AlignRequest, common_pb2.Rotations] = named(
        "source_rotations"
    )
    target_rotations: Nested[alignment_pb2.AlignRequest, common_pb2.Rotations] = named(
        "target_rotations"
    )
    max_uncertainty: Amount[alignment_pb2.AlignRequest] = named("max_uncertainty")
    source_starts: Packed[alignment_pb2.AlignRequest, np.uint32] = named("source_starts")
    target_starts: Packed[alignment_pb2.AlignRequest, np.uint32] = named("target_starts")
    weight_starts: Packed[alignment_pb2.AlignRequest, np.uint32] = named("weight_starts")
    output: Nested[alignment_pb2.AlignRequest, common_pb2.Format] = named("output")
    on_invalid: Choice[
        alignment_pb2.AlignRequest, Literal["raise", "flag"], common_pb2.OnInvalid
    ] = Choice("on_invalid", {"raise": 1, "flag": 2})


AlignRequest = _AlignRequest()


class _AlignResponse:
    MESSAGE: type[alignment_pb2.AlignResponse] = alignment_pb2.AlignResponse
    rotation: Nested[alignment_pb2.AlignResponse, common_pb2.Rotations] = named("rotation")
    translation: Packed[alignment_pb2.AlignResponse, np.float64] = named("translation")
    scale: Packed[alignment_pb2.AlignResponse, np.float64] = named("scale")
    rmsd: Packed[alignment_pb2.AlignResponse, np.float64] = named("rmsd")
    weak_axis: Packed[alignment_pb2.AlignResponse, np.float64] = named("weak_axis")
    covariance: Packed[alignment_pb2.AlignResponse, np.float64] = named("covariance")
    inliers: Packed[alignment_pb2.AlignResponse, np.bool_] = named("inliers")
    uncertainty: Packed[alignment_pb2.AlignResponse, np.float64] = named("uncertainty")
    diagnosis: Packed[alignment_pb2.AlignResponse, np.uint8] = named("diagnosis")
    suggested_scale: Packed[alignment_pb2.AlignResponse, np.float64] = named("suggested_scale")
    suggested_shift: Packed[alignment_pb2.AlignResponse, np.int64] = named("suggested_shift")
    status: Packed[alignment_pb2.AlignResponse, np.uint8] = named("status")


AlignResponse = _AlignResponse()


class _AverageRequest:
    MESSAGE: type[alignment_pb2.AverageRequest] = alignment_pb2.AverageRequest
    rotations: Nested[alignment_pb2.AverageRequest, common_pb2.Rotations] = named("rotations")
    counts: Packed[alignment_pb2.AverageRequest, np.uint32] = named("counts")
    method: Choice[
        alignment_pb2.AverageRequest,
        Literal["chordal", "geodesic", "median"],
        alignment_pb2.AverageMethod,
    ] = Choice("method", {"chordal": 1, "geodesic": 2, "median": 3})
    weights: Packed[alignment_pb2.AverageRequest, np.float64] = named("weights")
    max_uncertainty: Amount[alignment_pb2.AverageRequest] = named("max_uncertainty")
    output: Nested[alignment_pb2.AverageRequest, common_pb2.Format] = named("output")
    on_invalid: Choice[
        alignment_pb2.AverageRequest, Literal["raise", "flag"], common_pb2.OnInvalid
    ] = Choice("on_invalid", {"raise": 1, "flag": 2})


AverageRequest = _AverageRequest()


class _AverageResponse:
    MESSAGE: type[alignment_pb2.AverageResponse] = alignment_pb2.AverageResponse
    rotation: Nested[alignment_pb2.AverageResponse, common_pb2.Rotations] = named("rotation")
    spread: Packed[alignment_pb2.AverageResponse, np.float64] = named("spread")
    uncertainty: Packed[alignment_pb2.AverageResponse, np.float64] = named("uncertainty")
    status: Packed[alignment_pb2.AverageResponse, np.uint8] = named("status")


AverageResponse = _AverageResponse()


class _CalibrateRequest:
    MESSAGE: type[calibration_pb2.CalibrateRequest] = calibration_pb2.CalibrateRequest
    times_a: Nested[calibration_pb2.CalibrateRequest, common_pb2.Times] = named("times_a")
    rotations_a: Nested[calibration_pb2.CalibrateRequest, common_pb2.Rotations] = named(
        "rotations_a"
    )
    times_b: Nested[calibration_pb2.CalibrateRequest, common_pb2.Times] = named("times_b")
    rotations_b: Nested[calibration_pb2.CalibrateRequest, common_pb2.Rotations] = named(
        "rotations_b"
    )
    max_offset: Amount[calibration_pb2.CalibrateRequest] = named("max_offset")
    max_uncertainty: Amount[calibration_pb2.CalibrateRequest] = named("max_uncertainty")
    model: Choice[
        calibration_pb2.CalibrateRequest,
        Literal["rotation", "rigid", "similarity"],
        calibration_pb2.CalibrationModel,
    ] = Choice("model", {"rotation": 1, "rigid": 2, "similarity": 3})
    clock_drift: Field[calibration_pb2.CalibrateRequest] = named("clock_drift")
    output: Nested[calibration_pb2.CalibrateRequest, common_pb2.Format] = named("output")


CalibrateRequest = _CalibrateRequest()


class _CalibratePairsRequest:
    MESSAGE: type[calibration_pb2.CalibratePairsRequest] = calibration_pb2.CalibratePairsRequest
    a: Nested[calibration_pb2.CalibratePairsRequest, common_pb2.Rotations] = named("a")
    b: Nested[calibration_pb2.CalibratePairsRequest, common_pb2.Rotations] = named("b")
    model: Choice[
        calibration_pb2.CalibratePairsRequest,
        Literal["rotation", "rigid", "similarity"],
        calibration_pb2.CalibrationModel,
    ] = Choice("model", {"rotation": 1, "rigid": 2, "similarity": 3})
    max_uncertainty: Amount[calibration_pb2.CalibratePairsRequest] = named("max_uncertainty")
    output: Nested[calibration_pb2.CalibratePairsRequest, common_pb2.Format] = named("output")


CalibratePairsRequest = _CalibratePairsRequest()


class _CalibrateGyroRequest:
    MESSAGE: type[calibration_pb2.CalibrateGyroRequest] = calibration_pb2.CalibrateGyroRequest
    times: Nested[calibration_pb2.CalibrateGyroRequest, common_pb2.Times] = named("times")
    gyro: Packed[calibration_pb2.CalibrateGyroRequest, np.float64] = named("gyro")
    times_b: Nested[calibration_pb2.CalibrateGyroRequest, common_pb2.Times] = named("times_b")
    rotations_b: Nested[calibration_pb2.CalibrateGyroRequest, common_pb2.Rotations] = named(
        "rotations_b"
    )
    max_offset: Amount[calibration_pb2.CalibrateGyroRequest] = named("max_offset")
    max_uncertainty: Amount[calibration_pb2.CalibrateGyroRequest] = named("max_uncertainty")
    clock_drift: Field[calibration_pb2.CalibrateGyroRequest] = named("clock_drift")
    output: Nested[calibration_pb2.CalibrateGyroRequest, common_pb2.Format] = named("output")


CalibrateGyroRequest = _CalibrateGyroRequest()


class _CalibrateResponse:
    MESSAGE: type[calibration_pb2.CalibrateResponse] = calibration_pb2.CalibrateResponse
    rotation: Nested[calibration_pb2.CalibrateResponse, common_pb2.Rotations] = named("rotation")
    world_rotation: Nested[calibration_pb2.CalibrateResponse, common_pb2.Rotations] = named(
        "world_rotation"
    )
    time_offset: Field[calibration_pb2.CalibrateResponse] = named("time_offset")
    rms_error: Field[calibration_pb2.CalibrateResponse] = named("rms_error")
    weak_axis: Packed[calibration_pb2.CalibrateResponse, np.float64] = named("weak_axis")
    covariance: Packed[calibration_pb2.CalibrateResponse, np.float64] = named("covariance")
    uncertainty: Amount[calibration_pb2.CalibrateResponse] = named("uncertainty")
    inliers: Packed[calibration_pb2.CalibrateResponse, np.bool_] = named("inliers")
    diagnosis: Choice[
        calibration_pb2.CalibrateResponse,
        Literal[
            "body_turned",
            "inverted",
            "offset_beyond_search",
            "stretch_dropped",
            "too_few_inliers",
            "wrong_scale",
            "rows_shifted",
            "one_axis",
            "no_turns",
            "other_axes",
            "uncalibrated_mag",
            "sustained_acceleration",
            "no_north",
            "no_gnss",
            "gnss_disagrees",
            "quaternion_order",
            "rows_reversed",
            "geodetic",
            "misread_rotations",
            "reversed_axis",
            "stuck_gyro",
            "stuck_accel",
            "stuck_mag",
            "gyro_wraps",
            "clipping",
            "sensors_disagree",
            "disturbed_field",
            "threshold_too_tight",
        ],
        common_pb2.Diagnosis,
    ] = Choice(
        "diagnosis",
        {
            "body_turned": 1,
            "inverted": 2,
            "offset_beyond_search": 3,
            "stretch_dropped": 4,
            "too_few_inliers": 5,
            "wrong_scale": 6,
            "rows_shifted": 7,
            "one_axis": 8,
            "no_turns": 9,
            "other_axes": 10,
            "uncalibrated_mag": 11,
            "sustained_acceleration": 12,
            "no_north": 13,
            "no_gnss": 14,
            "gnss_disagrees": 15,
            "quaternion_order": 16,
            "rows_reversed": 17,
            "geodetic": 18,
            "misread_rotations": 19,
            "reversed_axis": 20,
            "stuck_gyro": 21,
            "stuck_accel": 22,
            "stuck_mag": 23,
            "gyro_wraps": 24,
            "clipping": 25,
            "sensors_disagree": 26,
            "disturbed_field": 27,
            "threshold_too_tight": 28,
        },
    )
    suggested_offset: Amount[calibration_pb2.CalibrateResponse] = named("suggested_offset")
    suggested_scale: Amount[calibration_pb2.CalibrateResponse] = named("suggested_scale")
    suggested_shift: Field[calibration_pb2.CalibrateResponse] = named("suggested_shift")
    time_offset_uncertainty: Amount[calibration_pb2.CalibrateResponse] = named(
        "time_offset_uncertainty"
    )
    clock_drift: Amount[calibration_pb2.CalibrateResponse] = named("clock_drift")
    status: Choice[
        calibration_pb2.CalibrateResponse,
        Literal[
            "ok",
            "reflected",
            "ambiguous",
            "extrapolated",
            "gap",
            "overshoot",
            "not_converged",
            "invalid",
            "converging",
            "disturbed",
            "wrong_accel_unit",
            "wrong_gyro_unit",
            "axes_disagree",
            "skipped",
            "restarted",
        ],
        common_pb2.Status,
    ] = Choice(
        "status",
        {
            "ok": 1,
            "reflected": 2,
            "ambiguous": 3,
            "extrapolated": 4,
            "gap": 5,
            "overshoot": 6,
            "not_converged": 7,
            "invalid": 8,
            "converging": 9,
            "disturbed": 10,
            "wrong_accel_unit": 11,
            "wrong_gyro_unit": 12,
            "axes_disagree": 13,
            "skipped": 14,
            "restarted": 15,
        },
    )
    translation: Packed[calibration_pb2.CalibrateResponse, np.float64] = named("translation")
    world_translation: Packed[calibration_pb2.CalibrateResponse, np.float64] = named(
        "world_translation"
    )
    translation_uncertainty: Amount[calibration_pb2.CalibrateResponse] = named(
        "translation_uncertainty"
    )
    weak_translation_axis: Packed[calibration_pb2.CalibrateResponse, np.float64] = named(
        "weak_translation_axis"
    )
    translation_rms_error: Amount[calibration_pb2.CalibrateResponse] = named(
        "translation_rms_error"
    )
    scale: Amount[calibration_pb2.CalibrateResponse] = named("scale")
    bias: Packed[calibration_pb2.CalibrateResponse, np.float64] = named("bias")
    suggested_reading: Field[calibration_pb2.CalibrateResponse] = named("suggested_reading")


CalibrateResponse = _CalibrateResponse()


class _CalibrateMagRequest:
    MESSAGE: type[calibration_pb2.CalibrateMagRequest] = calibration_pb2.CalibrateMagRequest
    mag: Packed[calibration_pb2.CalibrateMagRequest, np.float64] = named("mag")
    times: Nested[calibration_pb2.CalibrateMagRequest, common_pb2.Times] = named("times")
    gyro: Packed[calibration_pb2.CalibrateMagRequest, np.float64] = named("gyro")
    accel: Packed[calibration_pb2.CalibrateMagRequest, np.float64] = named("accel")


CalibrateMagRequest = _CalibrateMagRequest()


class _CalibrateMagResponse:
    MESSAGE: type[calibration_pb2.CalibrateMagResponse] = calibration_pb2.CalibrateMagResponse
    offset: Packed[calibration_pb2.CalibrateMagResponse, np.float64] = named("offset")
    matrix: Packed[calibration_pb2.CalibrateMagResponse, np.float64] = named("matrix")
    uncertainty: Field[calibration_pb2.CalibrateMagResponse] = named("uncertainty")
    weak_axis: Packed[calibration_pb2.CalibrateMagResponse, np.float64] = named("weak_axis")
    field_strength: Field[calibration_pb2.CalibrateMagResponse] = named("field_strength")
    rms_error: Field[calibration_pb2.CalibrateMagResponse] = named("rms_error")
    diagnosis: Choice[
        calibration_pb2.CalibrateMagResponse,
        Literal[
            "body_turned",
            "inverted",
            "offset_beyond_search",
            "stretch_dropped",
            "too_few_inliers",
            "wrong_scale",
            "rows_shifted",
            "one_axis",
            "no_turns",
            "other_axes",
            "uncalibrated_mag",
            "sustained_acceleration",
            "no_north",
            "no_gnss",
            "gnss_disagrees",
            "quaternion_order",
            "rows_reversed",
            "geodetic",
            "misread_rotations",
            "reversed_axis",
            "stuck_gyro",
            "stuck_accel",
            "stuck_mag",
            "gyro_wraps",
            "clipping",
            "sensors_disagree",
            "disturbed_field",
            "threshold_too_tight",
        ],
        common_pb2.Diagnosis,
    ] = Choice(
        "diagnosis",
        {
            "body_turned": 1,
            "inverted": 2,
            "offset_beyond_search": 3,
            "stretch_dropped": 4,
            "too_few_inliers": 5,
            "wrong_scale": 6,
            "rows_shifted": 7,
            "one_axis": 8,
            "no_turns": 9,
            "other_axes": 10,
            "uncalibrated_mag": 11,
            "sustained_acceleration": 12,
            "no_north": 13,
            "no_gnss": 14,
            "gnss_disagrees": 15,
            "quaternion_order": 16,
            "rows_reversed": 17,
            "geodetic": 18,
            "misread_rotations": 19,
            "reversed_axis": 20,
            "stuck_gyro": 21,
            "stuck_accel": 22,
            "stuck_mag": 23,
            "gyro_wraps": 24,
            "clipping": 25,
            "sensors_disagree": 26,
            "disturbed_field": 27,
            "threshold_too_tight": 28,
        },
    )
    suggested_axes: Field[calibration_pb2.CalibrateMagResponse] = named("suggested_axes")
    status: Choice[
        calibration_pb2.CalibrateMagResponse,
        Literal[
            "ok",
            "reflected",
            "ambiguous",
            "extrapolated",
            "gap",
            "overshoot",
            "not_converged",
            "invalid",
            "converging",
            "disturbed",
            "wrong_accel_unit",
            "wrong_gyro_unit",
            "axes_disagree",
            "skipped",
            "restarted",
        ],
        common_pb2.Status,
    ] = Choice(
        "status",
        {
            "ok": 1,
            "reflected": 2,
            "ambiguous": 3,
            "extrapolated": 4,
            "gap": 5,
            "overshoot": 6,
            "not_converged": 7,
            "invalid": 8,
            "converging": 9,
            "disturbed": 10,
            "wrong_accel_unit": 11,
            "wrong_gyro_unit": 12,
            "axes_disagree": 13,
            "skipped": 14,
            "restarted": 15,
        },
    )


CalibrateMagResponse = _CalibrateMagResponse()


class _InterpolateRequest:
    MESSAGE: type[series_pb2.InterpolateRequest] = series_pb2.InterpolateRequest
    times: Nested[series_pb2.InterpolateRequest, common_pb2.Times] = named("times")
    rotations: Nested[series_pb2.InterpolateRequest, common_pb2.Rotations] = named("rotations")
    at: Nested[series_pb2.InterpolateRequest, common_pb2.Times] = named("at")
    method: Choice[
        series_pb2.InterpolateRequest,
        Literal["slerp", "cubic", "spline"],
        series_pb2.InterpolateMethod,
    ] = Choice("method", {"slerp": 1, "cubic": 2, "spline": 3})
    outside: Choice[
        series_pb2.InterpolateRequest, Literal["raise", "clamp", "extrapolate"], series_pb2.Outside
    ] = Choice("outside", {"raise": 1, "clamp": 2, "extrapolate": 3})
    max_gap: Amount[series_pb2.InterpolateRequest] = named("max_gap")
    positions: Packed[series_pb2.InterpolateRequest, np.float64] = named("positions")
    derivatives: Field[series_pb2.InterpolateRequest] = named("derivatives")
    output: Nested[series_pb2.InterpolateRequest, common_pb2.Format] = named("output")
    on_invalid: Choice[
        series_pb2.InterpolateRequest, Literal["raise", "flag"], common_pb2.OnInvalid
    ] = Choice("on_invalid", {"raise": 1, "flag": 2})


InterpolateRequest = _InterpolateRequest()


class _InterpolateResponse:
    MESSAGE: type[series_pb2.InterpolateResponse] = series_pb2.InterpolateResponse
    rotation: Nested[series_pb2.InterpolateResponse, common_pb2.Rotations] = named("rotation")
    position: Packed[series_pb2.InterpolateResponse, np.float64] = named("position")
    angular_velocity: Packed[series_pb2.InterpolateResponse, np.float64] = named("angular_velocity")
    angular_acceleration: Packed[series_pb2.InterpolateResponse, np.float64] = named(
        "angular_acceleration"
    )
    status: Packed[series_pb2.InterpolateResponse, np.uint8] = named("status")


InterpolateResponse = _InterpolateResponse()


class _SlerpRequest:
    MESSAGE: type[series_pb2.SlerpRequest] = series_pb2.SlerpRequest
    start: Nested[series_pb2.SlerpRequest, common_pb2.Rotations] = named("start")
    end: Nested[series_pb2.SlerpRequest, common_pb2.Rotations] = named("end")
    fraction: Packed[series_pb2.SlerpRequest, np.float64] = named("fraction")
    output: Nested[series_pb2.SlerpRequest, common_pb2.Format] = named("output")
    on_invalid: Choice[series_pb2.SlerpRequest, Literal["raise", "flag"], common_pb2.OnInvalid] = (
        Choice("on_invalid", {"raise": 1, "flag": 2})
    )


SlerpRequest = _SlerpRequest()


class _SlerpResponse:
    MESSAGE: type[series_pb2.SlerpResponse] = series_pb2.SlerpResponse
    rotation: Nested[series_pb2.SlerpResponse, common_pb2.Rotations] = named("rotation")
    status: Packed[series_pb2.SlerpResponse, np.uint8] = named("status")


SlerpResponse = _SlerpResponse()


class _IntegrateRequest:
    MESSAGE: type[series_pb2.IntegrateRequest] = series_pb2.IntegrateRequest
    times: Nested[series_pb2.IntegrateRequest, common_pb2.Times] = named("times")
    samples: Packed[series_pb2.IntegrateRequest, np.float64] = named("samples")
    kind: Choice[
        series_pb2.IntegrateRequest, Literal["rate", "increment"], series_pb2.SampleKind
    ] = Choice("kind", {"rate": 1, "increment": 2})
    frame: Choice[series_pb2.IntegrateRequest, Literal["body", "world"], series_pb2.Frame] = Choice(
        "frame", {"body": 1, "world": 2}
    )
    initial: Nested[series_pb2.IntegrateRequest, common_pb2.Rotations] = named("initial")
    state: Field[series_pb2.IntegrateRequest] = named("state")
    bias: Packed[series_pb2.IntegrateRequest, np.float64] = named("bias")
    max_gap: Amount[series_pb2.IntegrateRequest] = named("max_gap")
    state_wanted: Packed[series_pb2.IntegrateRequest, np.bool_] = named("state_wanted")
    output: Nested[series_pb2.IntegrateRequest, common_pb2.Format] = named("output")


IntegrateRequest = _IntegrateRequest()


class _IntegrateResponse:
    MESSAGE: type[series_pb2.IntegrateResponse] = series_pb2.IntegrateResponse
    rotation: Nested[series_pb2.IntegrateResponse, common_pb2.Rotations] = named("rotation")
    state: Field[series_pb2.IntegrateResponse] = named("state")
    segment: Packed[series_pb2.IntegrateResponse, np.uint32] = named("segment")
    states: Nested[series_pb2.IntegrateResponse, series_pb2.States] = named("states")
    status: Packed[series_pb2.IntegrateResponse, np.uint8] = named("status")


IntegrateResponse = _IntegrateResponse()


class _States:
    MESSAGE: type[series_pb2.States] = series_pb2.States
    values: Field[series_pb2.States] = named("values")


States = _States()


class _FuseRequest:
    MESSAGE: type[fusion_pb2.FuseRequest] = fusion_pb2.FuseRequest
    times: Nested[fusion_pb2.FuseRequest, common_pb2.Times] = named("times")
    gyro: Packed[fusion_pb2.FuseRequest, np.float64] = named("gyro")
    accel: Packed[fusion_pb2.FuseRequest, np.float64] = named("accel")
    mag: Packed[fusion_pb2.FuseRequest, np.float64] = named("mag")
    world: Choice[fusion_pb2.FuseRequest, Literal["enu", "ned"], fusion_pb2.World] = Choice(
        "world", {"enu": 1, "ned": 2}
    )
    motion: Choice[fusion_pb2.FuseRequest, Literal["free", "vehicle"], fusion_pb2.Motion] = Choice(
        "motion", {"free": 1, "vehicle": 2}
    )
    smooth: Field[fusion_pb2.FuseRequest] = named("smooth")
    initial: Nested[fusion_pb2.FuseRequest, common_pb2.Rotations] = named("initial")
    state: Field[fusion_pb2.FuseRequest] = named("state")
    max_gap: Amount[fusion_pb2.FuseRequest] = named("max_gap")
    state_wanted: Packed[fusion_pb2.FuseRequest, np.bool_] = named("state_wanted")
    output: Nested[fusion_pb2.FuseRequest, common_pb2.Format] = named("output")
    on_invalid: Choice[fusion_pb2.FuseRequest, Literal["raise", "flag"], common_pb2.OnInvalid] = (
        Choice("on_invalid", {"raise": 1, "flag": 2})
    )
    gnss_times: Nested[fusion_pb2.FuseRequest, common_pb2.Times] = named("gnss_times")
    gnss_velocity: Packed[fusion_pb2.FuseRequest, np.float64] = named("gnss_velocity")
    gnss_sigma: Packed[fusion_pb2.FuseRequest, np.float64] = named("gnss_sigma")
    mag_offset: Packed[fusion_pb2.FuseRequest, np.float64] = named("mag_offset")
    mag_matrix: Packed[fusion_pb2.FuseRequest, np.float64] = named("mag_matrix")
    mag_uncertainty: Amount[fusion_pb2.FuseRequest] = named("mag_uncertainty")
    estimate_mag_calibration: Field[fusion_pb2.FuseRequest] = named("estimate_mag_calibration")
    declination: Amount[fusion_pb2.FuseRequest] = named("declination")
    acceleration: Field[fusion_pb2.FuseRequest] = named("acceleration")


FuseRequest = _FuseRequest()


class _FuseResponse:
    MESSAGE: type[fusion_pb2.FuseResponse] = fusion_pb2.FuseResponse
    rotation: Nested[fusion_pb2.FuseResponse, common_pb2.Rotations] = named("rotation")
    state: Field[fusion_pb2.FuseResponse] = named("state")
    bias: Packed[fusion_pb2.FuseResponse, np.float64] = named("bias")
    states: Nested[fusion_pb2.FuseResponse, series_pb2.States] = named("states")
    tilt_uncertainty: Packed[fusion_pb2.FuseResponse, np.float64] = named("tilt_uncertainty")
    heading_uncertainty: Packed[fusion_pb2.FuseResponse, np.float64] = named("heading_uncertainty")
    diagnosis: Packed[fusion_pb2.FuseResponse, np.uint8] = named("diagnosis")
    acceleration: Packed[fusion_pb2.FuseResponse, np.float64] = named("acceleration")
    revision: Field[fusion_pb2.FuseResponse] = named("revision")
    status: Packed[fusion_pb2.FuseResponse, np.uint8] = named("status")


FuseResponse = _FuseResponse()


class _FleetStreamRequest:
    MESSAGE: type[fleet_pb2.FleetStreamRequest] = fleet_pb2.FleetStreamRequest
    settings: Nested[fleet_pb2.FleetStreamRequest, fleet_pb2.FleetSettings] = named("settings")
    drop: Packed[fleet_pb2.FleetStreamRequest, np.int64] = named("drop")
    join: Nested[fleet_pb2.FleetStreamRequest, fleet_pb2.DeviceStates] = named("join")
    devices: Packed[fleet_pb2.FleetStreamRequest, np.int64] = named("devices")
    times: Nested[fleet_pb2.FleetStreamRequest, common_pb2.Times] = named("times")
    gyro: Packed[fleet_pb2.FleetStreamRequest, np.float64] = named("gyro")
    accel: Packed[fleet_pb2.FleetStreamRequest, np.float64] = named("accel")
    mag: Packed[fleet_pb2.FleetStreamRequest, np.float64] = named("mag")
    gnss_devices: Packed[fleet_pb2.FleetStreamRequest, np.int64] = named("gnss_devices")
    gnss_times: Nested[fleet_pb2.FleetStreamRequest, common_pb2.Times] = named("gnss_times")
    gnss_velocity: Packed[fleet_pb2.FleetStreamRequest, np.float64] = named("gnss_velocity")
    gnss_sigma: Packed[fleet_pb2.FleetStreamRequest, np.float64] = named("gnss_sigma")
    states_wanted: Field[fleet_pb2.FleetStreamRequest] = named("states_wanted")
    replay_of: Field[fleet_pb2.FleetStreamRequest] = named("replay_of")


FleetStreamRequest = _FleetStreamRequest()


class _FleetSettings:
    MESSAGE: type[fleet_pb2.FleetSettings] = fleet_pb2.FleetSettings
    world: Choice[fleet_pb2.FleetSettings, Literal["enu", "ned"], fusion_pb2.World] = Choice(
        "world", {"enu": 1, "ned": 2}
    )
    motion: Choice[fleet_pb2.FleetSettings, Literal["free", "vehicle"], fusion_pb2.Motion] = Choice(
        "motion", {"free": 1, "vehicle": 2}
    )
    nanoseconds: Field[fleet_pb2.FleetSettings] = named("nanoseconds")
    initial: Nested[fleet_pb2.FleetSettings, common_pb2.Rotations] = named("initial")
    max_gap: Amount[fleet_pb2.FleetSettings] = named("max_gap")
    output: Nested[fleet_pb2.FleetSettings, common_pb2.Format] = named("output")
    on_invalid: Choice[fleet_pb2.FleetSettings, Literal["raise", "flag"], common_pb2.OnInvalid] = (
        Choice("on_invalid", {"raise": 1, "flag": 2})
    )
    mag_offset: Packed[fleet_pb2.FleetSettings, np.float64] = named("mag_offset")
    mag_matrix: Packed[fleet_pb2.FleetSettings, np.float64] = named("mag_matrix")
    mag_uncertainty: Amount[fleet_pb2.FleetSettings] = named("mag_uncertainty")
    estimate_mag_calibration: Field[fleet_pb2.FleetSettings] = named("estimate_mag_calibration")
    declination: Amount[fleet_pb2.FleetSettings] = named("declination")
    acceleration: Field[fleet_pb2.FleetSettings] = named("acceleration")


FleetSettings = _FleetSettings()


class _DeviceStates:
    MESSAGE: type[fleet_pb2.DeviceStates] = fleet_pb2.DeviceStates
    devices: Packed[fleet_pb2.DeviceStates, np.int64] = named("devices")
    states: Nested[fleet_pb2.DeviceStates, series_pb2.States] = named("states")
    as_of: Packed[fleet_pb2.DeviceStates, np.int64] = named("as_of")


DeviceStates = _DeviceStates()


class _FleetStreamResponse:
    MESSAGE: type[fleet_pb2.FleetStreamResponse] = fleet_pb2.FleetStreamResponse
    error: Nested[fleet_pb2.FleetStreamResponse, common_pb2.Error] = named("error")
    fusion: Nested[fleet_pb2.FleetStreamResponse, fusion_pb2.FuseResponse] = named("fusion")
    number: Field[fleet_pb2.FleetStreamResponse] = named("number")
    saved: Nested[fleet_pb2.FleetStreamResponse, fleet_pb2.DeviceStates] = named("saved")
    oldest_needed: Field[fleet_pb2.FleetStreamResponse] = named("oldest_needed")


FleetStreamResponse = _FleetStreamResponse()


class _ReconcileRequest:
    MESSAGE: type[graphs_pb2.ReconcileRequest] = graphs_pb2.ReconcileRequest
    edges: Packed[graphs_pb2.ReconcileRequest, np.int64] = named("edges")
    rotations: Nested[graphs_pb2.ReconcileRequest, common_pb2.Rotations] = named("rotations")
    weights: Packed[graphs_pb2.ReconcileRequest, np.float64] = named("weights")
    trusted: Packed[graphs_pb2.ReconcileRequest, np.bool_] = named("trusted")
    inlier_threshold: Amount[graphs_pb2.ReconcileRequest] = named("inlier_threshold")
    output: Nested[graphs_pb2.ReconcileRequest, common_pb2.Format] = named("output")


ReconcileRequest = _ReconcileRequest()


class _ReconcileResponse:
    MESSAGE: type[graphs_pb2.ReconcileResponse] = graphs_pb2.ReconcileResponse
    nodes: Packed[graphs_pb2.ReconcileResponse, np.int64] = named("nodes")
    rotation: Nested[graphs_pb2.ReconcileResponse, common_pb2.Rotations] = named("rotation")
    status: Packed[graphs_pb2.ReconcileResponse, np.uint8] = named("status")
    component: Packed[graphs_pb2.ReconcileResponse, np.uint32] = named("component")
    residual: Packed[graphs_pb2.ReconcileResponse, np.float64] = named("residual")
    inliers: Packed[graphs_pb2.ReconcileResponse, np.bool_] = named("inliers")
    cost: Field[graphs_pb2.ReconcileResponse] = named("cost")
    certified: Field[graphs_pb2.ReconcileResponse] = named("certified")
    diagnosis: Choice[
        graphs_pb2.ReconcileResponse,
        Literal[
            "body_turned",
            "inverted",
            "offset_beyond_search",
            "stretch_dropped",
            "too_few_inliers",
            "wrong_scale",
            "rows_shifted",
            "one_axis",
            "no_turns",
            "other_axes",
            "uncalibrated_mag",
            "sustained_acceleration",
            "no_north",
            "no_gnss",
            "gnss_disagrees",
            "quaternion_order",
            "rows_reversed",
            "geodetic",
            "misread_rotations",
            "reversed_axis",
            "stuck_gyro",
            "stuck_accel",
            "stuck_mag",
            "gyro_wraps",
            "clipping",
            "sensors_disagree",
            "disturbed_field",
            "threshold_too_tight",
        ],
        common_pb2.Diagnosis,
    ] = Choice(
        "diagnosis",
        {
            "body_turned": 1,
            "inverted": 2,
            "offset_beyond_search": 3,
            "stretch_dropped": 4,
            "too_few_inliers": 5,
            "wrong_scale": 6,
            "rows_shifted": 7,
            "one_axis": 8,
            "no_turns": 9,
            "other_axes": 10,
            "uncalibrated_mag": 11,
            "sustained_acceleration": 12,
            "no_north": 13,
            "no_gnss": 14,
            "gnss_disagrees": 15,
            "quaternion_order": 16,
            "rows_reversed": 17,
            "geodetic": 18,
            "misread_rotations": 19,
            "reversed_axis": 20,
            "stuck_gyro": 21,
            "stuck_accel": 22,
            "stuck_mag": 23,
            "gyro_wraps": 24,
            "clipping": 25,
            "sensors_disagree": 26,
            "disturbed_field": 27,
            "threshold_too_tight": 28,
        },
    )


ReconcileResponse = _ReconcileResponse()


class _ProjectRequest:
    MESSAGE: type[projection_pb2.ProjectRequest] = projection_pb2.ProjectRequest
    matrices: Nested[projection_pb2.ProjectRequest, common_pb2.Rotations] = named("matrices")
    method: Choice[
        projection_pb2.ProjectRequest,
        Literal["auto", "svd", "polar", "quaternion"],
        projection_pb2.ProjectMethod,
    ] = Choice("method", {"auto": 1, "svd": 2, "polar": 3, "quaternion": 4})
    stretch: Field[projection_pb2.ProjectRequest] = named("stretch")
    output: Nested[projection_pb2.ProjectRequest, common_pb2.Format] = named("output")
    on_invalid: Choice[
        projection_pb2.ProjectRequest, Literal["raise", "flag"], common_pb2.OnInvalid
    ] = Choice("on_invalid", {"raise": 1, "flag": 2})


ProjectRequest = _ProjectRequest()


class _ProjectResponse:
    MESSAGE: type[projection_pb2.ProjectResponse] = projection_pb2.ProjectResponse
    rotation: Nested[projection_pb2.ProjectResponse, common_pb2.Rotations] = named("rotation")
    distance: Packed[projection_pb2.ProjectResponse, np.float64] = named("distance")
    stretch: Packed[projection_pb2.ProjectResponse, np.float64] = named("stretch")
    status: Packed[projection_pb2.ProjectResponse, np.uint8] = named("status")


ProjectResponse = _ProjectResponse()


class _RepairRequest:
    MESSAGE: type[projection_pb2.RepairRequest] = projection_pb2.RepairRequest
    rotations: Nested[projection_pb2.RepairRequest, common_pb2.Rotations] = named("rotations")
    method: Choice[
        projection_pb2.RepairRequest,
        Literal["closest", "gram_schmidt", "bjorck"],
        projection_pb2.RepairMethod,
    ] = Choice("method", {"closest": 1, "gram_schmidt": 2, "bjorck": 3})
    tolerance: Amount[projection_pb2.RepairRequest] = named("tolerance")
    max_drift: Amount[projection_pb2.RepairRequest] = named("max_drift")
    continuous: Field[projection_pb2.RepairRequest] = named("continuous")
    counts: Packed[projection_pb2.RepairRequest, np.uint32] = named("counts")
    state: Field[projection_pb2.RepairRequest] = named("state")
    output: Nested[projection_pb2.RepairRequest, common_pb2.Format] = named("output")
    on_invalid: Choice[
        projection_pb2.RepairRequest, Literal["raise", "flag"], common_pb2.OnInvalid
    ] = Choice("on_invalid", {"raise": 1, "flag": 2})


RepairRequest = _RepairRequest()


class _RepairResponse:
    MESSAGE: type[projection_pb2.RepairResponse] = projection_pb2.RepairResponse
    rotation: Nested[projection_pb2.RepairResponse, common_pb2.Rotations] = named("rotation")
    drift: Packed[projection_pb2.RepairResponse, np.float64] = named("drift")
    correction: Packed[projection_pb2.RepairResponse, np.float64] = named("correction")
    state: Field[projection_pb2.RepairResponse] = named("state")
    status: Packed[projection_pb2.RepairResponse, np.uint8] = named("status")


RepairResponse = _RepairResponse()


class _InspectRequest:
    MESSAGE: type[projection_pb2.InspectRequest] = projection_pb2.InspectRequest
    matrices: Nested[projection_pb2.InspectRequest, common_pb2.Rotations] = named("matrices")
    tolerance: Amount[projection_pb2.InspectRequest] = named("tolerance")
    on_invalid: Choice[
        projection_pb2.InspectRequest, Literal["raise", "flag"], common_pb2.OnInvalid
    ] = Choice("on_invalid", {"raise": 1, "flag": 2})


InspectRequest = _InspectRequest()


class _InspectResponse:
    MESSAGE: type[projection_pb2.InspectResponse] = projection_pb2.InspectResponse
    drift: Packed[projection_pb2.InspectResponse, np.float64] = named("drift")
    determinant: Packed[projection_pb2.InspectResponse, np.float64] = named("determinant")
    is_rotation: Packed[projection_pb2.InspectResponse, np.bool_] = named("is_rotation")
    status: Packed[projection_pb2.InspectResponse, np.uint8] = named("status")


InspectResponse = _InspectResponse()


class _SmoothRequest:
    MESSAGE: type[smoothing_pb2.SmoothRequest] = smoothing_pb2.SmoothRequest
    times: Nested[smoothing_pb2.SmoothRequest, common_pb2.Times] = named("times")
    rotations: Nested[smoothing_pb2.SmoothRequest, common_pb2.Rotations] = named("rotations")
    positions: Packed[smoothing_pb2.SmoothRequest, np.float64] = named("positions")
    at: Nested[smoothing_pb2.SmoothRequest, common_pb2.Times] = named("at")
    symmetry: Nested[smoothing_pb2.SmoothRequest, common_pb2.Rotations] = named("symmetry")
    symmetry_axis: Packed[smoothing_pb2.SmoothRequest, np.float64] = named("symmetry_axis")
    noise: Amount[smoothing_pb2.SmoothRequest] = named("noise")
    bandwidth: Amount[smoothing_pb2.SmoothRequest] = named("bandwidth")
    output: Nested[smoothing_pb2.SmoothRequest, common_pb2.Format] = named("output")
    on_invalid: Choice[
        smoothing_pb2.SmoothRequest, Literal["raise", "flag"], common_pb2.OnInvalid
    ] = Choice("on_invalid", {"raise": 1, "flag": 2})


SmoothRequest = _SmoothRequest()


class _SmoothResponse:
    MESSAGE: type[smoothing_pb2.SmoothResponse] = smoothing_pb2.SmoothResponse
    rotation: Nested[smoothing_pb2.SmoothResponse, common_pb2.Rotations] = named("rotation")
    angular_velocity: Packed[smoothing_pb2.SmoothResponse, np.float64] = named("angular_velocity")
    position: Packed[smoothing_pb2.SmoothResponse, np.float64] = named("position")
    velocity: Packed[smoothing_pb2.SmoothResponse, np.float64] = named("velocity")
    inliers: Packed[smoothing_pb2.SmoothResponse, np.bool_] = named("inliers")
    uncertainty: Packed[smoothing_pb2.SmoothResponse, np.float64] = named("uncertainty")
    noise: Field[smoothing_pb2.SmoothResponse] = named("noise")
    bandwidth: Field[smoothing_pb2.SmoothResponse] = named("bandwidth")
    status: Packed[smoothing_pb2.SmoothResponse, np.uint8] = named("status")


SmoothResponse = _SmoothResponse()


class _RepairStreamRequest:
    MESSAGE: type[streams_pb2.RepairStreamRequest] = streams_pb2.RepairStreamRequest
    request: Nested[streams_pb2.RepairStreamRequest, projection_pb2.RepairRequest] = named(
        "request"
    )
    restart: Field[streams_pb2.RepairStreamRequest] = named("restart")


RepairStreamRequest = _RepairStreamRequest()


class _RepairStreamResponse:
    MESSAGE: type[streams_pb2.RepairStreamResponse] = streams_pb2.RepairStreamResponse
    response: Nested[streams_pb2.RepairStreamResponse, projection_pb2.RepairResponse] = named(
        "response"
    )
    error: Nested[streams_pb2.RepairStreamResponse, common_pb2.Error] = named("error")


RepairStreamResponse = _RepairStreamResponse()


class _IntegrateStreamRequest:
    MESSAGE: type[streams_pb2.IntegrateStreamRequest] = streams_pb2.IntegrateStreamRequest
    request: Nested[streams_pb2.IntegrateStreamRequest, series_pb2.IntegrateRequest] = named(
        "request"
    )
    restart: Field[streams_pb2.IntegrateStreamRequest] = named("restart")


IntegrateStreamRequest = _IntegrateStreamRequest()


class _IntegrateStreamResponse:
    MESSAGE: type[streams_pb2.IntegrateStreamResponse] = streams_pb2.IntegrateStreamResponse
    response: Nested[streams_pb2.IntegrateStreamResponse, series_pb2.IntegrateResponse] = named(
        "response"
    )
    error: Nested[streams_pb2.IntegrateStreamResponse, common_pb2.Error] = named("error")


IntegrateStreamResponse = _IntegrateStreamResponse()


class _FuseStreamRequest:
    MESSAGE: type[streams_pb2.FuseStreamRequest] = streams_pb2.FuseStreamRequest
    request: Nested[streams_pb2.FuseStreamRequest, fusion_pb2.FuseRequest] = named("request")
    restart: Field[streams_pb2.FuseStreamRequest] = named("restart")


FuseStreamRequest = _FuseStreamRequest()


class _FuseStreamResponse:
    MESSAGE: type[streams_pb2.FuseStreamResponse] = streams_pb2.FuseStreamResponse
    response: Nested[streams_pb2.FuseStreamResponse, fusion_pb2.FuseResponse] = named("response")
    error: Nested[streams_pb2.FuseStreamResponse, common_pb2.Error] = named("error")


FuseStreamResponse = _FuseStreamResponse()
