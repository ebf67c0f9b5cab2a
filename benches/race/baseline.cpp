#include "baseline.hpp"

#include <algorithm>

#include "allowance.hpp"
#include "coverage.hpp"
#include "greedy.hpp"
#include "random.hpp"

namespace {

/// A kick removes at most this many neighbouring sets.
constexpr Id largest_kick = 3;

/// Swaps one set for another until no swap helps. Then it kicks the selection, swaps around the kick, and goes back if
/// that ends worse.
class LocalSearch {
public:
    LocalSearch(const Instance& instance, const Ids& start, Number seed)
        : instance_(instance), coverage_(instance), allowance_(instance), is_queued_(instance.set_count()), random_(seed) {
        for (const Id set : start) {
            flip(set);
            enqueue(set);
        }
    }

    const Ids& chosen() const { return chosen_; }
    Totals totals() const { return {coverage_.value(), allowance_.cost()}; }

    /// Whether the first totals are better. Of two covers of one cost, that of more value has more to give up.
    bool is_better(Totals first, Totals second) const {
        const bool cost_decides = instance_.target ? first.cost != second.cost : first.value == second.value;
        return cost_decides ? first.cost < second.cost : first.value > second.value;
    }

    /// Tries one swap, or at a local optimum kicks.
    void step() {
        if (queue_.empty()) {
            accept_or_go_back();
            kick();
            return;
        }
        std::swap(queue_[random_.below(queue_.size())], queue_.back());
        const Id set = queue_.back();
        queue_.pop_back();
        is_queued_[set] = false;
        if (coverage_.is_chosen(set)) swap_out(set);
    }

private:
    Number lacking() const { return instance_.shortfall(coverage_.value()); }

    void flip(Id set) {
        if (coverage_.is_chosen(set)) {
            coverage_.remove(set);
            allowance_.refund(set);
            chosen_.erase(std::find(chosen_.begin(), chosen_.end(), set));
        } else {
            coverage_.add(set);
            allowance_.spend(set);
            chosen_.push_back(set);
        }
    }

    void enqueue(Id set) {
        if (!is_queued_[set]) queue_.push_back(set);
        is_queued_[set] = true;
    }

    /// Notes a flip that is to stay, and has the sets near it tried again.
    void record(Id set) {
        const auto earlier = std::find(flipped_.begin(), flipped_.end(), set);
        if (earlier == flipped_.end()) {
            flipped_.push_back(set);
        } else {
            flipped_.erase(earlier);
        }
        enqueue(set);
        coverage_.for_each_neighbour(set, [&](Id neighbour) { enqueue(neighbour); });
    }

    void change(Id set) {
        flip(set);
        record(set);
    }

    /// The best set to take the place of one just removed, which may be that one.
    Id best_replacement(Id removed) const {
        const auto totals_of = [&](Id set) { return Totals{coverage_.gain(set), instance_.costs[set]}; };
        const Number least_gain = instance_.target ? lacking() : coverage_.gain(removed);
        Id best = removed;
        for (Id set = 0; set < instance_.set_count(); ++set) {
            if (coverage_.gain(set) < least_gain) continue;
            if (is_better(totals_of(set), totals_of(best)) && allowance_.fits(set)) best = set;
        }
        return best;
    }

    void swap_out(Id set) {
        flip(set);
        if (lacking() == 0) return record(set);
        const Id replacement = best_replacement(set);
        flip(replacement);
        if (replacement == set) return;
        record(set);
        record(replacement);
        fill({});
    }

    /// Adds sets greedily, and a `barred` one only if no other will do.
    void fill(const Ids& barred) {
        constexpr double last_resort = 1e-9;
        while (lacking() > 0) {
            const Number useful = lacking();
            std::optional<Id> best;
            double best_ratio = 0;
            for (Id set = 0; set < instance_.set_count(); ++set) {
                const double gain = static_cast<double>(std::min(coverage_.gain(set), useful));
                if (gain <= best_ratio * allowance_.price(set) || !allowance_.fits(set)) continue;
                const bool is_barred = std::count(barred.begin(), barred.end(), set) > 0;
                const double ratio = is_barred ? last_resort : gain / allowance_.price(set);
                if (ratio <= best_ratio) continue;
                best = set;
                best_ratio = ratio;
            }
            if (!best) return;
            change(*best);
        }
    }

    void kick() {
        Ids removed{random_.pick(chosen_)};
        const Id size = random_.between(1, largest_kick);
        for (;;) {
            change(removed.back());
            if (removed.size() == size || chosen_.empty()) break;
            Ids neighbours;
            coverage_.for_each_neighbour(removed.back(), [&](Id neighbour) { neighbours.push_back(neighbour); });
            removed.push_back(random_.pick(neighbours.empty() ? chosen_ : neighbours));
        }
        fill(removed);
    }

    void accept_or_go_back() {
        if (accepted_ && is_better(*accepted_, totals())) {
            for (const Id set : flipped_) flip(set);
        }
        accepted_ = totals();
        flipped_.clear();
    }

    const Instance& instance_;
    Coverage coverage_;
    Allowance allowance_;
    Ids chosen_;
    /// The sets that are yet to be tried for a swap.
    Ids queue_;
    std::vector<std::uint8_t> is_queued_;
    /// The last local optimum that was accepted, and the sets in which the selection differs from it.
    std::optional<Totals> accepted_;
    Ids flipped_;
    Random random_;
};

}  // namespace

Trace run_baseline(const Instance& instance, double deadline_ms, Number seed) {
    // Reading the clock is a system call, which would slow the search if every step made one.
    constexpr int steps_between_readings = 32;
    const Stopwatch stopwatch;
    Ids best = lazy_greedy(instance);
    const double greedy_ms = stopwatch.ms();

    LocalSearch search(instance, best, seed);
    Totals best_totals = search.totals();
    Trace trace{{greedy_ms, objective(instance, best_totals)}};
    while (stopwatch.ms() < deadline_ms) {
        for (int step = 0; step < steps_between_readings; ++step) {
            search.step();
            if (lead(instance, objective(instance, search.totals()), trace.back().objective) <= 0) continue;
            best = search.chosen();
            best_totals = search.totals();
            trace.push_back({stopwatch.ms(), objective(instance, best_totals)});
        }
    }
    check(instance, best, best_totals);
    return trace;
}
