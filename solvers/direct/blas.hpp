// What the direct solvers must know of the BLAS under them, if that is OpenBLAS.
#pragma once

#include <functional>

namespace thermovem::blas {

/// Keeps the BLAS to one thread. Under a limit on memory it also calls `first_use`, which must
/// factorise something, so that the BLAS claims its workspace while that is known to work.
void prepare(const std::function<void()>& first_use);

/// Whether two threads may call the BLAS at once.
bool is_reentrant();

/// Lets the BLAS use several threads for as long as it lives.
class Threads {
public:
  explicit Threads(int count);
  Threads(const Threads&) = delete;
  Threads& operator=(const Threads&) = delete;
  ~Threads();

private:
  int before_ = 0; ///< 0 if nothing was changed.
};

} // namespace thermovem::blas
