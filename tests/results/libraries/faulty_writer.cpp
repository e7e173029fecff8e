// A writer that fails half way.
#include <thermovem/writer.hpp>

namespace {

struct Faulty : thermovem::Writer {
  static void declare(thermovem::Declaration& d) { d.summary = "Always fails"; }
  explicit Faulty(const thermovem::Settings& /*settings*/) {}

  void finish(const thermovem::Results& /*results*/, thermovem::OutputFolder& folder) override {
    folder.write("half.txt", "half");
    throw std::runtime_error("out of ink");
  }
};

} // namespace

THERMOVEM_WRITER(Faulty)
