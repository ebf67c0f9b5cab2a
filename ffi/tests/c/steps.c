/* A solve in steps, and each way to misuse a solver that the library can see. */
#include "check.h"

static uint64_t memory[1 << 15], spare[1 << 15];
static maxcover_solution solution = MAXCOVER_INIT(maxcover_solution);
static maxcover_solver *solver;
static maxcover_error error;

/* The kind of solver under test. */
static maxcover_code (*start)(const maxcover_problem *, const maxcover_options *, void *, size_t, maxcover_solver **,
                              maxcover_error *);
static size_t (*min_workspace)(const maxcover_problem *);

#define IN(workspace) workspace, sizeof workspace
#define OK(call) CHECK((call) == MAXCOVER_OK)
#define REFUSED(call, code, name) CHECK((call) == (code) && strcmp(error.field, name) == 0)

/* The structs and the hint are gone before the first step. */
static void start_corridor(uint32_t goal, void *workspace, size_t bytes) {
    maxcover_problem *problem = malloc(sizeof *problem);
    maxcover_options *options = calloc(1, sizeof *options);
    uint32_t *hint = calloc(1, sizeof *hint);
    CHECK(problem && options && hint);
    *problem = corridor();
    *options = (maxcover_options){.size = sizeof *options, .goal = goal, .target = 900, .hint = hint, .hint_count = 1};
    OK(start(problem, options, workspace, bytes, &solver, &error));
    free(memset(problem, 0xff, sizeof *problem));
    free(memset(options, 0xff, sizeof *options));
    free(memset(hint, 0xff, sizeof *hint));
}

static void steps_end_in_the_answer_of_one_call(void) {
    const maxcover_problem p = corridor();
    for (uint32_t goal = MAXCOVER_GOAL_BEST; goal <= MAXCOVER_GOAL_TARGET; goal++) {
        const maxcover_options options = {.size = sizeof options, .goal = goal, .target = 900};
        maxcover_solution whole = MAXCOVER_INIT(maxcover_solution);
        OK(maxcover_solve(&p, &options, IN(spare), &whole, NULL));

        int steps = 0;
        start_corridor(goal, (char *)memory + goal, sizeof memory - goal);
        do {
            OK(maxcover_step(solver, 500, &solution, &error));
            const uint64_t work = solution.statistics.work;
            OK(maxcover_step(solver, 0, &solution, NULL));
            CHECK(solution.statistics.work == work);
            CHECK((solution.status == MAXCOVER_STATUS_STOPPED) == (solution.limit == MAXCOVER_LIMIT_STEP));
            steps++;
        } while (solution.limit == MAXCOVER_LIMIT_STEP);
        CHECK(steps > 3 && solution.status == MAXCOVER_STATUS_OPTIMAL && solution.value == whole.value);
        CHECK(goal == MAXCOVER_GOAL_BEST || solution.cost == whole.cost);

        const uint64_t work = solution.statistics.work;
        OK(maxcover_step(solver, MAXCOVER_UNLIMITED, &solution, NULL));
        CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL && solution.value == whole.value && solution.statistics.work == work);
    }
}

static void the_least_workspace_is_exact(void) {
    const maxcover_problem p = ring();
    const size_t least = min_workspace(&p) + MAXCOVER_SOLVER_BYTES;
    for (size_t bytes = 0; bytes < least; bytes++) {
        CHECK(start(&p, NULL, memory, bytes, &solver, &error) == MAXCOVER_ERROR_WORKSPACE && error.needed == least);
    }
    char *block = malloc(least + 1);
    CHECK(block);
    OK(start(&p, NULL, block + 1, least, &solver, NULL));
    OK(maxcover_step(solver, MAXCOVER_UNLIMITED, &solution, NULL));
    CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL && solution.value == 16);
    free(block);
}

static void a_better_selection_is_taken(void) {
    static const uint32_t best[] = {3, 1}, worse[] = {0}, dear[] = {2, 3}, unknown[] = {1, 4};
    const maxcover_problem p = ring();
    bool taken = false;
    OK(start(&p, NULL, IN(memory), &solver, NULL));
    OK(maxcover_offer_selection(solver, best, 2, &taken, NULL));
    CHECK(taken);
    OK(maxcover_offer_selection(solver, dear, 2, &taken, NULL));
    CHECK(!taken);
    OK(maxcover_offer_selection(solver, worse, 1, NULL, NULL));
    REFUSED(maxcover_offer_selection(solver, unknown, 2, NULL, &error), MAXCOVER_ERROR_RANGE, "selected");
    CHECK(error.index == 1);
    OK(maxcover_step(solver, 0, &solution, NULL));
    CHECK(solution.value == 16 && solution.selected_count == 2 && solution.selected[0] == 1);
    REFUSED(maxcover_offer_selection(solver, solution.selected, 2, NULL, &error), MAXCOVER_ERROR_OVERLAP, "selected");
}

