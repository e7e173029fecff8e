#include "framework/kernel/loader/library.hpp"

#include <boost/core/demangle.hpp>
#include <boost/dll/runtime_symbol_info.hpp>
#include <boost/dll/shared_library.hpp>
#include <fmt/format.h>

#include <link.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace thermovem {
namespace {

namespace dll = boost::dll;

constexpr const char* rebuild = "rebuild it against this installation";

template <class Header> bool read_at(std::ifstream& stream, std::uint64_t offset, Header& header) {
  stream.seekg(static_cast<std::streamoff>(offset));
  return stream.read(reinterpret_cast<char*>(&header), sizeof header).good();
}

int own_machine() {
  Dl_info own{};
  dladdr(reinterpret_cast<void*>(&own_machine), &own);
  return static_cast<const ElfW(Ehdr)*>(own.dli_fbase)->e_machine;
}

/// The system's loader maps segments without asking whether the file holds them, and so dies of
/// SIGBUS on a library that was cut short.
void check_library_file(const std::string& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream) {
    throw InputError(fmt::format("cannot be read: {}", std::strerror(errno)));
  }
  ElfW(Ehdr) header{};
  const bool whole_header = read_at(stream, 0, header);
  if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) {
    throw InputError("is not a shared library; build it with thermovem_add_plugin");
  }
  if (whole_header && header.e_machine != own_machine()) {
    throw InputError(fmt::format("was built for another kind of processor; {}", rebuild));
  }
  const std::uint64_t size = std::filesystem::file_size(file);
  const auto holds = [&](std::uint64_t offset, std::uint64_t bytes) {
    return offset <= size && bytes <= size - offset;
  };
  bool whole = whole_header && holds(header.e_shoff, header.e_shnum * sizeof(ElfW(Shdr)));
  for (std::size_t i = 0; whole && i < header.e_phnum; ++i) {
    ElfW(Phdr) segment{};
    whole = read_at(stream, header.e_phoff + i * sizeof segment, segment) &&
            holds(segment.p_offset, segment.p_filesz);
  }
  if (!whole) {
    throw InputError(fmt::format("is truncated at {} bytes; copy or build it again", size));
  }
}

/// Turns the system loader's message into a cause and a remedy.
std::string explain(const std::string& message) {
  const std::string undefined = "undefined symbol: ";
  if (const auto at = message.find(undefined); at != std::string::npos) {
    const auto start = at + undefined.size();
    const std::string mangled = message.substr(start, message.find_first_of(",)", start) - start);
    const std::string symbol = boost::core::demangle(mangled.c_str());
    return symbol.starts_with("thermovem::")
               ? fmt::format("has the unresolved symbol {}, so it was built for another "
                             "interface version or C++ ABI; {}",
                             symbol, rebuild)
               : fmt::format("has the unresolved symbol {}; define it, or link the library that "
                             "does",
                             symbol);
  }
  // Boost.DLL wraps the system's words: "... (dlerror system message: WORDS): an unrelated errno".
  const std::string opening = "(dlerror system message: ";
  const auto start = message.find(opening);
  const std::string cause =
      start == std::string::npos
          ? message
          : message.substr(start + opening.size(), message.rfind(')') - start - opening.size());
  if (cause.starts_with("libthermovem.so")) {
    return fmt::format("was built for another interface version ({}); {}", cause, rebuild);
  }
  return "cannot be loaded: " + cause;
}

dll::shared_library load(const std::string& file) {
  try {
    // With RTLD_NODELETE the code stays when the handle goes.
    return dll::shared_library(file, dll::load_mode::rtld_now | dll::load_mode::rtld_local |
                                         static_cast<dll::load_mode::type>(RTLD_NODELETE));
  } catch (const boost::system::system_error& error) {
    throw InputError(explain(error.what()));
  }
}

void check_stamp(const PluginStamp* stamp) {
  if (stamp != nullptr && stamp->version != interface_version) {
    throw InputError(fmt::format("was built for interface version {}, but this thermovem has "
                                 "version {}; {}",
                                 stamp->version, interface_version, rebuild));
  }
  if (stamp != nullptr && stamp->abi != cxx_abi) {
    throw InputError(fmt::format("was built for another C++ ABI ({:#x}, not {:#x}); rebuild it "
                                 "with thermovem's standard library, and without _GLIBCXX_DEBUG "
                                 "or _GLIBCXX_USE_CXX11_ABI=0",
                                 stamp->abi, cxx_abi));
  }
  if (stamp == nullptr || stamp->kind > PluginKind::linear_solver || stamp->declare == nullptr ||
      stamp->create == nullptr) {
    throw InputError("has an invalid stamp; export it with a macro such as THERMOVEM_LAW");
  }
}

} // namespace

const PluginStamp& open_plugin_library(const std::string& file, int dimension) {
  const char* entry_point = dimension == 2 ? "thermovem_plugin" : "thermovem_plugin_3d";
  check_library_file(file);
  const dll::shared_library library = load(file);
  if (!library.has(entry_point)) {
    throw InputError(fmt::format("is a library without the entry point {}; end its source with a "
                                 "macro such as {}(YourClass)",
                                 entry_point,
                                 dimension == 2 ? "THERMOVEM_LAW" : "THERMOVEM_PHYSICS_2D_3D"));
  }
  const PluginStamp* stamp = library.get<const PluginStamp*()>(entry_point)();
  check_stamp(stamp);
  return *stamp;
}

std::string own_library_file() { return dll::this_line_location().string(); }

} // namespace thermovem
