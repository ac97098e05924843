// Usage, from the project's root: java -jar build/java/example.jar [HOST:PORT]
import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.ListenableFuture;
import com.google.gson.Gson;
import com.google.protobuf.Any;
import com.google.rpc.BadRequest;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Metadata;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import rotamend.v1.Format;
import rotamend.v1.Kind;
import rotamend.v1.ProjectRequest;
import rotamend.v1.ProjectResponse;
import rotamend.v1.RepairRequest;
import rotamend.v1.RotationServiceGrpc;
import rotamend.v1.Rotations;
import rotamend.v1.Status;

public class Example {
  @SuppressWarnings("unchecked")
  static ManagedChannel connect(String address) throws Exception {
    String config = Files.readString(Path.of("deploy/service_config.json"));
    return ManagedChannelBuilder.forTarget(address)
        .usePlaintext()
        .defaultServiceConfig(new Gson().fromJson(config, Map.class))
        .enableRetry()
        .perRpcBufferLimit(8 << 20) // A larger request is not retried.
        .retryBufferSize(256 << 20) // The same limit, for all calls together.
        .maxInboundMessageSize(Integer.MAX_VALUE) // The default holds only 50,000 matrices.
        .build();
  }

  static Rotations rotations(Kind kind, int copies, double... values) {
    var rotations = Rotations.newBuilder().setFormat(Format.newBuilder().setKind(kind));
    for (int k = 0; k < copies; k++) {
      for (double value : values) rotations.addValues(value);
    }
    return rotations.build();
  }

  static ProjectRequest sheared(int count) {
    var matrices = rotations(Kind.KIND_MATRIX, count, 1, 0.5, 0, 0, 1, 0, 0, 0, 1);
    return ProjectRequest.newBuilder().setMatrices(matrices).build();
  }

  static void showRefusal(RotationServiceGrpc.RotationServiceBlockingStub stub) throws Exception {
    var quaternions = rotations(Kind.KIND_QUAT_XYZW, 1, 0, 0, 0, 1, 0, 0, 0, 0);
    try {
      stub.repair(RepairRequest.newBuilder().setRotations(quaternions).build());
    } catch (StatusRuntimeException error) {
      if (error.getStatus().getCode() != io.grpc.Status.Code.INVALID_ARGUMENT) throw error;
      // Debian's common protos are too old to have ErrorInfo, which holds the same.
      var key = Metadata.Key.of("rotamend-error-bin", Metadata.BINARY_BYTE_MARSHALLER);
      var invalid = rotamend.v1.Error.parseFrom(error.getTrailers().get(key)).getInvalidInput();
      for (Any detail : StatusProto.fromThrowable(error).getDetailsList()) {
        if (!detail.is(BadRequest.class)) continue;
        String field = detail.unpack(BadRequest.class).getFieldViolations(0).getField();
        show("refused", List.of(field, invalid.getIndex(), invalid.getReason()));
      }
    }
  }

  static void followGyro(ManagedChannel channel) throws Exception {
    var feed = new Feed(channel);
    List<Double> attitude = null;
    for (int k = 0; k <= 10; k++) {
      if (k == 5) feed.cancel(); // As when a replica goes away.
      var reply = feed.send(k / 10.0, List.of(0.0, 0.0, Math.PI / 2));
      requireOk(reply.getStatus(0));
      attitude = reply.getRotation().getValuesList();
    }
    feed.cancel();
    show("feed", attitude);
  }

  /** A server sheds some of these calls, and the service config has them sent again. */
  static void burst(ManagedChannel channel) throws Exception {
    var stub = RotationServiceGrpc.newFutureStub(channel).withDeadlineAfter(1, TimeUnit.MINUTES);
    var request = sheared(10_000);
    var calls = new ArrayList<ListenableFuture<ProjectResponse>>();
    for (int k = 0; k < 100; k++) calls.add(stub.project(request));
    show("burst", List.of(Futures.allAsList(calls).get().size()));
  }

  public static void main(String[] arguments) throws Exception {
    ManagedChannel channel = connect(arguments.length > 0 ? arguments[0] : "127.0.0.1:50051");
    try {
      var stub = RotationServiceGrpc.newBlockingStub(channel).withDeadlineAfter(1, TimeUnit.MINUTES);
      ProjectResponse reply = stub.project(sheared(60_000));
      requireOk(reply.getStatus(0));
      show("project", reply.getRotation().getValuesList().subList(0, 9));
      showRefusal(stub);
      followGyro(channel);
      burst(channel);
    } finally {
      channel.shutdownNow();
    }
  }

  static void requireOk(Status status) {
    if (status != Status.STATUS_OK) throw new IllegalStateException(status.name());
  }

  static void show(String name, List<?> values) {
    var words = values.stream().map(Object::toString);
    System.out.println(name + ": " + words.collect(Collectors.joining(" ")));
  }
}
