// Remedies for the usual slips in TOML.
#pragma once

#include <string>
#include <string_view>

namespace thermovem {

/// Advice for a line that the TOML parser refused with `complaint`, or nothing.
std::string syntax_hint(std::string_view line, std::string_view complaint);

} // namespace thermovem
