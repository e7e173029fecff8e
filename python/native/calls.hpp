// What every call from Python into the library needs.
#pragma once

#include <thermovem/solution.hpp>

#include <pybind11/pybind11.h>

#include <string>
#include <vector>

namespace thermovem::python {

namespace py = pybind11;

/// For its lifetime other Python threads run, and OpenBLAS has one thread, as in the command. NumPy
/// may share that library, so its threads are given back when the last such call ends.
class LibraryCall {
public:
  LibraryCall();
  LibraryCall(const LibraryCall&) = delete;
  LibraryCall& operator=(const LibraryCall&) = delete;
  ~LibraryCall();

private:
  py::gil_scoped_release release_;
};

/// Raises the library's errors as the classes of thermovem/errors.py.
void translate_errors();

/// Names from users' files need not be UTF-8.
py::str text_of(const std::string& bytes);
py::dict dict_of(const Named<double>& entries);

/// For numpy.frombuffer. Plain bytes keep the module independent of NumPy's version.
template <class T> py::bytearray bytes_of(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

} // namespace thermovem::python
