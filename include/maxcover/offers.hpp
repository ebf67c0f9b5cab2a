// How a Builder stores its offers: as the very arrays that the library reads. Include <maxcover.hpp>.
#ifndef MAXCOVER_OFFERS_HPP
#define MAXCOVER_OFFERS_HPP

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include "problem.hpp"

namespace maxcover::detail {

/// Moves each of the `values` to its place.
template <class T>
void permute(std::vector<T>& values, const std::vector<std::uint32_t>& places) {
    std::vector<T> moved(values.size());
    for (std::size_t at = 0; at < values.size(); ++at) moved[places[at]] = values[at];
    values = std::move(moved);
}

/// An optional array of a problem. The entries past those that it stores have the usual value, so an array that is never
/// set takes no time and no memory.
template <class T, T usual>
class Column {
public:
    T get(std::size_t at) const { return at < values_.size() ? values_[at] : usual; }

    void set(std::size_t at, T value) {
        if (at < values_.size() || value != usual) store(at, value);
    }

    /// The first `count` entries; or none if all are usual, which saves workspace.
    Span<T> view(std::size_t count) {
        if (unusual_ == 0) return {};
        values_.resize(count, usual);
        return values_;
    }

    void permute(const std::vector<std::uint32_t>& places) {
        if (values_.empty()) return;
        values_.resize(places.size(), usual);
        detail::permute(values_, places);
    }

    void clear() {
        values_.clear();
        unusual_ = 0;
    }

private:
    void store(std::size_t at, T value) {
        if (at >= values_.size()) values_.resize(at + 1, usual);
        unusual_ -= values_[at] != usual;
        unusual_ += value != usual;
        values_[at] = value;
    }

    std::vector<T> values_;
    std::size_t unusual_ = 0;
};

/// Offers that come in the order of their sets are appended where the library will read them. From the first that does
/// not, offers are late: they wait at the end, until the next view sorts them in.
class Offers {
    using Id = std::uint32_t;
    using Number = std::uint64_t;

public:
    /// Adds an offer at its element's weight, and returns its position for the setters below.
    std::size_t add(Id set, Id element) {
        if (!is_open(set)) assign(set, 1);
        elements_.push_back(element);
        return elements_.size() - 1;
    }
    /// Adds an offer to each of `elements`, at its weight.
    void add_all(Id set, Span<Id> elements) {
        if (elements.empty()) return;
        if (is_own(elements.data())) {
            // Growing would move them.
            const std::vector<Id> copy(elements.begin(), elements.end());
            return add_all(set, copy);
        }
        assign(set, elements.size());
        elements_.insert(elements_.end(), elements.begin(), elements.end());
    }

    void set_amount(std::size_t at, std::uint32_t amount) { amounts_.set(at, amount); }
    void set_probability(std::size_t at, std::uint32_t probability) { probabilities_.set(at, probability); }
    /// Gives an offer a weight and a cost of its own.
    void grade(std::size_t at, Number weight, Number cost) {
        if (at == weights_.size()) {
            weights_.push_back(weight);
        } else {
            place_weight(at, weight);
        }
        costs_.set(at, cost);
    }
    /// Grades each offer that a set makes to an element, and returns whether there was one.
    bool regrade(Id set, Id element, Number weight, Number cost) {
        sort();
        if (set >= starts_.size()) return false;
        const std::size_t end = set + 1 < starts_.size() ? starts_[set + 1] : elements_.size();
        bool found = false;
        for (std::size_t at = starts_[set]; at < end; ++at) {
            if (elements_[at] != element) continue;
            grade(at, weight, cost);
            found = true;
        }
        return found;
    }

    /// Whether some offer has a weight of its own. The others then hold a copy of their element's.
    bool graded() const { return !weights_.empty(); }
    /// Notes that those copies are out of date.
    void element_weight_changed() { weighed_ = 0; }

    /// Points `view` at the offers. If nothing has changed since the last time, no array is read or moved.
    void show(Problem& view, std::size_t set_count, const std::vector<Number>& element_weights) {
        sort();
        const std::size_t count = elements_.size();
        starts_.resize(set_count + 1, static_cast<Id>(count));
        if (graded()) copy_weights(element_weights);
        view.offers(starts_, elements_, weights_, costs_.view(count)).amounts(amounts_.view(count));
        view.probabilities(probabilities_.view(count));
    }

