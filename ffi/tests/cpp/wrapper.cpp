// The C++ header. It is built with and without exceptions.
#include <array>
#include <thread>
#include <vector>

#include <maxcover.hpp>

#include "../c/check.h"

using Ids = std::vector<std::uint32_t>;
using Numbers = std::vector<std::uint64_t>;

// A view cannot be left dangling by a temporary.
static_assert(std::is_constructible_v<maxcover::Span<std::uint32_t>, const Ids&>);
static_assert(!std::is_constructible_v<maxcover::Span<std::uint32_t>, Ids>);
static_assert(!std::is_constructible_v<maxcover::Span<std::uint32_t>, const Ids>);
static_assert(std::is_constructible_v<maxcover::Span<std::uint32_t>, const maxcover::Span<std::uint32_t>>);
static_assert(!std::is_reference_v<decltype(std::declval<maxcover::Result<int>>().error())>);

// A braced list is not taken for a null pointer and a length.
template <class T, class = void>
constexpr bool takes_braced_list = false;
template <class T>
constexpr bool takes_braced_list<T, std::void_t<decltype(T{0, 2})>> = true;
static_assert(takes_braced_list<maxcover::Indices>);
static_assert(!takes_braced_list<maxcover::Span<std::uint32_t>> && !takes_braced_list<maxcover::Span<double>>);

// Entries of a derived class have another stride.
struct Mast : maxcover::Position {
    double height;
};
static_assert(!std::is_constructible_v<maxcover::Span<maxcover::Position>, std::vector<Mast>&>);

static maxcover::Workspace workspace(1 << 20), other(1 << 20);

template <class T>
static std::vector<T> copy(maxcover::Span<T> values) {
    return {values.begin(), values.end()};
}

template <class Result>
static bool refused(const Result& result, maxcover_code code, const char* field) {
    return !result && result.error().code == code && strcmp(result.error().field, field) == 0;
}

// The ring of check.h, with its offers given out of order.
static maxcover::Builder built_ring() {
    maxcover::Builder builder;
    for (const auto weight : ring_weights) builder.add_element(weight);
    builder.add_set(2, {0});
    builder.add_set(3, Ids{1, 2});
    builder.add_set(4, std::array<std::uint32_t, 2>{2, 0});
    builder.cover(builder.add_set(5), 3);
    builder.cover(0, 1);
    builder.budget(8);
    return builder;
}

template <class Change>
static std::uint64_t optimum(Change change) {
    auto builder = built_ring();
    change(builder);
    const auto best = maxcover::solve(builder.problem(), workspace).value();
    CHECK(best.status == MAXCOVER_STATUS_OPTIMAL);
    return best.value;
}

static void builder() {
    CHECK(optimum([](auto&) {}) == 16);
    CHECK(optimum([](auto& b) { b = maxcover::Builder(); }) == 0);
    CHECK(optimum([](auto& b) { b.max_selected(0); }) == 0);
    CHECK(optimum([](auto& b) { b.add_item(0, 4); }) == 20);
    CHECK(optimum([](auto& b) { b.offer(1, 0, 30, 1); }) == 39);
    CHECK(optimum([](auto& b) { b.offer(1, 0, 1), b.change_weight(3, 8); }) == 18);
    CHECK(optimum([](auto& b) { b.change_cost(0, 0); }) == 18);
    CHECK(optimum([](auto& b) { b.conflict(1, 3); }) == 12);
    CHECK(optimum([](auto& b) { b.group({1, 3}, 0, 1); }) == 12);
    CHECK(optimum([](auto& b) { b.group({0, 2}, 2); }) == 11);
    CHECK(optimum([](auto& b) { b.require(2); }) == 11);
    CHECK(optimum([](auto& b) { b.require_element(0); }) == 12);
    CHECK(optimum([](auto& b) { b.forbid(3); }) == 11);
    CHECK(optimum([](auto& b) { b.forbid(3), b.forbid(3), b.forbid(3, false); }) == 16);
    CHECK(optimum([](auto& b) {
              const auto twice = b.add_element(9, 2);
              b.cover(0, twice), b.cover(1, twice);
          }) == 20);

    auto wrong = built_ring();
    wrong.cover(9, 0);
    CHECK(refused(maxcover::solve(wrong.problem(), workspace), MAXCOVER_ERROR_RANGE, "cover"));
}

