#include "simulation/uncertainty/uncertainty.hpp"

#include "framework/case/case_file.hpp"
#include "simulation/output/recorder.hpp"
#include "simulation/output/summary_file.hpp"
#include "simulation/run.hpp"
#include "simulation/uncertainty/findings.hpp"
#include "simulation/uncertainty/samples_file.hpp"
#include "simulation/uncertainty/statistics_view.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <memory>
#include <optional>
#include <system_error>
#include <utility>

namespace thermovem::uncertainty {
namespace {

/// A kill loses at most this many seconds of samples, unless storing them is slow: it may take only
/// the other's share of the time.
constexpr double checkpoint_seconds = 15;
constexpr double checkpoint_share = 0.05;

/// Passes on the way to the first solution, and from then on only the question whether to stop.
class QuietObserver final : public Observer {
public:
  explicit QuietObserver(Observer* next) : next_(next != nullptr ? *next : none_) {}

  bool is_quiet = false;

  void notice(const std::string& text) override { listener().notice(text); }
  void phase(const std::string& name) override { listener().phase(name); }
  void iteration(const Iteration& iteration) override { listener().iteration(iteration); }
  bool should_stop() override { return next_.should_stop(); }

private:
  Observer& listener() { return is_quiet ? none_ : next_; }

  Observer none_;
  Observer& next_;
};

/// Refuses what `run` accepts, but what cannot be sampled.
Plan plan_to_sample(Simulation::Run& run) {
  const Value& table = run.case_table();
  Plan plan = read_plan(table, run.model().scope());
  if (plan.inputs.empty()) {
    table_or_empty(table, "uncertain")
        .fail("the case has no uncertain parameter; add a table [uncertain] with a line such as "
              "k = { distribution = \"lognormal\", median = 1, sigma = 0.2 }");
  }
  if (run.current().controls().time) {
    table.find("time")->fail("uncertainty is for steady cases only; remove [time]");
  }
  for (const Input& input : plan.inputs) {
    parameter_of(input, run.model().scope());
  }
  return plan;
}

/// All that the samples depend on.
std::map<std::string, std::string> subject_of(const Value& case_as_read, const Sampling& sampling) {
  std::map<std::string, std::string> subject{{"sampling.seed", std::to_string(sampling.seed)}};
  for (const Value& table : case_as_read.items) {
    if (table.name != "sampling" && table.name != "output" && table.name != "profiles") {
      subject["[" + table.name + "]"] = to_inline_toml(table);
    }
  }
  return subject;
}

class Study {
public:
  Study(std::string title, const Value& case_as_read, Options options,
        const UncertaintyOptions& own);
  UncertaintyRun run();

private:
  static Simulation load(std::string title, Value case_as_read, Options options,
                         Observer& observer);
  void solve_plain_case();
  void take_earlier_samples();
  void after_sample(int planned);
  /// Publishes the samples and a summary that says why there is no more.
  void save(const std::string& failure);
  void write_results(const Campaign& campaign);
  std::string summary();

