/* Solves a problem that sits in flash, in a static workspace. The same file builds for the host. */
#include <maxcover.h>

#include "board.h"
#include "settings.h"

static const maxcover_options options = {
    .size = sizeof(maxcover_options), .goal = GOAL, .target = TARGET, .work_limit = WORK_LIMIT};

static unsigned char workspace[WORKSPACE_BYTES];
static maxcover_solution solution = MAXCOVER_INIT(maxcover_solution);
static maxcover_error error;

/* A short stand-in for a long array, to compare between machines (FNV-1a over words). */
static uint32_t digest(const uint32_t *words, size_t count) {
    uint32_t hash = 2166136261u;
    for (size_t i = 0; i < count; i++) hash = (hash ^ words[i]) * 16777619u;
    return hash;
}

#ifdef STEP_WORK
/* A main loop with no callback and no thread: the solve gets a little work on each turn. */
static maxcover_code solve(void) {
    maxcover_solver *solver;
    unsigned long turns = 0;
    if (START(&problem, &options, workspace, sizeof workspace, &solver, &error) != MAXCOVER_OK) return error.code;
    do {
        if (maxcover_step(solver, STEP_WORK, &solution, &error) != MAXCOVER_OK) return error.code;
        turns++; /* Feed the watchdog and serve the radio here. `solution` holds the best selection so far. */
    } while (solution.limit == MAXCOVER_LIMIT_STEP);
    board_print_line("turns:", turns);
    return MAXCOVER_OK;
}
#else
static maxcover_code solve(void) { return SOLVE(&problem, &options, workspace, sizeof workspace, &solution, &error); }
#endif

int main(void) {
    if (solve() != MAXCOVER_OK) {
        board_print(error.message);
        board_print("\nfield: ");
        board_print(error.field);
        board_print_line("\nneeded:", error.needed);
        return 1;
    }
    board_print("status: ");
    board_print(maxcover_status_text(solution.status));
    board_print("\nselected:");
    for (size_t i = 0; i < solution.selected_count; i++) board_print_number(solution.selected[i]);
    board_print_line("\nvalue:", solution.value);
    board_print_line("cost:", solution.cost);
    board_print_line("bound:", solution.bound);
    board_print_line("assignment digest:", digest(solution.offers, solution.element_count));
    board_print_line("work:", solution.statistics.work);
    board_print_line("workspace:", sizeof workspace);
    board_print_line("peak workspace:", solution.statistics.workspace_bytes);
    return 0;
}
