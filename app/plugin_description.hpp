// A plugin's declaration, put into words.
#pragma once

#include "framework/kernel/loader/loader.hpp"

namespace thermovem::app {

std::string describe_as_text(const Plugin& plugin);
/// A section of docs/reference.md.
std::string describe_as_markdown(const Plugin& plugin);

} // namespace thermovem::app
