package main

import (
	"context"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	api "rotamend/v1"
)

// A Feed integrates gyro samples. If its stream breaks, it goes on from its last state.
type Feed struct {
	client api.RotationServiceClient
	stream api.RotationService_IntegrateStreamClient
	life   context.Context // The stream's own, as it outlasts each call of Send.
	cancel context.CancelFunc
	state  []byte
}

// A Refusal costs only its own message, and the feed goes on.
type Refusal struct{ Detail *api.Error }

func (refusal Refusal) Error() string { return refusal.Detail.Message }

// Send gives the attitude with its status, which is STATUS_GAP after a pause in the samples.
func (feed *Feed) Send(ctx context.Context, seconds float64, rate []float64) (*api.IntegrateResponse, error) {
	request := &api.IntegrateStreamRequest{Request: &api.IntegrateRequest{
		Times:   &api.Times{Seconds: []float64{seconds}},
		Samples: rate,
		Output:  &api.Format{Kind: api.Kind_KIND_QUAT_XYZW},
		State:   feed.state,
	}}
	for {
		reply, err := feed.exchange(ctx, request)
		if err == nil {
			if detail := reply.GetError(); detail != nil {
				return nil, Refusal{detail}
			}
			feed.state = reply.GetResponse().State
			return reply.GetResponse(), nil
		}
		feed.Close()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if code := status.Code(err); code != codes.Unavailable && code != codes.Canceled {
			return nil, err
		}
		time.Sleep(100 * time.Millisecond)
	}
}

// Close ends the stream. A later Send opens another.
func (feed *Feed) Close() {
	if feed.life != nil {
		feed.cancel()
	}
	feed.life, feed.stream = nil, nil
}

func (feed *Feed) exchange(ctx context.Context, request *api.IntegrateStreamRequest) (reply *api.IntegrateStreamResponse, err error) {
	if feed.life == nil {
		feed.life, feed.cancel = context.WithCancel(context.Background())
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		if feed.stream == nil {
			if feed.stream, err = feed.client.IntegrateStream(feed.life); err != nil {
				return
			}
		}
		_ = feed.stream.Send(request) // If this fails, Recv gives the cause.
		reply, err = feed.stream.Recv()
	}()
	select {
	case <-done:
		return reply, err
	case <-ctx.Done():
		feed.cancel()
		<-done
		return nil, ctx.Err()
	}
}