static void views() {
    const Numbers costs(std::begin(ring_costs), std::end(ring_costs)), few{1};
    const std::array<std::uint64_t, 4> weights{2, 3, 6, 7};
    auto problem = maxcover::Problem().budget(8).sets(costs).elements(weights).offers(ring_starts, ring_elements);

    constexpr std::size_t bytes = MAXCOVER_MIN_WORKSPACE(4, 4, 7, 0, 0, 0, 0);
    static maxcover::FixedWorkspace<bytes> least;
    const auto best = maxcover::solve(problem, least);
    CHECK(best && copy(best->selected()) == Ids{1, 3} && problem.offer_set(best->offers()[3]) == 3);

    CHECK(problem.validate().code == MAXCOVER_OK && problem.min_workspace() == bytes);
    const Ids stranger{4};
    CHECK(maxcover::Problem(problem).required_sets(stranger).validate().code == MAXCOVER_ERROR_RANGE);

    maxcover::FixedWorkspace<16> tiny;
    maxcover::Workspace capped(16);
    CHECK(maxcover::solve(problem, tiny).error().needed == bytes);
    CHECK(refused(maxcover::solve(problem, capped), MAXCOVER_ERROR_WORKSPACE, "workspace"));

    const auto mismatched = maxcover::solve(problem.sets(costs, few), least);
    CHECK(refused(mismatched, MAXCOVER_ERROR_LENGTH, "set_weights") && mismatched.error().needed == 4);
    CHECK(strcmp(mismatched.error().message, "set_weights: wrong length") == 0 && mismatched->selected().empty());
    CHECK(refused(maxcover::solve(problem.sets(few), least), MAXCOVER_ERROR_LENGTH, "offer_starts"));
}

static void costs_and_weights_of_one() {
    auto problem = maxcover::Problem().budget(2).unit_sets(4).unit_elements(4).offers(ring_starts, ring_elements);
    CHECK(maxcover::solve(problem, workspace)->value == 3);
    CHECK(maxcover::solve(problem.elements(ring_weights), workspace)->value == 16);

    // Scaling applies to the ones too.
    const double halves[] = {0.5, 0.5, 0.5, 0.5};
    maxcover::Reals reals;
    reals.budget = 1.5, reals.set_weights = halves;
    maxcover::Scaled scaled(problem.unit_elements(4), reals);
    const auto best = maxcover::solve(scaled.problem(), workspace).value();
    CHECK(scaled.value(best.net_value) == 2.5 && scaled.cost(best.cost) == 1);

    const maxcover::Span<std::uint64_t> missing(nullptr, 4);
    CHECK(refused(maxcover::solve(problem.sets(missing), workspace), MAXCOVER_ERROR_NULL, "set_costs"));
}

static void options_and_observers() {
    using maxcover::Options;
    CHECK(maxcover::solve(ring(), workspace, Options().reach(10))->cost == 5);
    CHECK(maxcover::solve(maxcover::Problem(ring()).budget(99), workspace, Options().cheapest())->cost == 10);
    CHECK(refused(maxcover::solve(ring(), workspace, Options().epsilon(1, 1)), MAXCOVER_ERROR_RANGE, "epsilon"));

    const maxcover::Problem problem = corridor();
    int polls = 0;
    CHECK(maxcover::solve(problem, workspace, {}, [](auto&) { return true; })->limit == MAXCOVER_LIMIT_CALLBACK);
    const auto cold = maxcover::solve(problem, workspace, {}, [&](const maxcover::Progress&) { ++polls; });
    CHECK(cold->status == MAXCOVER_STATUS_OPTIMAL && polls > 0);

    maxcover::WarmStart start;
    start.keep(*cold);
    CHECK(refused(maxcover::solve(problem, workspace, Options().warm_start(cold->selected())), MAXCOVER_ERROR_OVERLAP, "hint"));
    const auto warm = maxcover::solve(problem, workspace, Options().warm_start(start));
    CHECK(warm->value == cold->value && warm->statistics.work != cold->statistics.work);

#ifdef __cpp_exceptions
    int caught = 0;
    try {
        (void)maxcover::solve(problem, workspace, {}, [](auto&) { throw 7; });
    } catch (int thrown) {
        caught = thrown;
    }
    try {
        maxcover::solve(problem, workspace, Options().epsilon(1, 1)).value();
    } catch (const std::exception& error) {
        caught += strstr(error.what(), "epsilon") != nullptr;
    }
    CHECK(caught == 8);
#endif
}

