/* Returns and probabilities mean in C what they mean in Rust, and what has no meaning is refused by name. */
#include "check.h"

/* The ring's sizes, with two steps. */
static unsigned char workspace[MAXCOVER_MIN_WORKSPACE_WITH_SATURATION(4, 4, 7, 0, 0, 0, 0, 7, 0, 0, 2)];
static maxcover_solution solution = MAXCOVER_INIT(maxcover_solution);
static maxcover_error error;

static maxcover_code solve(const maxcover_problem *problem) {
    return maxcover_solve(problem, NULL, workspace, sizeof workspace, &solution, &error);
}

static int has_optimum(const maxcover_problem *problem, uint64_t value) {
    return solve(problem) == MAXCOVER_OK && solution.status == MAXCOVER_STATUS_OPTIMAL && solution.value == value;
}

static int is_refused(maxcover_code found, maxcover_code code, const char *field, size_t index) {
    return found == code && strcmp(error.field, field) == 0 && error.index == index;
}

static void returns(void) {
    /* Element 1, which sets 0 and 1 cover, earns 20 for its first unit and 15 for each of two more. */
    static const uint32_t starts[] = {0, 0, 2, 2, 2}, units[] = {1, 2}, amounts[] = {1, 5, 1, 1, 1, 1, 1}, needs[] = {1, 2, 1, 1};
    static const uint64_t falling[] = {20, 15}, rising[] = {15, 20};
    maxcover_problem p = ring();
    p.return_step_count = 2, p.return_starts = starts, p.return_units = units, p.return_weights = falling;
    CHECK(has_optimum(&p, 2 + 35 + 6));
    CHECK(maxcover_solve_compact(&p, NULL, workspace, sizeof workspace, &solution, &error) == MAXCOVER_ERROR_UNSUPPORTED);
    CHECK(strcmp(error.field, "return_starts") == 0);
    p.offer_amounts = amounts;
    CHECK(has_optimum(&p, 2 + 50 + 7));
    p.element_needs = needs;
    CHECK(is_refused(solve(&p), MAXCOVER_ERROR_UNSUPPORTED, "element_needs", 1));
    p.return_weights = rising;
    CHECK(is_refused(solve(&p), MAXCOVER_ERROR_RANGE, "return_weights", 1));
    p.return_units = NULL;
    CHECK(solve(&p) == MAXCOVER_ERROR_NULL && strcmp(error.field, "return_units") == 0);
}

static void probabilities(void) {
    static const uint64_t weights[] = {0, 1000, 0, 100}, costs[] = {0, 1, 0, 0, 0, 0, 0};
    static const uint32_t both[] = {0, 1};
    uint32_t chances[] = {0, MAXCOVER_CERTAIN / 10 * 8, MAXCOVER_CERTAIN / 10 * 6, 0, 0, 0, MAXCOVER_CERTAIN};
    maxcover_score score = MAXCOVER_INIT(maxcover_score);
    maxcover_problem p = ring();
    p.element_weights = weights, p.offer_probabilities = chances;
    CHECK(has_optimum(&p, 920));
    CHECK(maxcover_score_selection(&p, both, 2, NULL, workspace, sizeof workspace, &score, NULL) == MAXCOVER_OK);
    CHECK(score.earnings[1] == 920 && score.earnings[3] == 0 && score.contributions[0] == 320);
    p.offer_costs = costs;
    CHECK(is_refused(solve(&p), MAXCOVER_ERROR_UNSUPPORTED, "offer_costs", 1));
    chances[6] += 1;
    CHECK(is_refused(solve(&p), MAXCOVER_ERROR_RANGE, "offer_probabilities", 6));

    /* A program of an earlier release has a shorter struct. */
    p.size = offsetof(maxcover_problem, return_step_count), p.offer_costs = NULL;
    CHECK(has_optimum(&p, 1100));
}

int main(void) {
    returns();
    probabilities();
    return 0;
}
