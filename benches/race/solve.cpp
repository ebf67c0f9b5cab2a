#include "solve.hpp"

#include <algorithm>
#include <memory>
#include <numeric>
#include <stdexcept>

#include <maxcover.h>

namespace {

/// A workspace is ample, but no more than this beyond the least.
constexpr std::size_t most_spare_bytes = std::size_t{256} << 20;
/// A solve touches little of the gigabytes that the largest problems ask for.
constexpr std::size_t most_mapped_bytes = std::size_t{512} << 20;

/// An instance as a maxcover_problem, with the arrays of its side rules.
class Statement {
public:
    explicit Statement(const Instance& instance) {
        problem.budget = instance.budget;
        problem.set_count = instance.set_count();
        problem.set_costs = unless_all_one(instance.costs);
        problem.element_count = instance.element_count();
        problem.element_weights = unless_all_one(instance.weights);
        problem.offer_count = instance.elements.size();
        problem.offer_starts = instance.starts.data();
        problem.offer_elements = instance.elements.data();
        problem.offer_weights = instance.is_graded() ? instance.grades.data() : nullptr;
        problem.forbidden_set_count = instance.forbidden.size();
        problem.forbidden_sets = instance.forbidden.data();

        all_sets_.resize(instance.set_count());
        std::iota(all_sets_.begin(), all_sets_.end(), 0);
        if (instance.group_size > 1) state_groups(instance);
        if (!instance.power.empty()) state_limit(instance);
    }
    Statement(const Statement&) = delete;

    maxcover_problem problem = MAXCOVER_INIT(maxcover_problem);

private:
    static const Number* unless_all_one(const Numbers& numbers) {
        return std::all_of(numbers.begin(), numbers.end(), [](Number number) { return number == 1; }) ? nullptr : numbers.data();
    }

    void state_groups(const Instance& instance) {
        for (Id start = 0; start <= instance.set_count(); start += instance.group_size) group_starts_.push_back(start);
        group_maxes_.assign(group_starts_.size() - 1, 1);
        problem.group_count = group_maxes_.size();
        problem.group_starts = group_starts_.data();
        problem.group_maxes = group_maxes_.data();
        problem.group_set_count = all_sets_.size();
        problem.group_sets = all_sets_.data();
    }

    void state_limit(const Instance& instance) {
        limit_starts_ = {0, instance.set_count()};
        problem.limit_count = 1;
        problem.limit_starts = limit_starts_.data();
        problem.limit_maxes = &instance.max_power;
        problem.limit_entry_count = all_sets_.size();
        problem.limit_sets = all_sets_.data();
        problem.limit_amounts = instance.power.data();
    }

    Ids all_sets_, group_starts_, group_maxes_, limit_starts_;
};

/// The callback's state: it keeps the trace, and stops the solve.
struct Watcher {
    const Instance& instance;
    const Stop& stop;
    Trace trace;
    Stopwatch stopwatch;

    void note(const Improvement& now) {
        if (trace.empty() || now.objective != trace.back().objective) trace.push_back(now);
    }

    bool should_stop(const maxcover_progress& progress) {
        const double ms = stopwatch.ms();
        if (instance.target ? progress.has_cost : progress.feasible) {
            const double best = objective(instance, {progress.value, progress.cost});
            note({ms, best, progress.work});
            if (stop.mark && lead(instance, best, *stop.mark) >= 0) return true;
        }
        return ms >= stop.deadline_ms;
    }
};

/// One block for all solves. Its pages are mapped beforehand, as they are for a planner that keeps its workspace.
char* workspace_of(std::size_t bytes) {
    static std::unique_ptr<char[]> block;
    static std::size_t capacity = 0;
    if (bytes > capacity) {
        block.reset();
        block.reset(new char[bytes]);
        capacity = bytes;
        std::fill_n(block.get(), std::min(bytes, most_mapped_bytes), 1);
    }
    return block.get();
}

}  // namespace

Outcome solve(const Instance& instance, const Stop& stop, const Plan& hint, Number seed) {
    const Statement statement(instance);
    const maxcover_problem* problem = &statement.problem;
    const std::size_t bytes = std::min(maxcover_ample_workspace(problem), maxcover_min_workspace(problem) + most_spare_bytes);
    char* workspace = workspace_of(bytes);
    maxcover_options options = MAXCOVER_INIT(maxcover_options);
    options.goal = instance.target ? MAXCOVER_GOAL_TARGET : MAXCOVER_GOAL_BEST;
    options.target = instance.target.value_or(0);
    options.work_limit = stop.work;
    options.seed = seed;
    options.hint = hint.selected.data();
    options.hint_count = hint.selected.size();
    options.prices = hint.prices.data();
    options.price_count = hint.prices.size();
    options.callback = [](const maxcover_progress* progress, void* watcher) -> int {
        return static_cast<Watcher*>(watcher)->should_stop(*progress);
    };
    maxcover_solution solution = MAXCOVER_INIT(maxcover_solution);
    maxcover_error error;

    Watcher watcher{instance, stop, {}, {}};
    options.callback_data = &watcher;
    const maxcover_code code = maxcover_solve(problem, &options, workspace, bytes, &solution, &error);
    Outcome outcome;
    outcome.ms = watcher.stopwatch.ms();
    if (code != MAXCOVER_OK) throw std::runtime_error(instance.name + ": " + error.message);

    outcome.bound = objective(instance, {solution.bound, solution.cost_bound});
    outcome.is_optimal = solution.status == MAXCOVER_STATUS_OPTIMAL;
    outcome.work = solution.statistics.work;
    outcome.plan.selected.assign(solution.selected, solution.selected + solution.selected_count);
    outcome.plan.prices.assign(solution.prices, solution.prices + solution.price_count);
    if (solution.feasible) {
        const Totals totals{solution.value, solution.cost};
        check(instance, outcome.plan.selected, totals);
        outcome.objective = objective(instance, totals);
        watcher.note({outcome.ms, *outcome.objective, outcome.work});
    }
    outcome.trace = std::move(watcher.trace);
    return outcome;
}

void check_bound(const Instance& instance, const Outcome& outcome, double objective) {
    if (lead(instance, outcome.bound, objective) < 0) throw std::runtime_error(instance.name + ": a selection beats the bound");
}
