// Races maxcover against the baseline: who is ahead at each deadline, and who first reaches the baseline's best.
#include <cmath>
#include <fstream>
#include <stdexcept>

#include "baseline.hpp"
#include "modes.hpp"
#include "networks.hpp"
#include "report.hpp"
#include "scenes.hpp"
#include "solve.hpp"

namespace {

/// The baseline's last small gains come at random times, so its best counts as reached within this share.
constexpr double tolerance = 0.001;
/// A solve with a short deadline is run so many times, and the median counts.
constexpr int short_runs = 3;
constexpr double short_ms = 100;

std::vector<Instance> make_instances(Number seed) {
    const Instance unit = make_scene({1200, 30, Worth::unit}, seed);
    const Instance weighted = make_scene({1200, 30, Worth::weighted}, seed);
    const Instance graded = make_scene({1200, 30, Worth::graded}, seed);
    return {
        make_scene({400, 20, Worth::unit}, seed),
        unit,
        shuffled(unit, seed),
        with_tight_budget(unit),
        make_scene({4000, 36, Worth::unit}, seed),
        weighted,
        shuffled(weighted, seed),
        make_scene({6000, 16, Worth::weighted}, seed),
        graded,
        shuffled(graded, seed),
        with_side_rules(weighted, seed),
        as_cover(unit, 95),
        as_cover(weighted, 95),
        as_cover(weighted, 100),
        make_network({10'000, 40}, seed),
    };
}

std::vector<double> deadlines_up_to(double limit_ms) {
    std::vector<double> deadlines;
    for (const double ms : {1, 3, 10, 30, 100, 300}) {
        if (ms < limit_ms) deadlines.push_back(ms);
    }
    deadlines.push_back(limit_ms);
    return deadlines;
}

/// Of a few solves, the one of the median objective, with the median time.
Outcome typical_solve(const Instance& instance, double deadline_ms) {
    std::vector<Outcome> outcomes;
    std::vector<double> times;
    for (int run = 0; run < (deadline_ms <= short_ms ? short_runs : 1); ++run) {
        outcomes.push_back(solve(instance, Stop::at_deadline(deadline_ms)));
        times.push_back(outcomes.back().ms);
    }
    // The search is the same each time, so more work never means a worse objective.
    std::sort(outcomes.begin(), outcomes.end(), [](const Outcome& a, const Outcome& b) { return a.work < b.work; });
    Outcome typical = outcomes[outcomes.size() / 2];
    typical.ms = median(times);
    return typical;
}

/// maxcover's lead in percent, over what the baseline has by the time that maxcover returns. If the baseline has
/// nothing yet, the lead is over its coming greedy selection, and in brackets.
std::string standing(const Instance& instance, const Outcome& outcome, const Trace& baseline, double deadline_ms) {
    const auto rival = objective_at(baseline, std::max(deadline_ms, outcome.ms));
    if (outcome.plan.selected.empty()) return rival ? "none" : "(none)";
    const double percent = 100 * lead(instance, *outcome.objective, rival.value_or(baseline.front().objective));
    return text(rival ? "%+.1f" : "(%+.1f)", percent);
}

void write_trace(std::ostream& csv, const Instance& instance, const char* solver, const Trace& trace, double end_ms) {
    const auto write = [&](double ms, double objective) {
        csv << instance.name << ',' << (instance.target ? "cost" : "value") << ',' << solver << ',' << text("%.3f", ms) << ','
            << text("%.0f", objective) << '\n';
    };
    for (const Improvement& improvement : trace) write(improvement.ms, improvement.objective);
    if (!trace.empty() && trace.back().ms < end_ms) write(end_ms, trace.back().objective);
}

}  // namespace

void race_to_deadlines(const Settings& settings) {
    std::ofstream csv;
    if (!settings.csv_path.empty()) {
        csv.open(settings.csv_path);
        if (!csv) throw std::runtime_error("cannot write " + settings.csv_path);
    }
    csv << "problem,measure,solver,ms,objective\n";
    const std::vector<double> deadlines = deadlines_up_to(settings.limit_ms);
    Row header{"problem", "offers"};
    for (const double ms : deadlines) header.push_back(text("%g ms", ms));
    header.insert(header.end(), {"latest, ms", "baseline's best, ms", "maxcover there, ms"});
    print_header(header);

    std::vector<double> log_speedups;
    int problems = 0;
    for (const Instance& instance : make_instances(settings.seed)) {
        if (!settings.wants(instance)) continue;
        const Trace baseline = run_baseline(instance, settings.limit_ms, settings.seed);
        const double mark = baseline.back().objective;
        Row row{instance.name, std::to_string(instance.elements.size())};
        Outcome outcome;
        double lateness = 0;
        for (const double ms : deadlines) {
            outcome = typical_solve(instance, ms);
            check_bound(instance, outcome, mark);
            lateness = std::max(lateness, outcome.ms - ms);
            row.push_back(standing(instance, outcome, baseline, ms));
        }
        const double baseline_ms = first_to_reach(instance, baseline, mark, tolerance)->ms;
        const auto reached = first_to_reach(instance, outcome.trace, mark, tolerance);
        row.insert(row.end(), {text("%.2f", lateness), brief(baseline_ms), reached ? brief(reached->ms) : "never"});
        print_row(row);

        if (reached) log_speedups.push_back(std::log(baseline_ms / reached->ms));
        problems += 1;
        write_trace(csv, instance, "baseline", baseline, settings.limit_ms);
        write_trace(csv, instance, "maxcover", outcome.trace, settings.limit_ms);
    }

    std::printf("\nmaxcover reaches the baseline's best on %zu of %d problems", log_speedups.size(), problems);
    double mean = 0;
    for (const double log_speedup : log_speedups) mean += log_speedup / static_cast<double>(log_speedups.size());
    if (!log_speedups.empty()) std::printf(", %s times as fast in geometric mean", brief(std::exp(mean)).c_str());
    std::puts(".");
}
