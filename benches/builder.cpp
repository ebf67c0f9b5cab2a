// Times the C++ Builder against filling the plain arrays of a Problem, on 20,000 sets of 290 offers. docs/performance.md
// has the command. Each time is the least of several runs, in milliseconds of CPU time.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <random>
#include <vector>

#include <maxcover.hpp>

using Id = std::uint32_t;
using Ids = std::vector<Id>;
using Numbers = std::vector<std::uint64_t>;

constexpr Id set_count = 20'000, element_count = 160'000, offers_in_a_set = 290;
constexpr int runs = 9;

// What a planner's ray caster gives: for each viewpoint, the cells that it sees.
using Views = std::vector<Ids>;

static Views cast_views() {
    std::mt19937 random(1);
    Views views(set_count, Ids(offers_in_a_set));
    for (Ids& cells : views) {
        for (Id& cell : cells) cell = static_cast<Id>(random() % element_count);
        std::sort(cells.begin(), cells.end());
    }
    return views;
}

static std::uint64_t grade(Id cell) { return 1 + cell % 64; }

enum class Way { whole_sets, each_offer, graded_offers };

struct Arrays {
    Ids starts, cells;
    Numbers costs, weights, grades;

    void clear() { starts.clear(), cells.clear(), costs.clear(), weights.clear(), grades.clear(); }
    maxcover::Problem problem() const { return maxcover::Problem().sets(costs).elements(weights).offers(starts, cells, grades); }
};

static void fill(Arrays& arrays, const Views& views, Way way) {
    arrays.weights.assign(element_count, 1);
    arrays.starts.push_back(0);
    for (const Ids& cells : views) {
        if (way == Way::whole_sets) {
            arrays.cells.insert(arrays.cells.end(), cells.begin(), cells.end());
        } else if (way == Way::each_offer) {
            for (const Id cell : cells) arrays.cells.push_back(cell);
        } else {
            for (const Id cell : cells) arrays.cells.push_back(cell), arrays.grades.push_back(grade(cell));
        }
        arrays.starts.push_back(static_cast<Id>(arrays.cells.size()));
        arrays.costs.push_back(1);
    }
}

static void fill(maxcover::Builder& builder, const Views& views, Way way) {
    for (Id element = 0; element < element_count; ++element) builder.add_element();
    for (const Ids& cells : views) {
        if (way == Way::whole_sets) {
            builder.add_set(1, cells);
            continue;
        }
        const Id set = builder.add_set(1);
        if (way == Way::each_offer) {
            for (const Id cell : cells) builder.cover(set, cell);
        } else {
            for (const Id cell : cells) builder.offer(set, cell, grade(cell));
        }
    }
}

template <class Task>
static double milliseconds(Task task) {
    const std::clock_t start = std::clock();
    task();
    return 1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

// The time to fill `store`, new or cleared, and to view it as a problem.
template <class Store>
static double time_to_fill(Store& store, const Views& views, Way way, bool reuse) {
    reuse ? store.clear() : void(store = Store());
    return milliseconds([&] {
        fill(store, views, way);
        store.problem();
    });
}

static void check_equal(const maxcover::Problem& first, const maxcover::Problem& second) {
    const maxcover_problem &a = first.raw(), &b = second.raw();
    const auto same = [](auto* x, auto* y, std::size_t count) { return x && y ? std::equal(x, x + count, y) : x == y; };
    if (a.set_count == b.set_count && a.offer_count == b.offer_count && same(a.offer_starts, b.offer_starts, a.set_count + 1) &&
        same(a.offer_elements, b.offer_elements, a.offer_count) && same(a.offer_weights, b.offer_weights, a.offer_count)) {
        return;
    }
    std::fputs("The Builder's problem is not that of the arrays.\n", stderr);
    std::exit(1);
}

int main() {
    const Views views = cast_views();
    Arrays arrays;
    maxcover::Builder builder;
    std::puts("| offers added by | memory | plain arrays, ms | `Builder`, ms | ratio |\n|---|---|--:|--:|--:|");
    for (const auto& [way, name] : {std::pair(Way::whole_sets, "add_set"), {Way::each_offer, "cover"}, {Way::graded_offers, "offer"}}) {
        for (const bool reuse : {false, true}) {
            double plain = 1e9, built = 1e9;
            for (int run = 0; run < runs; ++run) {
                plain = std::min(plain, time_to_fill(arrays, views, way, reuse));
                built = std::min(built, time_to_fill(builder, views, way, reuse));
            }
            check_equal(arrays.problem(), builder.problem());
            std::printf("| `%s` | %s | %.1f | %.1f | %.1f× |\n", name, reuse ? "reused" : "new", plain, built, built / plain);
        }
    }

    constexpr int calls = 100'000;
    volatile std::size_t offers = 0;
    const double total = milliseconds([&] {
        for (int call = 0; call < calls; ++call) offers = builder.problem().raw().offer_count;
    });
    std::printf("\nAn unchanged problem() of %zu offers takes %.0f ns.\n", std::size_t{offers}, 1e6 * total / calls);
}