    void reserve(std::size_t count) { elements_.reserve(count); }

    /// Keeps the memory.
    void clear() {
        starts_.clear();
        elements_.clear();
        late_sets_.clear();
        weights_.clear();
        is_copy_.clear();
        costs_.clear();
        amounts_.clear();
        probabilities_.clear();
        weighed_ = 0;
    }

private:
    /// Whether an offer that is appended now falls in this set's range.
    bool is_open(Id set) const { return std::size_t{set} + 1 == starts_.size() && late_sets_.empty(); }

    /// Gives the next `count` offers to a set: opens it if the order allows, and otherwise notes them as late.
    void assign(Id set, std::size_t count) {
        const std::size_t opened = std::size_t{set} + 1;
        if (late_sets_.empty() && opened >= starts_.size()) {
            starts_.resize(opened, static_cast<Id>(elements_.size()));
        } else {
            late_sets_.insert(late_sets_.end(), count, set);
        }
    }

    bool is_own(const Id* element) const {
        const std::less<const Id*> before;
        return !before(element, elements_.data()) && before(element, elements_.data() + elements_.size());
    }

    /// Puts the late offers after the others of their set, by a counting sort.
    void sort() {
        if (late_sets_.empty()) return;
        std::vector<Id> places = each_offers_set();
        const Id last_set = *std::max_element(places.begin(), places.end());
        starts_.assign(std::size_t{last_set} + 1, 0);
        for (const Id set : places) ++starts_[set];
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        // Each set's entry counts down from its end to its start.
        for (auto place = places.rbegin(); place != places.rend(); ++place) *place = --starts_[*place];

        permute(elements_, places);
        if (graded()) {
            extend_weights(places.size());
            permute(weights_, places);
        }
        is_copy_.permute(places);
        costs_.permute(places);
        amounts_.permute(places);
        probabilities_.permute(places);
        late_sets_.clear();
        weighed_ = 0;
    }

    std::vector<Id> each_offers_set() const {
        std::vector<Id> sets;
        sets.reserve(elements_.size());
        const std::size_t in_order = elements_.size() - late_sets_.size();
        for (Id set = 0; set < starts_.size(); ++set) sets.resize(set + 1 < starts_.size() ? starts_[set + 1] : in_order, set);
        sets.insert(sets.end(), late_sets_.begin(), late_sets_.end());
        return sets;
    }

    /// Gives the first `count` offers an entry in `weights_`. Those that had none have no weight of their own.
    void extend_weights(std::size_t count) {
        while (weights_.size() < count) {
            is_copy_.set(weights_.size(), 1);
            weights_.push_back(0);
        }
    }

    void place_weight(std::size_t at, Number weight) {
        extend_weights(at + 1);
        weights_[at] = weight;
        is_copy_.set(at, 0);
    }

    void copy_weights(const std::vector<Number>& element_weights) {
        extend_weights(elements_.size());
        const Span<std::uint8_t> is_copy = is_copy_.view(elements_.size());
        for (std::size_t at = weighed_; at < is_copy.size(); ++at) {
            if (is_copy[at]) weights_[at] = element_weights[elements_[at]];
        }
        weighed_ = elements_.size();
    }

    /// Where each set's offers start, up to the last set that was opened. Its offers end where the late offers start.
    std::vector<Id> starts_;
    std::vector<Id> elements_;
    /// The set of each late offer.
    std::vector<Id> late_sets_;
    std::vector<Number> weights_;
    /// So many of `weights_` are up to date.
    std::size_t weighed_ = 0;
    /// Which of them are copies of their element's weight.
    Column<std::uint8_t, 0> is_copy_;
    Column<Number, 0> costs_;
    Column<std::uint32_t, 1> amounts_;
    Column<std::uint32_t, MAXCOVER_CERTAIN> probabilities_;
};

}  // namespace maxcover::detail

#endif  // MAXCOVER_OFFERS_HPP
