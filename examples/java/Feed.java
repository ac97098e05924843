import com.google.protobuf.ByteString;
import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import rotamend.v1.Format;
import rotamend.v1.IntegrateRequest;
import rotamend.v1.IntegrateResponse;
import rotamend.v1.IntegrateStreamRequest;
import rotamend.v1.IntegrateStreamResponse;
import rotamend.v1.Kind;
import rotamend.v1.RotationServiceGrpc;
import rotamend.v1.Times;

/** Integrates gyro samples. If its stream breaks, it goes on from its last state. */
class Feed {
  private final Channel channel;
  private ByteString state = ByteString.EMPTY;
  private Stream stream;

  Feed(Channel channel) {
    this.channel = channel;
  }

  /** Gives the attitude with its status, which is STATUS_GAP after a pause in the samples. */
  IntegrateResponse send(double seconds, List<Double> rate) throws InterruptedException, Refusal {
    var request =
        IntegrateRequest.newBuilder()
            .setTimes(Times.newBuilder().addSeconds(seconds))
            .addAllSamples(rate)
            .setOutput(Format.newBuilder().setKind(Kind.KIND_QUAT_XYZW))
            .setState(state);
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
    while (true) {
      if (stream == null) stream = new Stream(channel);
      stream.requests.onNext(IntegrateStreamRequest.newBuilder().setRequest(request).build());
      Object outcome = stream.outcomes.poll(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
      if (outcome instanceof IntegrateStreamResponse reply) {
        if (reply.hasError()) throw new Refusal(reply.getError());
        state = reply.getResponse().getState();
        return reply.getResponse();
      }
      cancel();
      Status status = outcome == null ? Status.DEADLINE_EXCEEDED : (Status) outcome;
      Status.Code code = status.getCode();
      if (code != Status.Code.UNAVAILABLE && code != Status.Code.CANCELLED) {
        throw status.asRuntimeException();
      }
      Thread.sleep(100);
    }
  }

  void cancel() {
    if (stream != null) stream.requests.cancel("no longer wanted", null);
    stream = null;
  }

  /** A refusal costs only its own message, and the feed goes on. */
  static class Refusal extends Exception {
    final rotamend.v1.Error detail;

    Refusal(rotamend.v1.Error detail) {
      super(detail.getMessage());
      this.detail = detail;
    }
  }

  /** Each outcome is a reply, or the status with which the stream has ended. */
  private static class Stream implements StreamObserver<IntegrateStreamResponse> {
    final BlockingQueue<Object> outcomes = new LinkedBlockingQueue<>();
    final ClientCallStreamObserver<IntegrateStreamRequest> requests;

    Stream(Channel channel) {
      var opened = RotationServiceGrpc.newStub(channel).integrateStream(this);
      requests = (ClientCallStreamObserver<IntegrateStreamRequest>) opened;
    }

    @Override
    public void onNext(IntegrateStreamResponse reply) {
      outcomes.add(reply);
    }

    @Override
    public void onError(Throwable error) {
      outcomes.add(Status.fromThrowable(error));
    }

    @Override
    public void onCompleted() {
      outcomes.add(Status.UNAVAILABLE);
    }
  }
}
