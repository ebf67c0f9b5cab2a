/* Limits, amounts, charges and the questions that go with them mean in C what they mean in Rust. */
#include "check.h"

static unsigned char workspace[1 << 18];
static maxcover_solution solution = MAXCOVER_INIT(maxcover_solution);
static maxcover_error error;

static const uint32_t pair[] = {1, 3}, one_run[] = {0, 2};
static const uint64_t charges[] = {0, 10, 0, 30};

static maxcover_code solve(const maxcover_problem *problem, const maxcover_options *options) {
    return maxcover_solve(problem, options, workspace, sizeof workspace, &solution, &error);
}

static int has_optimum(const maxcover_problem *problem, int64_t value) {
    return solve(problem, NULL) == MAXCOVER_OK && solution.status == MAXCOVER_STATUS_OPTIMAL &&
           solution.net_value == value && solution.net_bound == value && solution.value == (value < 0 ? 0u : (uint64_t)value);
}

/* The ring, with a limit on sets 1 and 3 that has no range yet. */
static maxcover_problem limited_ring(void) {
    maxcover_problem problem = ring();
    problem.limit_count = 1, problem.limit_starts = one_run, problem.limit_entry_count = 2, problem.limit_sets = pair;
    return problem;
}

/* The ring, with a set that must be chosen at a loss. */
static maxcover_problem charged_ring(void) {
    maxcover_problem problem = ring();
    problem.set_charges = charges, problem.required_set_count = 1, problem.required_sets = &pair[1];
    return problem;
}

static void problem_fields(void) {
    static const int64_t one[] = {1}, opposed[] = {2, -2}, huge[] = {1, INT64_MIN};
    static const uint32_t needs[] = {1, 1, 4, 1}, amounts[] = {1, 1, 1, 4, 1, 1, 1}, stranger[] = {1, 4};
    maxcover_problem p = limited_ring();
    CHECK(has_optimum(&p, 16));
    p.limit_maxes = one;
    CHECK(has_optimum(&p, 12));
    p.limit_amounts = opposed;
    CHECK(has_optimum(&p, 16));
    p.limit_maxes = NULL, p.limit_mins = one;
    CHECK(has_optimum(&p, 11));
    p.limit_amounts = huge;
    CHECK(solve(&p, NULL) == MAXCOVER_ERROR_OVERFLOW && strcmp(error.field, "limit_amounts") == 0 && error.index == 1);
    p.limit_sets = stranger;
    CHECK(solve(&p, NULL) == MAXCOVER_ERROR_RANGE && strcmp(error.field, "limit_sets") == 0 && error.index == 1);
    p.limit_starts = NULL;
    CHECK(solve(&p, NULL) == MAXCOVER_ERROR_NULL && strcmp(error.field, "limit_starts") == 0);

    p = ring(), p.element_needs = needs;
    CHECK(has_optimum(&p, 12));
    p.offer_amounts = amounts;
    CHECK(has_optimum(&p, 16));

    p = charged_ring();
    CHECK(has_optimum(&p, -18));
}

static void negative_curve_and_score(void) {
    const maxcover_problem p = charged_ring();
    maxcover_curve curve = MAXCOVER_INIT(maxcover_curve);
    maxcover_score score = MAXCOVER_INIT(maxcover_score);
    CHECK(maxcover_solve_curve(&p, NULL, workspace, sizeof workspace, &curve, NULL) == MAXCOVER_OK);
    CHECK(curve.point_count == 2 && curve.points[0].value + 23 == curve.offset && curve.points[1].value + 18 == curve.offset);
    CHECK(maxcover_score_selection(&p, pair, 2, NULL, workspace, sizeof workspace, &score, NULL) == MAXCOVER_OK);
    CHECK(score.value == 0 && score.net_value == -24 && score.net_bound == -24 && !score.stopped);
}

static void cutoffs(void) {
    maxcover_problem p = ring();
    maxcover_options o = {.size = sizeof o, .cutoff = 15};
    CHECK(solve(&p, &o) == MAXCOVER_OK && solution.value == 16);
    o.cutoff = 16;
    CHECK(solve(&p, &o) == MAXCOVER_OK && solution.status == MAXCOVER_STATUS_INFEASIBLE);
    CHECK(solution.cause.kind == MAXCOVER_RULE_CUTOFF && strcmp(maxcover_rule_text(solution.cause.kind), "cutoff") == 0);

    p = charged_ring(), o.cutoff = 0;
    CHECK(solve(&p, &o) == MAXCOVER_OK && solution.feasible);
    o.has_cutoff = 1;
    CHECK(solve(&p, &o) == MAXCOVER_OK && !solution.feasible);

    p = corridor(), o.stop_at_first = 1;
    CHECK(solve(&p, &o) == MAXCOVER_OK && solution.value > 0 && solution.limit == MAXCOVER_LIMIT_FIRST_FOUND);
}

/* What a callback has been shown. */
typedef struct {
    uint64_t stages, least_cost;
} sightings;

static int watch(const maxcover_progress *progress, void *data) {
    sightings *seen = data;
    CHECK(progress->net_value == (int64_t)progress->value && progress->net_bound == (int64_t)progress->bound);
    CHECK(progress->has_cost ? progress->cost_bound <= progress->cost : progress->cost == 0);
    if (progress->has_cost) seen->least_cost = progress->cost;
    seen->stages |= progress->stage;
    return 0;
}