  const UncertaintyOptions& options_;
  output::Clock::time_point start_ = output::Clock::now();
  QuietObserver observer_;
  Simulation plain_;
  const Team& team_;
  Plan plan_;
  output::Plan writers_;
  std::optional<output::Folder> folder_;
  std::string plain_summary_;
  std::optional<RandomInputs> random_;
  std::optional<SampledCase> sampled_;
  Samples samples_;
  Findings findings_;
  double next_checkpoint_ = checkpoint_seconds;
};

Simulation Study::load(std::string title, Value case_as_read, Options options, Observer& observer) {
  options.observer = &observer;
  return Simulation(
      std::make_unique<Simulation::Run>(std::move(title), std::move(case_as_read), options));
}

Study::Study(std::string title, const Value& case_as_read, Options options,
             const UncertaintyOptions& own)
    : options_(own), observer_(options.observer),
      plain_(load(std::move(title), case_as_read, std::move(options), observer_)),
      team_(plain_.solution().team()), plan_(plan_to_sample(plain_.run())),
      writers_(output::read_plan(plain_)) {
  std::erase_if(writers_.writers,
                [&](const auto& writer) { return own.folder.empty() || writer.first == "state"; });
  if (!writers_.profiles.empty()) {
    observer_.notice("[profiles] is for single runs, and is not written");
  }
  if (writers_.writers.empty() && table_or_empty(case_as_read, "quantities").items.empty()) {
    table_or_empty(case_as_read, "quantities")
        .fail("there is no quantity and no field to find statistics of; add [quantities], or put "
              "\"vtu\" in output.formats");
  }
  if (!own.folder.empty()) {
    folder_.emplace(own.folder, "", team_, [&](const std::string& text) { own.say(text); });
  }
  solve_plain_case();

  MeshedCase& meshed = plain_.run().current();
  random_.emplace(plan_.inputs, meshed.mesh());
  sampled_.emplace(meshed, *random_, !writers_.writers.empty());
  std::ranges::copy(random_->warnings(meshed.order()), std::back_inserter(findings_.warnings));
  for (int input = 0; input < std::ssize(plan_.inputs); ++input) {
    const auto& [name, words] =
        findings_.uncertainty.inputs.emplace_back(sampled_->inputs[input], random_->words(input));
    own.say(fmt::format("{} is {}", name, words));
  }
  samples_.subject = subject_of(case_as_read, plan_.sampling);
  samples_.polynomial_size = sampled_->projection() ? sampled_->projection()->polynomial_size() : 0;
  if (!own.restart.empty()) {
    take_earlier_samples();
  }
}

/// With [accuracy], the samples are taken on the mesh and at the order that this ends with.
void Study::solve_plain_case() {
  const Value& table = plain_.run().case_table();
  if (table.find("accuracy") != nullptr || table.find("sensitivities") != nullptr) {
    options_.say("Solving with the values in [parameters] first");
    plain_.solve();
  }
  findings_.warnings = plain_.solution().warnings();
  plain_summary_ = output::summary_json(plain_.solution(), plain_.solution().summary(), {});
}

void Study::take_earlier_samples() {
  team_.together([&] {
    std::error_code ignored;
    const output::Path given = options_.restart;
    const output::Path file =
        std::filesystem::is_regular_file(given, ignored) ? given : given / samples_file_name;
    const std::optional<std::string> bytes = output::read_file(file);
    if (!bytes) {
      throw InputError(fmt::format("{}: holds no {} to go on from; name the folder of an earlier "
                                   "`thermovem uncertainty` whose output.formats was not empty",
                                   options_.restart, samples_file_name));
    }
    Samples stored = decode_samples(*bytes, file.string());
    const std::size_t formulas =
        sampled_->projection() ? sampled_->projection()->formula_count() : 0;
    const std::size_t quantities = sampled_->quantities.size();
    require_same_subject(
        stored, samples_,
        {sampled_->variables.size(), sampled_->inputs.size(), quantities, quantities + formulas,
         formulas * samples_.polynomial_size * plain_.run().any_mesh().cell_count()},
        file.string());
    samples_ = std::move(stored);
  });
  options_.say(fmt::format("Going on from {} samples", samples_.count()));
}

std::string Study::summary() {
  findings_.seconds = plain_.solution().summary().seconds;
  findings_.seconds.emplace_back("total", output::seconds_since(start_));
  return findings_json(plain_summary_, findings_, samples_, *random_, plan_.sampling);
}

void Study::save(const std::string& failure) {
  if (!folder_ || samples_.noise.empty()) {
    return;
  }
  findings_.failure = failure;
  folder_->write_shared(samples_file_name, encode_samples(samples_));
  folder_->write_shared("samples.csv", samples_csv(samples_, *random_, sampled_->quantities));
  folder_->write_shared(output::summary_file_name, summary());
  folder_->publish(false);
  findings_.failure.clear();
}

void Study::after_sample(int planned) {
  options_.sampled(samples_.count(), planned);
  std::array now{output::seconds_since(start_)};
  team_.max(now);
  if (now[0] >= next_checkpoint_) {
    save("the run is still going, or was killed");
    std::array cost{output::seconds_since(start_) - now[0]};
    team_.max(cost);
    next_checkpoint_ = now[0] + std::max(checkpoint_seconds, cost[0] / checkpoint_share);
  }
}

void Study::write_results(const Campaign& campaign) {
  if (!writers_.writers.empty()) {
    const StatisticsView view(
        plain_.run(), *sampled_,
        FieldMoments(sampled_->centre_fields(), samples_, campaign.grid_for_fields()),
        findings_.uncertainty, findings_.warnings);
    for (const auto& writer : writers_.writers) {
      team_.together([&] {
        try {
          writer.second->finish({view, {}, {}, {}}, *folder_);
        } catch (...) {
          rethrow_from_plugin("the writer '" + writer.first + "'");
        }
      });
    }
    folder_->write_shared("resolved.toml", "# The case as thermovem " + version() + " ran it.\n" +
                                               view.resolved_case());
  }
  if (!writers_.writers.empty() || folder_->has_published() || !options_.restart.empty()) {
    folder_->write_shared(samples_file_name, encode_samples(samples_));
    folder_->write_shared("samples.csv", samples_csv(samples_, *random_, sampled_->quantities));
  }
}

UncertaintyRun Study::run() {
  Campaign campaign(*sampled_, plan_.sampling, samples_,
                    {[this] { observer_.is_quiet = true; },
                     [this](int planned) { after_sample(planned); }, options_.say});
  try {
    campaign.run();
  } catch (const Interrupted&) {
    save("the run was interrupted");
    throw;
  } catch (const NotConverged& failure) {
    save(failure.what());
    throw;
  }
  findings_.uncertainty.statistics = campaign.statistics();
  findings_.uncertainty.samples = samples_.count();
  findings_.uncertainty.failed = samples_.failed();
  std::ranges::copy(campaign.warnings(), std::back_inserter(findings_.warnings));
  std::ranges::copy(warnings_of_samples(samples_, *random_),
                    std::back_inserter(findings_.warnings));
  try {
    if (folder_) {
      write_results(campaign);
    }
  } catch (const InputError& error) { // A fault in one writer must not cost the samples.
    folder_->discard();
    save(error.what());
    throw;
  }
  UncertaintyRun result{findings_.uncertainty, findings_.warnings, summary()};
  if (folder_) {
    folder_->write_shared(output::summary_file_name, result.summary);
    folder_->publish(true);
  }
  return result;
}

} // namespace
} // namespace thermovem::uncertainty

namespace thermovem {

UncertaintyRun find_uncertainty(std::string title, const Value& case_as_read, Options options,
                                const UncertaintyOptions& uncertainty_options) {
  return uncertainty::Study(std::move(title), case_as_read, std::move(options), uncertainty_options)
      .run();
}

} // namespace thermovem
