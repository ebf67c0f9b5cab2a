// Real numbers: what Scaled promises holds for every selection, as brute force finds them.
#include <cmath>
#include <vector>

#include <maxcover.hpp>

#include "../c/check.h"

using Doubles = std::vector<double>;

static maxcover::Workspace workspace(1 << 20);

// Multiples of 2^-20, so that the sums here are exact while few bits still round them coarsely.
static Doubles draw(std::size_t count, std::uint64_t& state, double shift = 0) {
    Doubles values(count);
    for (double& value : values) value = std::ldexp(below(&state, 1 << 24), -20) - shift;
    return values;
}

static void promises_hold() {
    std::uint64_t state = 5;
    int missed = 0, overspent = 0;
    for (int round = 0; round < 600; ++round) {
        const Doubles costs = draw(4, state), own = draw(4, state, 10), weights = draw(4, state);
        const auto totals = [&](unsigned chosen) {
            double cost = 0, value = 0;
            unsigned seen = 0;
            for (unsigned set = 0; set < 4; ++set) {
                if (!(chosen >> set & 1)) continue;
                cost += costs[set], value += own[set];
                for (auto offer = ring_starts[set]; offer < ring_starts[set + 1]; ++offer) seen |= 1u << ring_elements[offer];
            }
            for (unsigned element = 0; element < 4; ++element) value += seen >> element & 1 ? weights[element] : 0;
            return std::pair(cost, value);
        };
        const auto best_within = [&](double budget) {
            double best = 0;
            for (unsigned chosen = 0; chosen < 16; ++chosen) {
                if (totals(chosen).first <= budget) best = std::max(best, totals(chosen).second);
            }
            return best;
        };

        maxcover::Reals reals;
        reals.set_costs = costs, reals.set_weights = own, reals.element_weights = weights;
        const double budget = *(reals.budget = totals(below(&state, 16)).first);
        reals.bits = round % 3 == 0 ? 40 : 3 + static_cast<int>(below(&state, 6));
        reals.relax_budget = round % 2 != 0;
        maxcover::Scaled scaled(ring(), reals);
        const auto found = maxcover::solve(scaled.problem(), workspace).value();
        unsigned chosen = 0;
        for (const auto set : found.selected()) chosen |= 1u << set;
        const auto [cost, value] = totals(chosen);

        const double best = best_within(budget - (reals.relax_budget ? 0 : scaled.cost_error()));
        CHECK(cost <= budget + (reals.relax_budget ? scaled.cost_error() : 0));
        CHECK(value >= best - scaled.value_error() && scaled.bound(found.net_bound) >= best);
        CHECK(std::abs(scaled.value(found.net_value) - value) <= scaled.value_error());
        CHECK(std::abs(scaled.cost(found.cost) - cost) <= scaled.cost_error());
        CHECK(found.net_value > scaled.cutoff(std::nextafter(best, -1)));
        CHECK(found.net_value <= scaled.cutoff(value + 3 * scaled.value_error()));
        if (reals.bits == 40) CHECK(scaled.value_error() == 0 && scaled.cost_error() == 0);
        missed += value < best_within(budget), overspent += cost > budget;
    }
    CHECK(missed > 0 && overspent > 0);
}

static void integers_are_scaled_with_the_reals() {
    const Doubles own{0, -0.5, 0, 0.25}, fees{0, 0, 0, 0, 0, 0, 1e-320}, offered{9.5, 9, 1, 1, 1, 1, 1};
    const auto optimum = [](const maxcover::Reals& reals) {
        maxcover::Scaled scaled(ring(), reals);
        return scaled.value(maxcover::solve(scaled.problem(), workspace).value().net_value);
    };
    maxcover::Reals reals;
    CHECK(optimum(reals) == 16);
    reals.set_weights = own;
    CHECK(optimum(reals) == 15.75);
    reals.offer_costs = fees;  // The least fee takes the best selection past the budget.
    CHECK(optimum(reals) == 12.25);
    reals.budget = INFINITY;
    CHECK(optimum(reals) == 18.25);
    reals.offer_weights = offered;
    CHECK(optimum(reals) == 20.75);
}

static void bad_numbers() {
    const auto refusal = [](const maxcover::Reals& reals, const maxcover::Problem& problem = ring()) {
        maxcover::Scaled scaled(problem, reals);
        return maxcover::solve(scaled.problem(), workspace).error();
    };
    const auto is = [](const maxcover::Error& error, maxcover_code code, const char* field, std::uint32_t index) {
        return error.code == code && strcmp(error.field, field) == 0 && error.index == index;
    };
    const Doubles negative{1, 1, -1, 1}, undefined{1, NAN, 1, 1}, huge{1e308, 1e308, 0, 0}, few{1};
    maxcover::Reals reals;
    reals.set_costs = negative;
    CHECK(is(refusal(reals), MAXCOVER_ERROR_RANGE, "set_costs", 2));
    reals.set_costs = huge;
    CHECK(is(refusal(reals), MAXCOVER_ERROR_OVERFLOW, "set_costs", 1));
    reals = {}, reals.set_weights = undefined;
    CHECK(is(refusal(reals), MAXCOVER_ERROR_RANGE, "set_weights", 1));
    reals = {}, reals.element_weights = few;
    CHECK(is(refusal(reals), MAXCOVER_ERROR_LENGTH, "element_weights", MAXCOVER_NO_INDEX));
    reals = {}, reals.budget = NAN;
    CHECK(is(refusal(reals), MAXCOVER_ERROR_RANGE, "budget", MAXCOVER_NO_INDEX));
    reals = {}, reals.bits = 53;
    CHECK(is(refusal(reals), MAXCOVER_ERROR_RANGE, "bits", MAXCOVER_NO_INDEX));

    maxcover::Problem view;
    {
        maxcover::Scaled gone(ring(), {});
        view = gone.problem();
        CHECK(gone.cutoff(INFINITY) > INT64_C(1) << 61 && gone.cutoff(-INFINITY) < -(INT64_C(1) << 61));
    }
    CHECK(view.validate().code == MAXCOVER_ERROR_STALE);
}

int main() {
    promises_hold();
    integers_are_scaled_with_the_reals();
    bad_numbers();
}
