// What a planner's author would write without a solver: a lazy greedy (Minoux), and then an iterated local search.
#pragma once

#include "trace.hpp"

/// Buys the most gain for the price, until nothing fits or the target is reached.
Ids lazy_greedy(const Instance& instance);

/// Improves on the greedy selection until the deadline. The trace starts with greedy's, and the best one is checked.
Trace run_baseline(const Instance& instance, double deadline_ms, Number seed);
