// A timed and checked call of maxcover's C API, on an instance's own arrays.
#pragma once

#include <limits>

#include "trace.hpp"

/// What one solve passes to the next.
struct Plan {
    Ids selected, prices;
};

/// A solve ends at its proof, or at the first of these.
struct Stop {
    double deadline_ms = std::numeric_limits<double>::infinity();
    Number work = 0;
    /// An objective that is good enough.
    std::optional<double> mark;

    static Stop at_deadline(double ms) { return {ms, 0, {}}; }
    static Stop after_work(Number work) { return {Stop().deadline_ms, work, {}}; }
};

struct Outcome {
    /// Nothing if no selection was found.
    std::optional<double> objective;
    /// No selection has a better objective.
    double bound = 0;
    bool is_optimal = false;
    /// The whole call's.
    double ms = 0;
    Number work = 0;
    Plan plan;
    Trace trace;
};

Outcome solve(const Instance& instance, const Stop& stop, const Plan& hint = {}, Number seed = 0);

/// Throws if an objective that some selection has is better than a solve's bound.
void check_bound(const Instance& instance, const Outcome& outcome, double objective);
