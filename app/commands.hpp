// The subcommands, one file each. They return the exit status or throw a thermovem error.
#pragma once

#include <string>
#include <vector>

namespace thermovem::app {

/// The words after the subcommand's name.
using Arguments = std::vector<std::string>;

[[gnu::weak]] int run(const Arguments& arguments);
[[gnu::weak]] int check(const Arguments& arguments);
[[gnu::weak]] int graph(const Arguments& arguments);
[[gnu::weak]] int study(const Arguments& arguments);
[[gnu::weak]] int plugins(const Arguments& arguments);
[[gnu::weak]] int new_plugin(const Arguments& arguments);
[[gnu::weak]] int mesh(const Arguments& arguments);

} // namespace thermovem::app
