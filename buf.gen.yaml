# `buf generate` writes Go and Java stubs to build/. It needs protoc and the three plugins on PATH.
version: v2
managed:
  enabled: true
  # Otherwise the Java package would become com.rotamend.v1, unlike protoc's.
  disable:
    - file_option: java_package
  override:
    # Set this to where the Go stubs will live in your module.
    - file_option: go_package_prefix
      value: example.com/yourmodule/gen
plugins:
  - local: protoc-gen-go
    out: build/go
    opt: paths=source_relative
  - local: protoc-gen-go-grpc
    out: build/go
    opt: paths=source_relative
  - protoc_builtin: java
    out: build/java
  - local: protoc-gen-grpc-java
    out: build/java
inputs:
  - directory: proto
