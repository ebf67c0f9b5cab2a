// A solve on several threads. <maxcover.hpp> leaves it out, since firmware may lack <thread>: include it yourself, and link
// your platform's threads.
#ifndef MAXCOVER_THREADS_HPP
#define MAXCOVER_THREADS_HPP

#include <atomic>
#include <deque>
#include <mutex>
#include <thread>
#include <tuple>
#include <vector>

#include "../maxcover.hpp"

namespace maxcover {
namespace detail {

/// The seed and stages of the solver with this index. The first has all stages, so it is as good as one alone.
inline Options role(Options options, std::size_t index) {
    options.seed += index;
    if (index % 4 == 1) options.skip("tabu").skip("annealing").skip("windows").skip("aspiration");
    if (index % 4 == 2) options.skip("aspiration").skip("core");
    if (index % 4 == 3) options.skip("simplex");
    return options;
}

/// Solvers that pass on each better selection, and end when the first of them does.
class Team {
public:
    explicit Team(const Options& options) : has_target_(options.goal == MAXCOVER_GOAL_TARGET) {}
    ~Team() { join(); }

    std::deque<Solver> solvers;

    /// Runs the first solver on this thread under the observer, and each other on a thread of its own.
    template <class Observer>
    Result<Solution> solve(Observer& observer) {
        for (std::size_t index = 1; index < solvers.size(); ++index) {
            threads_.emplace_back([this, index] { run(solvers[index], [](const Progress&) { return false; }); });
        }
        run(solvers[0], observer);
        join();
        return answer();
    }

private:
    /// The greater, the better for the goal.
    using Rank = std::tuple<bool, std::int64_t, std::int64_t>;

    Rank rank(const Solution& solution) const {
        const std::int64_t saving = -static_cast<std::int64_t>(solution.cost);
        if (has_target_) return {solution.feasible, saving, solution.net_value};
        return {solution.feasible, solution.net_value, saving};
    }

    void join() {
        is_over_ = true;
        for (std::thread& thread : threads_) thread.join();
        threads_.clear();
    }

    template <class Observer>
    void run(Solver& solver, Observer&& observer) {
        // These stages lose nothing by a pause, where a run of the DP would be lost.
        const std::uint64_t pausing = maxcover_stage("pricing") | maxcover_stage("branching");
        std::uint64_t seen_version = 0;
        std::tuple<bool, std::int64_t, std::uint64_t> seen_figures{};
        while (!solver.done()) {
            bool has_news = false;
            const Result<Solution> own = solver.step(MAXCOVER_UNLIMITED, [&](const Progress& progress) {
                if (observer(progress) || is_over_) return true;
                if (progress.stage & pausing) {
                    const std::tuple figures{progress.feasible, progress.net_value, progress.cost};
                    has_news = figures != seen_figures || version_ != seen_version;
                    seen_figures = figures;
                }
                return has_news;
            });
            if (!own || !has_news) break;
            seen_version = trade(solver, *own);
        }
        is_over_ = true;
    }

    /// Gives the better of the solver's selection and the shared one to the side that lacks it. Returns the version.
    std::uint64_t trade(Solver& solver, const Solution& own) {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (own.feasible && rank(own) > best_rank_) {
            best_rank_ = rank(own);
            best_.assign(own.selected().begin(), own.selected().end());
            ++version_;
        } else if (version_ > 0 && rank(own) < best_rank_) {
            static_cast<void>(solver.offer(best_));
        }
        return version_;
    }

    /// The answer of one that has a proof. Otherwise the best selection, with the best bound and the reason for the stop.
    Result<Solution> answer() {
        std::vector<Solution> all;
        for (Solver& solver : solvers) {
            const Result<Solution> own = solver.solution();
            if (!own || own->status != MAXCOVER_STATUS_STOPPED) return own;
            all.push_back(*own);
        }
        const auto is_worse = [&](const Solution& one, const Solution& other) { return rank(one) < rank(other); };
        Solution best = *std::max_element(all.begin(), all.end(), is_worse);
        best.limit = MAXCOVER_LIMIT_CALLBACK;
        for (std::size_t index = 0; index < all.size(); ++index) {
            if (solvers[index].done()) best.limit = all[index].limit;
            if (has_target_) {
                best.cost_bound = (std::max)(best.cost_bound, all[index].cost_bound);
            } else {
                best.bound = (std::min)(best.bound, all[index].bound);
                best.net_bound = (std::min)(best.net_bound, all[index].net_bound);
            }
        }
        return {best, Error()};
    }

    bool has_target_;
    std::vector<std::thread> threads_;
    std::atomic<bool> is_over_{false};
    /// The best selection, and how often it has changed.
    std::mutex mutex_;
    Rank best_rank_{};
    std::vector<std::uint32_t> best_;
    std::atomic<std::uint64_t> version_{0};
};

}  // namespace detail

/// Solves with a thread for each workspace of a container, such as a std::vector<Workspace>. The solvers differ in their
/// seeds and stages, pass on each better selection, and end at the first proof. So which of the best selections is returned
/// may change from run to run. A callback sees the first solver, on this thread. The work limit holds for each.
template <class Workspaces>
Result<Solution> solve_in_threads(const Problem& problem, Workspaces& workspaces, const Options& options = {}) {
    detail::Team team(options);
    for (auto& workspace : workspaces) {
        const Solver& solver = team.solvers.emplace_back(problem, workspace, detail::role(options, team.solvers.size()));
        if (!solver) return {Solution(), solver.error()};
    }
    if (team.solvers.empty()) return {Solution(), Error(MAXCOVER_ERROR_LENGTH, "workspaces", 1)};
    const auto observer = [&](const Progress& progress) {
        return options.callback && options.callback(&progress, options.callback_data) != 0;
    };
    return team.solve(observer);
}

/// The same with an observer, in place of the options' callback.
template <class Workspaces, class Observer>
Result<Solution> solve_in_threads(const Problem& problem, Workspaces& workspaces, const Options& options,
                                  Observer&& observer) {
    return detail::observed(options, observer,
                            [&](const Options& watched) { return solve_in_threads(problem, workspaces, watched); });
}

}  // namespace maxcover

#endif  // MAXCOVER_THREADS_HPP
