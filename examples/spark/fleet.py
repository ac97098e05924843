"""A fleet in Spark Structured Streaming. Spark keeps the states, so any replica can do the work.

Usage: fleet.py ADDRESS INPUT OUTPUT CHECKPOINT

It reads the Parquet files in INPUT that it has not seen, adds their attitudes to OUTPUT, and stops.
"""

import base64
import json
import sys
from collections.abc import Iterator
from functools import partial

import pandas as pd
from pyspark.sql import SparkSession, functions
from pyspark.sql.streaming.state import GroupState

import rotamend

# Each device's state lies in its shard, so this must not change while a checkpoint is in use.
SHARDS = 4
GYRO, ACCEL, ATTITUDE = ["gx", "gy", "gz"], ["ax", "ay", "az"], ["qx", "qy", "qz", "qw"]
# `offset` is the order of arrival, as a queue gives it.
KEYS = "offset long, device string, time long"
SAMPLES = ", ".join([KEYS, *(f"{name} double" for name in GYRO + ACCEL)])
RESULTS = ", ".join([KEYS, "status int", *(f"{name} double" for name in ATTITUDE)])


def fuse_shard(
    address: str, _shard: object, parts: Iterator[pd.DataFrame], state: GroupState
) -> Iterator[pd.DataFrame]:
    # A shuffle loses the order. Sorting by the stamps would mix up the two sides of a reboot.
    rows = pd.concat(parts).sort_values("offset")
    stored = json.loads(state.get[0]) if state.exists else {}
    states = {device: base64.b64decode(text) for device, text in stored.items()}
    with (
        rotamend.Client(address) as client,
        client.fleet(world="enu", time_unit="ns", output="quat_xyzw", states=states) as fleet,
    ):
        fit = fleet.send(rows["device"], rows["time"], rows[GYRO], rows[ACCEL])
        states = fleet.states()
    stored = {device: base64.b64encode(data).decode() for device, data in states.items()}
    state.update((json.dumps(stored),))
    results = rows[["offset", "device", "time"]].assign(status=fit.status.tolist())
    results[ATTITUDE] = fit.rotation
    yield results


def main(address: str, source: str, sink: str, checkpoint: str) -> None:
    # On a cluster, leave these settings to spark-submit.
    spark = (
        SparkSession.builder.master("local[2]")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.sql.shuffle.partitions", SHARDS)
        .getOrCreate()
    )
    samples = spark.readStream.schema(SAMPLES).parquet(source)
    shard = functions.pmod(functions.xxhash64("device"), SHARDS)
    attitudes = (
        samples.withColumn("shard", shard)
        .groupBy("shard")
        .applyInPandasWithState(
            partial(fuse_shard, address), RESULTS, "states string", "append", "NoTimeout"
        )
    )
    # Without this trigger, it runs until it is stopped.
    query = attitudes.writeStream.trigger(availableNow=True)
    query.start(sink, "parquet", checkpointLocation=checkpoint).awaitTermination()


if __name__ == "__main__":
    main(*sys.argv[1:])