static void curve_and_score() {
    const auto curve = maxcover::curve(ring(), workspace, {}, [](auto&) {}).value();
    CHECK(curve.points().size() == 6 && curve.points()[4].value == 12);
    CHECK(curve.selected(4) == Ids{0, 3} && curve.selected(6).empty());

    const auto score = maxcover::score(ring(), {2, 1}, workspace);
    CHECK(score->value == 11 && copy(score->contributions()) == Numbers{2, 3} && copy(score->uncovered()) == Ids{3});
    CHECK(score->uncoverable().empty() && maxcover::score(ring(), {2, 1}, other, score->offers())->value == 11);
    CHECK(refused(maxcover::score(ring(), {2}, workspace, {0}), MAXCOVER_ERROR_LENGTH, "offers"));
}

static void geometry() {
    const std::vector<maxcover::Position> masts{{0, 0}, {20, 0}}, targets{{3, 4}, {20, 5}, {20, -5}};
    const double range[] = {5};
    maxcover::Scene scene;
    scene.sensors = masts, scene.targets = targets, scene.ranges = range;
    maxcover::Workspace fresh;
    auto layout = maxcover::build(scene, fresh).value();
    const auto best = maxcover::solve(layout.problem.budget(1), workspace);
    CHECK(best->value == 2 && layout.set_sensors()[best->selected()[0]] == 1 && layout.set_headings().size() == 2);
}

static void structure() {
    maxcover::Workspace first, second(1 << 20);
    const auto graph = maxcover::incidence_graph(ring(), first).value();
    const auto tree = maxcover::decompose(graph, second, {}, [](auto&) {}).value();
    CHECK(tree.width == 2 && !tree.bag(0).empty() && *maxcover::width_bound(graph, other) == 2);
    CHECK(maxcover::validate(graph, tree, other));
    maxcover::Options options;
    options.decomposition = &tree;
    CHECK(maxcover::solve(ring(), workspace, options)->value == 16);

    const Ids edge{0, 1}, starts{0, 1, 2}, half{0};
    const maxcover::Decomposition apart(starts, edge, edge);
    CHECK(maxcover::validate({2, edge}, apart, other).error().flaw == MAXCOVER_FLAW_MISSING_EDGE);
    CHECK(!maxcover::validate({2, edge}, {starts, edge, half}, other));
    CHECK(refused(maxcover::decompose({2, half}, other), MAXCOVER_ERROR_LENGTH, "edges"));
    CHECK(maxcover::analyze(ring(), other, {}, [](auto&) {})->cycle().size() == 6);

    const auto reduced = maxcover::reduce(ring(), first).value();
    const auto items = maxcover::solve(reduced.problem, workspace);
    CHECK(items->value == reduced.offset + 16);
    CHECK(copy(maxcover::lift(ring(), items->selected(), other)->selected()) == Ids{1, 3});
}

static void arrays_that_do_not_fit() {
    const Ids starts{0, 2}, members{1, 3};
    const Numbers more{1, 1, 1, 1, 1};
    const maxcover::Span<std::uint32_t> missing(nullptr, 1);
    CHECK(refused(maxcover::solve(maxcover::Problem(ring()).groups(starts, members, {}, missing), workspace),
                  MAXCOVER_ERROR_NULL, "group_maxes"));
    CHECK(refused(maxcover::solve(maxcover::Problem(ring()).sets(more), workspace), MAXCOVER_ERROR_LENGTH, "offer_starts"));
}

