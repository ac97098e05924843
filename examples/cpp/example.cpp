// Usage, from the project's root: build/cpp/example [HOST:PORT]
#include <grpcpp/grpcpp.h>

#include <Eigen/Geometry>
#include <chrono>
#include <fstream>
#include <future>
#include <iostream>
#include <iterator>
#include <stdexcept>
#include <vector>

#include "rotamend/v1/service.grpc.pb.h"

namespace api = rotamend::v1;
using Stub = api::RotationService::Stub;
// The wire is row-major, and Eigen by default is not.
using Matrix = Eigen::Matrix<double, 3, 3, Eigen::RowMajor>;
using Points = Eigen::Matrix<double, Eigen::Dynamic, 3, Eigen::RowMajor>;

struct Refused : std::runtime_error {
  explicit Refused(const api::Error& error) : runtime_error(error.message()), detail(error) {}
  api::Error detail;
};

template <class Request, class Reply>
Reply call(Stub& stub, grpc::Status (Stub::*rpc)(grpc::ClientContext*, const Request&, Reply*),
           const Request& request) {
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(60));
  Reply reply;
  const grpc::Status status = (stub.*rpc)(&context, request, &reply);
  if (status.ok()) return reply;
  const auto& trailers = context.GetServerTrailingMetadata();
  const auto found = trailers.find("rotamend-error-bin");
  api::Error error;
  if (found != trailers.end() && error.ParseFromArray(found->second.data(), found->second.size()))
    throw Refused(error);
  throw std::runtime_error(status.error_message());
}

template <class Dense>
void append(google::protobuf::RepeatedField<double>* field, const Dense& values) {
  field->Add(values.data(), values.data() + values.size());
}

// Eigen stores a quaternion as x, y, z, w, although its constructor takes w first.
void append(api::Rotations* rotations, const Eigen::Quaterniond& q) {
  rotations->mutable_format()->set_kind(api::KIND_QUAT_XYZW);
  append(rotations->mutable_values(), q.coeffs());
}

template <class Dense>
void print(const char* name, const Dense& values) {
  std::cout << name << ": " << values.format({Eigen::FullPrecision, Eigen::DontAlignCols, " ", " "})
            << "\n";
}

void run(Stub& stub) {
  api::ProjectRequest project;
  project.mutable_matrices()->mutable_format()->set_kind(api::KIND_MATRIX);
  append(project.mutable_matrices()->mutable_values(), Matrix{{1, 0.5, 0}, {0, 1, 0}, {0, 0, 1}});
  print("project", Matrix(call(stub, &Stub::Project, project).rotation().values().data()));

  api::AlignRequest align;
  append(align.mutable_source(), Points{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  append(align.mutable_target(), Points{{1, 2, 3}, {1, 3, 3}, {0, 2, 3}, {1, 2, 4}});
  const auto fit = call(stub, &Stub::Align, align);
  if (fit.status(0) != api::STATUS_OK) throw std::runtime_error(api::Status_Name(fit.status(0)));
  print("align", Matrix(fit.rotation().values().data()));
  print("translation", Eigen::Vector3d(fit.translation().data()));

  api::RepairRequest repair;
  append(repair.mutable_rotations(), Eigen::Quaterniond(0.71, 0, 0, 0.71));
  const Eigen::Quaterniond repaired(call(stub, &Stub::Repair, repair).rotation().values().data());
  print("repair", repaired.coeffs());

  api::InterpolateRequest interpolate;
  const int64_t start = 1'700'000'000'000'000'000;
  interpolate.mutable_times()->add_nanoseconds(start);
  interpolate.mutable_times()->add_nanoseconds(start + 1'000'000);
  append(interpolate.mutable_rotations(), Eigen::Quaterniond::Identity());
  append(interpolate.mutable_rotations(), repaired);
  interpolate.mutable_at()->add_nanoseconds(start + 250'000);
  const auto curve = call(stub, &Stub::Interpolate, interpolate);
  print("interpolate", Eigen::Vector4d(curve.rotation().values().data()));

  try {
    append(repair.mutable_rotations(), Eigen::Quaterniond(0, 0, 0, 0));
    call(stub, &Stub::Repair, repair);
  } catch (const Refused& refused) {
    const auto& invalid = refused.detail.invalid_input();
    std::cout << "refused: " << invalid.field() << " " << invalid.index() << " " << invalid.reason()
              << "\n";
  }
}

// A server sheds some of these calls, and the service config has them sent again.
void burst(Stub& stub) {
  api::ProjectRequest request;
  request.mutable_matrices()->mutable_format()->set_kind(api::KIND_MATRIX);
  const Matrix sheared{{1, 0.5, 0}, {0, 1, 0}, {0, 0, 1}};
  for (int k = 0; k < 10'000; ++k) append(request.mutable_matrices()->mutable_values(), sheared);
  std::vector<std::future<api::ProjectResponse>> replies(100);
  for (auto& reply : replies)
    reply = std::async(std::launch::async, [&] { return call(stub, &Stub::Project, request); });
  for (auto& reply : replies) reply.get();
  std::cout << "burst: " << replies.size() << "\n";
}

int main(int argc, char** argv) try {
  std::ifstream config("deploy/service_config.json");
  if (!config) throw std::runtime_error("cannot read deploy/service_config.json");
  grpc::ChannelArguments arguments;
  arguments.SetServiceConfigJSON({std::istreambuf_iterator<char>(config), {}});
  arguments.SetInt(GRPC_ARG_PER_RPC_RETRY_BUFFER_SIZE, 8 << 20);  // A larger request is not retried.
  arguments.SetMaxReceiveMessageSize(-1);  // The default holds only 50,000 matrices.
  const auto stub = api::RotationService::NewStub(grpc::CreateCustomChannel(
      argc > 1 ? argv[1] : "127.0.0.1:50051", grpc::InsecureChannelCredentials(), arguments));
  run(*stub);
  burst(*stub);
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
