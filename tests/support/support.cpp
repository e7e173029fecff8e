#include "tests/support/support.hpp"

#include <boost/test/unit_test.hpp>

#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <system_error>

namespace thermovem::test {
namespace {

std::string quoted_for_shell(const std::string& word) {
  std::string quoted = "'";
  for (const char c : word) {
    quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  }
  return quoted + "'";
}

std::string contents_of(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

} // namespace

std::string source_path(const std::string& relative) { return SOURCE_FOLDER "/" + relative; }

std::string build_path(const std::string& relative) { return BUILD_FOLDER "/" + relative; }

Scratch::Scratch() : folder_(std::filesystem::temp_directory_path() / "thermovem-XXXXXX") {
  BOOST_REQUIRE(mkdtemp(folder_.data()) != nullptr);
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::path(const std::string& name) const {
  return name.empty() ? folder_ : folder_ + "/" + name;
}

std::string Scratch::write(const std::string& name, const std::string& contents) {
  std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
  std::ofstream(path(name), std::ios::binary) << contents;
  return path(name);
}

Outcome execute(const std::vector<std::string>& words) {
  const Scratch scratch;
  std::string line = "exec";
  for (const std::string& word : words) {
    line += " " + quoted_for_shell(word);
  }
  line += " >" + quoted_for_shell(scratch.path("out")) + " 2>" +
          quoted_for_shell(scratch.path("err")) + " </dev/null";
  const int status = std::system(line.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          contents_of(scratch.path("out")), contents_of(scratch.path("err"))};
}

Outcome command(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), build_path("bin/thermovem"));
  return execute(arguments);
}

void check_mentions(const std::string& text, const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    BOOST_TEST(text.find(word) != std::string::npos, "'" << word << "' is not in: " << text);
  }
}

} // namespace thermovem::test
