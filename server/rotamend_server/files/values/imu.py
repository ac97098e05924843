"""Reads a table's gyro, accelerometer, magnetometer and GNSS, as far as they are wanted."""

from dataclasses import replace

import numpy as np

from ..columns import sensors
from ..columns.layout import Layout
from ..columns.sensors import ACCEL, GYRO, MAG, SENSORS
from ..errors import FileError, flag_of
from ..hints import Hints, Needs
from ..recording import Recording
from ..scales import STANDARD_GRAVITY, on_axes
from ..tables.table import Array, Table
from . import extraction, gnss, sensor_units
from .clock import Clock

_FACE_DOWN = -0.7 * STANDARD_GRAVITY  # m/s² along z, which is then within 45° of down.


def load(table: Table, hints: Hints, needs: Needs, clock: Clock | None = None) -> Recording:
    """`clock` replaces the table's."""
    _refuse_other_flags(table, hints, needs)
    layout = sensors.layout_for(table, hints, needs)
    if "rates" in needs.parts and not layout.columns(GYRO.roles):
        raise extraction.explain(table, layout, hints, "rates")
    gyro, accel, mag = (layout.columns(s.roles) if s.part in needs.wanted else [] for s in SENSORS)
    accel = accel or _summands(table, layout, needs)
    found, (rates, forces, fields) = extraction.begin(
        table, layout, hints, [gyro, accel, mag], clock
    )
    if forces is not None:
        forces = forces.reshape(len(forces), -1, 3).sum(axis=1)
        # Loggers write zeros until the sensor answers, and those would set the first attitude.
        if "accelerations" in needs.parts and forces.any():
            turns = np.False_ if rates is None else rates.any(axis=1)
            forces[~(forces.any(axis=1) | turns)] = np.nan
    if rates is not None:
        witness = None if hints.gyro_axes or hints.accel_axes else forces
        rates = sensor_units.rates(found, table, layout, hints, rates, witness)
        found = replace(found, rates=_on_body_axes(found, GYRO, hints.gyro_axes, rates))
    if forces is not None:
        found = _with_accelerations(found, layout, hints, needs, accel, forces)
    if fields is not None:
        found = _with_fields(found, layout, hints, fields)
    found.notes.extend(sensors.other_clocks(table, layout))
    found = found.without_missing()
    if "velocities" in needs.wanted:
        found = gnss.completed(found, table, layout, is_needed="velocities" in needs.parts)
    lacks_field = "magnetic_fields" in needs.wanted and fields is None
    extraction.account_for_the_rest(found, table, layout, MAG.roles if lacks_field else ())
    return found


def _refuse_other_flags(table: Table, hints: Hints, needs: Needs) -> None:
    if hints.robot:
        raise FileError(table.name, "is read for its sensors, and --robot is for poses")
    for hint, part in (("mag_topic", "magnetic_fields"), ("gnss_topic", "velocities")):
        if getattr(hints, hint) and part in needs.wanted:
            raise FileError(table.name, f"is a table, and {flag_of(hint)} is for robot logs")


def _with_fields(recording: Recording, layout: Layout, hints: Hints, values: Array) -> Recording:
    if np.isnan(values).any(axis=1).all():
        recording.notes.append(f"warning: no row has all of {layout.titles(MAG.roles)}")
        return recording
    recording.reading["magnetometer"] = f"from {layout.titles(MAG.roles)}"
    return replace(recording, magnetic_fields=_on_body_axes(recording, MAG, hints.mag_axes, values))


def _summands(table: Table, layout: Layout, needs: Needs) -> list[int]:
    """The columns of the vectors that add up to the reading of an accelerometer that is absent."""
    if "accelerations" not in needs.parts:
        return []
    if not (parts := sensors.parts_of_acceleration(layout)):
        raise sensors.no_accelerometer(table, layout)
    for name, columns in zip(("gravity", "rest"), parts, strict=True):
        layout.roles |= {f"{name} {role}": k for role, k in ACCEL.at(columns).items()}
    return [k for columns in parts for k in columns]


def _with_accelerations(
    recording: Recording,
    layout: Layout,
    hints: Hints,
    needs: Needs,
    columns: list[int],
    values: Array,
) -> Recording:
    """As an extra, they only show where up is, and any unit will do."""
    axes = hints.accel_axes or layout.signature.accel_axes
    if "accelerations" in needs.parts:
        values = sensor_units.accelerations(recording, layout, hints, columns, values)
        may_be_ios = (
            not (axes or recording.axes.body) and recording.reading["accelerations"] == "in g"
        )
        if may_be_ios and np.mean(values[:, 2] < _FACE_DOWN) > 0.5:
            advice = "if it pointed up, this is the sign of iOS: give --accel-axes=-x,-y,-z"
            recording.notes.append(f"warning: the sensor's z points down; {advice}")
    return replace(recording, accelerations=_on_body_axes(recording, ACCEL, axes, values))


def _on_body_axes(
    recording: Recording, sensor: sensors.Sensor, axes: str | None, values: Array
) -> Array:
    if axes:
        recording.reading[f"{sensor.flag}_axes"] = axes
    return on_axes(values, axes)
