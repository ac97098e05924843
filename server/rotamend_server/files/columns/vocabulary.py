"""The words by which headings say what a column holds."""


def _any_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


POSITION = _any_of("p t pos pose position trans translation loc location point gt est utm tcp")
ROTATION = _any_of("q r quat quaternion quaternions rot rotation orientation attitude euler angle")
GYRO = _any_of("w gy gyr gyro gyroscope omega angular rate")
ACCELEROMETER = _any_of("a ac acc accl accel accelerometer acceleration")
MAGNETOMETER = _any_of("m mag magn magnet magnetometer magnetic compass")
# Single letters may be axes, or the parts of a quaternion.
SENSORS = frozenset(word for word in GYRO | ACCELEROMETER | MAGNETOMETER if len(word) > 1)
# Beside a word of a sensor, these mean that the columns are not what the sensor read.
NOT_MEASURED = _any_of(
    "b bias cov covariance std sigma var error err free user gravity earth world global angular ofs"
    " offset"
)
# Beside a word of POSITION, these still mean that the columns hold something else.
NOT_POSITION = _any_of(
    "v vel velocity speed linear angular twist force torque mag orientation quat quaternion euler"
)
DERIVED = _any_of("bias cov covariance std sigma var error err acc accel acceleration")
# These mean the same in a column's own heading, but above it they may be a body's name.
DERIVED_IF_OWN = _any_of("b delta dq marker")
LATITUDE, LONGITUDE = _any_of("lat latitude"), _any_of("lon lng long longitude")
HEIGHT = _any_of("alt altitude height elevation ele hae hmsl")
# Beside a word of those three, these mean that the column does not follow the body.
NOT_A_FIX = NOT_POSITION | DERIVED | _any_of("ref home origin accuracy sd stdev rate")
# A vector with one of these is understood, and is no position that has gone unrecognised.
OTHER_VECTORS = (
    NOT_POSITION
    | NOT_MEASURED - {"b", "world", "global", "earth"}
    | ROTATION
    | GYRO
    | ACCELEROMETER
    | MAGNETOMETER
    | DERIVED
    | _any_of("g delta dq dv eul rpy ang marker moment residual")
)
# A heading of only these words says from whom each row is. ArduPilot has I and C for that.
SOURCE = _any_of(
    "i c instance id name label sensor device imu body rigid object tag marker tracker"
)
SETPOINT = _any_of("des desired setpoint sp")
TIME = _any_of(
    "t ts time times timestamp timestamps stamp datetime utime epoc epoch gpstime utctime"
    " sampletimefine"
)
# The seconds of a GPS week, which serve if there is no other clock.
TIME_OF_WEEK = _any_of("tow itow sow")
# With one of these, T is no time. A bare degree sign is read as deg.
TEMPERATURE_UNITS = _any_of("deg °c ºc ℃ c degc celsius °f degf k kelvin")
DURATION = _any_of("delta d diff exposure duration step offset latency period")
COUNTER = _any_of("counter packet frame seq index idx id unnamed")
# What is left of a heading without these names a body.
QUANTITIES = (
    (POSITION - {"gt", "est"})
    | ROTATION
    | GYRO
    | _any_of("g m mat matrix transform rotvec vector velocity global field")
)
COMPASS = {
    "east": "east",
    "easting": "east",
    "north": "north",
    "northing": "north",
    "up": "up",
    "alt": "up",
    "altitude": "up",
    "height": "up",
    "elevation": "up",
    "down": "down",
    "depth": "down",
}
