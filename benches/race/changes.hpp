// What happens to a problem between two plans.
#pragma once

#include "random.hpp"

/// One of the chosen sets fails.
inline Instance with_failure(Instance instance, const Ids& chosen, Random& random) {
    instance.forbidden.push_back(random.pick(chosen));
    return instance;
}

/// One element in `period` takes the weight of another, drawn at random. The grades of its offers follow.
inline Instance with_new_weights(const Instance& instance, Id period, Random& random) {
    Instance changed = instance;
    for (Number& weight : changed.weights) {
        if (random.one_in(period)) weight = instance.weights[random.below(instance.element_count())];
    }
    for (std::size_t offer = 0; offer < changed.grades.size(); ++offer) {
        const Id element = instance.elements[offer];
        changed.grades[offer] = instance.grades[offer] * changed.weights[element] / instance.weights[element];
    }
    return changed;
}