static int count_polls(const maxcover_progress *progress, void *polls) { return (void)progress, ++*(int *)polls, 0; }

static void the_poll_interval_changes_only_the_polls(void) {
    const maxcover_problem p = corridor();
    int polls[2] = {0, 0};
    uint64_t work[2];
    for (int i = 0; i < 2; i++) {
        const maxcover_options options = {
            .size = sizeof options, .callback = count_polls, .callback_data = &polls[i], .poll_interval = i ? 100 : 0};
        OK(maxcover_solve(&p, &options, IN(memory), &solution, NULL));
        work[i] = solution.statistics.work;
    }
    CHECK(polls[1] > 2 * polls[0] && work[0] == work[1]);
}

static int reenter_and_stop(const maxcover_progress *progress, void *stops_left) {
    maxcover_solution inner = MAXCOVER_INIT(maxcover_solution);
    REFUSED(maxcover_step(solver, 1, &inner, &error), MAXCOVER_ERROR_BUSY, "solver");
    REFUSED(maxcover_offer_selection(solver, NULL, 0, NULL, &error), MAXCOVER_ERROR_BUSY, "solver");
    return (void)progress, (*(int *)stops_left)-- > 0;
}

static void a_callback_ends_one_step_and_cannot_reenter(void) {
    const maxcover_problem p = corridor();
    int stops = 1;
    const maxcover_options options = {.size = sizeof options, .callback = reenter_and_stop, .callback_data = &stops};
    OK(start(&p, &options, IN(memory), &solver, NULL));
    OK(maxcover_step(solver, MAXCOVER_UNLIMITED, &solution, NULL));
    CHECK(solution.limit == MAXCOVER_LIMIT_CALLBACK);
    OK(maxcover_step(solver, MAXCOVER_UNLIMITED, &solution, NULL));
    CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL);
}

/* A solver is left half way, and `call` is given its workspace. */
#define ENDS_THE_SOLVER(call)                                                                          \
    do {                                                                                               \
        start_corridor(MAXCOVER_GOAL_BEST, IN(memory));                                                \
        OK(maxcover_step(solver, 500, &solution, NULL));                                               \
        call;                                                                                          \
        REFUSED(maxcover_step(solver, 500, &solution, &error), MAXCOVER_ERROR_STALE, "solver");        \
        REFUSED(maxcover_offer_selection(solver, NULL, 0, NULL, &error), MAXCOVER_ERROR_STALE, "solver"); \
    } while (0)

static void every_other_use_of_the_workspace_is_noticed(void) {
    static const maxcover_position place[] = {{0, 0}};
    static const double range = 1;
    const maxcover_scene scene = {.size = sizeof scene, .sensor_count = 1, .sensors = place, .range_count = 1,
                                  .ranges = &range, .target_count = 1, .targets = place};
    maxcover_problem p = ring(), made = MAXCOVER_INIT(maxcover_problem);
    maxcover_curve curve = MAXCOVER_INIT(maxcover_curve);
    maxcover_explanation why = MAXCOVER_INIT(maxcover_explanation);
    maxcover_score score = MAXCOVER_INIT(maxcover_score);
    maxcover_graph graph = MAXCOVER_INIT(maxcover_graph);
    maxcover_decomposition tree = MAXCOVER_INIT(maxcover_decomposition);
    maxcover_analysis analysis = MAXCOVER_INIT(maxcover_analysis);
    maxcover_lifted lifted = MAXCOVER_INIT(maxcover_lifted);
    maxcover_solver *second;
    uint64_t offset;
    uint32_t width;
    static uint64_t graph_memory[1 << 10];

    ENDS_THE_SOLVER(OK(maxcover_solve(&p, NULL, IN(memory), &solution, NULL)));
    ENDS_THE_SOLVER(OK(maxcover_solve_compact(&p, NULL, IN(memory), &solution, NULL)));
    ENDS_THE_SOLVER(OK(maxcover_solve_heuristic(&p, NULL, IN(memory), &solution, NULL)));
    ENDS_THE_SOLVER(OK(maxcover_solve_curve(&p, NULL, IN(memory), &curve, NULL)));
    ENDS_THE_SOLVER(OK(maxcover_explain(&p, NULL, IN(memory), &why, NULL)));
    ENDS_THE_SOLVER(OK(maxcover_score_selection(&p, NULL, 0, NULL, IN(memory), &score, NULL)));
    ENDS_THE_SOLVER(OK(maxcover_build_problem(&scene, IN(memory), &made, NULL, NULL)));
    ENDS_THE_SOLVER(OK(maxcover_analyze(&p, NULL, IN(memory), &analysis, NULL)));
    ENDS_THE_SOLVER(OK(maxcover_reduce(&p, IN(memory), &made, &offset, NULL)));
    ENDS_THE_SOLVER(OK(maxcover_lift(&p, NULL, 0, IN(memory), &lifted, NULL)));
    ENDS_THE_SOLVER(OK(maxcover_incidence_graph(&p, IN(memory), &graph, NULL)));
    OK(maxcover_incidence_graph(&p, IN(graph_memory), &graph, NULL));
    ENDS_THE_SOLVER(OK(maxcover_width_bound(&graph, IN(memory), &width, NULL)));
    ENDS_THE_SOLVER(OK(maxcover_decompose(&graph, NULL, IN(memory), &tree, NULL)));
    OK(maxcover_decompose(&graph, NULL, IN(spare), &tree, NULL));
    ENDS_THE_SOLVER(OK(maxcover_validate_decomposition(&graph, &tree, IN(memory), NULL)));
    ENDS_THE_SOLVER(CHECK(start(&p, NULL, memory, 1100, &second, NULL) == MAXCOVER_ERROR_WORKSPACE));
    ENDS_THE_SOLVER(OK(maxcover_prepare(&p, IN(memory), NULL)));
    ENDS_THE_SOLVER(memset(memory, 0, sizeof memory));
}

