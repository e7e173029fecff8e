#include "simulation/output/recorder.hpp"

#include "simulation/case_access.hpp"
#include "simulation/output/csv.hpp"
#include "simulation/output/history.hpp"
#include "simulation/output/summary_file.hpp"

#include <thermovem/accuracy.hpp>

#include <algorithm>

namespace thermovem::output {
namespace {

constexpr const char* history_file_name = "history.csv";

} // namespace

Recorder::Recorder(const Simulation& simulation, const std::string& folder,
                   const std::string& restart, const Folder::Notice& notice,
                   Clock::time_point start)
    : simulation_(simulation), solution_(simulation.solution()), plan_(read_plan(simulation)),
      folder_(folder, restart, solution_.team(), notice), start_(start) {
  if (plan_.writers.empty() && !plan_.profiles.empty()) {
    notice("output.formats is empty, so no profile is written");
  }
}

void Recorder::timed(const std::function<void()>& work) {
  work_start_ = Clock::now();
  work();
  seconds_ += seconds_since(work_start_);
}

void Recorder::step(const TimeStep& step, const Solution& solution) {
  timed([&] {
    const bool is_first = history_.empty();
    add_row(history_, step.time, scalar_quantities(solution.summary()));
    if (is_first && step.number > 0) {
      continue_history(history_, from_csv(folder_.read_earlier(history_file_name).value_or("")));
    }
    if (plan_.writers.empty()) {
      return;
    }
    if (is_first) {
      folder_.write_shared(history_file_name, to_csv(history_));
      write_case();
    } else {
      folder_.append_shared(history_file_name,
                            csv_row(history_, history_.front().second.size() - 1));
    }
    call_writers([&](const std::string&, Writer& writer) { writer.step(step, solution, folder_); });
    if (is_first || step.checkpoint_due) {
      publish_with_summary("the run is still going, or was killed");
    } else {
      folder_.publish(false);
    }
  });
}

void Recorder::succeeded() {
  timed([&] {
    write_results_or_rescue(true);
    write_case();
    publish_with_summary("");
  });
}

void Recorder::failed(const std::string& why) {
  timed([&] {
    folder_.set_subfolder("unconverged/");
    write_results_or_rescue(false);
    folder_.set_subfolder("");
    write_state();
    write_case();
    publish_with_summary(why);
  });
}

void Recorder::interrupted(const std::string& why) {
  timed([&] {
    write_state();
    write_case();
    publish_with_summary(why);
  });
}

void Recorder::abandoned(const std::string& why) noexcept {
  // In a team the others may not have met this error, and would never answer.
  if (!folder_.has_published() || solution_.team().size() > 1) {
    return;
  }
  try {
    folder_.discard();
    folder_.set_subfolder("");
    timed([&] { publish_with_summary(why); });
  } catch (const std::exception&) {
    // The summary in place already says that the run did not finish.
  }
}

Named<Named<double>> Recorder::statistics() const {
  Named<Named<double>> all;
  for (std::size_t i = 1; i < history_.size(); ++i) {
    all.emplace_back(history_[i].first, statistics_of(history_[0].second, history_[i].second));
  }
  return all;
}

void Recorder::call_writers(const std::function<void(const std::string&, Writer&)>& call) {
  for (const auto& writer : plan_.writers) {
    solution_.team().together([&] {
      try {
        call(writer.first, *writer.second);
      } catch (...) {
        rethrow_from_plugin("the writer '" + writer.first + "'");
      }
    });
  }
}

void Recorder::write_results(bool with_state) {
  if (plan_.writers.empty()) {
    return;
  }
  if (!accuracy_of(solution_).rounds.empty()) { // The mesh is no longer the one they were found on.
    plan_.profiles = read_profiles(simulation_);
  }
  Results results{solution_, {}, history_, statistics()};
  for (const Profile& profile : plan_.profiles) {
    results.profiles.emplace_back(profile.name, sample(profile, solution_));
    folder_.write_shared("profiles/" + profile.name + ".csv",
                         to_csv(results.profiles.back().second));
  }
  call_writers([&](const std::string& name, Writer& writer) {
    if (with_state || name != "state") {
      writer.finish(results, folder_);
    }
  });
}

/// A fault in one writer must not cost the solution: its state is saved to restart from.
void Recorder::write_results_or_rescue(bool with_state) {
  try {
    write_results(with_state);
  } catch (const InputError& error) {
    folder_.discard();
    folder_.set_subfolder("");
    write_state();
    write_case();
    publish_with_summary(error.what());
    throw;
  }
}

void Recorder::write_state() {
  if (!plan_.writers.empty()) {
    folder_.write_shared(state_file_name, solution_.state());
  }
}

void Recorder::write_case() {
  if (!plan_.writers.empty()) {
    folder_.write_shared("resolved.toml", "# The case as thermovem " + version() + " ran it.\n" +
                                              solution_.resolved_case());
  }
}

void Recorder::publish_with_summary(const std::string& failure) {
  Summary summary = solution_.summary();
  summary.converged = failure.empty();
  summary.failure = failure;
  std::erase_if(summary.seconds, [](const auto& phase) {
    return phase.first == "output" || phase.first == "total";
  });
  const auto all = statistics();
  summary.seconds.emplace_back("output", seconds_ + seconds_since(work_start_));
  summary.seconds.emplace_back("total", seconds_since(start_));
  folder_.write_shared(summary_file_name, summary_json(solution_, summary, all));
  folder_.publish(summary.converged);
}

} // namespace thermovem::output
