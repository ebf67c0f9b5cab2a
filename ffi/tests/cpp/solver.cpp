// A solve in steps, from C++.
#include <optional>
#include <stdexcept>
#include <vector>

#include <maxcover.hpp>

#include "../c/check.h"

using namespace std::chrono_literals;
using maxcover::Solver;

static maxcover::Workspace other(1 << 20);

template <class Result>
static bool refused(const Result& result, maxcover_code code, const char* field) {
    return !result && result.error().code == code && strcmp(result.error().field, field) == 0;
}

template <class AnySolver, class AnyWorkspace>
static void steps_end_in_the_proof(AnyWorkspace& workspace) {
    AnySolver solver(corridor(), workspace, maxcover::Options().cheapest());
    auto last = solver.solution().value();
    int steps = 0;
    for (; !solver.done(); ++steps) {
        CHECK(last.limit == MAXCOVER_LIMIT_STEP && !last.stale());
        const auto next = solver.step(500).value();
        CHECK(last.stale() && next.value >= last.value && next.selected().size() == next.selected_count);
        last = next;
    }
    const auto whole = maxcover::solve(corridor(), other, maxcover::Options().cheapest()).value();
    CHECK(steps > 3 && last.status == MAXCOVER_STATUS_OPTIMAL && last.value == whole.value && last.cost == whole.cost);
    CHECK(solver.step(500)->value == whole.value && !last.stale());
}

template <class AnyWorkspace>
static void a_second_start_ends_the_first(AnyWorkspace& workspace) {
    Solver first(corridor(), workspace);
    const auto answer = first.step(500).value();
    Solver second(ring(), workspace);
    CHECK(answer.stale() && first.done() && refused(first.step(1), MAXCOVER_ERROR_STALE, "solver"));
    CHECK(second.step(MAXCOVER_UNLIMITED)->value == 16);
    CHECK(maxcover::solve(ring(), workspace) && refused(second.offer({0}), MAXCOVER_ERROR_STALE, "solver"));
}

static void it_outlives_neither_workspace_nor_builder() {
    std::optional<maxcover::Workspace> workspace(std::in_place, 1 << 20);
    Solver orphan(ring(), *workspace);
    workspace.reset();
    CHECK(refused(orphan.step(1), MAXCOVER_ERROR_STALE, "solver"));

    maxcover::Builder builder;
    builder.add_set(1, {builder.add_element(1)});
    Solver outdated(builder.problem(), other);
    builder.add_set(1, {0});
    CHECK(refused(outdated.step(1), MAXCOVER_ERROR_STALE, "problem"));

    maxcover::FixedWorkspace<100> tiny;
    Solver unstarted(ring(), tiny);
    CHECK(!unstarted && unstarted.done() && refused(unstarted.step(1), MAXCOVER_ERROR_WORKSPACE, "workspace"));
}

static void offers_and_real_numbers() {
    const std::vector<double> weights{0.2, 0.3, 0.6, 0.7};
    maxcover::Reals reals;
    reals.element_weights = weights;
    maxcover::Scaled scaled(ring(), reals);
    Solver solver(scaled.problem(), other);
    const auto before = solver.solution().value();
    CHECK(!solver.offer({2, 3}).value() && !before.stale());
    CHECK(solver.offer({1, 3}).value() && before.stale());
    CHECK(std::abs(scaled.value(solver.solution()->net_value) - 1.6) < 1e-9);
    CHECK(refused(solver.offer({4}), MAXCOVER_ERROR_RANGE, "selected"));
}

static void an_observer_or_the_clock_ends_one_step() {
    Solver solver(corridor(), other, maxcover::Options().poll_every(100));
    const auto paused = solver.step(MAXCOVER_UNLIMITED, [&](const maxcover::Progress& now) {
        CHECK(refused(solver.step(1), MAXCOVER_ERROR_BUSY, "solver"));
        return now.work > 1000;
    });
    CHECK(paused->limit == MAXCOVER_LIMIT_CALLBACK && paused->statistics.work < 4000 && !solver.done());
    bool caught = false;
    try {
        (void)solver.step(MAXCOVER_UNLIMITED, [](const maxcover::Progress&) { throw std::runtime_error("stop"); });
    } catch (const std::runtime_error&) {
        caught = true;
    }
    CHECK(caught && solver.step_for(0s)->limit == MAXCOVER_LIMIT_CALLBACK);
    CHECK(solver.step_for(1h)->status == MAXCOVER_STATUS_OPTIMAL && solver.done());
}

int main() {
    static maxcover::FixedWorkspace<1 << 16> fixed;
    maxcover::Workspace heap;
    steps_end_in_the_proof<Solver>(fixed);
    steps_end_in_the_proof<Solver>(heap);
    steps_end_in_the_proof<maxcover::CompactSolver>(fixed);
    a_second_start_ends_the_first(fixed);
    a_second_start_ends_the_first(heap);
    it_outlives_neither_workspace_nor_builder();
    offers_and_real_numbers();
    an_observer_or_the_clock_ends_one_step();
}
