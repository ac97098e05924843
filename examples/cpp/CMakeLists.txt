# On Debian: apt install cmake g++ pkg-config libgrpc++-dev protobuf-compiler-grpc libeigen3-dev
cmake_minimum_required(VERSION 3.18)
project(rotamend_example CXX)

find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Protobuf REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(GRPC REQUIRED IMPORTED_TARGET grpc++)
find_program(GRPC_PLUGIN grpc_cpp_plugin REQUIRED)

get_filename_component(PROTO_ROOT ../../proto ABSOLUTE)
file(GLOB PROTOS RELATIVE ${PROTO_ROOT} ${PROTO_ROOT}/rotamend/v1/*.proto)
list(TRANSFORM PROTOS REPLACE "proto$" "pb.cc" OUTPUT_VARIABLE STUBS)
list(TRANSFORM PROTOS PREPEND ${PROTO_ROOT}/)
list(APPEND STUBS rotamend/v1/service.grpc.pb.cc)
add_custom_command(
  OUTPUT ${STUBS}
  COMMAND protobuf::protoc -I${PROTO_ROOT} --cpp_out=. --grpc_out=.
          --plugin=protoc-gen-grpc=${GRPC_PLUGIN} ${PROTOS}
  DEPENDS ${PROTOS})

add_executable(example example.cpp ${STUBS})
target_compile_features(example PRIVATE cxx_std_17)
target_include_directories(example PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(example PRIVATE Eigen3::Eigen protobuf::libprotobuf PkgConfig::GRPC)
