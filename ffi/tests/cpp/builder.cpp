// A Builder shows the offers that a plain list would, in whatever order they come and change.
#include <algorithm>
#include <optional>
#include <vector>

#include <maxcover.hpp>

#include "../c/check.h"

using Id = std::uint32_t;

struct Offer {
    Id set, element;
    std::optional<std::uint64_t> weight;
    std::uint64_t cost;
    std::uint32_t amount;
};

// Makes each change to a Builder and to a list.
struct Twins {
    maxcover::Builder builder;
    std::vector<Offer> offers;
    std::vector<std::uint64_t> weights;
    Id sets = 0;

    void start() {
        builder.clear();
        offers.clear();
        weights.clear();
        for (std::uint64_t weight = 10; weight < 15; ++weight) builder.add_element(weight), weights.push_back(weight);
        sets = builder.add_set(1) + 1;
    }

    // `kinds` is the number of kinds of change to draw from. The first few leave the offers plain.
    void change(std::uint64_t& state, std::uint32_t kinds, bool in_order) {
        const Id set = in_order || below(&state, 2) ? sets - 1 : below(&state, sets);
        const Id element = below(&state, static_cast<Id>(weights.size()));
        const std::uint32_t weight = below(&state, 9), cost = below(&state, 2), amount = below(&state, 3);
        switch (below(&state, kinds)) {
        case 0:
            CHECK(builder.add_set(1) == sets++);
            break;
        case 1:
            CHECK(builder.add_set(1, {element, 0}) == sets);
            offers.insert(offers.end(), {{sets, element, {}, 0, 1}, {sets, 0, {}, 0, 1}});
            ++sets;
            break;
        case 2:
            builder.cover(set, element);
            offers.push_back({set, element, {}, 0, 1});
            break;
        case 3:
            builder.change_weight(element, weight);
            weights[element] = weight;
            break;
        case 4:
            builder.contribute(set, element, amount);
            offers.push_back({set, element, {}, 0, amount});
            break;
        case 5:
            builder.offer(set, element, weight, cost, amount);
            offers.push_back({set, element, weight, cost, amount});
            break;
        default:
            if (!offers.empty()) change_offer(offers[below(&state, static_cast<Id>(offers.size()))], weight, cost);
        }
    }

    void change_offer(Offer which, std::uint64_t weight, std::uint64_t cost) {
        builder.change_offer(which.set, which.element, weight, cost);
        for (Offer& offer : offers) {
            if (offer.set == which.set && offer.element == which.element) offer.weight = weight, offer.cost = cost;
        }
    }

    void compare() {
        const maxcover::Problem view = builder.problem();
        const maxcover_problem& raw = view.raw();
        CHECK(view.validate().code == MAXCOVER_OK && raw.set_count == sets && raw.offer_count == offers.size());
        std::stable_sort(offers.begin(), offers.end(), [](auto& first, auto& second) { return first.set < second.set; });
        for (Id at = 0; at < offers.size(); ++at) {
            const Offer& offer = offers[at];
            CHECK(view.offer_set(at) == offer.set && raw.offer_elements[at] == offer.element);
            const std::uint64_t weight = raw.offer_weights ? raw.offer_weights[at] : raw.element_weights[offer.element];
            CHECK(weight == offer.weight.value_or(weights[offer.element]));
            CHECK((raw.offer_costs ? raw.offer_costs[at] : 0) == offer.cost);
            CHECK((raw.offer_amounts ? raw.offer_amounts[at] : 1) == offer.amount);
        }

        // An array of defaults is left out, because it would cost workspace.
        const auto any = [&](auto test) { return std::any_of(offers.begin(), offers.end(), test); };
        CHECK((raw.offer_weights != nullptr) == any([](auto& offer) { return offer.weight.has_value(); }));
        CHECK((raw.offer_costs != nullptr) == any([](auto& offer) { return offer.cost != 0; }));
        CHECK((raw.offer_amounts != nullptr) == any([](auto& offer) { return offer.amount != 1; }));

        // A second view moves nothing that the first refers to.
        const maxcover::Problem again = builder.problem();
        CHECK(again.raw().offer_elements == raw.offer_elements && again.raw().offer_weights == raw.offer_weights);
        CHECK(view.validate().code == MAXCOVER_OK);
    }
};

static void random_changes() {
    std::uint64_t state = 3;
    Twins twins;
    for (int round = 0; round < 2000; ++round) {
        twins.start();
        const std::uint32_t kinds = 3 + below(&state, 5), changes_to_a_view = 1 + below(&state, 12);
        const bool in_order = below(&state, 3) == 0;
        for (int step = 0; step < 30; ++step) {
            twins.change(state, kinds, in_order);
            if (below(&state, changes_to_a_view) == 0) twins.compare();
        }
        twins.compare();
    }
}

static void clearing() {
    maxcover::Builder builder;
    builder.reserve(100);
    builder.require(builder.add_set(1, {builder.add_element()}));
    builder.budget(3);
    const maxcover::Problem old = builder.problem();
    builder.add_set(1, {0, 1});
    CHECK(builder.problem().validate().code == MAXCOVER_ERROR_RANGE);

    builder.clear();
    builder.add_set(1, {builder.add_element()});
    const maxcover::Problem fresh = builder.problem();
    CHECK(old.validate().code == MAXCOVER_ERROR_STALE && fresh.validate().code == MAXCOVER_OK);
    CHECK(fresh.raw().budget == MAXCOVER_UNLIMITED && fresh.raw().required_set_count == 0);
    CHECK(fresh.raw().offer_elements == old.raw().offer_elements);
}

static void a_set_made_of_the_builders_own_array() {
    maxcover::Builder builder;
    builder.add_set(1, {builder.add_element(), builder.add_element()});
    const maxcover::Problem view = builder.problem();
    builder.add_set(1, maxcover::Span<Id>(view.raw().offer_elements, 2));
    const maxcover::Problem twice = builder.problem();
    CHECK(twice.raw().offer_elements[2] == 0 && twice.raw().offer_elements[3] == 1);
}

int main() {
    random_changes();
    clearing();
    a_set_made_of_the_builders_own_array();
}
