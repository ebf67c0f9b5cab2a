/* Every field of the problem, the options and the answers means in C what it means in Rust. */
#include "check.h"

static unsigned char workspace[1 << 18];
static maxcover_solution solution = MAXCOVER_INIT(maxcover_solution);

static void solve(const maxcover_problem *problem, const maxcover_options *options) {
    CHECK(maxcover_solve(problem, options, workspace, sizeof workspace, &solution, NULL) == MAXCOVER_OK);
}

/* The ring's best selection, after a change, has this value. */
#define OPTIMUM(expected, ...)                                                           \
    do {                                                                                 \
        maxcover_problem p = ring();                                                     \
        __VA_ARGS__;                                                                     \
        solve(&p, NULL);                                                                 \
        CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL && solution.value == expected); \
        CHECK(solution.bound == expected);                                               \
    } while (0)

static void answer(void) {
    const maxcover_problem p = ring();
    solve(&p, NULL);
    CHECK(solution.feasible && solution.cost == 8 && solution.limit == MAXCOVER_LIMIT_NONE);
    CHECK(solution.selected_count == 2 && solution.selected[0] == 1 && solution.selected[1] == 3);
    CHECK(solution.element_count == 4 && solution.offers[0] == MAXCOVER_UNSERVED && solution.offers[2] == 3);
    CHECK(maxcover_offer_set(&p, MAXCOVER_UNSERVED) == MAXCOVER_UNSERVED);
    CHECK(maxcover_offer_set(&p, 7) == MAXCOVER_UNSERVED);
    CHECK(maxcover_offer_set(&p, 0) == 0 && maxcover_offer_set(&p, 3) == 1 && maxcover_offer_set(&p, 6) == 3);
    CHECK(solution.statistics.workspace_bytes > 0 && solution.statistics.workspace_bytes <= sizeof workspace);
}

static void problem_fields(void) {
    static const uint64_t own[] = {0, 0, 20, 0}, offered[] = {9, 9, 1, 1, 1, 1, 1}, fees[] = {0, 0, 0, 0, 0, 0, 1};
    static const uint32_t zero[] = {0}, one[] = {1}, two[] = {2}, three[] = {3}, pair[] = {1, 3}, starts[] = {0, 2};
    static const uint32_t needs[] = {1, 1, 2, 1}, cheap[] = {0, 2};
    const maxcover_problem empty = MAXCOVER_INIT(maxcover_problem);
#define GROUP(sets) p.group_count = 1, p.group_starts = starts, p.group_set_count = 2, p.group_sets = sets

    OPTIMUM(0, p = empty);
    OPTIMUM(0, p.budget = 0);
    OPTIMUM(18, p.budget = MAXCOVER_UNLIMITED);
    OPTIMUM(9, p.max_selected = 1);
    OPTIMUM(0, p.has_max_selected = 1);
    OPTIMUM(31, p.set_weights = own);
    OPTIMUM(19, p.offer_weights = offered);
    OPTIMUM(12, p.offer_costs = fees);
    OPTIMUM(12, p.element_needs = needs);
    OPTIMUM(12, p.conflict_count = 1, p.conflicts = pair);
    OPTIMUM(11, p.required_set_count = 1, p.required_sets = two);
    OPTIMUM(11, p.forbidden_set_count = 1, p.forbidden_sets = three);
    OPTIMUM(12, p.required_element_count = 1, p.required_elements = zero);
    OPTIMUM(12, GROUP(pair), p.group_maxes = one);
    OPTIMUM(11, GROUP(cheap), p.group_mins = two);
}

static void infeasible(void) {
    static const uint32_t pair[] = {0, 1};
    maxcover_problem p = ring();
    p.conflict_count = 1, p.conflicts = pair;
    p.required_set_count = 2, p.required_sets = pair;
    solve(&p, NULL);
    CHECK(solution.status == MAXCOVER_STATUS_INFEASIBLE && !solution.feasible && solution.selected_count == 0);
    CHECK(solution.cause.kind != MAXCOVER_RULE_NONE);
}

static void goals(void) {
    maxcover_problem p = ring();
    maxcover_options o = MAXCOVER_INIT(maxcover_options);

    o.method = MAXCOVER_METHOD_REDUCTION;
    solve(&p, &o);
    CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL && solution.value == 16);
    o.method = MAXCOVER_METHOD_AUTO;

    o.goal = MAXCOVER_GOAL_TARGET, o.target = 10;
    solve(&p, &o);
    CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL && solution.cost == 5 && solution.cost_bound == 5);

    o.goal = MAXCOVER_GOAL_CHEAPEST, p.budget = MAXCOVER_UNLIMITED;
    solve(&p, &o);
    CHECK(solution.value == 18 && solution.cost == 10);
}

