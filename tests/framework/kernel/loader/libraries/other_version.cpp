// A plugin of a later interface. None of its functions may be called.
#include <thermovem/plugin.hpp>

#include <cstdlib>

using namespace thermovem;

extern "C" THERMOVEM_API const PluginStamp* thermovem_plugin() {
  static constexpr PluginStamp stamp{interface_version + 1, cxx_abi, PluginKind::law,
                                     [](Declaration&) { std::abort(); },
                                     [](const Settings&) -> Component* { std::abort(); }};
  return &stamp;
}
