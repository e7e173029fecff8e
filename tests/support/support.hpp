// What many tests need: scratch folders, the built command, and errors' messages.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace thermovem::test {

/// A path below the project's root.
std::string source_path(const std::string& relative);
/// A path below the build folder.
std::string build_path(const std::string& relative);

/// An empty folder that is removed at the end of the scope.
class Scratch {
public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] std::string path(const std::string& name = "") const;
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& contents);

private:
  std::string folder_;
};

struct Outcome {
  int status = 0; ///< 128 + the signal, if one ended it.
  std::string out, err;
};

/// Runs a program with these words, with no shell expansion.
Outcome execute(const std::vector<std::string>& words);
/// Runs the built thermovem command.
Outcome command(std::vector<std::string> arguments);

/// The message of the exception of type Error that `action` throws, or "nothing was thrown".
template <class Error> std::string message_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "nothing was thrown";
}

/// Fails the test unless `text` holds every one of the words.
void check_mentions(const std::string& text, const std::vector<std::string>& words);

} // namespace thermovem::test
