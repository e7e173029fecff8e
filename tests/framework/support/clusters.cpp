// What batch systems tell a process, staged in scratch files and in the environment.
#include "framework/support/launcher.hpp"
#include "framework/support/memory.hpp"
#include "tests/support/support.hpp"

#include <boost/test/unit_test.hpp>

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <map>

using namespace thermovem;
using namespace thermovem::test;

namespace {

using Texts = std::map<std::string, std::string>;

double room_with(const Texts& files) {
  Scratch root;
  for (const auto& [name, contents] : files) {
    std::filesystem::create_directories(std::filesystem::path(root.path(name)).parent_path());
    root.write(name, contents);
  }
  return control_group_room(root.path());
}

int size_with(const Texts& variables) {
  for (const auto& [name, value] : variables) {
    setenv(name.c_str(), value.c_str(), 1);
  }
  const int size = launched_size();
  for (const auto& variable : variables) {
    unsetenv(variable.first.c_str());
  }
  return size;
}

} // namespace

BOOST_AUTO_TEST_SUITE(clusters)

BOOST_AUTO_TEST_CASE(the_limit_of_a_job_holds_for_its_tasks) {
  BOOST_TEST(
      room_with({{"proc/self/cgroup", "0::/slurm/job/task\n"},
                 {"proc/self/mountinfo", "30 22 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw\n"},
                 {"cg/slurm/job/task/memory.max", "max\n"},
                 {"cg/slurm/job/memory.max", "4000\n"},
                 {"cg/slurm/job/memory.stat", "anon 1000\nfile 2500\n"},
                 {"cg/slurm/memory.max", "9000\n"}}) == 3000);
  BOOST_TEST(
      room_with({{"proc/self/cgroup", "5:cpu:/other\n4:memory:/job/task\n0::/\n"},
                 {"proc/self/mountinfo", "32 31 0:29 / /cpu rw - cgroup cgroup rw,cpu\n"
                                         "35 31 0:32 / /memory rw - cgroup cgroup rw,memory\n"},
                 {"memory/job/task/memory.limit_in_bytes", "9223372036854771712\n"},
                 {"memory/job/memory.limit_in_bytes", "4000\n"},
                 {"memory/job/memory.stat", "rss 0\ntotal_rss 500\n"}}) == 3500);
}

BOOST_AUTO_TEST_CASE(a_container_sees_its_own_group_as_the_top) {
  BOOST_TEST(room_with({{"proc/self/cgroup", "4:memory:/docker/abc/inner\n"},
                        {"proc/self/status", "VmRSS: 1 kB\n"},
                        {"proc/self/mountinfo",
                         "35 31 0:32 /docker/abc /memory ro - cgroup cgroup rw,memory\n"},
                        {"memory/inner/memory.limit_in_bytes", "3024\n"},
                        {"memory/memory.limit_in_bytes", "4000\n"}}) == 2000);
  BOOST_TEST(std::isinf(room_with({})));
}

BOOST_AUTO_TEST_CASE(tasks_count_as_a_team_only_under_mpi) {
  BOOST_TEST(size_with({{"PMIX_RANK", "0"}, {"SLURM_STEP_NUM_TASKS", "4"}}) == 4);
  BOOST_TEST(size_with({{"PMIX_RANK", "2"}}) == 3);
  BOOST_TEST(size_with({{"SLURM_STEP_NUM_TASKS", "4"}}) == 1);
  BOOST_TEST(
      size_with(
          {{"PMIX_RANK", "0"}, {"SLURM_STEP_NUM_TASKS", "4"}, {"OMPI_COMM_WORLD_SIZE", "1"}}) == 1);
}

BOOST_AUTO_TEST_SUITE_END()
