// The Eigen peer: each operation as a C++ programmer would write it, over row-major arrays.
#include <Eigen/Dense>
#include <algorithm>

using Matrix = Eigen::Matrix<double, 3, 3, Eigen::RowMajor>;
using Eigen::Map;
using Eigen::Quaterniond;

extern "C" {

void project(long count, const double* matrices, double* rotations) {
  for (long k = 0; k < count; ++k) {
    const Eigen::Matrix3d m = Map<const Matrix>(matrices + 9 * k);
    const Eigen::JacobiSVD<Eigen::Matrix3d> svd(m, Eigen::ComputeFullU | Eigen::ComputeFullV);
    Eigen::Matrix3d u = svd.matrixU();
    if (u.determinant() * svd.matrixV().determinant() < 0) u.col(2) *= -1;
    Map<Matrix>(rotations + 9 * k) = u * svd.matrixV().transpose();
  }
}

void normalize(long count, const double* quaternions, double* repaired) {
  for (long k = 0; k < count; ++k)
    Map<Quaterniond>(repaired + 4 * k) = Map<const Quaterniond>(quaternions + 4 * k).normalized();
}

void align16(long count, const double* source, const double* target, double* rotations) {
  using Points = Map<const Eigen::Matrix<double, 3, 16>>;
  for (long k = 0; k < count; ++k)
    Map<Matrix>(rotations + 9 * k) =
        Eigen::umeyama(Points(source + 48 * k), Points(target + 48 * k), false).topLeftCorner<3, 3>();
}

void interpolate(long count, const double* at, long keys, const double* times,
                 const double* quaternions, double* result) {
  for (long k = 0; k < count; ++k) {
    const long i = std::upper_bound(times + 1, times + keys - 1, at[k]) - times - 1;
    const Map<const Quaterniond> a(quaternions + 4 * i), b(quaternions + 4 * i + 4);
    Map<Quaterniond>(result + 4 * k) = a.slerp((at[k] - times[i]) / (times[i + 1] - times[i]), b);
  }
}

void to_quaternions(long count, const double* matrices, double* result) {
  for (long k = 0; k < count; ++k)
    Map<Quaterniond>(result + 4 * k) = Quaterniond(Map<const Matrix>(matrices + 9 * k));
}
}
