// The one entry point of a plugin library. Authors use the macro of their kind of plugin, such as
// THERMOVEM_LAW; the plugin's name is its file's, without ".so".
#pragma once

#include <thermovem/settings.hpp>

#include <cstdint>

namespace thermovem {

inline constexpr std::uint32_t interface_version = 1;

enum class PluginKind : std::uint32_t {
  law,
  physics,
  mesh_reader,
  mesh_generator,
  writer,
  coupling,
  linear_solver
};

/// What an object of any plugin derives from.
class THERMOVEM_API Component {
public:
  Component() = default;
  Component(const Component&) = delete;
  Component& operator=(const Component&) = delete;
  virtual ~Component() = default;
};

/// Identifies the standard library and the layout of its containers.
inline constexpr std::uint64_t cxx_abi =
#ifdef _LIBCPP_VERSION
    (std::uint64_t{1} << 32U) |
#endif
    sizeof(std::string) | (sizeof(std::vector<int>) << 8U) | (sizeof(std::deque<int>) << 16U);

/// Plain data. The first two members keep their place in every version; the loader checks them
/// before it calls anything.
struct PluginStamp {
  std::uint32_t version;
  std::uint64_t abi;
  PluginKind kind;
  void (*declare)(Declaration&);
  /// A physics is given a PhysicsSettings.
  Component* (*create)(const Settings&);
};

} // namespace thermovem

/// Exports the class TYPE, which has `static void declare(Declaration&)` and a constructor from
/// `const Settings&`.
#define THERMOVEM_PLUGIN(KIND, TYPE) THERMOVEM_ENTRY_POINT(thermovem_plugin, KIND, TYPE)

#define THERMOVEM_ENTRY_POINT(NAME, KIND, TYPE)                                                    \
  extern "C" THERMOVEM_API const thermovem::PluginStamp* NAME() {                                  \
    static constexpr thermovem::PluginStamp stamp{                                                 \
        thermovem::interface_version, thermovem::cxx_abi, thermovem::PluginKind::KIND,             \
        &TYPE::declare, [](const thermovem::Settings& settings) -> thermovem::Component* {         \
          return new TYPE(settings);                                                               \
        }};                                                                                        \
    return &stamp;                                                                                 \
  }
