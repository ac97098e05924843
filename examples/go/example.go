// Usage, from the project's root: GRPC_GO_RETRY=on build/go/example [HOST:PORT]
// Old releases of grpc-go, such as Debian's, retry only with that variable.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"strings"
	"time"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	api "rotamend/v1"
)

func connect(address string) *grpc.ClientConn {
	config, err := os.ReadFile("deploy/service_config.json")
	check(err)
	connection, err := grpc.Dial(address,
		grpc.WithInsecure(),
		grpc.WithDefaultServiceConfig(string(config)),
		grpc.WithDefaultCallOptions(
			grpc.MaxCallRecvMsgSize(math.MaxInt32), // The default holds only 50,000 matrices.
			grpc.MaxRetryRPCBufferSize(8<<20)))     // A larger request is not retried.
	check(err)
	return connection
}

func project(ctx context.Context, client api.RotationServiceClient, count int) (*api.ProjectResponse, error) {
	matrices := &api.Rotations{Format: &api.Format{Kind: api.Kind_KIND_MATRIX}}
	for k := 0; k < count; k++ {
		matrices.Values = append(matrices.Values, 1, 0.5, 0, 0, 1, 0, 0, 0, 1)
	}
	return client.Project(ctx, &api.ProjectRequest{Matrices: matrices})
}

func showRefusal(ctx context.Context, client api.RotationServiceClient) {
	_, err := client.Repair(ctx, &api.RepairRequest{Rotations: &api.Rotations{
		Format: &api.Format{Kind: api.Kind_KIND_QUAT_XYZW},
		Values: []float64{0, 0, 0, 1, 0, 0, 0, 0},
	}})
	if status.Code(err) != codes.InvalidArgument {
		log.Fatal("expected a refusal, got ", err)
	}
	for _, detail := range status.Convert(err).Details() {
		if info, ok := detail.(*errdetails.ErrorInfo); ok {
			fmt.Println("refused:", info.Metadata["field"], info.Metadata["index"], info.Reason)
		}
	}
}

// A Feed integrates gyro samples. If its stream breaks, it goes on from its last state.
type Feed struct {
	client api.RotationServiceClient
	stream api.RotationService_IntegrateStreamClient
	cancel context.CancelFunc
	state  []byte
}

func (feed *Feed) Send(ctx context.Context, seconds float64, rate []float64) ([]float64, error) {
	request := &api.IntegrateStreamRequest{Request: &api.IntegrateRequest{
		Times:   &api.Times{Seconds: []float64{seconds}},
		Samples: rate,
		Output:  &api.Format{Kind: api.Kind_KIND_QUAT_XYZW},
		State:   feed.state,
	}}
	for {
		reply, err := feed.exchange(ctx, request)
		if err == nil {
			if refusal := reply.GetError(); refusal != nil {
				return nil, fmt.Errorf("refused: %s", refusal.Message)
			}
			feed.state = reply.GetResponse().State
			return reply.GetResponse().Rotation.Values, nil
		}
		feed.cancel()
		feed.stream = nil
		if code := status.Code(err); ctx.Err() != nil || code != codes.Unavailable && code != codes.Canceled {
			return nil, err
		}
		time.Sleep(100 * time.Millisecond)
	}
}

func (feed *Feed) exchange(ctx context.Context, request *api.IntegrateStreamRequest) (*api.IntegrateStreamResponse, error) {
	if feed.stream == nil {
		ctx, feed.cancel = context.WithCancel(ctx)
		stream, err := feed.client.IntegrateStream(ctx)
		if err != nil {
			return nil, err
		}
		feed.stream = stream
	}
	_ = feed.stream.Send(request) // If this fails, Recv gives the cause.
	return feed.stream.Recv()
}

func followGyro(ctx context.Context, client api.RotationServiceClient) {
	feed := Feed{client: client}
	var attitude []float64
	for k := 0; k <= 10; k++ {
		if k == 5 {
			feed.cancel() // As when a replica goes away.
		}
		var err error
		attitude, err = feed.Send(ctx, float64(k)/10, []float64{0, 0, math.Pi / 2})
		check(err)
	}
	feed.cancel()
	show("feed", attitude)
}

// A server sheds some of these calls, and the service config has them sent again.
func burst(ctx context.Context, client api.RotationServiceClient) {
	const calls = 100
	outcomes := make(chan error)
	for k := 0; k < calls; k++ {
		go func() {
			_, err := project(ctx, client, 10_000)
			outcomes <- err
		}()
	}
	for k := 0; k < calls; k++ {
		check(<-outcomes)
	}
	fmt.Println("burst:", calls)
}

func main() {
	address := "127.0.0.1:50051"
	if len(os.Args) > 1 {
		address = os.Args[1]
	}
	connection := connect(address)
	defer connection.Close()
	client := api.NewRotationServiceClient(connection)
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()

	reply, err := project(ctx, client, 60_000)
	check(err)
	if reply.Status[0] != api.Status_STATUS_OK {
		log.Fatal(reply.Status[0])
	}
	show("project", reply.Rotation.Values[:9])
	showRefusal(ctx, client)
	followGyro(ctx, client)
	burst(ctx, client)
}

func show(name string, values []float64) {
	fmt.Printf("%s: %s\n", name, strings.Trim(fmt.Sprint(values), "[]"))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
