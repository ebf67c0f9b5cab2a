// What a planner's author would write without a solver: a lazy greedy, and then an iterated local search.
#pragma once

#include "trace.hpp"

/// Improves on the greedy selection until the deadline. The trace starts with greedy's, and the best one is checked.
Trace run_baseline(const Instance& instance, double deadline_ms, Number seed);
