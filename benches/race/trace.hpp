// How a search's best objective moved with time.
#pragma once

#include <time.h>

#include <optional>
#include <vector>

#include "instance.hpp"

/// Measures this thread's CPU time, which other programs disturb less than the wall clock.
class Stopwatch {
public:
    double ms() const { return now() - start_; }

private:
    static double now() {
        timespec reading{};
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &reading);
        return static_cast<double>(reading.tv_sec) * 1e3 + static_cast<double>(reading.tv_nsec) * 1e-6;
    }

    double start_ = now();
};

struct Improvement {
    double ms;
    double objective;
    /// maxcover's own count. The baseline has none.
    Number work = 0;
};

using Trace = std::vector<Improvement>;

/// The best objective at a moment, if there was one yet.
inline std::optional<double> objective_at(const Trace& trace, double ms) {
    std::optional<double> best;
    for (const Improvement& improvement : trace) {
        if (improvement.ms <= ms) best = improvement.objective;
    }
    return best;
}

/// The first improvement that falls short of `mark` by at most the share `tolerance`.
inline std::optional<Improvement> first_to_reach(const Instance& instance, const Trace& trace, double mark, double tolerance) {
    for (const Improvement& improvement : trace) {
        if (lead(instance, improvement.objective, mark) >= -tolerance) return improvement;
    }
    return std::nullopt;
}
