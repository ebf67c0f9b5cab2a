// Returns and probabilities, from the Builder and as real numbers.
#include <cmath>
#include <vector>

#include <maxcover.hpp>

#include "../c/check.h"

static maxcover::Workspace workspace(1 << 20);

static void the_builder_mixes_both_kinds_in_any_order() {
    maxcover::Builder site;
    const auto door = site.add_element(1000), hall = site.add_element_with_returns({{1, 10}, {2, 5}}), yard = site.add_element(7);
    const auto west = site.add_set(1, {hall}), east = site.add_set(1, {yard});
    site.detect(east, door, 0.5);
    site.detect(west, door, 0.8);
    site.contribute(east, hall, 4);
    CHECK(maxcover::solve(site.problem(), workspace)->value == 900 + 20 + 7);
    site.budget(1);
    CHECK(maxcover::solve(site.problem(), workspace)->value == 800 + 10);

    for (const double wrong : {1.5, -0.1, double{NAN}}) {
        site.clear();
        const auto element = site.add_element();
        site.detect(site.add_set(1, {}), element, wrong);
        const maxcover::Error error = site.problem().validate();
        CHECK(error.code == MAXCOVER_ERROR_RANGE && strcmp(error.field, "offer_probabilities") == 0);
    }
}

// Element 3 of the ring has returns, and the others may be missed.
static void scaled_values_are_within_their_stated_error() {
    const std::vector<std::uint32_t> starts{0, 0, 0, 0, 1}, units{3};
    const std::vector<std::uint64_t> unscaled{1};
    std::uint64_t state = 9;
    const auto share = [&] { return (1 + below(&state, 99'999)) / 1e5; };
    for (int round = 0; round < 200; ++round) {
        const std::vector<double> weights{share(), share(), share(), 0}, steps{share()};
        const std::vector<double> chances{share(), share(), share(), share(), share(), share(), 1};
        const auto value_of = [&](unsigned chosen) {
            std::vector<double> misses(4, 1);
            std::uint64_t cost = 0;
            for (unsigned set = 0; set < 4; ++set) {
                if (!(chosen >> set & 1)) continue;
                cost += ring_costs[set];
                for (auto at = ring_starts[set]; at < ring_starts[set + 1]; ++at) misses[ring_elements[at]] *= 1 - chances[at];
            }
            double value = steps[0] * (1 - misses[3]);
            for (unsigned element = 0; element < 3; ++element) value += weights[element] * (1 - misses[element]);
            return cost <= ring().budget ? value : -1;
        };
        double best = 0;
        for (unsigned chosen = 0; chosen < 16; ++chosen) best = std::max(best, value_of(chosen));

        maxcover::Reals reals;
        reals.element_weights = weights, reals.return_weights = steps, reals.offer_probabilities = chances;
        maxcover::Scaled scaled(maxcover::Problem(ring()).returns(starts, units, unscaled), reals);
        const auto found = maxcover::solve(scaled.problem(), workspace).value();
        unsigned chosen = 0;
        for (const auto set : found.selected()) chosen |= 1u << set;
        CHECK(std::abs(scaled.value(found.net_value) - value_of(chosen)) <= scaled.value_error());
        CHECK(value_of(chosen) >= best - scaled.value_error() && scaled.bound(found.net_bound) >= best);
        CHECK(scaled.value_error() <= 1e-5 * best);
    }
}

int main() {
    the_builder_mixes_both_kinds_in_any_order();
    scaled_values_are_within_their_stated_error();
}