/* Counts down in `data`, and stops the solve at 0. */
static int countdown(const maxcover_progress *progress, void *data) {
    CHECK(progress->size >= sizeof *progress && progress->value <= progress->bound);
    CHECK(progress->feasible || progress->value == 0);
    return --*(int *)data == 0;
}

static void limits_and_warm_start(void) {
    static uint32_t hint[100], prices[1000];
    const maxcover_problem p = corridor();
    solve(&p, NULL);
    const uint64_t optimum = solution.value, work = solution.statistics.work;
    CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL && solution.price_count <= COUNT(prices));

    maxcover_options o = {.size = sizeof o, .hint = hint, .prices = prices};
    for (; o.hint_count < solution.selected_count; o.hint_count++) hint[o.hint_count] = solution.selected[o.hint_count];
    for (; o.price_count < solution.price_count; o.price_count++) prices[o.price_count] = solution.prices[o.price_count];
    solve(&p, &o);
    CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL && solution.value == optimum && solution.statistics.work != work);

    solve(&p, &(maxcover_options){.size = sizeof o, .epsilon_numerator = 1, .epsilon_denominator = 2});
    CHECK(2 * solution.value >= solution.bound && solution.bound >= optimum && solution.statistics.work < work);

    solve(&p, &(maxcover_options){.size = sizeof o, .work_limit = 1});
    CHECK(solution.status == MAXCOVER_STATUS_STOPPED && solution.limit == MAXCOVER_LIMIT_WORK);
    CHECK(solution.value <= optimum && optimum <= solution.bound);

    int polls = 1;
    solve(&p, &(maxcover_options){.size = sizeof o, .callback = countdown, .callback_data = &polls});
    CHECK(solution.status == MAXCOVER_STATUS_STOPPED && solution.limit == MAXCOVER_LIMIT_CALLBACK && polls == 0);
    solve(&p, &(maxcover_options){.size = sizeof o, .callback = countdown, .callback_data = &polls});
    CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL && solution.statistics.work == work && polls < 0);
}

static void curve(void) {
    static const maxcover_point points[] = {{0, 0}, {2, 5}, {3, 9}, {5, 11}, {7, 12}, {8, 16}};
    const maxcover_problem p = ring();
    maxcover_curve found = MAXCOVER_INIT(maxcover_curve);
    maxcover_error error;
    uint32_t sets[2] = {9, 9};
    size_t count;

    CHECK(maxcover_curve_selected(&found, 0, sets, 2, &count, NULL) == MAXCOVER_ERROR_RANGE);
    CHECK(maxcover_solve_curve(&p, NULL, workspace, sizeof workspace, &found, NULL) == MAXCOVER_OK);
    CHECK(found.status == MAXCOVER_STATUS_OPTIMAL && found.complete && found.point_count == COUNT(points));
    CHECK(memcmp(found.points, points, sizeof points) == 0);
    CHECK(maxcover_curve_selected(&found, 4, sets, 1, &count, &error) == MAXCOVER_ERROR_BUFFER);
    CHECK(count == 2 && error.needed == 2 && sets[1] == 9);
    CHECK(maxcover_curve_selected(&found, 4, sets, 2, &count, NULL) == MAXCOVER_OK && sets[0] == 0 && sets[1] == 3);
    CHECK(maxcover_curve_selected(&found, 0, NULL, 0, &count, NULL) == MAXCOVER_OK && count == 0);
    CHECK(maxcover_curve_selected(&found, 6, sets, 2, &count, NULL) == MAXCOVER_ERROR_RANGE);
    CHECK(maxcover_curve_selected(&found, 4, sets, 2, NULL, NULL) == MAXCOVER_ERROR_NULL);
}

