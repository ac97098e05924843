"""The methods of both clients. `make stubs` writes this from `_operations/`; edit them there."""

from collections.abc import Sequence
from typing import Literal

from numpy.typing import ArrayLike

from . import _asyncio, _blocking
from ._arguments import OnInvalid, RotationsLike
from ._fleets.plans import States
from ._fleets.streams import AsyncFleet, Fleet
from ._formats import Format
from ._operations import (
    algebra,
    alignment,
    calibration,
    fleet,
    fusion,
    graphs,
    projection,
    series,
    smoothing,
    streams,
)
from ._operations.calibration import CalibrationModel
from ._operations.fusion import MagCalibrationLike, Motion, World
from ._operations.projection import RepairMethod
from ._operations.series import Frame, SampleKind
from ._results import (
    Alignment,
    Average,
    Calibration,
    Decomposition,
    Distance,
    Fusion,
    Inspection,
    Integration,
    Interpolation,
    MagCalibration,
    Projection,
    Reconciliation,
    Repair,
    RotationResult,
    Smoothing,
    VectorResult,
)
from ._shared.transport import Transport
from ._stamps import TimeUnit
from ._streams import AsyncFuser, AsyncIntegrator, AsyncRepairer, Fuser, Integrator, Repairer


class ClientMethods:
    _transport: Transport

    def convert(
        self,
        rotations: "RotationsLike",
        *,
        inverse: bool = False,
        world_axes: tuple[str, str] | None = None,
        body_axes: tuple[str, str] | None = None,
        unwrap: bool = False,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "RotationResult":
        """Write rotations in another format, with canonical ranges and signs.

        Args:
            rotations: Any batch shape.
            inverse: Whether to invert each one, which serves passive, row-vector and JPL data.
            world_axes: The world's axes now and in the result, such as ("ned", "enu"). The letters
                say where x, y and z point. The position of a pose moves too.
            body_axes: The same for the body, such as ("frd", "flu"). Both changes follow `inverse`.
            unwrap: Whether these are one series, whose Euler angles run on without wrapping.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: In the format `output`.
            status: AMBIGUOUS where that format has no unique form, as at gimbal lock.

        Example:
            >>> angles = rotamend.Euler("zyx", intrinsic=True, degrees=True)
            >>> found = client.convert([90, 0, 0], format=angles, output="quat_xyzw")
            >>> print(found.rotation.round(3))
            [0.    0.    0.707 0.707]
        """
        plan = algebra.convert(
            rotations,
            inverse=inverse,
            world_axes=world_axes,
            body_axes=body_axes,
            unwrap=unwrap,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def compose(
        self,
        a: "RotationsLike",
        b: "RotationsLike",
        *,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "RotationResult":
        """Apply one rotation after another. Batch shapes broadcast, and poses compose as poses.

        Args:
            a: A, which is applied second.
            b: B, which is applied first.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: The product A·B.
            status: As from `convert`.

        Example:
            >>> print(client.compose([0, 0, 0.5], [0, 0, 0.25], format="rotvec").rotation)
            [0.   0.   0.75]
        """
        plan = algebra.compose(
            a, b, format=format, output=output, on_invalid=on_invalid, timeout=timeout
        )
        return _blocking.run(plan, self._transport)

    def apply(
        self,
        rotations: "RotationsLike",
        vectors: "ArrayLike",
        *,
        format: "Format" = "matrix",
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "VectorResult":
        """Rotate vectors. Batch shapes broadcast.

        Args:
            rotations: Rotations R, or poses [R | t].
            vectors: Shape (..., n).
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            vectors: R·v, or R·v + t for a pose.
            status: OK, or INVALID for a flagged item.

        Example:
            >>> print(client.apply([0, 0, np.pi / 2], [2, 0, 0], format="rotvec").vectors.round())
            [0. 2. 0.]
        """
        plan = algebra.apply(
            rotations, vectors, format=format, on_invalid=on_invalid, timeout=timeout
        )
        return _blocking.run(plan, self._transport)

    def power(
        self,
        rotations: "RotationsLike",
        exponent: "ArrayLike",
        *,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "RotationResult":
        """Raise rotations to a real power, along the shortest path. Batch shapes broadcast.

        Args:
            rotations: R. A pose follows its screw motion.
            exponent: t.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: Rᵗ.
            status: AMBIGUOUS for a fractional power of a half turn.

        Example:
            >>> print(client.power([0, 0, 1], [0.5, 2], format="rotvec").rotation[:, 2])
            [0.5 2. ]
        """
        plan = algebra.power(
            rotations,
            exponent,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def distance(
        self,
        a: "RotationsLike",
        b: "RotationsLike",
        *,
        format: "Format" = "matrix",
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Distance":
        """Measure the angle between rotations. Batch shapes broadcast.

        Args:
            a: A.
            b: B, of the same dimension.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            angle: That of AᵀB, in radians. Beyond 3-D, the 2-norm of its plane angles.
            status: OK, or INVALID for a flagged item.

        Example:
            >>> print(client.distance([0, 0, 0.2], [0, 0, 0.5], format="rotvec").angle.round(9))
            0.3
        """
        plan = algebra.distance(a, b, format=format, on_invalid=on_invalid, timeout=timeout)
        return _blocking.run(plan, self._transport)

    def between(
        self,
        u: "ArrayLike",
        v: "ArrayLike",
        *,
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "RotationResult":
        """Find the shortest rotation from one direction to another. Batch shapes broadcast.

        Args:
            u: Shape (..., n), of any length but zero.
            v: Likewise.
            output: How to write the rotations. By default, as matrices.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: R, with R·u along v.
            status: AMBIGUOUS for opposite directions, which get one of their half turns.

        Example:
            >>> print(client.between([1, 0, 0], [0, 5, 0], output="axis_angle").rotation.round(3))
            [0.    0.    1.    1.571]
        """
        plan = algebra.between(u, v, output=output, on_invalid=on_invalid, timeout=timeout)
        return _blocking.run(plan, self._transport)

    def decompose(
        self,
        matrices: "RotationsLike",
        *,
        method: Literal["planes", "givens", "log", "cayley", "shears", "swing_twist"],
        axis: "ArrayLike | None" = None,
        format: "Format" = "matrix",
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Decomposition":
        """Factor rotations of any dimension.

        Args:
            matrices: The rotations R.
            method: Which factors to find. The fields of the others are None.
            axis: For "swing_twist", the body's axis of the twist.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            angles: For "planes", angle k turns column 2k of `basis` towards column 2k + 1. For
                "givens", R = G(0,1)·G(0,2)·…·G(n−2,n−1), where G(i,j) turns axis i towards j.
                For "swing_twist", the swing's angle, and the twist's with its sign.
            basis: For "planes", an orthogonal matrix.
            skew: For "log" and "cayley". `convert(skew, format=method, output="matrix")` is
                the way back.
            shears: For "shears", in 2-D: (a, b, c), with R the product of [[1, a], [0, 1]],
                [[1, 0], [b, 1]] and [[1, c], [0, 1]].
            swing: For "swing_twist": rotation vectors, with R = exp(swing)·exp(twist).
            twist: The same. It is along `axis`, and the swing is across it.
            status: AMBIGUOUS where other factors of the same form give the same rotation.

        Example:
            >>> print(client.decompose([[0, -1], [1, 0]], method="shears").shears)
            [-1.  1. -1.]
        """
        plan = algebra.decompose(
            matrices,
            method=method,
            axis=axis,
            format=format,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def random(
        self,
        count: int,
        *,
        dimension: int = 3,
        seed: int | None = None,
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "RotationResult":
        """Draw rotations uniformly.

        Args:
            count: How many.
            dimension: n, from 2 to 64.
            seed: The same one gives the same rotations. By default, a fresh one.
            output: How to write the rotations. By default, as matrices.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: `count` of them.
            status: As from `convert`.

        Example:
            >>> client.random(5, seed=1, output="quat_xyzw").rotation.shape
            (5, 4)
        """
        plan = algebra.random(count, dimension=dimension, seed=seed, output=output, timeout=timeout)
        return _blocking.run(plan, self._transport)

    def align(
        self,
        source: "ArrayLike | Sequence[ArrayLike]",
        target: "ArrayLike | Sequence[ArrayLike]",
        *,
        model: Literal["rigid", "similarity", "rotation", "yaw"] = "rigid",
        weights: "ArrayLike | Sequence[ArrayLike] | None" = None,
        normalize: bool = False,
        inlier_threshold: float | None = None,
        covariance: bool = False,
        sigma: float | None = None,
        source_rotations: "RotationsLike | Sequence[RotationsLike] | None" = None,
        target_rotations: "RotationsLike | Sequence[RotationsLike] | None" = None,
        max_uncertainty: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Alignment":
        """Fit one set of points to another: minimise Σ wᵢ‖targetᵢ − (s·R·sourceᵢ + t)‖².

        Args:
            source: Shape (..., m, n), or a list of arrays that differ in m. Give the points in the
                order in which they were measured.
            target: The corresponding points. The leading axes broadcast, so `shapes[:, None]` and
                `shapes` give all pairs.
            model: "rigid" fits R and t, "similarity" also s, "rotation" only R, and "yaw" a
                turn about z and t.
            weights: Shape (..., m). In the "rotation" model one may be infinite, which aligns
                that vector exactly.
            normalize: For the "rotation" model, whether to ignore lengths, which else act as
                weights.
            inlier_threshold: Rejects pairs with a larger residual, in the target's unit.
            covariance: Whether to return the covariance too.
            sigma: The noise along each axis at weight 1, if it is known.
            source_rotations: The body's orientation at each source point, to be fitted too.
            target_rotations: The same at each target point.
            max_uncertainty: A fit with a wider bound is AMBIGUOUS. In radians; by default 20°.
            format: How the orientations are written, such as "quat_xyzw".
            output: How to write R. By default, as a matrix.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: R.
            translation: t.
            scale: s.
            rmsd: The weighted root mean square of the residuals.
            uncertainty: The angle, in radians, that R's error stays under 95% of the time.
            weak_axis: In 3-D, the axis in the target's frame about which R is least certain.
            covariance: Of R's error, if the points' errors are independent; or None.
            inliers: With `inlier_threshold`, which pairs were used.
            diagnosis: The mistake that explains the status, such as "wrong_scale"; or else "".
            suggested_scale: With "wrong_scale", the factor that the source needs.
            suggested_shift: With "rows_shifted", target row k goes with source row k plus this.
            status: AMBIGUOUS if the points do not fix R; REFLECTED if a mirror fits clearly
                better; NOT_CONVERGED if outlier rejection finds no consensus.

        Example:
            >>> corners = np.array([[0, 0], [2, 0], [0, 1]])
            >>> fit = client.align(corners, [[5, 5], [5, 7], [4, 5]], output="angle")
            >>> print(np.degrees(fit.rotation).round(), fit.translation.round())
            90.0 [5. 5.]
        """
        plan = alignment.align(
            source,
            target,
            model=model,
            weights=weights,
            normalize=normalize,
            inlier_threshold=inlier_threshold,
            covariance=covariance,
            sigma=sigma,
            source_rotations=source_rotations,
            target_rotations=target_rotations,
            max_uncertainty=max_uncertainty,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def average(
        self,
        rotations: "RotationsLike | Sequence[RotationsLike]",
        *,
        method: Literal["chordal", "geodesic", "median"] = "chordal",
        weights: "ArrayLike | Sequence[ArrayLike] | None" = None,
        max_uncertainty: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Average":
        """Find the mean or the median of rotations. The signs of quaternions do not matter.

        Args:
            rotations: Averaged along the last batch axis, or within each array of a list.
            method: "chordal" minimises Σ wᵢ‖R − Rᵢ‖²_F, "geodesic" Σ wᵢθᵢ², and "median" Σ wᵢθᵢ,
                where θᵢ is the angle from R to Rᵢ.
            weights: One for each rotation.
            max_uncertainty: An average with a wider bound is AMBIGUOUS. In radians; by default
                there is no limit.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: R.
            spread: The weighted root mean square of θᵢ, in radians.
            uncertainty: The angle, in radians, that R's error stays under 95% of the time.
            status: AMBIGUOUS if R is not unique; NOT_CONVERGED if it was not reached.

        Example:
            >>> headings = np.radians([350, 0, 20])
            >>> mean = client.average(headings, format="angle", method="geodesic")
            >>> print(np.degrees(mean.rotation).round(2))
            3.33
        """
        plan = alignment.average(
            rotations,
            method=method,
            weights=weights,
            max_uncertainty=max_uncertainty,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def calibrate(
        self,
        times_a: "ArrayLike",
        rotations_a: "RotationsLike",
        times_b: "ArrayLike",
        rotations_b: "RotationsLike",
        *,
        model: CalibrationModel = "rotation",
        clock_drift: bool = False,
        time_unit: TimeUnit = "s",
        max_offset: float = 1.0,
        max_uncertainty: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "Calibration":
        """Find the mount and the clock offset between two sensors (extrinsic calibration).

        It solves A(t + time_offset)·X = W·B(t). The motion must turn about two axes.

        Args:
            times_a: The stamps of A, on its own clock.
            rotations_a: A, from A's body frame to A's world frame.
            times_b: The stamps of B. Its rate may differ.
            rotations_b: B, likewise.
            model: "rotation" estimates no lever arm, even from poses. "rigid" takes poses and
                finds it, and "similarity" also finds a scale for B's positions.
            clock_drift: Whether to fit a rate between the clocks too.
            max_offset: The offset is sought within ± this many seconds. Zero fixes it.
            max_uncertainty: A fit with a wider bound is AMBIGUOUS. In radians; by default 20°.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: X, from B's body frame to A's. As a pose, it holds zeros for a lever arm that
                was not estimated, and `translation_uncertainty` is then infinite.
            world_rotation: W, from B's world frame to A's.
            translation: The lever arm, which is B's origin in A's body frame; or None.
            world_translation: The origin of B's world in A's.
            scale: What B's positions were multiplied by.
            time_offset: The seconds to add to B's stamps; with a drift, to the first of them.
            clock_drift: The seconds that the offset gains in each second.
            rms_error: Of the inliers, in radians.
            translation_rms_error: The same for their positions.
            uncertainty: The angle, in radians, that X's error stays under 95% of the time.
            translation_uncertainty: The same for the lever arm, as a length.
            time_offset_uncertainty: The same for the offset, in seconds.
            weak_axis: The axis, in A's body frame, about which X is least certain.
            weak_translation_axis: The one along which the lever arm is.
            covariance: Of X's error, if the samples' errors are independent.
            inliers: Which of B's samples were used.
            diagnosis: What explains the status, such as "inverted" or "one_axis"; or else "".
            suggested_offset: With "offset_beyond_search", the offset that fits.
            suggested_scale: With "wrong_scale", the factor for B's positions that fits.
            status: AMBIGUOUS if the motion does not fix the result; NOT_CONVERGED if nothing
                fits.

        Example:
            >>> t = np.arange(500) / 50
            >>> a = np.sin(np.outer(t, [1.3, 2.9, 0.7]))
            >>> fit = client.calibrate(t, a, t - 0.2, a, format="rotvec")
            >>> print(fit.time_offset.round(3), fit.status == rotamend.Status.OK)
            0.2 True
        """
        plan = calibration.calibrate(
            times_a,
            rotations_a,
            times_b,
            rotations_b,
            model=model,
            clock_drift=clock_drift,
            time_unit=time_unit,
            max_offset=max_offset,
            max_uncertainty=max_uncertainty,
            format=format,
            output=output,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def calibrate_pairs(
        self,
        a: "RotationsLike",
        b: "RotationsLike",
        *,
        model: CalibrationModel = "rigid",
        max_uncertainty: float | None = None,
        format: "Format" = "pose",
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "Calibration":
        """Hand-eye calibration: the mount and the lever arm, from three or more pairs of poses.

        It solves A·X = W·B, and leaves out the pairs that do not fit. The motion must turn about
        two axes.

        Args:
            a: A, such as an arm's hand in its base's frame, in the order in which they were taken.
            b: B, such as the camera on that hand in its target's frame. One for each of A.
            model: "similarity" also finds a scale for B's positions, and "rotation" ignores them.
            max_uncertainty: A fit with a wider bound is AMBIGUOUS. In radians; by default 20°.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: X, from B's body frame to A's. As a pose, it holds the lever arm.
            world_rotation: W, from B's world frame to A's.
            translation: The lever arm, which is B's origin in A's body frame.
            world_translation: The origin of B's world in A's.
            scale: What B's positions were multiplied by.
            rms_error: Of the inliers, in radians.
            translation_rms_error: The same for their positions.
            uncertainty: The angle, in radians, that X's error stays under 95% of the time.
            translation_uncertainty: The same for the lever arm, as a length.
            weak_axis: The axis, in A's body frame, about which X is least certain.
            weak_translation_axis: The one along which the lever arm is.
            covariance: Of X's error, if the pairs' errors are independent.
            inliers: Which pairs were used.
            diagnosis: What explains the status, such as "inverted" or "one_axis"; or else "".
            suggested_scale: With "wrong_scale", the factor for B's positions that fits.
            suggested_shift: With "rows_shifted", B's row k goes with A's row k plus this.
            suggested_reading: With "misread_rotations" or "quaternion_order", what fits, in words.
            status: AMBIGUOUS if the motion does not fix the result; NOT_CONVERGED if nothing
                fits.

        Example:
            >>> hand = client.random(20, seed=0, output="pose").rotation
            >>> mount = [[1, 0, 0, 0.1], [0, 1, 0, 0.2], [0, 0, 1, 0.3], [0, 0, 0, 1]]
            >>> print(client.calibrate_pairs(hand, hand @ mount).translation.round(6))
            [0.1 0.2 0.3]
        """
        plan = calibration.calibrate_pairs(
            a,
            b,
            model=model,
            max_uncertainty=max_uncertainty,
            format=format,
            output=output,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def calibrate_gyro(
        self,
        times: "ArrayLike",
        gyro: "ArrayLike",
        times_b: "ArrayLike",
        rotations_b: "RotationsLike",
        *,
        clock_drift: bool = False,
        time_unit: TimeUnit = "s",
        max_offset: float = 1.0,
        max_uncertainty: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "Calibration":
        """Find a gyro's mount, clock offset and bias, against attitudes or poses of the same body.

        The motion must turn about two axes, at a changing rate.

        Args:
            times: The gyro's stamps, on its own clock.
            gyro: Shape (m, 3), in rad/s: the raw rate at each time.
            times_b: The stamps of B. Its rate may differ.
            rotations_b: From B's body frame to its world frame.
            clock_drift: Whether to fit a rate between the clocks too.
            max_offset: The offset is sought within ± this many seconds. Zero fixes it.
            max_uncertainty: A fit with a wider bound is AMBIGUOUS. In radians; by default 20°.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: X, from B's body frame to the gyro's.
            time_offset: The seconds to add to B's stamps; with a drift, to the first of them.
            clock_drift: The seconds that the offset gains in each second.
            bias: What the gyro reads at rest, in rad/s.
            rms_error: Of the turns over about a quarter of a second, in radians.
            uncertainty: The angle, in radians, that X's error stays under 95% of the time.
            time_offset_uncertainty: The same for the offset, in seconds.
            weak_axis: The axis, in the gyro's frame, about which X is least certain.
            covariance: Of X's error, if the errors of those turns are independent.
            inliers: Which of B's samples were used.
            diagnosis: What explains the status, such as "inverted" or "one_axis"; or else "".
            suggested_offset: With "offset_beyond_search", the offset that fits.
            suggested_scale: With "wrong_scale", the factor for the gyro that fits.
            status: AMBIGUOUS if the motion does not fix the result; NOT_CONVERGED if nothing
                fits.

        Example:
            >>> t = np.arange(2000) / 100
            >>> rates = np.sin(np.outer(t, [1.3, 2.9, 0.7]))
            >>> turns = client.integrate(t, rates).rotation
            >>> fit = client.calibrate_gyro(t, rates + [0.01, 0.02, 0.03], t - 0.2, turns)
            >>> print(fit.time_offset.round(3), fit.bias.round(3))
            0.2 [0.01 0.02 0.03]
        """
        plan = calibration.calibrate_gyro(
            times,
            gyro,
            times_b,
            rotations_b,
            clock_drift=clock_drift,
            time_unit=time_unit,
            max_offset=max_offset,
            max_uncertainty=max_uncertainty,
            format=format,
            output=output,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def calibrate_mag(
        self,
        mag: "ArrayLike",
        *,
        times: "ArrayLike | None" = None,
        gyro: "ArrayLike | None" = None,
        accel: "ArrayLike | None" = None,
        time_unit: TimeUnit = "s",
        timeout: float | None = None,
    ) -> "MagCalibration":
        """Find a magnetometer's hard and soft iron, which `fuse` can then remove.

        With a gyro, ordinary motion is enough. Without one it fits an ellipsoid, which needs a
        tumble through most directions.

        Args:
            mag: Shape (m, 3), in any unit, with NaN where there is no reading.
            times: The samples' stamps. The gyro needs them.
            gyro: Shape (m, 3), in rad/s, on the same axes. Its bias need not be removed.
            accel: Shape (m, 3). It shows the vertical, for the bound on the heading.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            offset: The hard iron. The field is matrix·(mag − offset).
            matrix: It undoes the soft iron, and a small turn against the gyro.
            uncertainty: The heading error that these leave stays under this angle 95% of the time,
                in attitudes like those of the recording.
            weak_axis: The axis along which `offset` is least certain.
            field_strength: In the unit of `mag`. The earth's is 25 to 65 µT.
            rms_error: The misfit of the readings, in the same unit.
            diagnosis: What explains the status: "one_axis", "no_turns", "other_axes" or "".
            suggested_axes: With "other_axes", those that are the gyro's, such as "y,x,-z".
            status: AMBIGUOUS if the motion leaves the hard iron open; NOT_CONVERGED if nothing
                fits.

        Example:
            >>> tumble = client.random(500, seed=1).rotation
            >>> fit = client.calibrate_mag(tumble @ [0, 20, -44] + [100, -50, 400])
            >>> print(fit.status, fit.offset.round())
            OK [100. -50. 400.]
        """
        plan = calibration.calibrate_mag(
            mag, times=times, gyro=gyro, accel=accel, time_unit=time_unit, timeout=timeout
        )
        return _blocking.run(plan, self._transport)

    def fleet(
        self,
        *,
        world: World,
        states: "States | None" = None,
        motion: Motion = "free",
        mag_calibration: "MagCalibrationLike | None" = None,
        declination: float | None = None,
        acceleration: bool = False,
        initial: "RotationsLike | None" = None,
        time_unit: TimeUnit = "s",
        max_gap: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "flag",
        timeout: float | None = None,
    ) -> "Fleet":
        """Open a stream that estimates the attitudes of many live IMUs, with a filter for each.

        After a lost connection, a call resumes on any replica until its `timeout` runs out.

        Args:
            world: "enu" for east, north, up, or "ned" for north, east, down.
            states: The state of each device that goes on from an earlier fleet or result.
            motion: "vehicle" for sustained acceleration, as in a car.
            mag_calibration: As in `fuse`, for all devices. Without it, each keeps its state's.
            declination: In radians, east positive, for all devices. Without it, likewise.
            acceleration: Whether to return the acceleration too.
            initial: The first attitude of a device without a state. By default, it is found.
            max_gap: The sample after a step of more than this many seconds is GAP.
            on_invalid: "flag" gives a sample that is not finite NaN and INVALID; "raise" fails the
                whole `send` for it.
            timeout: Seconds for each call of the fleet, in place of the client's own.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.

        Returns:
            send: Takes `devices`, `times`, `gyro`, `accel`, and perhaps `mag` and GNSS fixes.
                It returns what `fuse` does, in the order of the samples.
            states: Gives each device's state.
            join: Takes more `states`.
            drop: Forgets some `devices`.
            close: Ends the stream, as leaving a `with` block does.

        Example:
            >>> gyro, accel = np.zeros((3, 3)), [[0, 0, 9.81], [0, 9.81, 0], [0, 9.81, 0]]
            >>> with client.fleet(world="enu", output="rotvec") as fleet:
            ...     fit = fleet.send(["flat", "upright", "upright"], [5, 7, 7], gyro, accel)
            >>> print(fit.status, np.degrees(fit.rotation[:2, 0]).round())
            [CONVERGING, CONVERGING, SKIPPED] [ 0. 90.]
        """
        feed = fleet.fleet(
            world=world,
            states=states,
            motion=motion,
            mag_calibration=mag_calibration,
            declination=declination,
            acceleration=acceleration,
            initial=initial,
            time_unit=time_unit,
            max_gap=max_gap,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return Fleet(feed, self._transport.stream())

    def fuse(
        self,
        times: "ArrayLike",
        gyro: "ArrayLike",
        accel: "ArrayLike",
        *,
        world: World,
        mag: "ArrayLike | None" = None,
        mag_calibration: "MagCalibrationLike | None" = None,
        declination: float | None = None,
        gnss_times: "ArrayLike | None" = None,
        gnss_velocity: "ArrayLike | None" = None,
        gnss_sigma: "ArrayLike | None" = None,
        acceleration: bool = False,
        smooth: bool = False,
        motion: Motion = "free",
        initial: "RotationsLike | None" = None,
        state: bytes | None = None,
        time_unit: TimeUnit = "s",
        max_gap: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Fusion":
        """Estimate the attitude from an IMU, whose sensors share one right-handed set of axes.

        Args:
            times: The samples' stamps, strictly increasing. They may be uneven, or come in bursts.
            gyro: Shape (m, 3), in rad/s: the mean rate over the interval before each time.
            accel: Shape (m, 3), in m/s². At rest it is +9.81 along the axis that points up.
            world: "enu" for east, north, up, or "ned" for north, east, down.
            mag: Shape (m, 3), in any unit, with NaN where there is no sample. Without it and
                GNSS, the yaw starts at zero.
            mag_calibration: A result of `calibrate_mag`, its `(offset, matrix)`, or "estimate" to
                learn them on the way. By default, `mag` is taken as calibrated.
            declination: In radians, east positive. It turns a compass's heading to true north.
            gnss_times: The stamps of the GNSS fixes, on the clock of `times`. Their lag is found.
            gnss_velocity: Shape (k, 3), in m/s along the axes of `world`, with true north.
                A NaN as the third number leaves out the vertical.
            gnss_sigma: The receiver's standard deviation in m/s, for all fixes or for each.
            acceleration: Whether to return the acceleration too.
            smooth: Whether each result also uses the later samples. All then go in one message.
            motion: "vehicle" for sustained acceleration, as in a car.
            initial: The attitude at the first time. By default, it is found from the sensors.
            state: That of an earlier result, to continue from. Give the other settings again.
            max_gap: The sample after a step of more than this many seconds is GAP. By default,
                2.5 usual steps and at least 0.05 s.
            on_invalid: "raise" fails the call for a sample that is not finite; "flag" leaves it
                out, and gives it NaN and INVALID.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: The attitude at each time, from the body's frame to the world's.
            bias: What the gyro reads at rest, in rad/s.
            tilt_uncertainty: The error of the vertical stays under this angle 95% of the time.
            heading_uncertainty: The same for the heading: from north, or else from the start.
            acceleration: If it was asked for: in m/s² along the world's axes, without gravity.
            diagnosis: What explains each status, such as "uncalibrated_mag"; or else "".
            state: A few kB, from which a later call continues. It may be stored.
            status: CONVERGING at first, GAP after a dropout, and DISTURBED by a magnet, clipping or
                sustained acceleration. WRONG_ACCEL_UNIT, WRONG_GYRO_UNIT and AXES_DISAGREE name a
                mistake in the input.

        Example:
            >>> at_rest = np.tile([[0.02, 0, -0.05], [0, 0, 9.81]], (3000, 1, 1)).swapaxes(0, 1)
            >>> fit = client.fuse(np.arange(3000) / 100, *at_rest, world="enu")
            >>> print(abs(fit.bias[-1]).round(2), fit.status[-1] == rotamend.Status.OK)
            [0.02 0.   0.05] True
        """
        plan = fusion.fuse(
            times,
            gyro,
            accel,
            world=world,
            mag=mag,
            mag_calibration=mag_calibration,
            declination=declination,
            gnss_times=gnss_times,
            gnss_velocity=gnss_velocity,
            gnss_sigma=gnss_sigma,
            acceleration=acceleration,
            smooth=smooth,
            motion=motion,
            initial=initial,
            state=state,
            time_unit=time_unit,
            max_gap=max_gap,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def reconcile(
        self,
        edges: "ArrayLike",
        rotations: "RotationsLike",
        *,
        weights: "ArrayLike | None" = None,
        trusted: "ArrayLike | None" = None,
        inlier_threshold: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "Reconciliation":
        """Find the attitudes that agree best with relative rotations, in 2-D or 3-D.

        This minimises Σ w·‖R_j − R_i·R_ij‖², with no initial guess. The graph goes in one message.

        Args:
            edges: Shape (m, 2): the ids i and j, which are any integers. Edges may repeat.
            rotations: R_ij for each edge, so that R_j ≈ R_i·R_ij. Of poses, only the rotations are
                read, and the result is then matrices by default.
            weights: One for each edge, at best the inverse of its variance. Zero leaves it out.
            trusted: True or False for each edge. A trusted one, as of odometry, is never rejected.
            inlier_threshold: Rejects wrong edges, so that no other has a residual of more radians.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            nodes: The ids, in ascending order.
            rotation: Each node's attitude. The lowest node of each component has the identity.
            component: Each node's, counted from 0. Nothing relates two components.
            residual: For each edge, the angle in radians between R_j and R_i·R_ij.
            inliers: Which edges were kept.
            cost: The sum that was minimised, over those.
            certified: Whether this is proved to be the one global optimum for those edges.
            diagnosis: Why no node is OK, such as "inverted" or "quaternion_order"; or else "".
            status: For each node. NOT_CONVERGED without the proof. AMBIGUOUS if it may lie
                elsewhere, as when it hangs on an edge that no cycle confirms.

        Example:
            >>> fit = client.reconcile([[0, 1], [1, 2], [2, 0]], [0.5, 0.5, -0.7], format="angle")
            >>> print(fit.rotation.round(3), fit.certified)
            [0.  0.4 0.8] True
        """
        plan = graphs.reconcile(
            edges,
            rotations,
            weights=weights,
            trusted=trusted,
            inlier_threshold=inlier_threshold,
            format=format,
            output=output,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def project(
        self,
        matrices: "RotationsLike",
        *,
        method: Literal["auto", "svd", "polar", "quaternion"] = "auto",
        stretch: bool = False,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Projection":
        """Find the closest rotation to any matrix: the R that minimises ‖R − M‖_F.

        Args:
            matrices: Shape (..., n, n), or poses.
            method: All give the same rotation; "auto" is the fastest.
            stretch: Whether to return the symmetric factor too.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: R.
            distance: ‖R − M‖_F.
            stretch: The symmetric S with M = R·S, or None.
            status: REFLECTED for a negative determinant; AMBIGUOUS if R is not unique.

        Example:
            >>> fit = client.project([[0, -2], [3, 0]])
            >>> print(fit.rotation.round(), fit.distance.round(3))
            [[ 0. -1.]
             [ 1.  0.]] 2.236
        """
        plan = projection.project(
            matrices,
            method=method,
            stretch=stretch,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def repair(
        self,
        rotations: "RotationsLike",
        *,
        method: RepairMethod = "closest",
        tolerance: float | None = None,
        max_drift: float = 0.5,
        continuous: bool = False,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Repair":
        """Remove drift from values that should be rotations. A mirror image is invalid.

        Args:
            rotations: Any batch shape.
            method: How matrices are repaired. Quaternions are always normalised.
            tolerance: Items with no more drift come back bit for bit. By default, rounding.
            max_drift: Items with more drift are invalid; `project` takes those.
            continuous: Whether to remove sign flips from quaternions, along the last batch axis.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: The repaired values.
            drift: Before the repair: ‖RᵀR − I‖_F, or a length's distance from 1.
            correction: The norm of the change.
            status: OK, unless a very large `max_drift` admits a nearly singular matrix.

        Example:
            >>> fit = client.repair([0, 0, 0.71, 0.71], format="quat_xyzw")
            >>> print(fit.rotation.round(4), fit.drift.round(4))
            [0.     0.     0.7071 0.7071] 0.0041
        """
        plan = projection.repair(
            rotations,
            method=method,
            tolerance=tolerance,
            max_drift=max_drift,
            continuous=continuous,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def inspect(
        self,
        matrices: "RotationsLike",
        *,
        tolerance: float = 1e-09,
        format: "Format" = "matrix",
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Inspection":
        """Measure how far matrices are from being rotations.

        Args:
            matrices: Shape (..., n, n), or poses.
            tolerance: The most drift that still counts as a rotation.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            drift: ‖MᵀM − I‖_F.
            determinant: det M.
            is_rotation: Whether the determinant is positive and the drift within `tolerance`.
            status: REFLECTED for a negative determinant.

        Example:
            >>> print(client.inspect([np.eye(3), 1.01 * np.eye(3)]).is_rotation)
            [ True False]
        """
        plan = projection.inspect(
            matrices, tolerance=tolerance, format=format, on_invalid=on_invalid, timeout=timeout
        )
        return _blocking.run(plan, self._transport)

    def interpolate(
        self,
        times: "ArrayLike",
        rotations: "RotationsLike",
        at: "ArrayLike",
        *,
        method: Literal["slerp", "cubic", "spline"] = "slerp",
        time_unit: TimeUnit = "s",
        outside: Literal["raise", "clamp", "extrapolate"] = "raise",
        max_gap: float | None = None,
        positions: "ArrayLike | None" = None,
        derivatives: bool = False,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Interpolation":
        """Evaluate a timed sequence of rotations at other times.

        Args:
            times: The samples' stamps, never decreasing.
            rotations: The samples, in 2-D or 3-D.
            at: The query times, in any shape and order.
            method: "slerp" turns evenly between samples. "cubic" has a continuous angular
                velocity and no overshoot. "spline" has a continuous acceleration.
            outside: What a query before the first sample or after the last one gets.
            max_gap: Queries between samples more than this many seconds apart are GAP.
            positions: One for each sample, to be interpolated too.
            derivatives: Whether to return the angular velocity and acceleration.
            on_invalid: "raise" fails the call for a bad query; "flag" gives it NaN and INVALID.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: One for each query.
            position: With positions or poses, one for each query; or else None.
            angular_velocity: In the body frame, in rad/s; or None.
            angular_acceleration: In the body frame, in rad/s²; or None.
            status: EXTRAPOLATED, GAP, OVERSHOOT, NOT_CONVERGED for a spline that is not smooth,
                or AMBIGUOUS between samples a half turn apart.

        Example:
            >>> print(client.interpolate([0, 10], [0.0, 1.0], [2, 5], format="angle").rotation)
            [0.2 0.5]
        """
        plan = series.interpolate(
            times,
            rotations,
            at,
            method=method,
            time_unit=time_unit,
            outside=outside,
            max_gap=max_gap,
            positions=positions,
            derivatives=derivatives,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def slerp(
        self,
        start: "RotationsLike",
        end: "RotationsLike",
        fraction: "ArrayLike",
        *,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "RotationResult":
        """Go part of the short way from one rotation to another. Batch shapes broadcast.

        Args:
            start: P, in any dimension.
            end: Q.
            fraction: t, which is 0 at the start and 1 at the end.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: P·(PᵀQ)ᵗ.
            status: AMBIGUOUS if the two are a half turn apart.

        Example:
            >>> print(client.slerp([0, 0, 0], [0, 0, 2], 0.25, format="rotvec").rotation)
            [0.  0.  0.5]
        """
        plan = series.slerp(
            start,
            end,
            fraction,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def integrate(
        self,
        times: "ArrayLike",
        samples: "ArrayLike",
        *,
        kind: SampleKind = "rate",
        frame: Frame = "body",
        initial: "RotationsLike | None" = None,
        state: bytes | None = None,
        bias: "ArrayLike | None" = None,
        time_unit: TimeUnit = "s",
        max_gap: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "Integration":
        """Turn gyro samples into attitudes, with coning correction.

        Args:
            times: The samples' stamps, strictly increasing.
            samples: Shape (m, 3).
            kind: A "rate" is in rad/s at its time. An "increment" is the angle vector over the
                interval that ends at its time.
            frame: The axes along which the samples are given.
            initial: The attitude at the first time. By default, the identity.
            state: That of an earlier result, to continue from. Give the other settings again.
            bias: Three numbers in rad/s, which are subtracted from the rate.
            max_gap: The attitude after a step of more than this many seconds is GAP.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: The attitude at each time, from the body's frame to the world's.
            segment: The number of GAP and AMBIGUOUS steps so far. Only attitudes of one segment
                are known relative to each other.
            state: A few bytes from which a later call continues. They may be stored.
            status: GAP after a dropout; AMBIGUOUS after a large step about a changing axis.

        Example:
            >>> print(client.integrate([0, 1, 2], [[0, 0, 0.1]] * 3, output="rotvec").rotation[-1])
            [0.  0.  0.2]
        """
        plan = series.integrate(
            times,
            samples,
            kind=kind,
            frame=frame,
            initial=initial,
            state=state,
            bias=bias,
            time_unit=time_unit,
            max_gap=max_gap,
            format=format,
            output=output,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def smooth(
        self,
        times: "ArrayLike",
        rotations: "RotationsLike",
        *,
        positions: "ArrayLike | None" = None,
        at: "ArrayLike | None" = None,
        symmetry: "RotationsLike | None" = None,
        noise: float | None = None,
        bandwidth: float | None = None,
        time_unit: TimeUnit = "s",
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Smoothing":
        """Repair a noisy track: drop its glitches, and smooth the rest. It needs no setting.

        Args:
            times: The samples' stamps, never decreasing. They may be uneven, and have gaps.
            rotations: The samples, in 3-D. A row with a NaN is missing.
            positions: One for each sample, to be smoothed too.
            at: The query times, in any shape and order. By default, `times`.
            symmetry: The body's rotations g for which R·g looks like R, as `format` says or as a
                stack of matrices. Or three numbers: an axis about which any turn looks alike.
            noise: In radians about each axis. By default, it is found along the track.
            bandwidth: In hertz: the frequency of which half is kept. By default, likewise.
            on_invalid: "raise" fails the call for a sample that is no rotation, or for a bad
                query; "flag" takes such a sample as missing, and gives such a query INVALID.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: One for each query.
            angular_velocity: In the body frame, in rad/s.
            position: With positions or poses, one for each query; or else None.
            velocity: The same, for each second.
            inliers: For each sample, whether it was kept.
            uncertainty: The error stays under this angle 95% of the time, but for a large bias.
            noise: Its median along the track.
            bandwidth: Likewise.
            status: AMBIGUOUS where other poses than the kept ones may be right, GAP far from any
                kept sample, and EXTRAPOLATED beyond them, where the nearest pose is held.

        Example:
            >>> times = np.arange(50) / 10
            >>> turns = np.outer(times, [0, 0, 0.5])
            >>> turns[20:24, 0] = 1
            >>> fit = client.smooth(times, turns, format="rotvec")
            >>> print(np.flatnonzero(~fit.inliers), fit.angular_velocity[22, 2].round(4))
            [20 21 22 23] 0.5
        """
        plan = smoothing.smooth(
            times,
            rotations,
            positions=positions,
            at=at,
            symmetry=symmetry,
            noise=noise,
            bandwidth=bandwidth,
            time_unit=time_unit,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return _blocking.run(plan, self._transport)

    def integrator(
        self,
        *,
        kind: SampleKind = "rate",
        frame: Frame = "body",
        initial: "RotationsLike | None" = None,
        state: bytes | None = None,
        bias: "ArrayLike | None" = None,
        time_unit: TimeUnit = "s",
        max_gap: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "Integrator":
        """Open a stream that integrates a live gyro feed.

        After a lost connection, `send` resumes from the last state until its `timeout` runs out.

        Args:
            kind: A "rate" is in rad/s at its time. An "increment" is the angle vector over the
                interval that ends at its time.
            frame: The axes along which the samples are given.
            initial: The attitude at the first time. By default, the identity.
            state: That of an earlier feed or result, to continue from.
            bias: Three numbers in rad/s, which are subtracted from the rate.
            max_gap: The attitude after a step of more than this many seconds is GAP.
            timeout: Seconds for each `send`, in place of the client's own.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.

        Returns:
            send: Takes `times` and `samples`, and returns what `integrate` does.
            submit: The same, but it returns a future at once.
            state: Where the last good message ended.
            close: Ends the stream, as leaving a `with` block does.

        Example:
            >>> with client.integrator(output="rotvec") as imu:
            ...     for t in (0, 1, 2):
            ...         attitude = imu.send(t, [0, 0, 0.1]).rotation
            >>> print(attitude)
            [0.  0.  0.2]
        """
        feed = streams.integrator(
            kind=kind,
            frame=frame,
            initial=initial,
            state=state,
            bias=bias,
            time_unit=time_unit,
            max_gap=max_gap,
            format=format,
            output=output,
            timeout=timeout,
        )
        return Integrator(feed, self._transport.stream())

    def fuser(
        self,
        *,
        world: World,
        motion: Motion = "free",
        mag_calibration: "MagCalibrationLike | None" = None,
        declination: float | None = None,
        acceleration: bool = False,
        initial: "RotationsLike | None" = None,
        state: bytes | None = None,
        time_unit: TimeUnit = "s",
        max_gap: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Fuser":
        """Open a stream that estimates the attitude from a live IMU.

        After a lost connection, `send` resumes from the last state until its `timeout` runs out.

        Args:
            world: "enu" for east, north, up, or "ned" for north, east, down.
            motion: "vehicle" for sustained acceleration, as in a car.
            mag_calibration: As in `fuse`.
            declination: In radians, east positive. It turns a compass's heading to true north.
            acceleration: Whether to return the acceleration too.
            initial: The attitude at the first time. By default, it is found from the sensors.
            state: That of an earlier feed or result, to continue from.
            max_gap: The sample after a step of more than this many seconds is GAP.
            timeout: Seconds for each `send`, in place of the client's own.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.

        Returns:
            send: Takes `times`, `gyro`, `accel`, and perhaps `mag` and the GNSS fixes that have
                come since the last call. It returns what `fuse` does.
            submit: The same, but it returns a future at once.
            state: Where the last good message ended.
            close: Ends the stream, as leaving a `with` block does.

        Example:
            >>> with client.fuser(world="enu", output="rotvec") as imu:
            ...     for k in range(100):
            ...         attitude = imu.send(k / 100, [0, 0, 0], [0, 9.81, 0]).rotation
            >>> print(np.degrees(attitude[0]).round())
            90.0
        """
        feed = streams.fuser(
            world=world,
            motion=motion,
            mag_calibration=mag_calibration,
            declination=declination,
            acceleration=acceleration,
            initial=initial,
            state=state,
            time_unit=time_unit,
            max_gap=max_gap,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return Fuser(feed, self._transport.stream())

    def repairer(
        self,
        *,
        method: RepairMethod = "closest",
        tolerance: float | None = None,
        max_drift: float = 0.5,
        continuous: bool = False,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Repairer":
        """Open a stream that repairs a live feed.

        Args:
            method: How matrices are repaired. Quaternions are always normalised.
            tolerance: Items with no more drift come back bit for bit. By default, rounding.
            max_drift: Items with more drift are invalid.
            continuous: Whether to remove sign flips from quaternions, also across messages.
            timeout: Seconds for each `send`, in place of the client's own.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.

        Returns:
            send: Takes `rotations`, and returns what `repair` does.
            submit: The same, but it returns a future at once.
            close: Ends the stream, as leaving a `with` block does.

        Example:
            >>> with client.repairer(format="quat_xyzw", continuous=True) as feed:
            ...     print([float(feed.send([0, 0, 0, w]).rotation[3]) for w in (1.01, -0.99)])
            [1.0, 1.0]
        """
        feed = streams.repairer(
            method=method,
            tolerance=tolerance,
            max_drift=max_drift,
            continuous=continuous,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return Repairer(feed, self._transport.stream())


class AsyncClientMethods:
    _transport: _asyncio.Calls

    async def convert(
        self,
        rotations: "RotationsLike",
        *,
        inverse: bool = False,
        world_axes: tuple[str, str] | None = None,
        body_axes: tuple[str, str] | None = None,
        unwrap: bool = False,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "RotationResult":
        """Write rotations in another format, with canonical ranges and signs.

        Args:
            rotations: Any batch shape.
            inverse: Whether to invert each one, which serves passive, row-vector and JPL data.
            world_axes: The world's axes now and in the result, such as ("ned", "enu"). The letters
                say where x, y and z point. The position of a pose moves too.
            body_axes: The same for the body, such as ("frd", "flu"). Both changes follow `inverse`.
            unwrap: Whether these are one series, whose Euler angles run on without wrapping.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: In the format `output`.
            status: AMBIGUOUS where that format has no unique form, as at gimbal lock.

        Example:
            >>> angles = rotamend.Euler("zyx", intrinsic=True, degrees=True)
            >>> found = client.convert([90, 0, 0], format=angles, output="quat_xyzw")
            >>> print(found.rotation.round(3))
            [0.    0.    0.707 0.707]

        On an `AsyncClient`, await the call.
        """
        plan = algebra.convert(
            rotations,
            inverse=inverse,
            world_axes=world_axes,
            body_axes=body_axes,
            unwrap=unwrap,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def compose(
        self,
        a: "RotationsLike",
        b: "RotationsLike",
        *,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "RotationResult":
        """Apply one rotation after another. Batch shapes broadcast, and poses compose as poses.

        Args:
            a: A, which is applied second.
            b: B, which is applied first.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: The product A·B.
            status: As from `convert`.

        Example:
            >>> print(client.compose([0, 0, 0.5], [0, 0, 0.25], format="rotvec").rotation)
            [0.   0.   0.75]

        On an `AsyncClient`, await the call.
        """
        plan = algebra.compose(
            a, b, format=format, output=output, on_invalid=on_invalid, timeout=timeout
        )
        return await _asyncio.run(plan, self._transport)

    async def apply(
        self,
        rotations: "RotationsLike",
        vectors: "ArrayLike",
        *,
        format: "Format" = "matrix",
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "VectorResult":
        """Rotate vectors. Batch shapes broadcast.

        Args:
            rotations: Rotations R, or poses [R | t].
            vectors: Shape (..., n).
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            vectors: R·v, or R·v + t for a pose.
            status: OK, or INVALID for a flagged item.

        Example:
            >>> print(client.apply([0, 0, np.pi / 2], [2, 0, 0], format="rotvec").vectors.round())
            [0. 2. 0.]

        On an `AsyncClient`, await the call.
        """
        plan = algebra.apply(
            rotations, vectors, format=format, on_invalid=on_invalid, timeout=timeout
        )
        return await _asyncio.run(plan, self._transport)

    async def power(
        self,
        rotations: "RotationsLike",
        exponent: "ArrayLike",
        *,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "RotationResult":
        """Raise rotations to a real power, along the shortest path. Batch shapes broadcast.

        Args:
            rotations: R. A pose follows its screw motion.
            exponent: t.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: Rᵗ.
            status: AMBIGUOUS for a fractional power of a half turn.

        Example:
            >>> print(client.power([0, 0, 1], [0.5, 2], format="rotvec").rotation[:, 2])
            [0.5 2. ]

        On an `AsyncClient`, await the call.
        """
        plan = algebra.power(
            rotations,
            exponent,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def distance(
        self,
        a: "RotationsLike",
        b: "RotationsLike",
        *,
        format: "Format" = "matrix",
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Distance":
        """Measure the angle between rotations. Batch shapes broadcast.

        Args:
            a: A.
            b: B, of the same dimension.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            angle: That of AᵀB, in radians. Beyond 3-D, the 2-norm of its plane angles.
            status: OK, or INVALID for a flagged item.

        Example:
            >>> print(client.distance([0, 0, 0.2], [0, 0, 0.5], format="rotvec").angle.round(9))
            0.3

        On an `AsyncClient`, await the call.
        """
        plan = algebra.distance(a, b, format=format, on_invalid=on_invalid, timeout=timeout)
        return await _asyncio.run(plan, self._transport)

    async def between(
        self,
        u: "ArrayLike",
        v: "ArrayLike",
        *,
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "RotationResult":
        """Find the shortest rotation from one direction to another. Batch shapes broadcast.

        Args:
            u: Shape (..., n), of any length but zero.
            v: Likewise.
            output: How to write the rotations. By default, as matrices.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: R, with R·u along v.
            status: AMBIGUOUS for opposite directions, which get one of their half turns.

        Example:
            >>> print(client.between([1, 0, 0], [0, 5, 0], output="axis_angle").rotation.round(3))
            [0.    0.    1.    1.571]

        On an `AsyncClient`, await the call.
        """
        plan = algebra.between(u, v, output=output, on_invalid=on_invalid, timeout=timeout)
        return await _asyncio.run(plan, self._transport)

    async def decompose(
        self,
        matrices: "RotationsLike",
        *,
        method: Literal["planes", "givens", "log", "cayley", "shears", "swing_twist"],
        axis: "ArrayLike | None" = None,
        format: "Format" = "matrix",
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Decomposition":
        """Factor rotations of any dimension.

        Args:
            matrices: The rotations R.
            method: Which factors to find. The fields of the others are None.
            axis: For "swing_twist", the body's axis of the twist.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            angles: For "planes", angle k turns column 2k of `basis` towards column 2k + 1. For
                "givens", R = G(0,1)·G(0,2)·…·G(n−2,n−1), where G(i,j) turns axis i towards j.
                For "swing_twist", the swing's angle, and the twist's with its sign.
            basis: For "planes", an orthogonal matrix.
            skew: For "log" and "cayley". `convert(skew, format=method, output="matrix")` is
                the way back.
            shears: For "shears", in 2-D: (a, b, c), with R the product of [[1, a], [0, 1]],
                [[1, 0], [b, 1]] and [[1, c], [0, 1]].
            swing: For "swing_twist": rotation vectors, with R = exp(swing)·exp(twist).
            twist: The same. It is along `axis`, and the swing is across it.
            status: AMBIGUOUS where other factors of the same form give the same rotation.

        Example:
            >>> print(client.decompose([[0, -1], [1, 0]], method="shears").shears)
            [-1.  1. -1.]

        On an `AsyncClient`, await the call.
        """
        plan = algebra.decompose(
            matrices,
            method=method,
            axis=axis,
            format=format,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def random(
        self,
        count: int,
        *,
        dimension: int = 3,
        seed: int | None = None,
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "RotationResult":
        """Draw rotations uniformly.

        Args:
            count: How many.
            dimension: n, from 2 to 64.
            seed: The same one gives the same rotations. By default, a fresh one.
            output: How to write the rotations. By default, as matrices.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: `count` of them.
            status: As from `convert`.

        Example:
            >>> client.random(5, seed=1, output="quat_xyzw").rotation.shape
            (5, 4)

        On an `AsyncClient`, await the call.
        """
        plan = algebra.random(count, dimension=dimension, seed=seed, output=output, timeout=timeout)
        return await _asyncio.run(plan, self._transport)

    async def align(
        self,
        source: "ArrayLike | Sequence[ArrayLike]",
        target: "ArrayLike | Sequence[ArrayLike]",
        *,
        model: Literal["rigid", "similarity", "rotation", "yaw"] = "rigid",
        weights: "ArrayLike | Sequence[ArrayLike] | None" = None,
        normalize: bool = False,
        inlier_threshold: float | None = None,
        covariance: bool = False,
        sigma: float | None = None,
        source_rotations: "RotationsLike | Sequence[RotationsLike] | None" = None,
        target_rotations: "RotationsLike | Sequence[RotationsLike] | None" = None,
        max_uncertainty: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Alignment":
        """Fit one set of points to another: minimise Σ wᵢ‖targetᵢ − (s·R·sourceᵢ + t)‖².

        Args:
            source: Shape (..., m, n), or a list of arrays that differ in m. Give the points in the
                order in which they were measured.
            target: The corresponding points. The leading axes broadcast, so `shapes[:, None]` and
                `shapes` give all pairs.
            model: "rigid" fits R and t, "similarity" also s, "rotation" only R, and "yaw" a
                turn about z and t.
            weights: Shape (..., m). In the "rotation" model one may be infinite, which aligns
                that vector exactly.
            normalize: For the "rotation" model, whether to ignore lengths, which else act as
                weights.
            inlier_threshold: Rejects pairs with a larger residual, in the target's unit.
            covariance: Whether to return the covariance too.
            sigma: The noise along each axis at weight 1, if it is known.
            source_rotations: The body's orientation at each source point, to be fitted too.
            target_rotations: The same at each target point.
            max_uncertainty: A fit with a wider bound is AMBIGUOUS. In radians; by default 20°.
            format: How the orientations are written, such as "quat_xyzw".
            output: How to write R. By default, as a matrix.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: R.
            translation: t.
            scale: s.
            rmsd: The weighted root mean square of the residuals.
            uncertainty: The angle, in radians, that R's error stays under 95% of the time.
            weak_axis: In 3-D, the axis in the target's frame about which R is least certain.
            covariance: Of R's error, if the points' errors are independent; or None.
            inliers: With `inlier_threshold`, which pairs were used.
            diagnosis: The mistake that explains the status, such as "wrong_scale"; or else "".
            suggested_scale: With "wrong_scale", the factor that the source needs.
            suggested_shift: With "rows_shifted", target row k goes with source row k plus this.
            status: AMBIGUOUS if the points do not fix R; REFLECTED if a mirror fits clearly
                better; NOT_CONVERGED if outlier rejection finds no consensus.

        Example:
            >>> corners = np.array([[0, 0], [2, 0], [0, 1]])
            >>> fit = client.align(corners, [[5, 5], [5, 7], [4, 5]], output="angle")
            >>> print(np.degrees(fit.rotation).round(), fit.translation.round())
            90.0 [5. 5.]

        On an `AsyncClient`, await the call.
        """
        plan = alignment.align(
            source,
            target,
            model=model,
            weights=weights,
            normalize=normalize,
            inlier_threshold=inlier_threshold,
            covariance=covariance,
            sigma=sigma,
            source_rotations=source_rotations,
            target_rotations=target_rotations,
            max_uncertainty=max_uncertainty,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def average(
        self,
        rotations: "RotationsLike | Sequence[RotationsLike]",
        *,
        method: Literal["chordal", "geodesic", "median"] = "chordal",
        weights: "ArrayLike | Sequence[ArrayLike] | None" = None,
        max_uncertainty: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Average":
        """Find the mean or the median of rotations. The signs of quaternions do not matter.

        Args:
            rotations: Averaged along the last batch axis, or within each array of a list.
            method: "chordal" minimises Σ wᵢ‖R − Rᵢ‖²_F, "geodesic" Σ wᵢθᵢ², and "median" Σ wᵢθᵢ,
                where θᵢ is the angle from R to Rᵢ.
            weights: One for each rotation.
            max_uncertainty: An average with a wider bound is AMBIGUOUS. In radians; by default
                there is no limit.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: R.
            spread: The weighted root mean square of θᵢ, in radians.
            uncertainty: The angle, in radians, that R's error stays under 95% of the time.
            status: AMBIGUOUS if R is not unique; NOT_CONVERGED if it was not reached.

        Example:
            >>> headings = np.radians([350, 0, 20])
            >>> mean = client.average(headings, format="angle", method="geodesic")
            >>> print(np.degrees(mean.rotation).round(2))
            3.33

        On an `AsyncClient`, await the call.
        """
        plan = alignment.average(
            rotations,
            method=method,
            weights=weights,
            max_uncertainty=max_uncertainty,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def calibrate(
        self,
        times_a: "ArrayLike",
        rotations_a: "RotationsLike",
        times_b: "ArrayLike",
        rotations_b: "RotationsLike",
        *,
        model: CalibrationModel = "rotation",
        clock_drift: bool = False,
        time_unit: TimeUnit = "s",
        max_offset: float = 1.0,
        max_uncertainty: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "Calibration":
        """Find the mount and the clock offset between two sensors (extrinsic calibration).

        It solves A(t + time_offset)·X = W·B(t). The motion must turn about two axes.

        Args:
            times_a: The stamps of A, on its own clock.
            rotations_a: A, from A's body frame to A's world frame.
            times_b: The stamps of B. Its rate may differ.
            rotations_b: B, likewise.
            model: "rotation" estimates no lever arm, even from poses. "rigid" takes poses and
                finds it, and "similarity" also finds a scale for B's positions.
            clock_drift: Whether to fit a rate between the clocks too.
            max_offset: The offset is sought within ± this many seconds. Zero fixes it.
            max_uncertainty: A fit with a wider bound is AMBIGUOUS. In radians; by default 20°.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: X, from B's body frame to A's. As a pose, it holds zeros for a lever arm that
                was not estimated, and `translation_uncertainty` is then infinite.
            world_rotation: W, from B's world frame to A's.
            translation: The lever arm, which is B's origin in A's body frame; or None.
            world_translation: The origin of B's world in A's.
            scale: What B's positions were multiplied by.
            time_offset: The seconds to add to B's stamps; with a drift, to the first of them.
            clock_drift: The seconds that the offset gains in each second.
            rms_error: Of the inliers, in radians.
            translation_rms_error: The same for their positions.
            uncertainty: The angle, in radians, that X's error stays under 95% of the time.
            translation_uncertainty: The same for the lever arm, as a length.
            time_offset_uncertainty: The same for the offset, in seconds.
            weak_axis: The axis, in A's body frame, about which X is least certain.
            weak_translation_axis: The one along which the lever arm is.
            covariance: Of X's error, if the samples' errors are independent.
            inliers: Which of B's samples were used.
            diagnosis: What explains the status, such as "inverted" or "one_axis"; or else "".
            suggested_offset: With "offset_beyond_search", the offset that fits.
            suggested_scale: With "wrong_scale", the factor for B's positions that fits.
            status: AMBIGUOUS if the motion does not fix the result; NOT_CONVERGED if nothing
                fits.

        Example:
            >>> t = np.arange(500) / 50
            >>> a = np.sin(np.outer(t, [1.3, 2.9, 0.7]))
            >>> fit = client.calibrate(t, a, t - 0.2, a, format="rotvec")
            >>> print(fit.time_offset.round(3), fit.status == rotamend.Status.OK)
            0.2 True

        On an `AsyncClient`, await the call.
        """
        plan = calibration.calibrate(
            times_a,
            rotations_a,
            times_b,
            rotations_b,
            model=model,
            clock_drift=clock_drift,
            time_unit=time_unit,
            max_offset=max_offset,
            max_uncertainty=max_uncertainty,
            format=format,
            output=output,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def calibrate_pairs(
        self,
        a: "RotationsLike",
        b: "RotationsLike",
        *,
        model: CalibrationModel = "rigid",
        max_uncertainty: float | None = None,
        format: "Format" = "pose",
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "Calibration":
        """Hand-eye calibration: the mount and the lever arm, from three or more pairs of poses.

        It solves A·X = W·B, and leaves out the pairs that do not fit. The motion must turn about
        two axes.

        Args:
            a: A, such as an arm's hand in its base's frame, in the order in which they were taken.
            b: B, such as the camera on that hand in its target's frame. One for each of A.
            model: "similarity" also finds a scale for B's positions, and "rotation" ignores them.
            max_uncertainty: A fit with a wider bound is AMBIGUOUS. In radians; by default 20°.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: X, from B's body frame to A's. As a pose, it holds the lever arm.
            world_rotation: W, from B's world frame to A's.
            translation: The lever arm, which is B's origin in A's body frame.
            world_translation: The origin of B's world in A's.
            scale: What B's positions were multiplied by.
            rms_error: Of the inliers, in radians.
            translation_rms_error: The same for their positions.
            uncertainty: The angle, in radians, that X's error stays under 95% of the time.
            translation_uncertainty: The same for the lever arm, as a length.
            weak_axis: The axis, in A's body frame, about which X is least certain.
            weak_translation_axis: The one along which the lever arm is.
            covariance: Of X's error, if the pairs' errors are independent.
            inliers: Which pairs were used.
            diagnosis: What explains the status, such as "inverted" or "one_axis"; or else "".
            suggested_scale: With "wrong_scale", the factor for B's positions that fits.
            suggested_shift: With "rows_shifted", B's row k goes with A's row k plus this.
            suggested_reading: With "misread_rotations" or "quaternion_order", what fits, in words.
            status: AMBIGUOUS if the motion does not fix the result; NOT_CONVERGED if nothing
                fits.

        Example:
            >>> hand = client.random(20, seed=0, output="pose").rotation
            >>> mount = [[1, 0, 0, 0.1], [0, 1, 0, 0.2], [0, 0, 1, 0.3], [0, 0, 0, 1]]
            >>> print(client.calibrate_pairs(hand, hand @ mount).translation.round(6))
            [0.1 0.2 0.3]

        On an `AsyncClient`, await the call.
        """
        plan = calibration.calibrate_pairs(
            a,
            b,
            model=model,
            max_uncertainty=max_uncertainty,
            format=format,
            output=output,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def calibrate_gyro(
        self,
        times: "ArrayLike",
        gyro: "ArrayLike",
        times_b: "ArrayLike",
        rotations_b: "RotationsLike",
        *,
        clock_drift: bool = False,
        time_unit: TimeUnit = "s",
        max_offset: float = 1.0,
        max_uncertainty: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "Calibration":
        """Find a gyro's mount, clock offset and bias, against attitudes or poses of the same body.

        The motion must turn about two axes, at a changing rate.

        Args:
            times: The gyro's stamps, on its own clock.
            gyro: Shape (m, 3), in rad/s: the raw rate at each time.
            times_b: The stamps of B. Its rate may differ.
            rotations_b: From B's body frame to its world frame.
            clock_drift: Whether to fit a rate between the clocks too.
            max_offset: The offset is sought within ± this many seconds. Zero fixes it.
            max_uncertainty: A fit with a wider bound is AMBIGUOUS. In radians; by default 20°.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: X, from B's body frame to the gyro's.
            time_offset: The seconds to add to B's stamps; with a drift, to the first of them.
            clock_drift: The seconds that the offset gains in each second.
            bias: What the gyro reads at rest, in rad/s.
            rms_error: Of the turns over about a quarter of a second, in radians.
            uncertainty: The angle, in radians, that X's error stays under 95% of the time.
            time_offset_uncertainty: The same for the offset, in seconds.
            weak_axis: The axis, in the gyro's frame, about which X is least certain.
            covariance: Of X's error, if the errors of those turns are independent.
            inliers: Which of B's samples were used.
            diagnosis: What explains the status, such as "inverted" or "one_axis"; or else "".
            suggested_offset: With "offset_beyond_search", the offset that fits.
            suggested_scale: With "wrong_scale", the factor for the gyro that fits.
            status: AMBIGUOUS if the motion does not fix the result; NOT_CONVERGED if nothing
                fits.

        Example:
            >>> t = np.arange(2000) / 100
            >>> rates = np.sin(np.outer(t, [1.3, 2.9, 0.7]))
            >>> turns = client.integrate(t, rates).rotation
            >>> fit = client.calibrate_gyro(t, rates + [0.01, 0.02, 0.03], t - 0.2, turns)
            >>> print(fit.time_offset.round(3), fit.bias.round(3))
            0.2 [0.01 0.02 0.03]

        On an `AsyncClient`, await the call.
        """
        plan = calibration.calibrate_gyro(
            times,
            gyro,
            times_b,
            rotations_b,
            clock_drift=clock_drift,
            time_unit=time_unit,
            max_offset=max_offset,
            max_uncertainty=max_uncertainty,
            format=format,
            output=output,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def calibrate_mag(
        self,
        mag: "ArrayLike",
        *,
        times: "ArrayLike | None" = None,
        gyro: "ArrayLike | None" = None,
        accel: "ArrayLike | None" = None,
        time_unit: TimeUnit = "s",
        timeout: float | None = None,
    ) -> "MagCalibration":
        """Find a magnetometer's hard and soft iron, which `fuse` can then remove.

        With a gyro, ordinary motion is enough. Without one it fits an ellipsoid, which needs a
        tumble through most directions.

        Args:
            mag: Shape (m, 3), in any unit, with NaN where there is no reading.
            times: The samples' stamps. The gyro needs them.
            gyro: Shape (m, 3), in rad/s, on the same axes. Its bias need not be removed.
            accel: Shape (m, 3). It shows the vertical, for the bound on the heading.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            offset: The hard iron. The field is matrix·(mag − offset).
            matrix: It undoes the soft iron, and a small turn against the gyro.
            uncertainty: The heading error that these leave stays under this angle 95% of the time,
                in attitudes like those of the recording.
            weak_axis: The axis along which `offset` is least certain.
            field_strength: In the unit of `mag`. The earth's is 25 to 65 µT.
            rms_error: The misfit of the readings, in the same unit.
            diagnosis: What explains the status: "one_axis", "no_turns", "other_axes" or "".
            suggested_axes: With "other_axes", those that are the gyro's, such as "y,x,-z".
            status: AMBIGUOUS if the motion leaves the hard iron open; NOT_CONVERGED if nothing
                fits.

        Example:
            >>> tumble = client.random(500, seed=1).rotation
            >>> fit = client.calibrate_mag(tumble @ [0, 20, -44] + [100, -50, 400])
            >>> print(fit.status, fit.offset.round())
            OK [100. -50. 400.]

        On an `AsyncClient`, await the call.
        """
        plan = calibration.calibrate_mag(
            mag, times=times, gyro=gyro, accel=accel, time_unit=time_unit, timeout=timeout
        )
        return await _asyncio.run(plan, self._transport)

    def fleet(
        self,
        *,
        world: World,
        states: "States | None" = None,
        motion: Motion = "free",
        mag_calibration: "MagCalibrationLike | None" = None,
        declination: float | None = None,
        acceleration: bool = False,
        initial: "RotationsLike | None" = None,
        time_unit: TimeUnit = "s",
        max_gap: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "flag",
        timeout: float | None = None,
    ) -> "AsyncFleet":
        """Open a stream that estimates the attitudes of many live IMUs, with a filter for each.

        After a lost connection, a call resumes on any replica until its `timeout` runs out.

        Args:
            world: "enu" for east, north, up, or "ned" for north, east, down.
            states: The state of each device that goes on from an earlier fleet or result.
            motion: "vehicle" for sustained acceleration, as in a car.
            mag_calibration: As in `fuse`, for all devices. Without it, each keeps its state's.
            declination: In radians, east positive, for all devices. Without it, likewise.
            acceleration: Whether to return the acceleration too.
            initial: The first attitude of a device without a state. By default, it is found.
            max_gap: The sample after a step of more than this many seconds is GAP.
            on_invalid: "flag" gives a sample that is not finite NaN and INVALID; "raise" fails the
                whole `send` for it.
            timeout: Seconds for each call of the fleet, in place of the client's own.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.

        Returns:
            send: Takes `devices`, `times`, `gyro`, `accel`, and perhaps `mag` and GNSS fixes.
                It returns what `fuse` does, in the order of the samples.
            states: Gives each device's state.
            join: Takes more `states`.
            drop: Forgets some `devices`.
            close: Ends the stream, as leaving a `with` block does.

        Example:
            >>> gyro, accel = np.zeros((3, 3)), [[0, 0, 9.81], [0, 9.81, 0], [0, 9.81, 0]]
            >>> with client.fleet(world="enu", output="rotvec") as fleet:
            ...     fit = fleet.send(["flat", "upright", "upright"], [5, 7, 7], gyro, accel)
            >>> print(fit.status, np.degrees(fit.rotation[:2, 0]).round())
            [CONVERGING, CONVERGING, SKIPPED] [ 0. 90.]

        On an `AsyncClient`, await each `send`.
        """
        feed = fleet.fleet(
            world=world,
            states=states,
            motion=motion,
            mag_calibration=mag_calibration,
            declination=declination,
            acceleration=acceleration,
            initial=initial,
            time_unit=time_unit,
            max_gap=max_gap,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return AsyncFleet(feed, self._transport.stream())

    async def fuse(
        self,
        times: "ArrayLike",
        gyro: "ArrayLike",
        accel: "ArrayLike",
        *,
        world: World,
        mag: "ArrayLike | None" = None,
        mag_calibration: "MagCalibrationLike | None" = None,
        declination: float | None = None,
        gnss_times: "ArrayLike | None" = None,
        gnss_velocity: "ArrayLike | None" = None,
        gnss_sigma: "ArrayLike | None" = None,
        acceleration: bool = False,
        smooth: bool = False,
        motion: Motion = "free",
        initial: "RotationsLike | None" = None,
        state: bytes | None = None,
        time_unit: TimeUnit = "s",
        max_gap: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Fusion":
        """Estimate the attitude from an IMU, whose sensors share one right-handed set of axes.

        Args:
            times: The samples' stamps, strictly increasing. They may be uneven, or come in bursts.
            gyro: Shape (m, 3), in rad/s: the mean rate over the interval before each time.
            accel: Shape (m, 3), in m/s². At rest it is +9.81 along the axis that points up.
            world: "enu" for east, north, up, or "ned" for north, east, down.
            mag: Shape (m, 3), in any unit, with NaN where there is no sample. Without it and
                GNSS, the yaw starts at zero.
            mag_calibration: A result of `calibrate_mag`, its `(offset, matrix)`, or "estimate" to
                learn them on the way. By default, `mag` is taken as calibrated.
            declination: In radians, east positive. It turns a compass's heading to true north.
            gnss_times: The stamps of the GNSS fixes, on the clock of `times`. Their lag is found.
            gnss_velocity: Shape (k, 3), in m/s along the axes of `world`, with true north.
                A NaN as the third number leaves out the vertical.
            gnss_sigma: The receiver's standard deviation in m/s, for all fixes or for each.
            acceleration: Whether to return the acceleration too.
            smooth: Whether each result also uses the later samples. All then go in one message.
            motion: "vehicle" for sustained acceleration, as in a car.
            initial: The attitude at the first time. By default, it is found from the sensors.
            state: That of an earlier result, to continue from. Give the other settings again.
            max_gap: The sample after a step of more than this many seconds is GAP. By default,
                2.5 usual steps and at least 0.05 s.
            on_invalid: "raise" fails the call for a sample that is not finite; "flag" leaves it
                out, and gives it NaN and INVALID.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: The attitude at each time, from the body's frame to the world's.
            bias: What the gyro reads at rest, in rad/s.
            tilt_uncertainty: The error of the vertical stays under this angle 95% of the time.
            heading_uncertainty: The same for the heading: from north, or else from the start.
            acceleration: If it was asked for: in m/s² along the world's axes, without gravity.
            diagnosis: What explains each status, such as "uncalibrated_mag"; or else "".
            state: A few kB, from which a later call continues. It may be stored.
            status: CONVERGING at first, GAP after a dropout, and DISTURBED by a magnet, clipping or
                sustained acceleration. WRONG_ACCEL_UNIT, WRONG_GYRO_UNIT and AXES_DISAGREE name a
                mistake in the input.

        Example:
            >>> at_rest = np.tile([[0.02, 0, -0.05], [0, 0, 9.81]], (3000, 1, 1)).swapaxes(0, 1)
            >>> fit = client.fuse(np.arange(3000) / 100, *at_rest, world="enu")
            >>> print(abs(fit.bias[-1]).round(2), fit.status[-1] == rotamend.Status.OK)
            [0.02 0.   0.05] True

        On an `AsyncClient`, await the call.
        """
        plan = fusion.fuse(
            times,
            gyro,
            accel,
            world=world,
            mag=mag,
            mag_calibration=mag_calibration,
            declination=declination,
            gnss_times=gnss_times,
            gnss_velocity=gnss_velocity,
            gnss_sigma=gnss_sigma,
            acceleration=acceleration,
            smooth=smooth,
            motion=motion,
            initial=initial,
            state=state,
            time_unit=time_unit,
            max_gap=max_gap,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def reconcile(
        self,
        edges: "ArrayLike",
        rotations: "RotationsLike",
        *,
        weights: "ArrayLike | None" = None,
        trusted: "ArrayLike | None" = None,
        inlier_threshold: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "Reconciliation":
        """Find the attitudes that agree best with relative rotations, in 2-D or 3-D.

        This minimises Σ w·‖R_j − R_i·R_ij‖², with no initial guess. The graph goes in one message.

        Args:
            edges: Shape (m, 2): the ids i and j, which are any integers. Edges may repeat.
            rotations: R_ij for each edge, so that R_j ≈ R_i·R_ij. Of poses, only the rotations are
                read, and the result is then matrices by default.
            weights: One for each edge, at best the inverse of its variance. Zero leaves it out.
            trusted: True or False for each edge. A trusted one, as of odometry, is never rejected.
            inlier_threshold: Rejects wrong edges, so that no other has a residual of more radians.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            nodes: The ids, in ascending order.
            rotation: Each node's attitude. The lowest node of each component has the identity.
            component: Each node's, counted from 0. Nothing relates two components.
            residual: For each edge, the angle in radians between R_j and R_i·R_ij.
            inliers: Which edges were kept.
            cost: The sum that was minimised, over those.
            certified: Whether this is proved to be the one global optimum for those edges.
            diagnosis: Why no node is OK, such as "inverted" or "quaternion_order"; or else "".
            status: For each node. NOT_CONVERGED without the proof. AMBIGUOUS if it may lie
                elsewhere, as when it hangs on an edge that no cycle confirms.

        Example:
            >>> fit = client.reconcile([[0, 1], [1, 2], [2, 0]], [0.5, 0.5, -0.7], format="angle")
            >>> print(fit.rotation.round(3), fit.certified)
            [0.  0.4 0.8] True

        On an `AsyncClient`, await the call.
        """
        plan = graphs.reconcile(
            edges,
            rotations,
            weights=weights,
            trusted=trusted,
            inlier_threshold=inlier_threshold,
            format=format,
            output=output,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def project(
        self,
        matrices: "RotationsLike",
        *,
        method: Literal["auto", "svd", "polar", "quaternion"] = "auto",
        stretch: bool = False,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Projection":
        """Find the closest rotation to any matrix: the R that minimises ‖R − M‖_F.

        Args:
            matrices: Shape (..., n, n), or poses.
            method: All give the same rotation; "auto" is the fastest.
            stretch: Whether to return the symmetric factor too.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: R.
            distance: ‖R − M‖_F.
            stretch: The symmetric S with M = R·S, or None.
            status: REFLECTED for a negative determinant; AMBIGUOUS if R is not unique.

        Example:
            >>> fit = client.project([[0, -2], [3, 0]])
            >>> print(fit.rotation.round(), fit.distance.round(3))
            [[ 0. -1.]
             [ 1.  0.]] 2.236

        On an `AsyncClient`, await the call.
        """
        plan = projection.project(
            matrices,
            method=method,
            stretch=stretch,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def repair(
        self,
        rotations: "RotationsLike",
        *,
        method: RepairMethod = "closest",
        tolerance: float | None = None,
        max_drift: float = 0.5,
        continuous: bool = False,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Repair":
        """Remove drift from values that should be rotations. A mirror image is invalid.

        Args:
            rotations: Any batch shape.
            method: How matrices are repaired. Quaternions are always normalised.
            tolerance: Items with no more drift come back bit for bit. By default, rounding.
            max_drift: Items with more drift are invalid; `project` takes those.
            continuous: Whether to remove sign flips from quaternions, along the last batch axis.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: The repaired values.
            drift: Before the repair: ‖RᵀR − I‖_F, or a length's distance from 1.
            correction: The norm of the change.
            status: OK, unless a very large `max_drift` admits a nearly singular matrix.

        Example:
            >>> fit = client.repair([0, 0, 0.71, 0.71], format="quat_xyzw")
            >>> print(fit.rotation.round(4), fit.drift.round(4))
            [0.     0.     0.7071 0.7071] 0.0041

        On an `AsyncClient`, await the call.
        """
        plan = projection.repair(
            rotations,
            method=method,
            tolerance=tolerance,
            max_drift=max_drift,
            continuous=continuous,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def inspect(
        self,
        matrices: "RotationsLike",
        *,
        tolerance: float = 1e-09,
        format: "Format" = "matrix",
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Inspection":
        """Measure how far matrices are from being rotations.

        Args:
            matrices: Shape (..., n, n), or poses.
            tolerance: The most drift that still counts as a rotation.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            drift: ‖MᵀM − I‖_F.
            determinant: det M.
            is_rotation: Whether the determinant is positive and the drift within `tolerance`.
            status: REFLECTED for a negative determinant.

        Example:
            >>> print(client.inspect([np.eye(3), 1.01 * np.eye(3)]).is_rotation)
            [ True False]

        On an `AsyncClient`, await the call.
        """
        plan = projection.inspect(
            matrices, tolerance=tolerance, format=format, on_invalid=on_invalid, timeout=timeout
        )
        return await _asyncio.run(plan, self._transport)

    async def interpolate(
        self,
        times: "ArrayLike",
        rotations: "RotationsLike",
        at: "ArrayLike",
        *,
        method: Literal["slerp", "cubic", "spline"] = "slerp",
        time_unit: TimeUnit = "s",
        outside: Literal["raise", "clamp", "extrapolate"] = "raise",
        max_gap: float | None = None,
        positions: "ArrayLike | None" = None,
        derivatives: bool = False,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Interpolation":
        """Evaluate a timed sequence of rotations at other times.

        Args:
            times: The samples' stamps, never decreasing.
            rotations: The samples, in 2-D or 3-D.
            at: The query times, in any shape and order.
            method: "slerp" turns evenly between samples. "cubic" has a continuous angular
                velocity and no overshoot. "spline" has a continuous acceleration.
            outside: What a query before the first sample or after the last one gets.
            max_gap: Queries between samples more than this many seconds apart are GAP.
            positions: One for each sample, to be interpolated too.
            derivatives: Whether to return the angular velocity and acceleration.
            on_invalid: "raise" fails the call for a bad query; "flag" gives it NaN and INVALID.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: One for each query.
            position: With positions or poses, one for each query; or else None.
            angular_velocity: In the body frame, in rad/s; or None.
            angular_acceleration: In the body frame, in rad/s²; or None.
            status: EXTRAPOLATED, GAP, OVERSHOOT, NOT_CONVERGED for a spline that is not smooth,
                or AMBIGUOUS between samples a half turn apart.

        Example:
            >>> print(client.interpolate([0, 10], [0.0, 1.0], [2, 5], format="angle").rotation)
            [0.2 0.5]

        On an `AsyncClient`, await the call.
        """
        plan = series.interpolate(
            times,
            rotations,
            at,
            method=method,
            time_unit=time_unit,
            outside=outside,
            max_gap=max_gap,
            positions=positions,
            derivatives=derivatives,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def slerp(
        self,
        start: "RotationsLike",
        end: "RotationsLike",
        fraction: "ArrayLike",
        *,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "RotationResult":
        """Go part of the short way from one rotation to another. Batch shapes broadcast.

        Args:
            start: P, in any dimension.
            end: Q.
            fraction: t, which is 0 at the start and 1 at the end.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: P·(PᵀQ)ᵗ.
            status: AMBIGUOUS if the two are a half turn apart.

        Example:
            >>> print(client.slerp([0, 0, 0], [0, 0, 2], 0.25, format="rotvec").rotation)
            [0.  0.  0.5]

        On an `AsyncClient`, await the call.
        """
        plan = series.slerp(
            start,
            end,
            fraction,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def integrate(
        self,
        times: "ArrayLike",
        samples: "ArrayLike",
        *,
        kind: SampleKind = "rate",
        frame: Frame = "body",
        initial: "RotationsLike | None" = None,
        state: bytes | None = None,
        bias: "ArrayLike | None" = None,
        time_unit: TimeUnit = "s",
        max_gap: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "Integration":
        """Turn gyro samples into attitudes, with coning correction.

        Args:
            times: The samples' stamps, strictly increasing.
            samples: Shape (m, 3).
            kind: A "rate" is in rad/s at its time. An "increment" is the angle vector over the
                interval that ends at its time.
            frame: The axes along which the samples are given.
            initial: The attitude at the first time. By default, the identity.
            state: That of an earlier result, to continue from. Give the other settings again.
            bias: Three numbers in rad/s, which are subtracted from the rate.
            max_gap: The attitude after a step of more than this many seconds is GAP.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: The attitude at each time, from the body's frame to the world's.
            segment: The number of GAP and AMBIGUOUS steps so far. Only attitudes of one segment
                are known relative to each other.
            state: A few bytes from which a later call continues. They may be stored.
            status: GAP after a dropout; AMBIGUOUS after a large step about a changing axis.

        Example:
            >>> print(client.integrate([0, 1, 2], [[0, 0, 0.1]] * 3, output="rotvec").rotation[-1])
            [0.  0.  0.2]

        On an `AsyncClient`, await the call.
        """
        plan = series.integrate(
            times,
            samples,
            kind=kind,
            frame=frame,
            initial=initial,
            state=state,
            bias=bias,
            time_unit=time_unit,
            max_gap=max_gap,
            format=format,
            output=output,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    async def smooth(
        self,
        times: "ArrayLike",
        rotations: "RotationsLike",
        *,
        positions: "ArrayLike | None" = None,
        at: "ArrayLike | None" = None,
        symmetry: "RotationsLike | None" = None,
        noise: float | None = None,
        bandwidth: float | None = None,
        time_unit: TimeUnit = "s",
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "Smoothing":
        """Repair a noisy track: drop its glitches, and smooth the rest. It needs no setting.

        Args:
            times: The samples' stamps, never decreasing. They may be uneven, and have gaps.
            rotations: The samples, in 3-D. A row with a NaN is missing.
            positions: One for each sample, to be smoothed too.
            at: The query times, in any shape and order. By default, `times`.
            symmetry: The body's rotations g for which R·g looks like R, as `format` says or as a
                stack of matrices. Or three numbers: an axis about which any turn looks alike.
            noise: In radians about each axis. By default, it is found along the track.
            bandwidth: In hertz: the frequency of which half is kept. By default, likewise.
            on_invalid: "raise" fails the call for a sample that is no rotation, or for a bad
                query; "flag" takes such a sample as missing, and gives such a query INVALID.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            timeout: Seconds for the whole call, in place of the client's own.

        Returns:
            rotation: One for each query.
            angular_velocity: In the body frame, in rad/s.
            position: With positions or poses, one for each query; or else None.
            velocity: The same, for each second.
            inliers: For each sample, whether it was kept.
            uncertainty: The error stays under this angle 95% of the time, but for a large bias.
            noise: Its median along the track.
            bandwidth: Likewise.
            status: AMBIGUOUS where other poses than the kept ones may be right, GAP far from any
                kept sample, and EXTRAPOLATED beyond them, where the nearest pose is held.

        Example:
            >>> times = np.arange(50) / 10
            >>> turns = np.outer(times, [0, 0, 0.5])
            >>> turns[20:24, 0] = 1
            >>> fit = client.smooth(times, turns, format="rotvec")
            >>> print(np.flatnonzero(~fit.inliers), fit.angular_velocity[22, 2].round(4))
            [20 21 22 23] 0.5

        On an `AsyncClient`, await the call.
        """
        plan = smoothing.smooth(
            times,
            rotations,
            positions=positions,
            at=at,
            symmetry=symmetry,
            noise=noise,
            bandwidth=bandwidth,
            time_unit=time_unit,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return await _asyncio.run(plan, self._transport)

    def integrator(
        self,
        *,
        kind: SampleKind = "rate",
        frame: Frame = "body",
        initial: "RotationsLike | None" = None,
        state: bytes | None = None,
        bias: "ArrayLike | None" = None,
        time_unit: TimeUnit = "s",
        max_gap: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        timeout: float | None = None,
    ) -> "AsyncIntegrator":
        """Open a stream that integrates a live gyro feed.

        After a lost connection, `send` resumes from the last state until its `timeout` runs out.

        Args:
            kind: A "rate" is in rad/s at its time. An "increment" is the angle vector over the
                interval that ends at its time.
            frame: The axes along which the samples are given.
            initial: The attitude at the first time. By default, the identity.
            state: That of an earlier feed or result, to continue from.
            bias: Three numbers in rad/s, which are subtracted from the rate.
            max_gap: The attitude after a step of more than this many seconds is GAP.
            timeout: Seconds for each `send`, in place of the client's own.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.

        Returns:
            send: Takes `times` and `samples`, and returns what `integrate` does.
            submit: The same, but it returns a future at once.
            state: Where the last good message ended.
            close: Ends the stream, as leaving a `with` block does.

        Example:
            >>> with client.integrator(output="rotvec") as imu:
            ...     for t in (0, 1, 2):
            ...         attitude = imu.send(t, [0, 0, 0.1]).rotation
            >>> print(attitude)
            [0.  0.  0.2]

        On an `AsyncClient`, await each `send`.
        """
        feed = streams.integrator(
            kind=kind,
            frame=frame,
            initial=initial,
            state=state,
            bias=bias,
            time_unit=time_unit,
            max_gap=max_gap,
            format=format,
            output=output,
            timeout=timeout,
        )
        return AsyncIntegrator(feed, self._transport.stream())

    def fuser(
        self,
        *,
        world: World,
        motion: Motion = "free",
        mag_calibration: "MagCalibrationLike | None" = None,
        declination: float | None = None,
        acceleration: bool = False,
        initial: "RotationsLike | None" = None,
        state: bytes | None = None,
        time_unit: TimeUnit = "s",
        max_gap: float | None = None,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "AsyncFuser":
        """Open a stream that estimates the attitude from a live IMU.

        After a lost connection, `send` resumes from the last state until its `timeout` runs out.

        Args:
            world: "enu" for east, north, up, or "ned" for north, east, down.
            motion: "vehicle" for sustained acceleration, as in a car.
            mag_calibration: As in `fuse`.
            declination: In radians, east positive. It turns a compass's heading to true north.
            acceleration: Whether to return the acceleration too.
            initial: The attitude at the first time. By default, it is found from the sensors.
            state: That of an earlier feed or result, to continue from.
            max_gap: The sample after a step of more than this many seconds is GAP.
            timeout: Seconds for each `send`, in place of the client's own.
            time_unit: "s" for seconds, or "ns" for exact nanoseconds, dates and durations.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.

        Returns:
            send: Takes `times`, `gyro`, `accel`, and perhaps `mag` and the GNSS fixes that have
                come since the last call. It returns what `fuse` does.
            submit: The same, but it returns a future at once.
            state: Where the last good message ended.
            close: Ends the stream, as leaving a `with` block does.

        Example:
            >>> with client.fuser(world="enu", output="rotvec") as imu:
            ...     for k in range(100):
            ...         attitude = imu.send(k / 100, [0, 0, 0], [0, 9.81, 0]).rotation
            >>> print(np.degrees(attitude[0]).round())
            90.0

        On an `AsyncClient`, await each `send`.
        """
        feed = streams.fuser(
            world=world,
            motion=motion,
            mag_calibration=mag_calibration,
            declination=declination,
            acceleration=acceleration,
            initial=initial,
            state=state,
            time_unit=time_unit,
            max_gap=max_gap,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return AsyncFuser(feed, self._transport.stream())

    def repairer(
        self,
        *,
        method: RepairMethod = "closest",
        tolerance: float | None = None,
        max_drift: float = 0.5,
        continuous: bool = False,
        format: "Format" = "matrix",
        output: "Format | None" = None,
        on_invalid: OnInvalid = "raise",
        timeout: float | None = None,
    ) -> "AsyncRepairer":
        """Open a stream that repairs a live feed.

        Args:
            method: How matrices are repaired. Quaternions are always normalised.
            tolerance: Items with no more drift come back bit for bit. By default, rounding.
            max_drift: Items with more drift are invalid.
            continuous: Whether to remove sign flips from quaternions, also across messages.
            timeout: Seconds for each `send`, in place of the client's own.
            format: How the given rotations are written, such as "quat_xyzw" or an `Euler`.
            output: How to write the resulting rotations. By default, as `format`.
            on_invalid: "raise" fails the call for a bad item; "flag" gives that item NaN and
                INVALID.

        Returns:
            send: Takes `rotations`, and returns what `repair` does.
            submit: The same, but it returns a future at once.
            close: Ends the stream, as leaving a `with` block does.

        Example:
            >>> with client.repairer(format="quat_xyzw", continuous=True) as feed:
            ...     print([float(feed.send([0, 0, 0, w]).rotation[3]) for w in (1.01, -0.99)])
            [1.0, 1.0]

        On an `AsyncClient`, await each `send`.
        """
        feed = streams.repairer(
            method=method,
            tolerance=tolerance,
            max_drift=max_drift,
            continuous=continuous,
            format=format,
            output=output,
            on_invalid=on_invalid,
            timeout=timeout,
        )
        return AsyncRepairer(feed, self._transport.stream())
