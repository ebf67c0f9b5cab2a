/* Wrong arguments are errors that name the culprit, and structs of other versions are understood. */
#include "check.h"

static uint64_t workspace[8192];
static maxcover_solution solution = MAXCOVER_INIT(maxcover_solution);
static maxcover_error error;

static int refused(maxcover_code returned, maxcover_code code, const char *field, uint32_t index) {
    return returned == code && error.code == code && strcmp(error.field, field) == 0 && error.index == index &&
           error.message[0] != '\0';
}

static maxcover_code solve(const maxcover_problem *problem, const maxcover_options *options) {
    return maxcover_solve(problem, options, workspace, sizeof workspace, &solution, &error);
}

#define NONE MAXCOVER_NO_INDEX
#define BAD_PROBLEM(change, code, field, index)                                             \
    do {                                                                                    \
        maxcover_problem p = ring();                                                        \
        change;                                                                             \
        CHECK(refused(solve(&p, NULL), MAXCOVER_ERROR_##code, field, index));               \
        CHECK(refused(maxcover_validate(&p, &error), MAXCOVER_ERROR_##code, field, index)); \
    } while (0)
#define BAD_OPTIONS(change, code, field, index)                             \
    do {                                                                    \
        const maxcover_problem p = ring();                                  \
        maxcover_options o = MAXCOVER_INIT(maxcover_options);               \
        change;                                                             \
        CHECK(refused(solve(&p, &o), MAXCOVER_ERROR_##code, field, index)); \
    } while (0)

static void *shifted(const void *pointer) { return (void *)((uintptr_t)pointer + 1); }

static void bad_problems(void) {
    static const uint32_t falling[] = {0, 4, 2, 6, 7}, stranger[] = {0, 1, 1, 2, 2, 4, 3}, twice[] = {0, 1, 2, 2};
    static const uint64_t huge[] = {1, MAXCOVER_MAX_TOTAL, 1, 1};

    BAD_PROBLEM(p.size = 0, STRUCT_SIZE, "problem", NONE);
    BAD_PROBLEM(p.size = SIZE_MAX, STRUCT_SIZE, "problem", NONE);
    BAD_PROBLEM(p.offer_elements = NULL, NULL, "offer_elements", NONE);
    BAD_PROBLEM(p.offer_starts = NULL, NULL, "offer_starts", NONE);
    BAD_PROBLEM(p.group_count = 1, NULL, "group_starts", NONE);
    BAD_PROBLEM(p.conflict_count = 1, NULL, "conflicts", NONE);
    BAD_PROBLEM(p.set_weights = shifted(ring_costs), MISALIGNED, "set_weights", NONE);
    BAD_PROBLEM(p.set_count = SIZE_MAX, TOO_LARGE, "set_costs", NONE);
    BAD_PROBLEM((p.element_weights = NULL, p.element_count = SIZE_MAX), TOO_LARGE, "element_weights", NONE);
    BAD_PROBLEM(p.offer_starts = falling, OFFSETS, "offer_starts", 2);
    BAD_PROBLEM(p.element_weights = huge, OVERFLOW, "element_weights", 1);
    BAD_PROBLEM((p.conflicts = twice, p.conflict_count = 2), REPEATED, "conflicts", 1);
    BAD_PROBLEM(p.offer_elements = stranger, RANGE, "offer_elements", 5);
    CHECK(strcmp(error.message, "offer_elements[5] is out of range") == 0);
}

/* The count is refused before any offset is read. */
static void too_many_sets(void) {
    maxcover_problem p = ring();
    p.set_count = (size_t)MAXCOVER_MAX_COUNT + 1;
    CHECK(maxcover_offer_set(&p, 0) == MAXCOVER_UNSERVED);
    p.set_count = 15 * (size_t)MAXCOVER_MAX_COUNT;
    CHECK(maxcover_offer_set(&p, 0) == MAXCOVER_UNSERVED);
}

static void bad_options(void) {
    BAD_OPTIONS(o.size = 4, STRUCT_SIZE, "options", NONE);
    BAD_OPTIONS(o.goal = 3, UNSUPPORTED, "goal", NONE);
    BAD_OPTIONS(o.method = UINT32_MAX, UNSUPPORTED, "method", NONE);
    BAD_OPTIONS(o.epsilon_numerator = 1, RANGE, "epsilon", 0);
    BAD_OPTIONS(o.hint_count = 2, NULL, "hint", NONE);
    BAD_OPTIONS((o.prices = (const uint32_t *)workspace + 9, o.price_count = 1), OVERLAP, "prices", NONE);
    BAD_OPTIONS(o.decomposition = shifted(&o), MISALIGNED, "decomposition", NONE);
}

static void bad_arguments(void) {
    const maxcover_problem p = ring();
    maxcover_solution blank = {0};
    const size_t least = maxcover_min_workspace(&p), size = sizeof workspace;

    CHECK(refused(solve(NULL, NULL), MAXCOVER_ERROR_NULL, "problem", NONE));
    CHECK(refused(solve(shifted(&p), NULL), MAXCOVER_ERROR_MISALIGNED, "problem", NONE));
    CHECK(refused(maxcover_solve(&p, NULL, NULL, size, &solution, &error), MAXCOVER_ERROR_NULL, "workspace", NONE));
    CHECK(refused(maxcover_solve(&p, NULL, workspace, size, NULL, &error), MAXCOVER_ERROR_NULL, "solution", NONE));
    CHECK(maxcover_solve(&p, NULL, workspace, size, &blank, &error) == MAXCOVER_ERROR_STRUCT_SIZE);
    CHECK(maxcover_solve(&p, NULL, workspace, SIZE_MAX, &solution, &error) == MAXCOVER_ERROR_RANGE);
    CHECK(maxcover_solve(&p, NULL, workspace, size, &solution, shifted(&error)) == MAXCOVER_ERROR_MISALIGNED);
    CHECK(maxcover_solve(&p, NULL, workspace, size, &solution, (maxcover_error *)workspace) == MAXCOVER_ERROR_OVERLAP);
    CHECK(maxcover_solve(NULL, NULL, NULL, 0, NULL, NULL) == MAXCOVER_ERROR_NULL);
    CHECK(maxcover_min_workspace(NULL) == 0 && maxcover_offer_set(NULL, 0) == MAXCOVER_UNSERVED);

    CHECK(maxcover_solve(&p, NULL, NULL, 0, &solution, &error) == MAXCOVER_ERROR_WORKSPACE && error.needed == least);
    CHECK(maxcover_solve(&p, NULL, workspace, least - 1, &solution, &error) == MAXCOVER_ERROR_WORKSPACE);
    CHECK(solution.status == MAXCOVER_STATUS_NONE); /* no failure touched it */
    CHECK(maxcover_solve(&p, NULL, shifted(workspace), least, &solution, &error) == MAXCOVER_OK);
    CHECK(solution.value == 16 && error.code == MAXCOVER_OK && error.field[0] == '\0');
}

static void later_versions(void) {
    struct {
        maxcover_problem known;
        uint64_t added;
    } input;
    struct {
        maxcover_solution known;
        uint64_t added, guard;
    } output;
    memset(&input, 0, sizeof input);
    memset(&output, 0xff, sizeof output);
    input.known = ring();
    input.known.size = sizeof input;
    output.known.size = sizeof output - sizeof output.guard;

    CHECK(maxcover_solve(&input.known, NULL, workspace, sizeof workspace, &output.known, NULL) == MAXCOVER_OK);
    CHECK(output.known.value == 16 && output.known.size == sizeof output - sizeof output.guard);
    CHECK(output.added == UINT64_MAX && output.guard == UINT64_MAX);
    input.added = 1;
    CHECK(refused(solve(&input.known, NULL), MAXCOVER_ERROR_UNSUPPORTED, "problem", NONE));
}

/* The initializer of a larger type claims memory that is not the struct's. */
static void wrong_initializer(void) {
    const maxcover_problem p = ring();
    struct {
        maxcover_score score;
        unsigned char neighbour[sizeof(maxcover_curve)];
    } output = {MAXCOVER_INIT(maxcover_curve), {0}};
    memset(output.neighbour, 7, sizeof output.neighbour);
    CHECK(maxcover_score_selection(&p, NULL, 0, NULL, workspace, sizeof workspace, &output.score, NULL) == MAXCOVER_OK);
    for (size_t i = 0; i < sizeof output.neighbour; i++) CHECK(output.neighbour[i] == 7);
}

static maxcover_code last_step(const maxcover_curve *curve) {
    uint32_t sets[4];
    size_t count;
    return maxcover_curve_selected(curve, curve->point_count - 1, sets, COUNT(sets), &count, &error);
}

/* The workspace starts at each alignment in turn. */
static void stale_curves(void) {
    static const uint32_t fourth[] = {3};
    maxcover_problem p = ring(), other = ring();
    maxcover_curve curve = MAXCOVER_INIT(maxcover_curve), later = curve;
    maxcover_score score = MAXCOVER_INIT(maxcover_score);
    other.forbidden_set_count = 1, other.forbidden_sets = fourth;

    for (size_t shift = 0; shift < 8; shift++) {
        void *const block = (char *)workspace + shift;
        const size_t size = sizeof workspace - shift;
        for (int reuse = 0; reuse < 4; reuse++) {
            CHECK(maxcover_solve_curve(&p, NULL, block, size, &curve, NULL) == MAXCOVER_OK);
            CHECK(last_step(&curve) == MAXCOVER_OK && curve.points[0].cost == 0 && curve.points[0].value == 0);
            if (reuse == 0) maxcover_solve(&p, NULL, block, size, &solution, NULL);
            if (reuse == 1) maxcover_solve_curve(&other, NULL, block, size, &later, NULL);
            if (reuse == 2) maxcover_score_selection(&p, NULL, 0, NULL, block, size, &score, NULL);
            if (reuse == 3) curve.points++;
            CHECK(refused(last_step(&curve), MAXCOVER_ERROR_STALE, "curve", NONE));
        }
    }
}

static void texts(void) {
    CHECK(strcmp(maxcover_version(), MAXCOVER_VERSION) == 0 && maxcover_version_number() == MAXCOVER_VERSION_NUMBER);
    CHECK(strcmp(maxcover_code_text(MAXCOVER_ERROR_WORKSPACE), "workspace too small") == 0);
    CHECK(strcmp(maxcover_code_text(MAXCOVER_ERROR_INTERNAL), "internal error") == 0);
    CHECK(strcmp(maxcover_code_text(1000), "unknown error") == 0);
    CHECK(strcmp(maxcover_status_text(MAXCOVER_STATUS_INFEASIBLE), "infeasible") == 0);
    CHECK(strcmp(maxcover_rule_text(MAXCOVER_RULE_TARGET), "target") == 0);
}

int main(void) {
    texts();
    bad_problems();
    too_many_sets();
    bad_options();
    bad_arguments();
    later_versions();
    wrong_initializer();
    stale_curves();
    return 0;
}
