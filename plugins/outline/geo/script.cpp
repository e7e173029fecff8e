#include "geo/script.hpp"

#include <thermovem/error.hpp>
#include <thermovem/files.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <span>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

namespace thermovem::outline {
namespace {

namespace fs = std::filesystem;
using Words = std::initializer_list<std::string_view>;

constexpr std::size_t max_included_files = 1000;
constexpr int max_include_depth = 20;
/// Gmsh takes what follows the first 1023 letters of a text as commands.
constexpr std::size_t max_text_length = 1000;

struct Ban {
  std::string_view word, reason;
};
constexpr std::string_view runs = "runs another program", writes = "can write files",
                           waits = "waits", disguises = "can stand for any command";
constexpr auto bans = std::to_array<Ban>({{"System", runs},
                                          {"SystemCall", runs},
                                          {"NonBlockingSystemCall", runs},
                                          {"OnelabRun", runs},
                                          {"ExternalProcess", runs},
                                          {"Solver", runs},
                                          {"Plugin", writes},
                                          {"CreateDir", writes},
                                          {"LogFileName", writes},
                                          {"Sleep", waits},
                                          {"GetValue", waits},
                                          {"GetStringValue", waits},
                                          {"StringToName", disguises},
                                          {"S2N", disguises},
                                          {"MergeWithBoundingBox", disguises}});

bool is_one_of(std::string_view word, Words words) { return std::ranges::count(words, word) > 0; }

bool holds_one_of(std::string_view text, Words words) {
  return std::ranges::any_of(words, [&](auto word) { return text.find(word) != text.npos; });
}

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// A word, a text with its quotes, or any other single letter.
struct Token {
  std::string_view text;
  int line = 0;
  bool follows_blank = false;

  [[nodiscard]] bool is_quoted() const { return text.starts_with('"') || text.starts_with('\''); }
};

[[noreturn]] void fail_at(const std::string& path, int line, const std::string& message) {
  throw InputError(fmt::format("{}:{}: {}", path, line, message));
}

/// The length of what `rest` starts with; npos for a comment or a text without an end.
std::size_t token_length(std::string_view rest) {
  const auto past = [&](std::string_view end, std::size_t from) {
    const std::size_t found = rest.find(end, from);
    return found == rest.npos ? found : found + end.size();
  };
  if (rest.starts_with("//")) {
    return std::min(rest.find('\n'), rest.size());
  }
  if (rest.starts_with("/*")) {
    return past("*/", 2);
  }
  if (Token{rest}.is_quoted()) {
    return past(rest.substr(0, 1), 1);
  }
  const auto in_word = [](char c) { return is_letter(c) || is_digit(c); };
  return is_letter(rest[0]) ? std::ranges::find_if_not(rest, in_word) - rest.begin() : 1;
}

std::vector<Token> tokens_of(std::string_view rest, const std::string& path) {
  std::vector<Token> tokens;
  int line = 1;
  for (bool blank = true; !rest.empty();) {
    const std::size_t size = token_length(rest);
    if (size == rest.npos) {
      fail_at(path, line, "the comment or the text in quotes that starts here has no end");
    }
    const Token token{rest.substr(0, size), line, blank};
    blank = static_cast<unsigned char>(rest[0]) <= ' ' || rest.starts_with("//") ||
            rest.starts_with("/*");
    if (!blank) {
      tokens.push_back(token);
    }
    line += int(std::ranges::count(token.text, '\n'));
    rest.remove_prefix(size);
  }
  return tokens;
}

class ScriptChecker {
public:
  Script run(std::string_view contents, const std::string& path) && {
    add_file(std::string(contents), path, 0);
    if (!false_end_.empty() && quotes_a_command_) {
      throw InputError(false_end_ + ": Gmsh could take this name or text for the end of a block, "
                                    "and others for commands; reword it");
    }
    script_.text += '\n';
    return std::move(script_);
  }

private:
  void add_file(std::string contents, const std::string& path, int depth) {
    if (contents.find('\n') == contents.npos) { // Lines may end in carriage returns alone.
      std::ranges::replace(contents, '\r', '\n');
    }
    last_end_ = nullptr;
    const std::vector<Token> tokens = tokens_of(contents, path);
    for (std::span<const Token> rest = tokens; !rest.empty();) {
      rest = rest.subspan(take(rest, path, depth));
    }
  }

