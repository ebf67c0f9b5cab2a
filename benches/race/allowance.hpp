// The baseline's account of the rules: what a selection has used, and which sets still fit.
#pragma once

#include "instance.hpp"

class Allowance {
public:
    explicit Allowance(const Instance& instance) : instance_(instance), blockers_(instance.set_count()) {
        for (const Id set : instance.forbidden) blockers_[set] = 1;
        if (instance.power.empty()) return;
        cost_of_power_ = static_cast<double>(instance.budget) / static_cast<double>(instance.max_power);
    }

    Number cost() const { return cost_; }
    /// A chosen set does not fit, as it blocks its own group.
    bool fits(Id set) const {
        return blockers_[set] == 0 && cost_ + instance_.costs[set] <= instance_.budget &&
               power_ + instance_.power_of(set) <= instance_.max_power;
    }
    /// A set's cost and power in one number, in which the whole budget counts as much as all the power.
    double price(Id set) const {
        return static_cast<double>(instance_.costs[set]) + cost_of_power_ * static_cast<double>(instance_.power_of(set));
    }

    void spend(Id set) {
        cost_ += instance_.costs[set];
        power_ += instance_.power_of(set);
        block_group(set, 1);
    }
    void refund(Id set) {
        cost_ -= instance_.costs[set];
        power_ -= instance_.power_of(set);
        block_group(set, -1);
    }

private:
    void block_group(Id set, int change) {
        const Id first = set - set % instance_.group_size;
        for (Id member = first; member < first + instance_.group_size; ++member) blockers_[member] += change;
    }

    const Instance& instance_;
    std::vector<int> blockers_;
    Number cost_ = 0;
    std::int64_t power_ = 0;
    double cost_of_power_ = 0;
};
