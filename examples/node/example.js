// Usage: npm install && node example.js [HOST:PORT]
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const definition = protoLoader.loadSync("rotamend/v1/service.proto", {
  includeDirs: [fileURLToPath(new URL("../../proto", import.meta.url))],
  enums: String,
  longs: String,
  defaults: true,
});
const { RotationService } = grpc.loadPackageDefinition(definition).rotamend.v1;
const client = new RotationService(
  process.argv[2] ?? "127.0.0.1:50051",
  grpc.credentials.createInsecure(),
  {
    "grpc.service_config": readFileSync(new URL("../../deploy/service_config.json", import.meta.url), "utf8"),
    "grpc.per_rpc_retry_buffer_size": 8 << 20, // A larger request is not retried,
    "grpc.retry_buffer_size": 256 << 20, // and nor is one that passes this for all calls together.
    "grpc.max_receive_message_length": -1, // The default holds only 50,000 matrices.
  },
);
const call = (rpc, request) =>
  promisify(client[rpc]).call(client, request, { deadline: Date.now() + 60_000 });
const quaternions = (...items) => ({ format: { kind: "KIND_QUAT_XYZW" }, values: items.flat() });

const projected = await call("Project", {
  matrices: { format: { kind: "KIND_MATRIX" }, values: [1, 0.5, 0, 0, 1, 0, 0, 0, 1] },
});
console.log("project:", ...projected.rotation.values);

const fit = await call("Align", {
  source: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]].flat(),
  target: [[1, 2, 3], [1, 3, 3], [0, 2, 3], [1, 2, 4]].flat(),
});
if (fit.status[0] !== "STATUS_OK") throw new Error(fit.status[0]);
console.log("align:", ...fit.rotation.values);
console.log("translation:", ...fit.translation);

const repaired = await call("Repair", { rotations: quaternions([0, 0, 0.71, 0.71]) });
console.log("repair:", ...repaired.rotation.values);

// Nanoseconds travel as strings, since a Number would round them.
const start = 1_700_000_000_000_000_000n;
const curve = await call("Interpolate", {
  times: { nanoseconds: [start, start + 1_000_000n].map(String) },
  rotations: quaternions([0, 0, 0, 1], repaired.rotation.values),
  at: { nanoseconds: [String(start + 250_000n)] },
});
console.log("interpolate:", ...curve.rotation.values);

try {
  await call("Repair", { rotations: quaternions([0, 0, 0, 1], [0, 0, 0, 0]) });
} catch (error) {
  if (error.code !== grpc.status.INVALID_ARGUMENT) throw error;
  const [detail] = error.metadata.get("rotamend-error-bin");
  const { invalidInput } = definition["rotamend.v1.Error"].deserialize(detail);
  console.log("refused:", invalidInput.field, invalidInput.index, invalidInput.reason);
}

// A server sheds some of these calls, and the service config has them sent again.
const values = Array(10_000).fill([1, 0.5, 0, 0, 1, 0, 0, 0, 1]).flat();
const batch = { matrices: { format: { kind: "KIND_MATRIX" }, values } };
const replies = await Promise.all(Array.from({ length: 100 }, () => call("Project", batch)));
console.log("burst:", replies.length);
client.close();
