#!/bin/sh
# Builds build/java/example.jar from Debian's packages, which docs/languages.md lists.
set -eu
cd "$(dirname "$0")/../.."
mkdir -p build/java/stubs build/java/classes
protoc -Iproto --java_out=build/java/stubs --grpc-java_out=build/java/stubs \
    --plugin=protoc-gen-grpc-java="$(command -v grpc_java_plugin)" proto/rotamend/v1/*.proto

jars=
for name in grpc-api grpc-context grpc-core grpc-netty grpc-protobuf grpc-protobuf-lite grpc-stub \
    netty-buffer netty-codec netty-codec-http netty-codec-http2 netty-common netty-handler \
    netty-resolver netty-transport geronimo-annotation-1.3-spec gson guava perfmark-api protobuf \
    proto-google-common-protos; do
    jars="$jars /usr/share/java/$name.jar"
done
javac -cp "$(echo $jars | tr ' ' :)" -d build/java/classes build/java/stubs/rotamend/v1/*.java examples/java/*.java
printf 'Main-Class: Example\nClass-Path: \n' >build/java/manifest
printf '  %s\n' $jars >>build/java/manifest
jar --create --file build/java/example.jar --manifest build/java/manifest -C build/java/classes .