  /// Returns the number of tokens that it has dealt with.
  std::size_t take(std::span<const Token> rest, const std::string& path, int depth) {
    Token token = rest[0];
    if (const auto* ban = std::ranges::find(bans, token.text, &Ban::word); ban != bans.end()) {
      refuse(path, token, ban->reason);
    }
    const auto statement = [&] {
      return std::span(rest.begin(), std::ranges::find(rest, ";", &Token::text));
    };
    if (is_one_of(token.text, {"Save", "Print", "Printf"})) { // Printf can write to a file too.
      if (token.text != "Printf") {
        script_.notices.push_back(fmt::format("skipped `{}` in line {}", token.text, token.line));
      }
      return std::min(statement().size() + 1, rest.size());
    }
    if (is_one_of(token.text, {"Include", "Merge", "ShapeFromFile", "ListFromFile"})) {
      return take_file(rest, path, depth);
    }
    token.text = token.text == "Exit" ? "Abort" : token.text; // Ends the script, not the process.
    add(token, path);
    return 1;
  }

  [[noreturn]] static void refuse(const std::string& path, const Token& token,
                                  std::string_view reason) {
    fail_at(path, token.line,
            fmt::format("`{}` {}, so it is not allowed in a mesh; remove it, or run `gmsh -2` or "
                        "`gmsh -3` yourself and name the .msh file",
                        token.text, reason));
  }

  std::size_t take_file(std::span<const Token> rest, const std::string& path, int depth) {
    const Token& command = rest[0];
    const bool is_function = command.text.ends_with("FromFile");
    const std::size_t at = is_function ? 2 : 1;
    if (rest.size() < at + 2 || !rest[at].is_quoted() ||
        !is_one_of(rest[at + 1].text, {";", ")", "]"})) {
      fail_at(path, command.line,
              fmt::format("`{}` needs the file's name as one text in quotes", command.text));
    }
    const fs::path file =
        fs::path(path).parent_path() / rest[at].text.substr(1, rest[at].text.size() - 2);
    std::error_code absent;
    if (!fs::is_regular_file(file, absent)) {
      fail_at(path, command.line, fmt::format("there is no file {}", file.string()));
    }
    if (command.text == "Include" || (!is_function && file.extension() == ".geo")) {
      if (depth >= max_include_depth || ++included_ > max_included_files) {
        fail_at(path, command.line,
                fmt::format("the limit is {} included files, {} deep; does a file include itself?",
                            max_included_files, max_include_depth));
      }
      add_file(read_text(file.string()), file.string(), depth + 1);
      return at + 2;
    }
    // Gmsh runs what it does not know as a script, and also any NAME.opt beside a merged file.
    const bool is_drawing = is_one_of(file.extension().string(),
                                      {".step", ".stp", ".brep", ".iges", ".igs", ".STEP", ".STP"});
    if (!is_function && (!is_drawing || fs::exists(file.string() + ".opt", absent))) {
      refuse(path, command, "of anything but a .geo, STEP, BREP or IGES file can run any command");
    }
    const std::string name = '"' + fs::absolute(file).string() + '"';
    if (std::ranges::count(name, '"') > 2) {
      fail_at(path, command.line, "Gmsh cannot open a path with a quote in it; rename the file");
    }
    for (const Token& token : rest.first(at)) {
      add(token, path);
    }
    add({name, rest[at].line}, path);
    add(rest[at + 1], path);
    return at + 2;
  }

  void add(const Token& token, const std::string& path) {
    const std::string place = fmt::format("{}:{}", path, token.line);
    if (token.is_quoted() && token.text.size() > max_text_length) {
      fail_at(path, token.line, fmt::format("a text may have {} letters", max_text_length));
    }
    note_disguises(token, place);
    if (script_.places.empty() || script_.places.back() != place) {
      script_.text += script_.places.empty() ? "" : "\n";
      script_.places.push_back(place);
    }
    // What was dropped must not join two words into one, or two signs into a comment.
    const bool adjoins = !token.follows_blank && token.text.data() == last_end_;
    script_.text.append(adjoins ? "" : " ").append(token.text);
    script_.places.insert(script_.places.end(), std::ranges::count(token.text, '\n'), place);
    last_end_ = token.text.data() + token.text.size();
  }

  /// Gmsh skips a block by searching for its end, even within quotes and names. It would then run
  /// what is quoted.
  void note_disguises(const Token& token, const std::string& place) {
    const Words ends{"EndIf", "EndFor", "Else", "ElseIf", "Return"};
    if (is_one_of(token.text, ends)) {
      return;
    }
    const bool is_false_end = holds_one_of(token.text, ends);
    false_end_ = is_false_end ? place : false_end_;
    const auto is_held = [&](const Ban& ban) { return holds_one_of(token.text, {ban.word}); };
    if (token.is_quoted() || is_false_end) {
      quotes_a_command_ = quotes_a_command_ || std::ranges::any_of(bans, is_held) ||
                          holds_one_of(token.text, {"Save", "Print", "Include", "Merge"});
    }
  }

  Script script_;
  const char* last_end_ = nullptr;
  std::size_t included_ = 0;
  std::string false_end_;
  bool quotes_a_command_ = false;
};

} // namespace

Script checked_script(std::string_view contents, const std::string& path) {
  return ScriptChecker().run(contents, path);
}

} // namespace thermovem::outline
