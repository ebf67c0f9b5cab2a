// What the last plan is worth as a hint: after a change, and from one short cycle to the next.
#include "changes.hpp"
#include "modes.hpp"
#include "networks.hpp"
#include "report.hpp"
#include "scenes.hpp"
#include "solve.hpp"

namespace {

constexpr Id weights_to_a_change = 20;
/// Where the optimum is not proved, the best value that either solve finds counts as reached within this share.
constexpr double unproved_tolerance = 0.002;
constexpr double cycle_ms = 20;

/// How soon one way of solving reached the mark in each trial. A solve that never did counts at its end.
struct Arrivals {
    std::vector<double> ms, work;
    int missed = 0;

    void add(const Instance& instance, const Outcome& outcome, double mark, double tolerance) {
        const auto reached = first_to_reach(instance, outcome.trace, mark, tolerance);
        ms.push_back(reached ? reached->ms : outcome.ms);
        // Checking the problem and scoring a hint count as no work, though they pass over the offers.
        const Number least_work = instance.elements.size();
        work.push_back(static_cast<double>(std::max(reached ? reached->work : outcome.work, least_work)));
        missed += !reached;
    }
};

double median_ratio(std::vector<double> numerators, const std::vector<double>& denominators) {
    for (std::size_t trial = 0; trial < numerators.size(); ++trial) numerators[trial] /= denominators[trial];
    return median(numerators);
}

/// Each trial makes its own change to the problem of the last plan.
template <class Change>
void replan(const std::string& name, const Plan& last, const Settings& settings, Change change) {
    Arrivals cold_arrivals, warm_arrivals;
    int proved = 0;
    for (Id trial = 0; trial < settings.trials; ++trial) {
        const Instance changed = change();
        const Outcome cold = solve(changed, Stop::at_deadline(settings.limit_ms));
        const Outcome warm = solve(changed, Stop::at_deadline(settings.limit_ms), last);
        const double mark = std::max(cold.objective, warm.objective).value_or(0);
        check_bound(changed, cold, mark);
        check_bound(changed, warm, mark);
        const bool is_proved = cold.is_optimal || warm.is_optimal;
        cold_arrivals.add(changed, cold, mark, is_proved ? 0 : unproved_tolerance);
        warm_arrivals.add(changed, warm, mark, is_proved ? 0 : unproved_tolerance);
        proved += is_proved;
    }
    print_row({name, std::to_string(proved), brief(median(cold_arrivals.ms)), brief(median(warm_arrivals.ms)),
               brief(median_ratio(cold_arrivals.ms, warm_arrivals.ms)) + "×",
               brief(median_ratio(cold_arrivals.work, warm_arrivals.work)) + "×",
               std::to_string(cold_arrivals.missed) + ", " + std::to_string(warm_arrivals.missed)});
}

}  // namespace

void replan_after_changes(const Settings& settings) {
    print_header({"problem and change", "proved", "cold, ms", "warm, ms", "sooner", "less work", "missed: cold, warm"});
    const Number seed = settings.seed;
    const Instance instances[] = {
        make_network({1000, 40}, seed),
        make_network({10'000, 40}, seed),
        make_scene({400, 20, Worth::weighted}, seed),
        make_scene({1200, 30, Worth::weighted}, seed),
    };
    for (const Instance& instance : instances) {
        if (!settings.wants(instance)) continue;
        const Plan last = solve(instance, Stop::at_deadline(settings.limit_ms)).plan;
        if (last.selected.empty()) {
            print_row({instance.name + ": no plan in time"});
            continue;
        }
        Random random(seed);
        const auto fail = [&] { return with_failure(instance, last.selected, random); };
        const auto reweigh = [&] { return with_new_weights(instance, weights_to_a_change, random); };
        replan(instance.name + ", a failure", last, settings, fail);
        replan(instance.name + ", new weights", last, settings, reweigh);
    }
}

void replan_in_cycles(const Settings& settings) {
    const int cycles = std::max(1, static_cast<int>(settings.limit_ms / cycle_ms));
    const auto is_shown = [&](int cycle) { return cycle <= 2 || cycle == 5 || cycle == 10 || cycle == cycles; };
    Row header{"problem"};
    for (int cycle = 1; cycle <= cycles; ++cycle) {
        if (is_shown(cycle)) header.push_back("cycle " + std::to_string(cycle));
    }
    header.push_back("cycles that gained");
    print_header(header);

    const Number seed = settings.seed;
    const Instance weighted = make_scene({1200, 30, Worth::weighted}, seed);
    const Instance instances[] = {
        make_scene({4000, 36, Worth::unit}, seed),
        weighted,
        make_scene({6000, 16, Worth::weighted}, seed),
        make_scene({1200, 30, Worth::graded}, seed),
        as_cover(weighted, 95),
    };
    for (const Instance& instance : instances) {
        if (!settings.wants(instance)) continue;
        const Outcome unbroken = solve(instance, Stop::at_deadline(cycles * cycle_ms));
        Row row{instance.name};
        Outcome last;
        int gains = 0;
        for (int cycle = 1; cycle <= cycles; ++cycle) {
            // With the same hint and seed, a cycle would only repeat the last one's search.
            const Number cycle_seed = cycle;
            const Outcome next = solve(instance, Stop::at_deadline(cycle_ms), last.plan, cycle_seed);
            gains += next.objective && (!last.objective || lead(instance, *next.objective, *last.objective) > 0);
            last = next;
            if (!is_shown(cycle)) continue;
            const bool has_both = last.objective && unbroken.objective;
            row.push_back(has_both ? text("%+.2f", 100 * lead(instance, *last.objective, *unbroken.objective)) : "none");
        }
        row.push_back(std::to_string(gains));
        print_row(row);
    }
}
