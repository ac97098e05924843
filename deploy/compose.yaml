# Three replicas behind Envoy, on 127.0.0.1:50051 and 8080: docker compose -f deploy/compose.yaml up
services:
  rotamend:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    deploy:
      replicas: 3
    environment:
      ROTAMEND_DRAIN_SECONDS: "5"
    read_only: true
    stop_grace_period: 30s
    restart: unless-stopped

  envoy:
    image: envoyproxy/envoy:v1.40.0
    volumes:
      - ./envoy.yaml:/etc/envoy/envoy.yaml:ro
    ports:
      # Both serve gRPC, gRPC-Web and JSON.
      - 127.0.0.1:50051:8080
      - 127.0.0.1:8080:8080
    restart: unless-stopped
