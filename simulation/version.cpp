#include <thermovem/simulation.hpp>

namespace thermovem {

std::string version() { return THERMOVEM_VERSION; }

} // namespace thermovem