// A Workspace that must grow refuses to free a block that holds an argument, and leaves it as it was.
static void one_workspace() {
    const maxcover::Position places[] = {{0, 0}, {9, 0}};
    const double range[] = {1};
    maxcover::Scene scene;
    scene.sensors = scene.targets = places, scene.ranges = range;
    maxcover::Workspace one;
    const auto layout = maxcover::build(scene, one).value();
    CHECK(refused(maxcover::solve(layout.problem, one), MAXCOVER_ERROR_OVERLAP, "set_costs"));
    CHECK(maxcover::analyze(layout.problem, one).error().code == MAXCOVER_ERROR_OVERLAP);
    CHECK(maxcover::reduce(layout.problem, one).error().code == MAXCOVER_ERROR_OVERLAP);
    CHECK(layout.set_sensors()[1] == 1 && maxcover::solve(layout.problem, workspace)->value == 2);

    maxcover::Workspace two;
    const auto graph = maxcover::incidence_graph(ring(), two).value();
    CHECK(refused(maxcover::decompose(graph, two), MAXCOVER_ERROR_OVERLAP, "edges"));

    CHECK(maxcover::solve(ring(), one)->value == 16);
    CHECK(refused(maxcover::solve(layout.problem, workspace), MAXCOVER_ERROR_STALE, "problem"));
}

template <class Change>
static bool outdates_a_view(Change change) {
    auto builder = built_ring();
    const auto view = builder.problem();
    change(builder);
    return refused(maxcover::solve(view, workspace), MAXCOVER_ERROR_STALE, "problem");
}

static void stale_views() {
    CHECK(outdates_a_view([](auto& b) { b.add_element(); }) && outdates_a_view([](auto& b) { b.add_set(1); }));
    CHECK(outdates_a_view([](auto& b) { b.cover(0, 3); }) && outdates_a_view([](auto& b) { b.conflict(1, 3); }));
    CHECK(outdates_a_view([](auto& b) { b.budget(1); }) && outdates_a_view([](auto& b) { b.max_selected(1); }));
    CHECK(outdates_a_view([](auto& b) { b.forbid(3); }) && outdates_a_view([](auto& b) { b.group({1, 3}, 0, 1); }));
    CHECK(outdates_a_view([](auto& b) { b = maxcover::Builder(); }));
    CHECK(!outdates_a_view([](auto& b) { b.problem(), b.change_cost(0, 1), maxcover::Builder(b).forbid(3); }));
    maxcover::Builder heir;
    CHECK(!outdates_a_view([&](auto& b) { heir = std::move(b); }));

    const auto orphan = [] {
        maxcover::Workspace local;
        return maxcover::reduce(ring(), local).value();
    }();
    CHECK(refused(maxcover::solve(orphan.problem, workspace), MAXCOVER_ERROR_STALE, "problem"));
}

#ifdef __cpp_exceptions
template <class Read>
static bool throws_stale(Read read) {
    try {
        read();
    } catch (const maxcover::Error& error) {
        return error.code == MAXCOVER_ERROR_STALE;
    }
    return false;
}
#endif

// `read` may see the arrays of the answer that `make` gives, until the workspace is used again.
template <class AnyWorkspace, class Make, class Read>
static void check_guard(AnyWorkspace& memory, Make make, Read read) {
    const auto answer = make(memory).value();
    read(answer);
    CHECK(maxcover::solve(ring(), other) && !answer.stale());
    CHECK(maxcover::solve(ring(), memory) && answer.stale());
#ifdef __cpp_exceptions
    CHECK(throws_stale([&] { read(answer); }));
#endif
}

