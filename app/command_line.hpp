// Option parsing that the subcommands share.
#pragma once

#include "app/commands.hpp"

#include <thermovem/simulation.hpp>

#include <memory>

namespace thermovem::app {

/// Options are bound to variables, which keep their values unless the option is given.
class CommandLine {
public:
  /// `usage` is "run CASE [options]".
  CommandLine(std::string usage, std::string purpose);
  ~CommandLine();

  /// A required word, in order. `name` is as in the usage: "CASE".
  void positional(const char* name, std::string& target, bool required = true);
  void flag(const char* name, bool& target, const char* help);
  void option(const char* name, const char* placeholder, std::string& target, const char* help);
  void option(const char* name, const char* placeholder, int& target, const char* help);
  /// May be repeated.
  void option(const char* name, const char* placeholder, std::vector<std::string>& target,
              const char* help);
  /// --set, --plugin-path and --threads.
  void case_options(Options& target);

  /// Returns false if it printed the help instead.
  bool parse(const Arguments& arguments);

private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

} // namespace thermovem::app
