#include "simulation/output/folder.hpp"

#include "simulation/case_access.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <sstream>
#include <system_error>

namespace thermovem::output {
namespace {

namespace fs = std::filesystem;

/// One name on each line, below a heading. A name is listed before its file appears.
constexpr const char* list_name = ".thermovem-files";
constexpr std::string_view list_heading = "# Files written by thermovem, format 1\n";
constexpr const char* previous_name = "previous";

/// Whether the name stays inside the folder, and is not hidden.
bool is_plain(const std::string& name) {
  return !name.empty() && name.front() != '.' && name.front() != '/' && name.front() != '#' &&
         name.back() != '/' && name.find("/.") == std::string::npos &&
         name.find_first_of(std::string("\n\0", 2)) == std::string::npos;
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    lines.push_back(line);
  }
  return lines;
}

bool summary_says(const Path& folder, std::string_view words) {
  return read_file(folder / summary_file_name).value_or("").find(words) != std::string::npos;
}

bool holds_success(const Path& folder) { return summary_says(folder, "\"converged\": true"); }

std::set<std::string> listed_names(const Path& folder) {
  auto lines = lines_of(read_file(folder / list_name).value_or(""));
  std::erase_if(lines, [](const std::string& name) { return !is_plain(name); });
  return {lines.begin(), lines.end()};
}

/// The files in the folder that thermovem wrote, with the summary first.
std::vector<std::string> own_files(const Path& folder) {
  std::vector<std::string> names;
  if (summary_says(folder, "\"format\": ") && summary_says(folder, "\"converged\": ")) {
    names.emplace_back(summary_file_name);
  }
  for (const std::string& name : listed_names(folder)) {
    std::error_code ignored;
    if (fs::is_regular_file(folder / name, ignored)) {
      names.push_back(name);
    }
  }
  return names;
}

/// A summary is known by its contents, so it is left out.
std::string listing(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) {
    text += name == summary_file_name ? "" : name + "\n";
  }
  return text;
}

void add_to_list(const Path& folder, const std::vector<std::string>& names) {
  if (const std::string text = listing(names); !text.empty()) {
    const Path list = folder / list_name;
    append_to_file(list, is_present(list) ? text : std::string(list_heading) + text);
  }
}

/// Removes the file if it is there, and the subfolders that are left empty.
void remove_file(const Path& folder, const std::string& name) {
  ::unlink((folder / name).c_str());
  for (Path part = Path(name).parent_path(); !part.empty(); part = part.parent_path()) {
    ::rmdir((folder / part).c_str());
  }
}

/// The list goes last, so that what a kill leaves is still known to be ours.
void remove_results(const Path& folder) {
  if (is_present(folder / list_name)) {
    remove_file(folder, summary_file_name);
    for (const std::string& name : listed_names(folder)) {
      remove_file(folder, name);
    }
    remove_file(folder, list_name);
  }
  ::rmdir(folder.c_str());
}

/// "previous", or "previous-2" and so on if the user keeps something under that name.
Path previous_folder(const Path& folder) {
  const auto is_users = [](const Path& path) {
    std::error_code ignored;
    return is_present(path) && !is_present(path / list_name) &&
           !(fs::is_directory(path, ignored) && fs::is_empty(path, ignored));
  };
  Path previous = folder / previous_name;
  for (int i = 2; is_users(previous); ++i) {
    previous = folder / fmt::format("{}-{}", previous_name, i);
  }
  return previous;
}

/// Files appear before those that refer to them. The state follows all that leads up to it, and
/// the summary vouches for the rest.
int place_in_order(const std::string& name) {
  if (name == summary_file_name) {
    return 3;
  }
  if (name == state_file_name) {
    return 2;
  }
  return name.find('/') == std::string::npos ? 1 : 0;
}

} // namespace

Folder::Folder(const std::string& path, const std::string& restart, const Team& team, Notice notice)
    : path_(path), staging_(path_ / ".thermovem-staging"), restart_(restart), team_(team),
      notice_(std::move(notice)) {
  std::error_code ignored;
  if (!restart.empty() && !fs::is_directory(restart_, ignored)) {
    restart_ = fs::absolute(restart_).parent_path();
  }
  team_.together([&] {
    if (team_.rank() == 0) {
      open();
    }
  });
}

void Folder::open() {
  std::error_code error;
  made_folder_ = fs::create_directories(path_, error);
  if (!error) {
    lock_ = std::make_unique<FolderLock>(path_);
    fs::remove_all(staging_, error); // What a killed run left.
    fs::create_directory(staging_, error);
  }
  if (error) {
    const std::string message = "cannot write results to '" + path_.string() +
                                "': " + error.message() + "; choose another folder with --output";
    if (error == std::errc::no_space_on_device || error == std::errc::io_error ||
        error.value() == EDQUOT) {
      throw SystemError(message);
    }
    throw InputError(message);
  }
  try {
    write_file(staging_ / ".probe", "?", false);
  } catch (const SystemError&) {
    fs::remove_all(staging_, error);
    throw;
  }
}

Folder::~Folder() {
  std::error_code ignored;
  if (lock_) {
    fs::remove_all(staging_, ignored);
    lock_.reset();
  }
  if (made_folder_ && !has_published_) {
    fs::remove(path_, ignored);
  }
}

