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

func followGyro(ctx context.Context, client api.RotationServiceClient) {
	feed := Feed{client: client}
	defer feed.Close()
	var attitude []float64
	for k := 0; k <= 10; k++ {
		if k == 5 {
			feed.cancel() // As when a replica goes away.
		}
		reply, err := feed.Send(ctx, float64(k)/10, []float64{0, 0, math.Pi / 2})
		check(err)
		requireOK(reply.Status[0])
		attitude = reply.Rotation.Values
	}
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
	requireOK(reply.Status[0])
	show("project", reply.Rotation.Values[:9])
	showRefusal(ctx, client)
	followGyro(ctx, client)
	burst(ctx, client)
}

func show(name string, values []float64) {
	fmt.Printf("%s: %s\n", name, strings.Trim(fmt.Sprint(values), "[]"))
}

func requireOK(found api.Status) {
	if found != api.Status_STATUS_OK {
		log.Fatal(found)
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
