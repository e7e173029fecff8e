#include "python/native/calls.hpp"

#include <thermovem/error.hpp>

#include <dlfcn.h>
#include <omp.h>

#include <cstdlib>
#include <exception>
#include <mutex>
#include <new>
#include <system_error>

namespace thermovem::python {
namespace {

std::mutex blas_mutex;
int running_calls = 0;
int outer_blas_threads = 0; ///< 0 if there is nothing to give back.

/// Returns the count before, or 0 if the system's OpenBLAS is not in the process. The copies in
/// PyPI's NumPy and SciPy have other names, and thermovem does not call them.
int exchange_blas_threads(int count) {
  void* library = dlopen("libopenblas.so.0", RTLD_NOW | RTLD_NOLOAD);
  if (library == nullptr) {
    return 0;
  }
  const auto get = reinterpret_cast<int (*)()>(dlsym(library, "openblas_get_num_threads"));
  const auto set = reinterpret_cast<void (*)(int)>(dlsym(library, "openblas_set_num_threads"));
  int before = 0;
  if (get != nullptr && set != nullptr) {
    const int threads = omp_get_max_threads(); // Its OpenMP build sets these too.
    before = get();
    set(count);
    omp_set_num_threads(threads);
  }
  dlclose(library);
  return before;
}

void raise_as(const char* name, const std::exception& error) {
  PyErr_SetObject(py::module_::import("thermovem.errors").attr(name).ptr(),
                  text_of(error.what()).ptr());
}

} // namespace

LibraryCall::LibraryCall() {
  const std::lock_guard lock(blas_mutex);
  if (running_calls++ == 0) {
    const bool is_users_choice = std::getenv("OPENBLAS_NUM_THREADS") != nullptr;
    outer_blas_threads = is_users_choice ? 0 : exchange_blas_threads(1);
  }
}

LibraryCall::~LibraryCall() {
  const std::lock_guard lock(blas_mutex);
  if (--running_calls == 0 && outer_blas_threads > 0) {
    exchange_blas_threads(outer_blas_threads);
  }
}

void translate_errors() {
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(thrown);
    } catch (const InputError& error) {
      raise_as("InputError", error);
    } catch (const NotConverged& error) {
      raise_as("NotConverged", error);
    } catch (const SystemError& error) {
      raise_as("SystemFailure", error);
    } catch (const std::system_error& error) {
      raise_as("SystemFailure", error);
    } catch (const std::bad_alloc&) {
      PyErr_SetString(PyExc_MemoryError, "out of memory; use fewer cells or a lower order");
    }
  });
}

py::str text_of(const std::string& bytes) {
  PyObject* text = PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace");
  if (text == nullptr) {
    throw py::error_already_set();
  }
  return py::reinterpret_steal<py::str>(text);
}

py::dict dict_of(const Named<double>& entries) {
  py::dict dict;
  for (const auto& [name, value] : entries) {
    dict[text_of(name)] = value;
  }
  return dict;
}

} // namespace thermovem::python
