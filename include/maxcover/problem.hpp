// A problem as a view over the caller's containers. Include <maxcover.hpp>.
#ifndef MAXCOVER_PROBLEM_HPP
#define MAXCOVER_PROBLEM_HPP

#include "basics.hpp"

namespace maxcover {

/// Refers to arrays that must outlive it, and copies none. An array that is left out or empty takes its default.
class Problem {
    using Numbers = Span<std::uint64_t>;
    using Ids = Span<std::uint32_t>;

public:
    /// No sets, no elements and no limits.
    Problem() { raw_.budget = MAXCOVER_UNLIMITED; }
    /// The problem of a C struct, such as one from `maxcover export --c`.
    Problem(const maxcover_problem& problem) { static_cast<maxcover_problem&>(raw_) = problem; }

    Problem& budget(std::uint64_t limit) { return raw_.budget = limit, *this; }
    Problem& max_selected(std::uint64_t limit) { return raw_.max_selected = limit, raw_.has_max_selected = 1, *this; }

    Problem& sets(Numbers costs, Numbers weights = {}) {
        raw_.set_count = costs.size();
        raw_.set_costs = costs.data();
        raw_.set_weights = weights.data();
        lengths_.set_weights = weights.size();
        return *this;
    }
    Problem& elements(Numbers weights, Ids needs = {}) {
        raw_.element_count = weights.size();
        raw_.element_weights = weights.data();
        raw_.element_needs = needs.data();
        lengths_.element_needs = needs.size();
        return *this;
    }
    /// Set s covers the `covered` elements from starts[s] up to starts[s + 1].
    Problem& offers(Ids starts, Ids covered, Numbers weights = {}, Numbers costs = {}) {
        raw_.offer_count = covered.size();
        raw_.offer_starts = starts.data();
        raw_.offer_elements = covered.data();
        raw_.offer_weights = weights.data();
        raw_.offer_costs = costs.data();
        lengths_.offer_starts = starts.size();
        lengths_.offer_weights = weights.size();
        lengths_.offer_costs = costs.size();
        return *this;
    }
    /// Two sets for each conflict.
    Problem& conflicts(Ids pairs) {
        raw_.conflict_count = pairs.size() / 2;
        raw_.conflicts = pairs.data();
        lengths_.conflicts = pairs.size();
        return *this;
    }
    Problem& required_sets(Ids ids) { return raw_.required_set_count = ids.size(), raw_.required_sets = ids.data(), *this; }
    Problem& forbidden_sets(Ids ids) {
        return raw_.forbidden_set_count = ids.size(), raw_.forbidden_sets = ids.data(), *this;
    }
    Problem& required_elements(Ids ids) {
        return raw_.required_element_count = ids.size(), raw_.required_elements = ids.data(), *this;
    }
    /// Group g holds the `members` from starts[g] up to starts[g + 1].
    Problem& groups(Ids starts, Ids members, Ids mins = {}, Ids maxes = {}) {
        raw_.group_count = starts.empty() ? 0 : starts.size() - 1;
        raw_.group_starts = starts.data();
        raw_.group_set_count = members.size();
        raw_.group_sets = members.data();
        raw_.group_mins = mins.data();
        raw_.group_maxes = maxes.data();
        lengths_.group_mins = mins.size();
        lengths_.group_maxes = maxes.size();
        return *this;
    }

    /// The set that makes an offer of an answer, or MAXCOVER_UNSERVED.
    std::uint32_t offer_set(std::uint32_t offer) const {
        return mismatch().code == MAXCOVER_OK ? maxcover_offer_set(&raw_, offer) : MAXCOVER_UNSERVED;
    }
    /// The C struct. It is safe to pass on only if mismatch() finds nothing.
    const maxcover_problem& raw() const { return raw_; }

    /// An array whose length does not fit the others, which the C struct could not show. Every call checks this first.
    Error mismatch() const {
        if (bad_index_) return {MAXCOVER_ERROR_RANGE, bad_index_};
        const struct {
            const char* name;
            std::size_t length, expected;
        } arrays[] = {
            {"set_weights", lengths_.set_weights, raw_.set_count},
            {"element_needs", lengths_.element_needs, raw_.element_count},
            {"offer_starts", lengths_.offer_starts, raw_.set_count + 1},
            {"offer_weights", lengths_.offer_weights, raw_.offer_count},
            {"offer_costs", lengths_.offer_costs, raw_.offer_count},
            {"conflicts", lengths_.conflicts, 2 * raw_.conflict_count},
            {"group_mins", lengths_.group_mins, raw_.group_count},
            {"group_maxes", lengths_.group_maxes, raw_.group_count},
        };
        for (const auto& array : arrays) {
            if (array.length && array.length != array.expected) return {MAXCOVER_ERROR_LENGTH, array.name, array.expected};
        }
        return {};
    }

private:
    friend class Builder;

    detail::Sized<maxcover_problem> raw_;
    struct {
        std::size_t set_weights, element_needs, offer_starts, offer_weights, offer_costs, conflicts, group_mins, group_maxes;
    } lengths_{};
    /// The Builder method that was first given an index out of range.
    const char* bad_index_ = nullptr;
};

}  // namespace maxcover

#endif  // MAXCOVER_PROBLEM_HPP
