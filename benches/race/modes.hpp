// The benchmarks, and the settings that they share. Each prints one table.
#pragma once

#include "instance.hpp"

struct Settings {
    Number seed = 1;
    /// The longest that a search may run.
    double limit_ms = 1000;
    /// How many changes to replan for, or problems of each shape to prove.
    Id trials = 20;
    /// The size of the largest problem that `growth` makes.
    Number most_offers = 10'000'000;
    /// Only problems with this in their name are run.
    std::string only;
    /// Where `deadlines` writes its traces, if anywhere.
    std::string csv_path;

    bool wants(const Instance& instance) const { return instance.name.find(only) != std::string::npos; }
};

void race_to_deadlines(const Settings& settings);
void time_first_answers(const Settings& settings);
void replan_after_changes(const Settings& settings);
void replan_in_cycles(const Settings& settings);
void prove_with_hints(const Settings& settings);
