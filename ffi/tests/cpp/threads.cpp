// A solve on several threads, from C++.
#include <stdexcept>
#include <thread>
#include <vector>

#include <maxcover/threads.hpp>

#include "../c/check.h"

/// Random coverage, which is too hard to prove at once if there are hundreds of sets.
static maxcover::Builder scattered(std::uint32_t sets) {
    maxcover::Builder builder;
    std::uint64_t state = 1;
    const auto below = [&](std::uint32_t limit) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        return static_cast<std::uint32_t>(state >> 33) % limit;
    };
    for (std::uint32_t element = 0; element < 3 * sets; ++element) builder.add_element(1 + below(9));
    for (std::uint32_t set = 0; set < sets; ++set) {
        builder.add_set(10 + below(10));
        for (int offer = 0; offer < 12; ++offer) builder.cover(set, below(3 * sets));
    }
    builder.budget(3 * sets);
    return builder;
}

static void any_number_of_threads_proves_what_one_does() {
    maxcover::Builder builder = scattered(50);
    const maxcover::Problem problem = builder.problem();
    maxcover::Workspace alone;
    for (const auto& options : {maxcover::Options(), maxcover::Options().cheapest(), maxcover::Options().reach(400)}) {
        const auto expected = maxcover::solve(problem, alone, options).value();
        for (std::size_t threads : {1u, 2u, 5u}) {
            std::vector<maxcover::Workspace> workspaces(threads);
            const auto found = maxcover::solve_in_threads(problem, workspaces, options).value();
            CHECK(found.status == MAXCOVER_STATUS_OPTIMAL && found.cost_bound == expected.cost_bound);
            CHECK(options.goal == MAXCOVER_GOAL_TARGET || found.value == expected.value);
            CHECK(maxcover::score(problem, found.selected(), alone)->value == found.value);
        }
    }
}

static void a_limit_or_the_observer_stops_them_all() {
    maxcover::Builder builder = scattered(600);
    const maxcover::Problem problem = builder.problem();
    std::vector<maxcover::Workspace> workspaces(3);
    maxcover::Options limited;
    limited.work_limit = 2000000;
    const auto spent = maxcover::solve_in_threads(problem, workspaces, limited).value();
    CHECK(spent.status == MAXCOVER_STATUS_STOPPED && spent.limit == MAXCOVER_LIMIT_WORK && spent.value < spent.bound);

    const auto caller = std::this_thread::get_id();
    const auto stopped = maxcover::solve_in_threads(problem, workspaces, {}, [&](const maxcover::Progress& progress) {
        CHECK(std::this_thread::get_id() == caller);
        return progress.work > 2000000;
    });
    CHECK(stopped->limit == MAXCOVER_LIMIT_CALLBACK && stopped->value > 0 && spent.stale() && !stopped->stale());

#ifdef __cpp_exceptions
    bool is_thrown = false;
    try {
        static_cast<void>(maxcover::solve_in_threads(problem, workspaces, {}, [](const maxcover::Progress& progress) {
            if (progress.work > 100000) throw std::runtime_error("enough");
        }));
    } catch (const std::runtime_error&) {
        is_thrown = true;
    }
    CHECK(is_thrown);
#endif
}

static void it_refuses_workspaces_that_will_not_do() {
    std::vector<maxcover::Workspace> workspaces;
    CHECK(maxcover::solve_in_threads(ring(), workspaces).error().code == MAXCOVER_ERROR_LENGTH);
    workspaces.emplace_back();
    workspaces.emplace_back(64);
    CHECK(maxcover::solve_in_threads(ring(), workspaces).error().code == MAXCOVER_ERROR_WORKSPACE);
}

int main() {
    any_number_of_threads_proves_what_one_does();
    a_limit_or_the_observer_stops_them_all();
    it_refuses_workspaces_that_will_not_do();
}
