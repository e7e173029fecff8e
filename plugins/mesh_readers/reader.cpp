#include "reader.hpp"

namespace thermovem::readers {
namespace {

class Reader : public AnyMeshReader {
public:
  static void declare(Declaration& declaration) {
    declaration.summary = format.summary;
    if (format.read_labelled != nullptr) {
      declaration.text("labels", "In [mesh]: the cell array that numbers the groups").optional();
    }
  }
  explicit Reader(const Settings& settings)
      : labels_(format.read_labelled != nullptr && settings.has("labels") ? settings.text("labels")
                                                                          : "") {}

  [[nodiscard]] bool recognises(std::string_view contents) const override {
    return format.recognises(contents);
  }
  [[nodiscard]] AnyMeshData read_any(std::string_view contents,
                                     const std::string& path) const override {
    return labels_.empty() ? format.read(contents, path)
                           : format.read_labelled(contents, path, labels_);
  }

private:
  std::string labels_;
};

} // namespace
} // namespace thermovem::readers

THERMOVEM_MESH_READER(thermovem::readers::Reader)
