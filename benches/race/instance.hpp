// A problem as a planner holds it, in flat arrays, and the check of a selection.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

using Id = std::uint32_t;
using Ids = std::vector<Id>;
using Number = std::uint64_t;
using Numbers = std::vector<Number>;

struct Instance {
    std::string name;
    /// Set s offers the `elements` from starts[s] up to starts[s + 1].
    Ids starts{0}, elements;
    Numbers costs, weights;
    /// Each offer's own weight. If there are none, an offer has its element's.
    Numbers grades;
    Number budget = UINT64_MAX;
    /// With a target, the least cost that reaches it is sought. Without, the greatest value.
    std::optional<Number> target;
    Ids forbidden;
    /// The sets come in groups of this size, and at most one of a group may be chosen.
    Id group_size = 1;
    /// A second resource, which is limited too. It may be empty.
    std::vector<std::int64_t> power;
    std::int64_t max_power = 0;

    Id set_count() const { return static_cast<Id>(costs.size()); }
    Id element_count() const { return static_cast<Id>(weights.size()); }
    bool is_graded() const { return !grades.empty(); }
    Number offer_weight(Id offer) const { return is_graded() ? grades[offer] : weights[elements[offer]]; }
    std::int64_t power_of(Id set) const { return power.empty() ? 0 : power[set]; }
    /// What a selection of this value still lacks. With no target, it lacks everything.
    Number shortfall(Number value) const { return target ? *target - std::min(value, *target) : UINT64_MAX; }

    /// Makes a set of the offers that were added since the last one.
    void close_set(Number cost) {
        starts.push_back(static_cast<Id>(elements.size()));
        costs.push_back(cost);
    }
};

struct Totals {
    Number value = 0, cost = 0;
};

/// The value and cost of any sets, whatever the rules say.
Totals add_up(const Instance& instance, const Ids& sets);

/// Throws unless the sets obey every rule, reach any target and have the totals claimed.
void check(const Instance& instance, const Ids& sets, Totals claimed);

/// The cost under a target, and otherwise the value.
double objective(const Instance& instance, Totals totals);

/// By what share of `reference` an objective is better than it. It is negative if the objective is worse.
double lead(const Instance& instance, double objective, double reference);
