// The baseline's account of the value. An inverted index keeps every set's gain current as sets come and go.
#pragma once

#include <algorithm>
#include <numeric>

#include "instance.hpp"

class Coverage {
public:
    explicit Coverage(const Instance& instance)
        : instance_(instance), elements_(instance.element_count()), starts_(instance.element_count() + 1),
          sets_(instance.elements.size()), grades_(instance.grades.size()), gains_(instance.set_count()),
          is_chosen_(instance.set_count()) {
        for (const Id element : instance.elements) ++starts_[element];
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        for (Id set = 0; set < instance.set_count(); ++set) {
            for (Id offer = instance.starts[set]; offer < instance.starts[set + 1]; ++offer) {
                const Id entry = --starts_[instance.elements[offer]];
                sets_[entry] = set;
                if (instance.is_graded()) grades_[entry] = weight_of(offer);
                gains_[set] += weight_of(offer);
            }
        }
    }

    Number value() const { return static_cast<Number>(value_); }
    Number gain(Id set) const { return static_cast<Number>(gains_[set]); }
    bool is_chosen(Id set) const { return is_chosen_[set]; }

    void add(Id set) {
        is_chosen_[set] = true;
        for (Id offer = instance_.starts[set]; offer < instance_.starts[set + 1]; ++offer) {
            const Id index = instance_.elements[offer];
            Element& element = elements_[index];
            element.depth += 1;
            element.chosen_xor ^= set;
            if (weight_of(offer) > element.taken) take(index, weight_of(offer));
        }
    }

    void remove(Id set) {
        is_chosen_[set] = false;
        for (Id offer = instance_.starts[set]; offer < instance_.starts[set + 1]; ++offer) {
            const Id index = instance_.elements[offer];
            Element& element = elements_[index];
            element.depth -= 1;
            element.chosen_xor ^= set;
            if (element.depth == 0) {
                take(index, 0);
            } else if (instance_.is_graded() && weight_of(offer) == element.taken) {
                take(index, best_chosen_grade(index));
            }
        }
    }

    /// Visits, with repeats, the chosen sets that are the only other cover of one of a set's elements.
    template <class Visit>
    void for_each_neighbour(Id set, Visit visit) const {
        const Id own_depth = is_chosen(set) ? 1 : 0;
        const Id own_xor = is_chosen(set) ? set : 0;
        for (Id offer = instance_.starts[set]; offer < instance_.starts[set + 1]; ++offer) {
            const Element& element = elements_[instance_.elements[offer]];
            if (element.depth == own_depth + 1) visit(element.chosen_xor ^ own_xor);
        }
    }

private:
    /// The generated weights are small, and narrow numbers make the inner loops faster.
    using Weight = std::int32_t;

    struct Element {
        /// The weight of its best chosen offer.
        Weight taken = 0;
        /// How many chosen sets cover it, and their exclusive or, which names the set if there is one.
        Id depth = 0, chosen_xor = 0;
    };

    Weight weight_of(Id offer) const { return static_cast<Weight>(instance_.offer_weight(offer)); }

    Weight best_chosen_grade(Id element) const {
        Weight best = 0;
        for (Id entry = starts_[element]; entry < starts_[element + 1]; ++entry) {
            best = std::max(best, is_chosen(sets_[entry]) ? grades_[entry] : 0);
        }
        return best;
    }

    void take(Id element, Weight weight) {
        const Weight old = elements_[element].taken;
        const Id end = starts_[element + 1];
        elements_[element].taken = weight;
        value_ += weight - old;
        if (instance_.is_graded()) {
            for (Id entry = starts_[element]; entry < end; ++entry) {
                gains_[sets_[entry]] -= std::min(grades_[entry], weight) - std::min(grades_[entry], old);
            }
        } else {
            for (Id entry = starts_[element]; entry < end; ++entry) gains_[sets_[entry]] -= weight - old;
        }
    }

    const Instance& instance_;
    std::vector<Element> elements_;
    /// Element e has offers from the `sets_` from starts_[e] up to starts_[e + 1], at their `grades_`.
    Ids starts_, sets_;
    std::vector<Weight> grades_, gains_;
    std::vector<std::uint8_t> is_chosen_;
    std::int64_t value_ = 0;
};