static void wrong_arguments_leave_the_solver_as_it_was(void) {
    const maxcover_problem p = ring();
    const maxcover_options reduced = {.size = sizeof reduced, .method = MAXCOVER_METHOD_REDUCTION};
    REFUSED(start(&p, &reduced, IN(memory), &solver, &error), MAXCOVER_ERROR_UNSUPPORTED, "method");

    start_corridor(MAXCOVER_GOAL_BEST, IN(memory));
    memcpy(spare, memory, sizeof memory);
    REFUSED(maxcover_step((maxcover_solver *)spare, 1, &solution, &error), MAXCOVER_ERROR_STALE, "solver");
    REFUSED(maxcover_step(NULL, 1, &solution, &error), MAXCOVER_ERROR_NULL, "solver");
    REFUSED(maxcover_step((maxcover_solver *)((char *)solver + 1), 1, &solution, &error), MAXCOVER_ERROR_MISALIGNED, "solver");
    REFUSED(maxcover_step(solver, 1, NULL, &error), MAXCOVER_ERROR_NULL, "solution");
    REFUSED(maxcover_step(solver, 1, (maxcover_solution *)&memory[40], &error), MAXCOVER_ERROR_OVERLAP, "solution");
    CHECK(maxcover_step(solver, 1, &solution, (maxcover_error *)&memory[40]) == MAXCOVER_ERROR_OVERLAP);
    REFUSED(start(&p, NULL, IN(memory), NULL, &error), MAXCOVER_ERROR_NULL, "solver");
    OK(maxcover_step(solver, MAXCOVER_UNLIMITED, &solution, NULL));
    CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL && solution.element_count == 60);
}

static int has_answer(const maxcover_progress *progress, void *unused) { return (void)unused, progress->feasible; }

/* So a deadline that waits for `feasible` ends a search for the least cost, with a selection that reaches the target. */
static void under_a_target_feasible_means_that_it_is_reached(void) {
    maxcover_problem p = corridor();
    const maxcover_options options = {
        .size = sizeof options, .goal = MAXCOVER_GOAL_TARGET, .target = 1200, .callback = has_answer, .poll_interval = 1};
    p.budget = MAXCOVER_UNLIMITED;
    OK(maxcover_solve(&p, &options, IN(memory), &solution, NULL));
    CHECK(solution.limit == MAXCOVER_LIMIT_CALLBACK && solution.feasible && solution.value >= options.target);
    CHECK(solution.cost_bound < solution.cost);
}

static void check_solver(void) {
    steps_end_in_the_answer_of_one_call();
    the_least_workspace_is_exact();
    a_better_selection_is_taken();
    the_poll_interval_changes_only_the_polls();
    a_callback_ends_one_step_and_cannot_reenter();
    every_other_use_of_the_workspace_is_noticed();
    wrong_arguments_leave_the_solver_as_it_was();
}

int main(void) {
    start = maxcover_start, min_workspace = maxcover_min_workspace;
    check_solver();
    start = maxcover_start_compact, min_workspace = maxcover_min_compact_workspace;
    check_solver();
    under_a_target_feasible_means_that_it_is_reached();
    return 0;
}