static void stages_and_costs(void) {
    const maxcover_problem p = corridor();
    const uint64_t pricing = maxcover_stage("pricing");
    sightings seen = {0, 0};
    maxcover_options o = {.size = sizeof o, .callback = watch, .callback_data = &seen};
    CHECK(strcmp(maxcover_stage_text(pricing), "pricing") == 0 && !*maxcover_stage_text(0) && !*maxcover_stage_text(3));
    CHECK(solve(&p, &o) == MAXCOVER_OK && (seen.stages & pricing));
    const uint64_t optimum = solution.value;
    o.skipped_stages = maxcover_stage("greedy"), seen.stages = 0;
    CHECK(solve(&p, &o) == MAXCOVER_OK && solution.value == optimum && !(seen.stages & o.skipped_stages));
    o.skipped_stages = maxcover_stage("prizing");
    CHECK(solve(&p, &o) == MAXCOVER_ERROR_UNSUPPORTED && strcmp(error.field, "skipped_stages") == 0);
    CHECK(maxcover_stage(NULL) == MAXCOVER_UNKNOWN_STAGE && !*maxcover_stage_text(MAXCOVER_UNKNOWN_STAGE));

    o.skipped_stages = 0, o.goal = MAXCOVER_GOAL_TARGET, o.target = optimum - 50;
    CHECK(solve(&p, &o) == MAXCOVER_OK && solution.status == MAXCOVER_STATUS_OPTIMAL && seen.least_cost >= solution.cost);
    const uint64_t work = solution.statistics.work;
    o.cost_epsilon_numerator = 1, o.cost_epsilon_denominator = 2;
    CHECK(solve(&p, &o) == MAXCOVER_OK && 2 * solution.cost <= 3 * solution.cost_bound && solution.statistics.work < work);
    o.cost_epsilon_denominator = 0;
    CHECK(solve(&p, &o) == MAXCOVER_ERROR_RANGE && strcmp(error.field, "cost_epsilon") == 0);
}

static int stop(const maxcover_progress *progress, void *data) { return (void)progress, (void)data, 1; }

/* All the sets are chosen, and the budget buys only some of their offers. */
static void stopped_scores(void) {
    static uint64_t fees[240];
    static uint32_t all[60];
    maxcover_problem p = corridor();
    maxcover_score score = MAXCOVER_INIT(maxcover_score);
    const maxcover_options limits[] = {{.size = sizeof *limits, .callback = stop}, {.size = sizeof *limits, .work_limit = 1}};
    uint64_t state = 3;
    for (size_t offer = 0; offer < COUNT(fees); offer++) fees[offer] = 100 + below(&state, 100);
    for (uint32_t set = 0; set < COUNT(all); set++) all[set] = set;
    p.offer_costs = fees, p.budget = 5000;

#define SCORE(options) maxcover_score_selection_with(&p, all, COUNT(all), NULL, options, workspace, sizeof workspace, &score, NULL)
    CHECK(SCORE(NULL) == MAXCOVER_OK && !score.stopped);
    const int64_t best = score.net_value;
    for (size_t i = 0; i < COUNT(limits); i++) {
        CHECK(SCORE(&limits[i]) == MAXCOVER_OK && score.stopped && score.net_value <= best && best <= score.net_bound);
    }
}

static void explanations(void) {
    static const int64_t two[] = {2};
    static const uint32_t first[] = {0};
    maxcover_problem p = limited_ring();
    maxcover_explanation why = MAXCOVER_INIT(maxcover_explanation);
    p.limit_mins = two, p.forbidden_set_count = 1, p.forbidden_sets = first;
    const size_t least = maxcover_explain_min_workspace(&p);

    CHECK(maxcover_explain(&p, NULL, workspace, least - 1, &why, &error) == MAXCOVER_ERROR_WORKSPACE && error.needed == least);
    CHECK(maxcover_explain(&p, NULL, workspace, least, &why, NULL) == MAXCOVER_OK);
    CHECK(why.rule_count == 0 && why.limit == MAXCOVER_LIMIT_NONE);
    p.budget = 7;
    CHECK(maxcover_explain(&p, NULL, workspace + 1, least, &why, NULL) == MAXCOVER_OK && why.irreducible && why.work > 0);
    CHECK(why.rule_count == 2 && why.rules[0].kind == MAXCOVER_RULE_BUDGET && why.rules[0].index == 0);
    CHECK(why.rules[1].kind == MAXCOVER_RULE_LIMIT_MIN && why.rules[1].index == 0);
    const maxcover_options hasty = {.size = sizeof hasty, .work_limit = 1};
    CHECK(maxcover_explain(&p, &hasty, workspace, least, &why, NULL) == MAXCOVER_OK);
    CHECK(why.limit == MAXCOVER_LIMIT_WORK && !why.irreducible);
}

/* A program of the first release has shorter structs, and what follows them in its memory is not the library's. */
static void first_release(void) {
    maxcover_problem p = charged_ring();
    maxcover_options o = {.size = offsetof(maxcover_options, cutoff), .cutoff = 99};
    maxcover_solution old = {.size = offsetof(maxcover_solution, net_value), .net_value = 7};
    maxcover_score score = {.size = offsetof(maxcover_score, net_value), .net_value = 7};
    maxcover_curve curve = {.size = offsetof(maxcover_curve, offset), .offset = 7};
    p.size = offsetof(maxcover_problem, set_charges);
    CHECK(maxcover_solve(&p, &o, workspace, sizeof workspace, &old, NULL) == MAXCOVER_OK && old.value == 16);
    CHECK(maxcover_score_selection(&p, pair, 2, NULL, workspace, sizeof workspace, &score, NULL) == MAXCOVER_OK);
    CHECK(maxcover_solve_curve(&p, &o, workspace, sizeof workspace, &curve, NULL) == MAXCOVER_OK);
    CHECK(old.net_value == 7 && score.net_value == 7 && curve.offset == 7);
}

int main(void) {
    problem_fields();
    negative_curve_and_score();
    cutoffs();
    stages_and_costs();
    stopped_scores();
    explanations();
    first_release();
    return 0;
}
