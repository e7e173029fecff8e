#include "app/command_line.hpp"

#include "framework/support/suggest.hpp"

#include <boost/program_options.hpp>

#include <iostream>

namespace thermovem::app {

namespace po = boost::program_options;

struct CommandLine::Parser {
  struct Positional {
    std::string name;
    std::string* target;
    bool required;
  };
  std::string usage, purpose;
  po::options_description options{"Options", 100};
  std::vector<Positional> positionals;

  void take_positionals(const std::vector<std::string>& words) const {
    const std::string reminder = "; usage: thermovem " + usage;
    if (words.size() > positionals.size()) {
      throw InputError("unexpected argument '" + words[positionals.size()] + "'" + reminder);
    }
    for (std::size_t i = 0; i < positionals.size(); ++i) {
      if (i < words.size()) {
        *positionals[i].target = words[i];
      } else if (positionals[i].required) {
        throw InputError(positionals[i].name + " is missing" + reminder);
      }
    }
  }
};

CommandLine::CommandLine(std::string usage, std::string purpose)
    : parser_(std::make_unique<Parser>()) {
  parser_->usage = std::move(usage);
  parser_->purpose = std::move(purpose);
  parser_->options.add_options()("help,h", "Show this text");
}

CommandLine::~CommandLine() = default;

void CommandLine::positional(const char* name, std::string& target, bool required) {
  parser_->positionals.push_back({name, &target, required});
}

void CommandLine::flag(const char* name, bool& target, const char* help) {
  parser_->options.add_options()(name, po::bool_switch(&target), help);
}

void CommandLine::option(const char* name, const char* placeholder, std::string& target,
                         const char* help) {
  parser_->options.add_options()(name, po::value(&target)->value_name(placeholder), help);
}

void CommandLine::option(const char* name, const char* placeholder, int& target, const char* help) {
  parser_->options.add_options()(name, po::value(&target)->value_name(placeholder), help);
}

void CommandLine::option(const char* name, const char* placeholder,
                         std::vector<std::string>& target, const char* help) {
  parser_->options.add_options()(name, po::value(&target)->value_name(placeholder), help);
}

void CommandLine::case_options(Options& target) {
  option("set", "KEY=VALUE", target.overrides, "Override a key of the case; may be repeated");
  option("plugin-path", "DIR", target.plugin_path, "Look for plugins here too; may be repeated");
  option("threads", "N", target.threads, "Threads to use (default: the cores available)");
}

bool CommandLine::parse(const Arguments& arguments) {
  try {
    // No abbreviations: a later option must not change what a script's words mean.
    const auto parsed =
        po::command_line_parser(arguments)
            .options(parser_->options)
            .style(po::command_line_style::default_style & ~po::command_line_style::allow_guessing)
            .run();
    po::variables_map values;
    po::store(parsed, values);
    if (values.count("help") != 0) {
      std::cout << "Usage: thermovem " << parser_->usage << "\n\n"
                << parser_->purpose << "\n\n"
                << parser_->options;
      return false;
    }
    po::notify(values);
    parser_->take_positionals(po::collect_unrecognized(parsed.options, po::include_positional));
    return true;
  } catch (const po::unknown_option& error) {
    std::vector<std::string> names;
    for (const auto& option : parser_->options.options()) {
      names.push_back("--" + option->long_name());
    }
    throw InputError(std::string(error.what()) + "; " +
                     suggest(error.get_option_name(), names, "options"));
  } catch (const po::error& error) {
    throw InputError(std::string(error.what()) + "; usage: thermovem " + parser_->usage);
  }
}

} // namespace thermovem::app
