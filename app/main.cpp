// The thermovem command: picks the subcommand and turns errors into exit statuses.
#include "app/commands.hpp"
#include "app/heap.hpp"
#include "framework/support/launcher.hpp"
#include "framework/support/suggest.hpp"

#include <thermovem/simulation.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <new>

namespace thermovem::app {
namespace {

struct Command {
  const char* name;
  int (*function)(const Arguments&);
  const char* purpose;
};

const std::array commands{
    Command{"run", run, "Solve a case and write its results"},
    Command{"check", check, "Validate a case without solving it"},
    Command{"graph", graph, "Print a case's coupling graph as DOT"},
    Command{"study", study, "Refine a case, or sweep its parameters"},
    Command{"uncertainty", uncertainty, "Find the statistics of a case with random inputs"},
    Command{"mesh", mesh, "Describe, make or convert a mesh"},
    Command{"plugins", plugins, "List the plugins, or describe one"},
    Command{"new-plugin", new_plugin, "Start a plugin of your own"},
};

void print_usage(std::FILE* stream) {
  fmt::print(stream, "Usage: thermovem COMMAND [arguments]\n\n"
                     "Incompressible flow and heat on any polygons or polyhedra.\n\n");
  for (const Command& command : commands) {
    fmt::print(stream, "  {:<13}{}\n", command.name, command.purpose);
  }
  fmt::print(stream, "\n'thermovem COMMAND --help' describes a command; 'thermovem --version' "
                     "prints the version.\n"
                     "Exit status: 0 done, 1 the system failed, 2 bad input, 3 not converged,\n"
                     "4 done with warnings (only with --strict).\n");
}

int dispatch(const Arguments& words) {
  if (words.empty()) {
    print_usage(stderr);
    return 2;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    print_usage(stdout);
    return 0;
  }
  if (words[0] == "--version") {
    fmt::print("thermovem {}\n", version());
    return 0;
  }
  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (words[0] == command.name) {
      return command.function(Arguments(words.begin() + 1, words.end()));
    }
    names.emplace_back(command.name);
  }
  throw InputError("unknown command '" + words[0] + "'; " + suggest(words[0], names, "commands"));
}

/// Under mpirun every process meets the same error, and the first one speaks for all.
int fail(int status, const char* message) {
  if (launched_rank() == 0) {
    std::fprintf(stderr, "error: %s\n", message);
  }
  return status;
}

} // namespace
} // namespace thermovem::app

int main(int argc, char** argv) {
  using namespace thermovem;
  app::prepare_heap();
  // Or OpenBLAS would start a thread for each core when it is loaded.
  setenv("OPENBLAS_NUM_THREADS", "1", 0);
  try {
    const int status = app::dispatch(app::Arguments(argv + 1, argv + argc));
    return std::fflush(stdout) == 0 ? status : app::fail(1, "cannot write to standard output");
  } catch (const InputError& error) {
    return app::fail(2, error.what());
  } catch (const NotConverged& error) {
    return app::fail(3, error.what());
  } catch (const std::bad_alloc&) {
    return app::fail(1, "out of memory; use fewer cells or a lower order");
  } catch (const std::exception& error) {
    return app::fail(1, error.what());
  }
}
