#include "python/native/session.hpp"

#include "framework/case/case_file.hpp"
#include "simulation/case_access.hpp"
#include "simulation/output/csv.hpp"
#include "simulation/output/history.hpp"
#include "simulation/output/summary_file.hpp"
#include "simulation/run.hpp"

#include <thermovem/files.hpp>

#include <algorithm>
#include <filesystem>

namespace thermovem::python {
namespace {

namespace fs = std::filesystem;

class ReportInMemory final : public OutputFolder {
public:
  void write(const std::string& name, std::string_view contents) override {
    if (name == "report.html") {
      page = contents;
    }
  }
  [[nodiscard]] std::optional<std::string> read_earlier(const std::string&) const override {
    return std::nullopt;
  }
  bool inherit(const std::string&) override { return false; }

  std::string page;
};

/// With the keys of [output] that it declares, whether or not the case asks for a report.
std::unique_ptr<Writer> report_writer(const Simulation& simulation) {
  const Plugin& plugin =
      loader_of(simulation).load(parse_value("html", "report", "Python"), PluginKind::writer);
  Value table = table_or_empty(case_table(simulation), "output");
  std::erase_if(table.items, [&](const Value& entry) {
    return std::ranges::count(plugin.declaration.parameters, entry.name, &Parameter::name) == 0;
  });
  return plugin.create<Writer>(Settings(plugin.declaration, table, evaluator_of(simulation)));
}

} // namespace

Session::Session(const CaseSource& source, int threads)
    : simulation_(std::make_unique<Simulation::Run>(
          source.title(), source.read(), Options{{}, source.plugin_path, threads, &listener_})) {
  output::read_plan(simulation_); // A mistake in [output] is told now, and not after the solve.
}

void Session::set_parameter(const std::string& name, double value) {
  simulation_.set_parameter(name, value);
  has_fields_ = false;
  listener_.history.clear();
  earlier_results_.clear();
}

void Session::restart(const std::string& path) {
  simulation_.restart(path);
  has_fields_ = is_restarted_ = true;
  earlier_results_ = path;
  const fs::path folder = fs::is_directory(path) ? fs::path(path) : fs::path(path).parent_path();
  const fs::path history = folder / "history.csv";
  const bool continues = case_table(simulation_).find("time") != nullptr && fs::exists(history);
  listener_.history = continues ? output::from_csv(read_bytes(history)) : Table();
}

void Session::start_from(const Session& other) {
  simulation_.start_from(other.simulation_);
  has_fields_ = is_restarted_ = true;
  listener_.history =
      case_table(simulation_).find("time") != nullptr ? other.listener_.history : Table();
  earlier_results_ = other.earlier_results_;
}

void Session::solve(const std::string& folder, const Callbacks& callbacks) {
  std::optional<output::Recorder> recorder;
  if (!folder.empty()) {
    recorder.emplace(simulation_, folder, earlier_results_,
                     [&](const std::string& text) { listener_.notice(text); });
  }
  earlier_results_ = folder;
  has_fields_ = true;
  is_restarted_ = false;
  listener_.attend(callbacks, recorder ? &*recorder : nullptr, [&] {
    if (recorder) {
      solve_and_record(*recorder);
    } else {
      simulation_.solve();
    }
  });
}

void Session::solve_and_record(output::Recorder& recorder) {
  try {
    simulation_.solve();
    recorder.succeeded();
  } catch (const Interrupted&) {
    recorder.interrupted("the run was interrupted");
    throw;
  } catch (const NotConverged& error) {
    recorder.failed(error.what());
    throw;
  } catch (const std::exception& error) {
    recorder.abandoned(error.what());
    throw;
  }
}

void Session::write(const std::string& folder) {
  output::Recorder(simulation_, folder, "", [&](const std::string& text) {
    listener_.notice(text);
  }).succeeded();
}

Named<double> Session::parameters() const {
  Named<double> numbers;
  const Settings::Evaluator evaluate = evaluator_of(simulation_);
  const Value table = table_or_empty(case_table(simulation_), "parameters");
  for (const Value& entry : table.items) {
    try {
      numbers.emplace_back(entry.name, evaluate(entry));
    } catch (const InputError&) {
      continue; // A vector, or a formula of the position or the fields.
    }
  }
  return numbers;
}

Named<Named<double>> Session::statistics() const {
  const Table& history = listener_.history;
  Named<Named<double>> all;
  for (std::size_t i = 1; i < history.size(); ++i) {
    all.emplace_back(history[i].first, output::statistics_of(history[0].second, history[i].second));
  }
  return all;
}

std::string Session::summary_json() const {
  const Solution& solution = simulation_.solution();
  return output::summary_json(solution, solution.summary(), statistics());
}

std::string Session::report() const {
  const Solution& solution = simulation_.solution();
  Results results{solution, {}, listener_.history, statistics()};
  for (const output::Profile& profile : output::read_plan(simulation_).profiles) {
    results.profiles.emplace_back(profile.name, output::sample(profile, solution));
  }
  ReportInMemory folder;
  report_writer(simulation_)->finish(results, folder);
  return folder.page;
}

} // namespace thermovem::python