static void part_of_a_curve(void) {
    const maxcover_problem p = ring();
    maxcover_options o = {.size = sizeof o, .least_budget = 4};
    maxcover_curve found = MAXCOVER_INIT(maxcover_curve);
    maxcover_error error;
    uint64_t bound;

    CHECK(maxcover_curve_bound(&found, 4, &bound, NULL) == MAXCOVER_ERROR_STALE);
    CHECK(maxcover_solve_curve(&p, &o, workspace, sizeof workspace, &found, NULL) == MAXCOVER_OK);
    CHECK(found.complete && found.point_count == 4 && found.points[0].cost == 3);
    CHECK(maxcover_curve_bound(&found, 6, &bound, NULL) == MAXCOVER_OK && bound == 11);
    o.max_points = 2;
    CHECK(maxcover_solve_curve(&p, &o, workspace, sizeof workspace, &found, NULL) == MAXCOVER_OK);
    CHECK(!found.complete && found.point_count == 2 && found.points[0].value == 9 && found.points[1].value == 16);
    CHECK(maxcover_curve_bound(&found, 5, &bound, NULL) == MAXCOVER_OK && bound >= 11 && bound <= 16);
    CHECK(maxcover_curve_bound(&found, 5, NULL, NULL) == MAXCOVER_ERROR_NULL);
    CHECK(maxcover_solve(&p, NULL, workspace, sizeof workspace, &solution, NULL) == MAXCOVER_OK);
    CHECK(maxcover_curve_bound(&found, 5, &bound, NULL) == MAXCOVER_ERROR_STALE);
    o.least_budget = p.budget + 1;
    CHECK(maxcover_solve_curve(&p, &o, workspace, sizeof workspace, &found, &error) == MAXCOVER_ERROR_RANGE);
    CHECK(strcmp(error.field, "least_budget") == 0);
}

static void costs_and_weights_of_one(void) {
    static uint64_t block[4096];
    maxcover_solution best = MAXCOVER_INIT(maxcover_solution);
    maxcover_problem p = ring();
    const size_t least = maxcover_min_workspace(&p);
    p.element_weights = NULL;
    CHECK(maxcover_solve(&p, NULL, block, least, &best, NULL) == MAXCOVER_OK && best.value == 3);
    p.set_costs = NULL, p.budget = 1;
    CHECK(maxcover_solve(&p, NULL, block, least, &best, NULL) == MAXCOVER_OK && best.value == 2 && best.cost == 1);
    p.element_weights = ring_weights, p.budget = 2;
    CHECK(maxcover_solve_compact(&p, NULL, block, least, &best, NULL) == MAXCOVER_OK && best.value == 16 && best.cost == 2);
    CHECK(maxcover_min_workspace(&p) == least);
}

/* The macros agree with the function, which is the Rust one. Only counts are read, so the arrays stay blank. */
static void least_workspace(void) {
    enum { MOST = 1000 };
    static const uint64_t numbers[MOST];
    static const uint32_t ids[2 * MOST];
    static const int64_t amounts[MOST];
    uint64_t state = 2;
    for (int round = 0; round < 100; round++) {
        maxcover_problem p = {.size = sizeof p, .set_costs = numbers, .element_weights = numbers, .offer_starts = ids,
                              .offer_elements = ids, .conflicts = ids, .group_starts = ids, .group_sets = ids};
        size_t *const counts[] = {&p.set_count,      &p.element_count, &p.offer_count,
                                  &p.conflict_count, &p.group_count,   &p.group_set_count};
        for (size_t i = 0; i < COUNT(counts); i++) *counts[i] = below(&state, MOST);
        p.offer_costs = round % 2 ? numbers : NULL;
        CHECK(maxcover_min_workspace(&p) == MAXCOVER_MIN_WORKSPACE(p.set_count, p.element_count, p.offer_count,
                                                                   p.offer_costs ? p.offer_count : 0, p.conflict_count,
                                                                   p.group_count, p.group_set_count));
        CHECK(maxcover_ample_workspace(&p) > maxcover_min_workspace(&p));

        p.offer_amounts = round % 3 ? NULL : ids;
        p.limit_starts = p.limit_sets = ids, p.limit_amounts = amounts;
        if (round % 5 < 2) p.limit_count = 1 + below(&state, MOST), p.limit_entry_count = below(&state, MOST);
        CHECK(maxcover_min_workspace(&p) ==
              MAXCOVER_MIN_WORKSPACE_WITH_LIMITS(p.set_count, p.element_count, p.offer_count, p.offer_costs ? p.offer_count : 0,
                                                 p.conflict_count, p.group_count, p.group_set_count,
                                                 p.offer_amounts ? p.offer_count : 0, p.limit_count, p.limit_entry_count));
    }
}

