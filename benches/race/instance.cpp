#include "instance.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <stdexcept>

Totals add_up(const Instance& instance, const Ids& sets) {
    Totals totals;
    Numbers taken(instance.element_count());
    for (const Id set : sets) {
        totals.cost += instance.costs[set];
        for (Id offer = instance.starts[set]; offer < instance.starts[set + 1]; ++offer) {
            Number& weight = taken[instance.elements[offer]];
            weight = std::max(weight, instance.offer_weight(offer));
        }
    }
    totals.value = std::accumulate(taken.begin(), taken.end(), Number{0});
    return totals;
}

void check(const Instance& instance, const Ids& sets, Totals claimed) {
    const auto require = [&](bool holds, const char* fault) {
        if (!holds) throw std::runtime_error(instance.name + ": a selection " + fault);
    };
    std::set<Id> groups;
    std::int64_t power = 0;
    for (const Id set : sets) {
        require(std::count(instance.forbidden.begin(), instance.forbidden.end(), set) == 0, "has a forbidden set");
        groups.insert(set / instance.group_size);
        power += instance.power_of(set);
    }
    const Totals totals = add_up(instance, sets);
    require(groups.size() == sets.size(), "has two sets of one group");
    require(power <= instance.max_power, "takes too much power");
    require(totals.cost <= instance.budget, "is over the budget");
    require(totals.value >= instance.target.value_or(0), "misses the target");
    require(totals.value == claimed.value && totals.cost == claimed.cost, "does not have the value and cost claimed");
}

double objective(const Instance& instance, Totals totals) {
    return static_cast<double>(instance.target ? totals.cost : totals.value);
}

double lead(const Instance& instance, double objective, double reference) {
    return (instance.target ? reference - objective : objective - reference) / reference;
}
