// The baseline's first selection, by Minoux's lazy greedy.
#pragma once

#include "instance.hpp"

/// Buys the most gain for the price, until nothing fits or the target is reached.
Ids lazy_greedy(const Instance& instance);
