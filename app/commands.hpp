// The subcommands, one file each. They return the exit status or throw a thermovem error.
#pragma once

#include <string>
#include <vector>

namespace thermovem::app {

/// The words after the subcommand's name.
using Arguments = std::vector<std::string>;

int run(const Arguments& arguments);
int check(const Arguments& arguments);
int graph(const Arguments& arguments);
int study(const Arguments& arguments);
int uncertainty(const Arguments& arguments);
int plugins(const Arguments& arguments);
int new_plugin(const Arguments& arguments);
int mesh(const Arguments& arguments);

} // namespace thermovem::app