static void prepared(void) {
    static unsigned char memory[1 << 12], block[1 << 16];
    static const uint32_t pair[] = {1, 3}, other[] = {0, 3};
    maxcover_problem problem = ring(), plain = ring();
    maxcover_error error;
    problem.conflict_count = 1, problem.conflicts = pair;
    const size_t bytes = maxcover_prepare_bytes(&problem);
    CHECK(maxcover_prepare(&problem, memory, bytes - 1, &error) == MAXCOVER_ERROR_WORKSPACE && error.needed == bytes);
    CHECK(!problem.prepared && maxcover_prepare(&problem, memory + 1, bytes, &error) == MAXCOVER_OK);
    CHECK(problem.prepared && problem.conflicts != pair);
    CHECK(maxcover_solve(&problem, NULL, block, sizeof block, &solution, &error) == MAXCOVER_OK && solution.value == 12);

    problem.conflicts = other;
    CHECK(maxcover_solve(&problem, NULL, block, sizeof block, &solution, &error) == MAXCOVER_OK && solution.value == 16);
    CHECK(maxcover_solve(&problem, NULL, memory, sizeof memory, &solution, &error) == MAXCOVER_ERROR_OVERLAP);
    maxcover_solve(&plain, NULL, memory + 1, bytes, &solution, &error);
    CHECK(maxcover_validate(&problem, &error) == MAXCOVER_ERROR_STALE && strcmp(error.field, "prepared") == 0);
}

static void compact(void) {
    static unsigned char least[MAXCOVER_MIN_COMPACT_WORKSPACE(60, 60)];
    maxcover_problem p = corridor();
    maxcover_error error;
    solve(&p, NULL);
    const uint64_t optimum = solution.value;
    CHECK(maxcover_min_compact_workspace(&p) == sizeof least);
    CHECK(maxcover_solve_compact(&p, NULL, least, sizeof least, &solution, &error) == MAXCOVER_OK);
    CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL && solution.value == optimum);
    CHECK(maxcover_solve_compact(&p, NULL, least, sizeof least - 1, &solution, &error) == MAXCOVER_ERROR_WORKSPACE);
    CHECK(error.needed == sizeof least);
    p.set_weights = p.set_costs;
    CHECK(maxcover_solve_compact(&p, NULL, least, sizeof least, &solution, &error) == MAXCOVER_ERROR_UNSUPPORTED);
    CHECK(strcmp(error.field, "set_weights") == 0);
}

/* Each set of the ring is in a rule, and element 0 must be covered. Without the rules, 16 would be the best. */
static void small_solves_take_rules(void) {
    static unsigned char for_compact[MAXCOVER_MIN_COMPACT_WORKSPACE_WITH_RULES(4, 4, 1, 1, 2)];
    static unsigned char for_heuristic[MAXCOVER_MIN_HEURISTIC_WORKSPACE(4, 4, 1, 1, 2)];
    static const uint32_t pair[] = {1, 2}, starts[] = {0, 2}, members[] = {0, 3}, most[] = {1}, needed[] = {0};
    const maxcover_options cover = {.size = sizeof cover, .goal = MAXCOVER_GOAL_TARGET};
    maxcover_problem p = ring();
    CHECK(maxcover_min_heuristic_workspace(&p) == MAXCOVER_MIN_HEURISTIC_WORKSPACE(4, 4, 0, 0, 0));
    CHECK(maxcover_min_compact_workspace(&p) == MAXCOVER_MIN_COMPACT_WORKSPACE_WITH_RULES(4, 4, 0, 0, 0));
    p.conflict_count = 1, p.conflicts = pair, p.required_element_count = 1, p.required_elements = needed;
    p.group_count = 1, p.group_starts = starts, p.group_maxes = most, p.group_set_count = 2, p.group_sets = members;
    CHECK(maxcover_min_compact_workspace(&p) == sizeof for_compact);
    CHECK(maxcover_min_heuristic_workspace(&p) == sizeof for_heuristic);

    CHECK(maxcover_solve_compact(&p, NULL, for_compact, sizeof for_compact, &solution, NULL) == MAXCOVER_OK);
    CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL && solution.value == 11);
    CHECK(maxcover_solve_compact(&p, &cover, for_compact, sizeof for_compact, &solution, NULL) == MAXCOVER_OK);
    CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL && solution.cost == 2);
    CHECK(maxcover_solve_heuristic(&p, NULL, for_heuristic, sizeof for_heuristic, &solution, NULL) == MAXCOVER_OK);
    CHECK(solution.limit == MAXCOVER_LIMIT_HEURISTIC && solution.value == 11 && solution.bound > 11);
}

int main(void) {
    costs_and_weights_of_one();
    least_workspace();
    answer();
    problem_fields();
    infeasible();
    goals();
    limits_and_warm_start();
    curve();
    part_of_a_curve();
    prepared();
    compact();
    small_solves_take_rules();
    return 0;
}