void Folder::stage(const std::string& name, const std::function<void(const Path&)>& make) {
  if (failure_) {
    return;
  }
  try {
    if (!is_plain(name)) {
      throw InputError("a writer asked for the file '" + name +
                       "'; names must be relative, and no part may begin with a dot");
    }
    make(staging_ / name);
    staged_.push_back(name);
  } catch (const std::exception&) {
    failure_ = std::current_exception();
  }
}

void Folder::write(const std::string& name, std::string_view contents) {
  // Waiting for the disk pays only when a power cut could take the file that this one replaces, and
  // that is an earlier run's or has cost some time.
  const bool has_cost = std::chrono::steady_clock::now() - opened_ > std::chrono::seconds(30);
  const bool durable =
      (!has_published_ || has_cost) && is_present(path_ / name) && is_present(path_ / list_name);
  stage(subfolder_ + name, [&](const Path& file) { write_file(file, contents, durable); });
}

void Folder::write_shared(const std::string& name, std::string_view contents) {
  if (team_.rank() == 0) {
    write(name, contents);
  }
}

void Folder::append_shared(const std::string& name, std::string_view contents) {
  team_.together([&] {
    if (team_.rank() == 0) {
      append_to_file(path_ / name, contents);
    }
  });
}

std::optional<std::string> Folder::read_earlier(const std::string& name) const {
  return restart_.empty() || !is_plain(name) ? std::nullopt : read_file(restart_ / name);
}

bool Folder::inherit(const std::string& name) {
  if (restart_.empty() || !is_plain(name) || !is_present(restart_ / name)) {
    return false;
  }
  if (!is_present(staging_ / name)) {
    stage(name, [&](const Path& file) { duplicate_file(restart_ / name, file); });
  }
  return true;
}

void Folder::discard() {
  staged_.clear();
  failure_ = nullptr;
}

void Folder::publish(bool success) {
  std::string own;
  for (const std::string& name : std::exchange(staged_, {})) {
    own += name + "\n";
  }
  std::string all;
  for (const std::string& part : team_.gather(own)) {
    all += part;
  }
  team_.together([&] {
    if (failure_) {
      std::rethrow_exception(std::exchange(failure_, nullptr));
    }
  });
  team_.together([&] {
    if (team_.rank() == 0 && !all.empty()) {
      move_in(lines_of(all), success);
    }
  });
  has_published_ = has_published_ || !all.empty();
}

void Folder::move_in(std::vector<std::string> names, bool success) {
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  claim(names);
  if (!has_published_) {
    retire_earlier(names);
  }
  std::stable_sort(names.begin(), names.end(), [](const auto& a, const auto& b) {
    return place_in_order(a) < place_in_order(b);
  });
  for (const std::string& name : names) {
    move_file(staging_ / name, path_ / name);
  }
  if (success) {
    remove_results(previous_folder(path_));
  } else if (const Path previous = previous_folder(path_);
             !has_published_ && is_present(previous)) {
    notice_("earlier results are kept in " + previous.string() + " until a run succeeds");
  }
}

/// Renames the user's files that are in the way. Once the run has published, it lists the names
/// too.
void Folder::claim(const std::vector<std::string>& names) {
  std::vector<std::string> fresh;
  for (const std::string& name : names) {
    if (published_.insert(name).second) {
      fresh.push_back(name);
    }
  }
  const auto ours = has_published_ ? std::vector<std::string>{} : own_files(path_);
  const std::set<std::string> earlier(ours.begin(), ours.end());
  for (const std::string& name : fresh) {
    if (!earlier.contains(name) && is_present(path_ / name)) {
      Path aside = path_ / (name + ".kept");
      while (is_present(aside)) {
        aside += ".kept";
      }
      move_file(path_ / name, aside);
      notice_((path_ / name).string() + " was not written by thermovem, and is now " +
              aside.string());
    }
  }
  if (has_published_) {
    add_to_list(path_, fresh);
  }
}

/// At every moment one whole copy of the earlier results exists, here or in "previous".
void Folder::retire_earlier(const std::vector<std::string>& replacements) {
  const auto earlier = own_files(path_);
  if (listing(earlier).empty() && listing(replacements).empty() && holds_success(staging_)) {
    return; // One rename replaces one summary by the other.
  }
  const Path previous = previous_folder(path_);
  if (!earlier.empty() && (holds_success(path_) || !holds_success(previous))) {
    const Path copy = staging_ / ".previous";
    write_file(copy / list_name, std::string(list_heading) + listing(earlier), false);
    for (const std::string& name : earlier) {
      duplicate_file(path_ / name, copy / name);
    }
    remove_results(previous);
    // If the user has put files of their own there, the folder is theirs now.
    move_file(copy, previous_folder(path_));
  }
  write_file(staging_ / list_name, std::string(list_heading) + listing(replacements), false);
  for (const std::string& name : earlier) {
    if (name == summary_file_name ||
        !std::binary_search(replacements.begin(), replacements.end(), name)) {
      remove_file(path_, name);
    }
  }
  if (listing(replacements).empty()) {
    remove_file(path_, list_name);
  } else {
    move_file(staging_ / list_name, path_ / list_name);
  }
}

} // namespace thermovem::output