template <class AnyWorkspace>
static void stale_answers(AnyWorkspace& memory) {
    const auto solve = [](auto& in) { return maxcover::solve(ring(), in); };
    check_guard(memory, solve, [](auto& best) { best.selected(); });
    check_guard(memory, solve, [](auto& best) { best.offers(); });
    check_guard(memory, solve, [](auto& best) { best.prices(); });
    check_guard(memory, [](auto& in) { return maxcover::solve_compact(ring(), in); }, [](auto& best) { best.selected(); });
    const auto curve = [](auto& in) { return maxcover::curve(ring(), in); };
    check_guard(memory, curve, [](auto& found) { found.points(); });
    check_guard(memory, curve, [](auto& found) { found.selected(1); });
    check_guard(memory, curve, [](auto& found) { found.bound(1); });
    check_guard(memory, [](auto& in) { return maxcover::score(ring(), {1}, in); }, [](auto& score) { score.uncovered(); });
    check_guard(memory, [](auto& in) { return maxcover::explain(ring(), in); }, [](auto& why) { why.rules(); });
    check_guard(memory, [](auto& in) { return maxcover::analyze(ring(), in); }, [](auto& found) { found.cycle(); });

    const auto graph = maxcover::incidence_graph(ring(), memory).value();
    const auto reduced = maxcover::reduce(ring(), memory).value();
    CHECK(refused(maxcover::decompose(graph, other), MAXCOVER_ERROR_STALE, "graph"));
    const auto best = solve(memory).value();
    CHECK(refused(maxcover::solve(reduced.problem, other), MAXCOVER_ERROR_STALE, "problem"));

    // A call that refuses to overwrite the answer leaves it readable.
    CHECK(refused(maxcover::solve(ring(), memory, maxcover::Options().warm_start(best.selected())), MAXCOVER_ERROR_OVERLAP, "hint"));
    CHECK(copy(best.selected()) == Ids{1, 3});
}

static void answers_and_their_workspaces() {
    static maxcover::FixedWorkspace<1 << 16> fixed;
    stale_answers(fixed);
    auto first = std::make_unique<maxcover::Workspace>(1 << 16);
    stale_answers(*first);

    const auto best = maxcover::solve(ring(), *first).value();
    auto heir = std::make_unique<maxcover::Workspace>(std::move(*first));
    first.reset();
    CHECK(copy(best.selected()) == Ids{1, 3});
    heir.reset();
    CHECK(best.stale() && best.value == 16);
}

static void descriptions() {
    const auto fine = maxcover::describe(ring(), maxcover::Options().reach(9)).value();
    CHECK(fine.warning_count == 0 && fine.text.find("budget: 8\n") == 0 && fine.text.back() == '\n');
    CHECK(maxcover::describe(maxcover::Problem(ring()).budget(0))->warning_count == 1);
    CHECK(refused(maxcover::describe(maxcover::Problem(ring()).conflicts(ring_starts)), MAXCOVER_ERROR_LENGTH, "conflicts"));
}

// Threads share a problem, and each gets what it would get alone.
static void threads() {
    const maxcover::Problem problem = corridor();
    const auto run = [&](std::uint64_t budget) {
        maxcover::Workspace own(1 << 20);
        const auto best = maxcover::solve(maxcover::Problem(problem).budget(budget), own).value();
        return std::pair(copy(best.selected()), best.statistics.work);
    };
    std::array<decltype(run(0)), 4> answers;
    std::vector<std::thread> running;
    for (std::size_t i = 0; i < answers.size(); ++i) running.emplace_back([&, i] { answers[i] = run(100 * (i + 1)); });
    for (auto& thread : running) thread.join();
    for (std::size_t i = 0; i < answers.size(); ++i) CHECK(!answers[i].first.empty() && answers[i] == run(100 * (i + 1)));
}

