// A solve in steps. Include <maxcover.hpp>.
#ifndef MAXCOVER_SOLVER_HPP
#define MAXCOVER_SOLVER_HPP

#include <chrono>

#include "solve.hpp"

namespace maxcover {

/// A solve that you give a little work or time on each turn of a loop. See maxcover_start and maxcover_step.
///
/// Its state lies in the workspace. If that is used again or destroyed, or the problem's Builder or Scaled changes or is
/// destroyed, its calls fail with MAXCOVER_ERROR_STALE. It cannot be moved: to start it later, use std::optional::emplace.
class Solver {
public:
    /// The problem's arrays must outlive it, but the Problem and the Options need not.
    template <class AnyWorkspace>
    Solver(const Problem& problem, AnyWorkspace& workspace, const Options& options = {})
        : Solver(maxcover_start, problem, workspace, options) {}
    Solver(const Solver&) = delete;
    Solver& operator=(const Solver&) = delete;

    /// Whether it has started. If not, each call fails with error().
    explicit operator bool() const { return error_.code == MAXCOVER_OK; }
    const Error& error() const { return error_; }

    /// Whether further steps would change nothing: the answer is proved, a limit of the options is reached, or they fail.
    bool done() const { return is_finished_ || refusal().code != MAXCOVER_OK; }

    /// Goes on for about `work`, and returns the best so far. The arrays of earlier answers become stale.
    Result<Solution> step(std::uint64_t work) {
        Solution solution;
        Error error = refusal();
        if (error.code != MAXCOVER_OK) return {solution, error};
        if (work > 0 && !is_finished_) lease_.renew();
        if (maxcover_step(solver_, work, &solution, &error) == MAXCOVER_OK) {
            is_finished_ = solution.limit != MAXCOVER_LIMIT_STEP && solution.limit != MAXCOVER_LIMIT_CALLBACK;
            hold(solution, lease_);
        }
        return {solution, error};
    }

    /// The same with an observer for this step, in place of the options' callback. If it stops, the next step goes on.
    template <class Observer>
    Result<Solution> step(std::uint64_t work, Observer&& observer) {
        return detail::observed(Watcher{}, observer, [&](Watcher watcher) {
            std::swap(watcher_, watcher);
            const Result<Solution> result = step(work);
            std::swap(watcher_, watcher);
            return result;
        });
    }

    /// Goes on for about this long. The clock is read at the options' `poll_interval`.
    template <class Rep, class Period>
    Result<Solution> step_for(std::chrono::duration<Rep, Period> allowed) {
        return step(MAXCOVER_UNLIMITED, time_limit(allowed));
    }

    /// The best so far.
    Result<Solution> solution() { return step(0); }

    /// Offers a selection of your own, and returns whether it is now the answer. See maxcover_offer_selection.
    Result<bool> offer(Indices selected) {
        bool taken = false;
        Error error = refusal();
        if (error.code == MAXCOVER_OK) maxcover_offer_selection(solver_, selected.data(), selected.size(), &taken, &error);
        if (taken) lease_.renew();
        return {taken, error};
    }

protected:
    template <class AnyWorkspace>
    Solver(decltype(maxcover_start)* start, const Problem& problem, AnyWorkspace& workspace, Options options)
        : problem_(problem), watcher_{options.callback, options.callback_data} {
        options.callback = watch;
        options.callback_data = &watcher_;
        const maxcover_problem* raw = &problem.raw();
        const auto started = detail::run<maxcover_solver*>(
            problem.mismatch(), workspace, [&] { return maxcover_ample_workspace(raw); },
            [&](auto... rest) { return start(raw, &options, rest...); });
        solver_ = *started;
        error_ = started.error();
        if (started) lease_ = detail::lease_of(workspace);
    }

private:
    /// The library keeps one callback for all steps, which passes the progress on to this.
    struct Watcher {
        maxcover_callback callback;
        void* callback_data;
    };

    static int watch(const maxcover_progress* progress, void* data) {
        const Watcher& watcher = *static_cast<const Watcher*>(data);
        return watcher.callback ? watcher.callback(progress, watcher.callback_data) : 0;
    }

    /// Why the library must not be called; its `code` is MAXCOVER_OK if it may.
    Error refusal() const {
        if (error_.code != MAXCOVER_OK) return error_;
        return lease_.ended() ? Error(MAXCOVER_ERROR_STALE, "solver") : problem_.mismatch();
    }

    Problem problem_;
    Watcher watcher_;
    maxcover_solver* solver_ = nullptr;
    Error error_;
    detail::Lease lease_;
    bool is_finished_ = false;
};

/// The same for the solve of solve_compact().
class CompactSolver : public Solver {
public:
    template <class AnyWorkspace>
    CompactSolver(const Problem& problem, AnyWorkspace& workspace, const Options& options = {})
        : Solver(maxcover_start_compact, problem, workspace, options) {}
};

}  // namespace maxcover

#endif  // MAXCOVER_SOLVER_HPP
