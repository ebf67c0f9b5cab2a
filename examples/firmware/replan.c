/* A node loses one sensor after another, and replans each time from its last answer.
 *
 * The work comes in steps, and the node does its chores between them. */
#include <maxcover.h>

#include "board.h"
#include "settings.h"

/* docs/embedded.md says how long a unit of work takes. */
enum { WORK_PER_TURN = 20000, FAILURES = 2 };

/* What one solve passes on to the next. The answer's own arrays lie in the workspace, which the next overwrites. */
enum { MOST_PRICES = PROBLEM_SET_COUNT + PROBLEM_ELEMENT_COUNT + 3 };
static struct {
    uint32_t selected[PROBLEM_SET_COUNT], prices[MOST_PRICES];
    size_t selected_count, price_count;
} plan;

static uint32_t failed[FAILURES];
static unsigned char workspace[WORKSPACE_BYTES];

/* Feed the watchdog and serve the radio here. Return true to settle for the best selection so far. */
static bool between_steps(const maxcover_solution *best) {
    board_print("  watchdog fed; work, value and bound:");
    board_print_number(best->statistics.work);
    board_print_number(best->value);
    board_print_line("", best->bound);
    return false;
}

/* Improves `plan` under the failures so far. Returns whether there is one. */
static bool replan(size_t failed_count) {
    static maxcover_solution solution = MAXCOVER_INIT(maxcover_solution);
    static maxcover_options options = MAXCOVER_INIT(maxcover_options);
    maxcover_solver *solver;

    maxcover_problem now = problem; /* the arrays stay in flash */
    now.forbidden_sets = failed;
    now.forbidden_set_count = failed_count;
    options.work_limit = WORK_LIMIT;
    options.hint = plan.selected; /* that it names a failed sensor does no harm */
    options.hint_count = plan.selected_count;
    options.prices = plan.prices;
    options.price_count = plan.price_count;
    if (START(&now, &options, workspace, sizeof workspace, &solver, NULL) != MAXCOVER_OK) return false;
    do {
        if (maxcover_step(solver, WORK_PER_TURN, &solution, NULL) != MAXCOVER_OK) return false;
    } while (solution.limit == MAXCOVER_LIMIT_STEP && !between_steps(&solution));
    if (!solution.feasible) return false;

    plan.selected_count = solution.selected_count;
    plan.price_count = solution.price_count <= MOST_PRICES ? solution.price_count : 0;
    for (size_t i = 0; i < plan.selected_count; i++) plan.selected[i] = solution.selected[i];
    for (size_t i = 0; i < plan.price_count; i++) plan.prices[i] = solution.prices[i];
    board_print(maxcover_status_text(solution.status));
    board_print("; work and value:");
    board_print_number(solution.statistics.work);
    board_print_line("", solution.value);
    return true;
}

int main(void) {
    /* A problem with forbidden sets of its own would have to list them in `failed` too. */
    if (problem.forbidden_set_count > 0 || !replan(0)) return 1;
    for (size_t count = 0; count < FAILURES && plan.selected_count > 0; count++) {
        failed[count] = plan.selected[0];
        board_print_line("lost sensor", failed[count]);
        if (!replan(count + 1)) return 1;
    }
    return 0;
}
