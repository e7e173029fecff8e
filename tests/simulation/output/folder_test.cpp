#include "simulation/output/folder.hpp"
#include "tests/support/support.hpp"

#include <boost/test/unit_test.hpp>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>
#include <system_error>

namespace thermovem::output {
namespace {

using Files = std::map<std::string, std::string>;

std::string summary(bool converged, const std::string& tag) {
  return std::string(R"({"format": 1, "converged": )") + (converged ? "true" : "false") + tag + "}";
}

/// What the user sees in a folder.
Files files_in(const Path& folder) {
  Files files;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder, ignored)) {
    const std::string name = entry.path().lexically_relative(folder);
    if (entry.is_regular_file() && name.find(".thermovem") == std::string::npos) {
      files[name] = read_file(entry.path()).value_or("");
    }
  }
  return files;
}

struct Fixture {
  test::Scratch scratch;
  const std::string path = scratch.path("results");
  Team team;
  std::string notices;

  Folder open(const std::string& restart = "") {
    return {path, restart, team, [this](const std::string& text) { notices += text; }};
  }

  /// Returns the files of the run.
  Files run(Files files, bool success, const std::string& tag = "") {
    files[summary_file_name] = summary(success, tag);
    Folder folder = open();
    for (const auto& [name, contents] : files) {
      folder.write(name, contents);
    }
    folder.publish(success);
    return files;
  }
};

Files joined(Files files, const Files& others, const std::string& prefix) {
  for (const auto& [name, contents] : others) {
    files[prefix + name] = contents;
  }
  return files;
}

BOOST_FIXTURE_TEST_SUITE(folder, Fixture)

BOOST_AUTO_TEST_CASE(a_success_replaces_all_earlier_files_and_no_others) {
  run({{"a.vtu", "1"}, {"frames/b.vtu", "1"}, {"pictures/c.png", "1"}}, true);
  scratch.write("results/notes.txt", "mine");
  scratch.write("results/frames/film.mp4", "mine");
  const Files second = run({{"a.vtu", "2"}}, true);
  BOOST_CHECK(files_in(path) ==
              joined(second, {{"notes.txt", "mine"}, {"frames/film.mp4", "mine"}}, ""));
  BOOST_TEST(!is_present(path + "/pictures"));
  BOOST_TEST(!is_present(path + "/previous"));
}

BOOST_AUTO_TEST_CASE(failures_keep_the_last_success_until_the_next) {
  const Files good = run({{"a.vtu", "1"}, {"state.tvs", "1"}}, true);
  run({{"state.tvs", "2"}}, false);
  const Files bad = run({{"state.tvs", "3"}}, false);
  BOOST_CHECK(files_in(path) == joined(bad, good, "previous/"));
  test::check_mentions(notices, {"previous"});
  const Files next = run({}, true);
  BOOST_CHECK(files_in(path) == next);
}

BOOST_AUTO_TEST_CASE(the_users_files_are_never_overwritten) {
  scratch.write("results/summary.json", "mine");
  scratch.write("results/report.html", "mine too");
  scratch.write("results/previous/report.html", "and this");
  const Files theirs{{"summary.json.kept", "mine"},
                     {"report.html.kept", "mine too"},
                     {"previous/report.html", "and this"}};
  const Files good = run({{"report.html", "1"}}, true);
  const Files bad = run({}, false);
  BOOST_CHECK(files_in(path) == joined(joined(bad, theirs, ""), good, "previous-2/"));
  test::check_mentions(notices, {"report.html.kept"});
}

BOOST_AUTO_TEST_CASE(names_cannot_leave_the_folder) {
  scratch.write("outside", "mine");
  run({{"a.vtu", "1"}}, true);
  append_to_file(path + "/.thermovem-files", "../outside\n" + scratch.path("outside") + "\n");
  run({}, true);
  test::check_mentions(test::message_of<InputError>([&] {
                         run({{"a/../../outside", "theirs"}}, true);
                       }),
                       {"relative"});
  BOOST_TEST(read_file(scratch.path("outside")).value_or("") == "mine");
}

BOOST_AUTO_TEST_CASE(a_second_run_is_kept_out) {
  const Folder first = open();
  test::check_mentions(test::message_of<InputError>([&] { open(); }), {"another run", path});
}

BOOST_AUTO_TEST_CASE(the_lock_is_on_a_file_that_does_not_outlast_the_run) {
  const std::string lock = path + "/.thermovem-lock";
  write_file(lock, "", false); // As a killed run leaves it.
  {
    const Folder first = open();
    const int file = ::open(lock.c_str(), O_RDWR);
    BOOST_TEST((file >= 0 && ::flock(file, LOCK_EX | LOCK_NB) != 0));
    ::close(file);
  }
  BOOST_TEST(!is_present(lock));
}

BOOST_AUTO_TEST_CASE(an_unused_folder_is_not_left_behind) {
  open().write("a.vtu", "never published");
  BOOST_TEST(!is_present(path));
}

BOOST_AUTO_TEST_CASE(a_restart_in_place_keeps_what_it_inherits) {
  run({{"frames/1", "1"}, {"frames/2", "2"}}, false);
  Folder folder = open(path);
  BOOST_TEST(folder.inherit("frames/1"));
  BOOST_TEST(!folder.inherit("frames/3"));
  folder.write(summary_file_name, summary(false, ""));
  folder.publish(false);
  folder.write("frames/2", "new");
  folder.write(summary_file_name, summary(true, ""));
  folder.publish(true);
  const Files expected{{"frames/1", "1"}, {"frames/2", "new"}, {"summary.json", summary(true, "")}};
  BOOST_CHECK(files_in(path) == expected);
}

BOOST_AUTO_TEST_CASE(a_kill_at_any_moment_leaves_one_whole_set) {
  const auto set = [](const std::string& tag) {
    return Files{{"a", tag}, {"b/c", tag}, {"b/d", tag}, {"state.tvs", tag}, {"only" + tag, tag}};
  };
  const auto is_whole = [&](const std::string& where) {
    Files files = files_in(where);
    std::erase_if(files, [](const auto& file) { return file.first.starts_with("previous"); });
    const std::string tag = files.contains("a") ? files["a"] : "";
    return files == joined(set(tag), {{summary_file_name, summary(true, tag)}}, "");
  };
  std::mt19937 random(7);
  for (int trial = 0; trial < 40; ++trial) {
    run(set("0"), true, "0");
    BOOST_TEST_REQUIRE(is_whole(path));
    BOOST_TEST_REQUIRE(files_in(path).size() == 6U); // Nothing that the kill left has survived.
    const pid_t child = fork();
    BOOST_REQUIRE(child >= 0);
    if (child == 0) {
      for (int i = 1; i < 10000; ++i) {
        run(set(std::to_string(i)), true, std::to_string(i));
      }
      _exit(0);
    }
    usleep(random() % 15000);
    kill(child, SIGKILL);
    waitpid(child, nullptr, 0);
    BOOST_TEST(is_whole(is_present(path + "/summary.json") ? path : path + "/previous"));
  }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace thermovem::output
