// thermovem graph: who provides each name, and who uses it.
#include "app/command_line.hpp"

#include <fmt/format.h>

namespace thermovem::app {

int graph(const Arguments& arguments) {
  std::string case_file;
  Options options;
  CommandLine line("graph CASE [options]",
                   "Prints the coupling graph as DOT; 'dot -Tsvg' of Graphviz draws it.");
  line.positional("CASE", case_file);
  line.case_options(options);
  if (line.parse(arguments)) {
    fmt::print("{}", Simulation(case_file, options).solution().graph());
  }
  return 0;
}

} // namespace thermovem::app
