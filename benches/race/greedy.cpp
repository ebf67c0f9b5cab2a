#include "greedy.hpp"

#include <algorithm>
#include <numeric>

#include "allowance.hpp"

namespace {

/// What each set would add to greedy's selection, worked out on demand, with a loop for each kind of weight.
class Gains {
public:
    explicit Gains(const Instance& instance)
        : instance_(instance), untaken_(instance.weights.begin(), instance.weights.end()),
          taken_(instance.is_graded() ? instance.element_count() : 0),
          has_unit_weights_(std::all_of(untaken_.begin(), untaken_.end(), [](Id weight) { return weight == 1; })) {}

    /// A set's gain while nothing is chosen.
    Number first(Id set) const {
        const Id begin = instance_.starts[set], end = instance_.starts[set + 1];
        const auto grades = instance_.grades.begin();
        if (instance_.is_graded()) return std::accumulate(grades + begin, grades + end, Number{0});
        return has_unit_weights_ ? end - begin : of(set);
    }

    Number of(Id set) const {
        const Id begin = instance_.starts[set], end = instance_.starts[set + 1];
        Number gain = 0;
        if (instance_.is_graded()) {
            for (Id offer = begin; offer < end; ++offer) {
                gain += instance_.grades[offer] - std::min<Number>(instance_.grades[offer], taken_[instance_.elements[offer]]);
            }
        } else {
            for (Id offer = begin; offer < end; ++offer) gain += untaken_[instance_.elements[offer]];
        }
        return gain;
    }

    void add(Id set) {
        for (Id offer = instance_.starts[set]; offer < instance_.starts[set + 1]; ++offer) {
            const Id element = instance_.elements[offer];
            if (instance_.is_graded()) {
                taken_[element] = std::max(taken_[element], static_cast<Id>(instance_.grades[offer]));
            } else {
                untaken_[element] = 0;
            }
        }
    }

private:
    const Instance& instance_;
    /// For each element, its weight until it is covered; or with grades, the best of its chosen offers.
    Ids untaken_, taken_;
    bool has_unit_weights_;
};

}  // namespace

Ids lazy_greedy(const Instance& instance) {
    Allowance allowance(instance);
    Gains gains(instance);
    Number value = 0;
    const auto ratio_of = [&](Id set, Number gain) {
        return static_cast<double>(std::min(gain, instance.shortfall(value))) / allowance.price(set);
    };

    // A ratio never rises, so a set whose fresh ratio beats every stale one is the best.
    std::vector<std::pair<double, Id>> heap;
    for (Id set = 0; set < instance.set_count(); ++set) heap.emplace_back(ratio_of(set, gains.first(set)), set);
    std::make_heap(heap.begin(), heap.end());
    Ids chosen;
    while (!heap.empty() && instance.shortfall(value) > 0) {
        std::pop_heap(heap.begin(), heap.end());
        const Id set = heap.back().second;
        heap.pop_back();
        const Number gain = allowance.fits(set) ? gains.of(set) : 0;
        if (gain == 0) continue;
        if (!heap.empty() && ratio_of(set, gain) < heap.front().first) {
            heap.emplace_back(ratio_of(set, gain), set);
            std::push_heap(heap.begin(), heap.end());
            continue;
        }
        chosen.push_back(set);
        allowance.spend(set);
        value += gain;
        gains.add(set);
    }
    return chosen;
}
