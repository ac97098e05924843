#!/bin/sh
# Builds build/go/example from Debian's packages, which docs/languages.md lists.
set -eu
cd "$(dirname "$0")/../.."
mkdir -p build/go/src
protoc -Iproto --go_out=build/go/src --go-grpc_out=build/go/src proto/rotamend/v1/*.proto
GO111MODULE=off GOPATH="$PWD/build/go:/usr/share/gocode" go build -o build/go/example examples/go/*.go