static void limits_amounts_and_charges() {
    using maxcover::Builder;
    CHECK(optimum([](Builder& b) { b.charge(1, 9), b.charge(1, 3); }) == 13);
    CHECK(optimum([](Builder& b) { b.limit({{1, 4}, {3, 3}}, INT64_MIN, 6); }) == 12);
    CHECK(optimum([](Builder& b) { b.limit({{1, 1}, {3, -1}}, 1, INT64_MAX); }) == 11);
    CHECK(optimum([](Builder& b) { b.implies(3, {0, 2}); }) == 12);
    CHECK(optimum([](Builder& b) { b.together(0, 3); }) == 12);
    for (const std::uint32_t amount : {2u, 3u}) {
        const auto hum = [=](Builder& b) { b.add_element(50, 5), b.contribute(1, 4, 2), b.offer(3, 4, 50, 0, amount); };
        CHECK(optimum(hum) == (amount == 3 ? 66 : 16));
    }

    Builder wrong = built_ring();
    wrong.charge(4, 1);
    CHECK(refused(maxcover::solve(wrong.problem(), workspace), MAXCOVER_ERROR_RANGE, "charge"));
    const Numbers one_charge{1};
    const Ids starts{0, 2}, members{1, 3};
    const std::vector<std::int64_t> one{1}, two{1, 1};
    const auto solve = [](const maxcover::Problem& problem) { return maxcover::solve(problem, workspace); };
    const auto view = [] { return maxcover::Problem(ring()); };
    CHECK(solve(view().limits(starts, members, {}, {}, one))->value == 12);
    CHECK(refused(solve(view().limits(starts, members, one, {}, {})), MAXCOVER_ERROR_LENGTH, "limit_amounts"));
    CHECK(refused(solve(view().limits(starts, members, {}, two, {})), MAXCOVER_ERROR_LENGTH, "limit_mins"));
    CHECK(refused(solve(view().limits(starts, members, {}, {}, two)), MAXCOVER_ERROR_LENGTH, "limit_maxes"));
    CHECK(refused(solve(view().charges(one_charge)), MAXCOVER_ERROR_LENGTH, "set_charges"));
    CHECK(refused(solve(view().amounts(members)), MAXCOVER_ERROR_LENGTH, "offer_amounts"));
}

static void cutoffs_and_explanations() {
    using maxcover::Options;
    using namespace std::chrono_literals;
    CHECK(maxcover::solve(corridor(), workspace, Options().exceed(0).first_found())->limit == MAXCOVER_LIMIT_FIRST_FOUND);
    CHECK(refused(maxcover::solve(ring(), workspace, Options().skip("none")), MAXCOVER_ERROR_UNSUPPORTED, "skipped_stages"));
    CHECK(refused(maxcover::solve(ring(), workspace, Options().cost_epsilon(1, 1)), MAXCOVER_ERROR_RANGE, "cost_epsilon"));
    CHECK(maxcover::solve(corridor(), workspace, {}, maxcover::time_limit(0s))->limit == MAXCOVER_LIMIT_CALLBACK);

    const auto why = maxcover::explain(ring(), workspace, Options().exceed(16), maxcover::time_limit(std::chrono::hours::max()));
    CHECK(why->irreducible && why->rules().size() == 2);
    CHECK(why->rules()[0].kind == MAXCOVER_RULE_BUDGET && why->rules()[1].kind == MAXCOVER_RULE_CUTOFF);

    const Numbers fees(COUNT(ring_elements), 1);
    maxcover_problem costed = ring();
    costed.offer_costs = fees.data(), costed.budget = 9;
    CHECK(maxcover::score(costed, {1, 3}, workspace)->value == 7);
    CHECK(maxcover::score(costed, {1, 3}, workspace, {}, {}, maxcover::time_limit(0s))->stopped);
}

static void part_of_a_curve() {
    const auto part = maxcover::curve(ring(), workspace, maxcover::Options().from_budget(4).sample(2)).value();
    CHECK(part.points().size() == 2 && part.points()[0].value == 9 && part.bound(4) == 9 && part.bound(5) >= 11);
}

