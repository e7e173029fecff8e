#include "reader.hpp"

namespace thermovem::readers {
namespace {

class Reader : public MeshReader {
public:
  static void declare(Declaration& declaration) { declaration.summary = format.summary; }
  explicit Reader(const Settings& /*settings*/) {}

  [[nodiscard]] bool recognises(std::string_view contents) const override {
    return format.recognises(contents);
  }
  [[nodiscard]] MeshData read(std::string_view contents, const std::string& path) const override {
    return format.read(contents, path);
  }
};

} // namespace
} // namespace thermovem::readers

THERMOVEM_MESH_READER(thermovem::readers::Reader)