static void changes_and_rules_taken_back() {
    maxcover::Builder builder;
    for (int item = 0; item < 3; item++) builder.add_item(1, 0);
    const auto best = [&] { return maxcover::solve(builder.problem(), workspace).value().value; };
    const maxcover::Problem weightless = builder.problem();
    for (std::uint32_t item = 0; item < 3; item++) builder.change_set_weight(item, 1u << item);
    CHECK(refused(maxcover::solve(weightless, workspace), MAXCOVER_ERROR_STALE, "problem") && best() == 7);

    builder.conflict(0, 1), builder.conflict(1, 2), builder.conflict(2, 1);
    CHECK(best() == 5);
    builder.conflict(2, 1, false);
    CHECK(best() == 6);
    const auto group = builder.group({0, 1, 2}, 0, 1);
    CHECK(best() == 4);
    builder.lift_group(group);
    const auto limit = builder.implies(2, {0});
    CHECK(best() == 5);
    builder.lift_limit(limit);
    CHECK(best() == 6);

    builder.cover(0, builder.add_element(10));
    CHECK(best() == 15);
    builder.change_offer(0, 0, 20);
    CHECK(best() == 25);
    builder.change_offer(1, 0, 20);
    CHECK(refused(maxcover::solve(builder.problem(), workspace), MAXCOVER_ERROR_RANGE, "change_offer"));
}

static void prepared_problems() {
    const Numbers costs{4, 5, 3};
    Numbers weights{7, 8, 5};
    const Ids pairs{0, 1};
    auto memory = std::make_unique<maxcover::Workspace>();
    const auto prepared = maxcover::prepare(maxcover::Problem().budget(9).sets(costs, weights).conflicts(pairs), *memory).value();
    CHECK(prepared.raw().prepared && maxcover::solve(prepared, workspace)->value == 13);
    weights[0] = 20;
    CHECK(maxcover::solve(prepared, workspace)->value == 25);

    maxcover::Builder builder;
    for (const auto cost : costs) builder.add_item(cost, cost);
    builder.conflict(0, 1);
    CHECK(maxcover::solve(builder.problem().reuse(prepared), workspace)->value == 8);
    builder.conflict(0, 1, false), builder.conflict(0, 2);
    CHECK(maxcover::solve(builder.problem().reuse(prepared), workspace)->value == 9);

    CHECK(refused(maxcover::solve(prepared, *memory), MAXCOVER_ERROR_OVERLAP, "conflicts"));
    memory.reset();
    CHECK(refused(maxcover::solve(prepared, workspace), MAXCOVER_ERROR_STALE, "prepared"));
}

static void compact() {
    const maxcover::Problem problem(corridor());
    maxcover::Workspace least(problem.min_compact_workspace());
    const auto optimum = maxcover::solve(problem, workspace)->value;
    CHECK(maxcover::solve_compact(problem, least)->value == optimum);
    CHECK(maxcover::solve_compact(problem, least, {}, [](const maxcover::Progress&) { return true; })->status ==
          MAXCOVER_STATUS_STOPPED);
    const auto cheapest = maxcover::Options().reach(optimum / 2);
    CHECK(maxcover::solve_compact(problem, least, cheapest)->cost == maxcover::solve(problem, workspace, cheapest)->cost);

    maxcover::Workspace smallest(problem.min_heuristic_workspace());
    const auto good = maxcover::solve_heuristic(problem, smallest).value();
    CHECK(good.value <= optimum && optimum <= good.bound && maxcover::score(problem, good.selected(), other)->value == good.value);
    CHECK(refused(maxcover::solve_heuristic(problem, least, maxcover::Options().cheapest()), MAXCOVER_ERROR_UNSUPPORTED, "goal"));
}

int main() {
    builder();
    views();
    costs_and_weights_of_one();
    options_and_observers();
    curve_and_score();
    geometry();
    structure();
    arrays_that_do_not_fit();
    one_workspace();
    stale_views();
    answers_and_their_workspaces();
    descriptions();
    limits_amounts_and_charges();
    cutoffs_and_explanations();
    part_of_a_curve();
    changes_and_rules_taken_back();
    prepared_problems();
    compact();
    threads();
}
