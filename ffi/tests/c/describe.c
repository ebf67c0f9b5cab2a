/* A description shows what the library sees, and warns of what was probably forgotten. */
#include "check.h"

static char text[1024];
static size_t warnings;
static maxcover_error error;

static maxcover_code describe(const maxcover_problem *problem, const maxcover_options *options) {
    return maxcover_describe(problem, options, text, sizeof text, &warnings, &error);
}

#define WARNS(change, warning)                                                      \
    do {                                                                            \
        maxcover_problem p = ring();                                                \
        maxcover_options o = MAXCOVER_INIT(maxcover_options);                       \
        change;                                                                     \
        CHECK(describe(&p, &o) == MAXCOVER_OK && warnings == 1);                    \
        CHECK(strstr(text, "warning: " warning) == text);                           \
    } while (0)

static const uint32_t pair[] = {1, 3};
static const int64_t most[] = {1};

static void forgotten_fields(void) {
    WARNS(p.budget = 0, "budget is 0");
    WARNS((p.budget = 0, p.set_costs = NULL), "budget is 0");
    WARNS(p.conflicts = pair, "conflicts is ignored, because conflict_count is 0\n");
    WARNS(p.required_sets = pair, "required_sets is ignored, because required_set_count is 0\n");
    WARNS(p.forbidden_sets = pair, "forbidden_sets is ignored, because forbidden_set_count is 0\n");
    WARNS(p.required_elements = pair, "required_elements is ignored, because required_element_count is 0\n");
    WARNS(p.group_maxes = pair, "group_maxes is ignored, because group_count is 0\n");
    WARNS(p.group_sets = pair, "group_sets is ignored, because group_set_count is 0\n");
    WARNS((p.offer_starts = NULL, p.offer_count = 0), "offer_elements is ignored, because offer_count is 0\n");
    WARNS(o.hint = pair, "hint is ignored, because hint_count is 0\n");
    WARNS(o.target = 9, "target is ignored");
    WARNS(p.limit_sets = pair, "limit_sets is ignored, because limit_entry_count is 0\n");
    WARNS(p.limit_maxes = most, "limit_maxes is ignored, because limit_count is 0\n");
    WARNS((o.goal = MAXCOVER_GOAL_CHEAPEST, o.stop_at_first = 1), "stop_at_first is ignored");
    WARNS((o.cost_epsilon_numerator = 1, o.cost_epsilon_denominator = 9), "cost_epsilon_numerator is ignored");
}

static void facts(void) {
    const maxcover_options reach = {.size = sizeof reach, .goal = MAXCOVER_GOAL_TARGET, .target = 9};
    maxcover_problem p = ring();
    p.conflict_count = 1, p.conflicts = pair;
    CHECK(describe(&p, &reach) == MAXCOVER_OK && warnings == 0 && !strstr(text, "warning"));
    CHECK(strstr(text, "budget: 8\n") && strstr(text, "\nsets: 4\n") && strstr(text, "\noffers: 7\n"));
    CHECK(strstr(text, "\nconflicts: 1\n") && strstr(text, "a value of 9\n"));
    p.budget = MAXCOVER_UNLIMITED;
    CHECK(describe(&p, NULL) == MAXCOVER_OK && strstr(text, "budget: none\n"));
    p.conflicts = NULL;
    CHECK(describe(&p, NULL) == MAXCOVER_ERROR_NULL && strcmp(error.field, "conflicts") == 0);
}

static void short_buffers(void) {
    maxcover_problem p = ring();
    p.budget = 0;
    CHECK(describe(&p, NULL) == MAXCOVER_OK);
    const size_t needed = strlen(text) + 1;

    warnings = 0;
    CHECK(maxcover_describe(&p, NULL, NULL, 0, &warnings, &error) == MAXCOVER_ERROR_BUFFER);
    CHECK(error.needed == needed && warnings == 1);
    memset(text, 'x', sizeof text);
    CHECK(maxcover_describe(&p, NULL, text, 8, NULL, NULL) == MAXCOVER_ERROR_BUFFER);
    CHECK(strcmp(text, "warning") == 0 && text[8] == 'x');
    CHECK(maxcover_describe(&p, NULL, text, needed - 1, NULL, NULL) == MAXCOVER_ERROR_BUFFER);
    CHECK(maxcover_describe(&p, NULL, text, needed, NULL, NULL) == MAXCOVER_OK && strlen(text) == needed - 1);
    CHECK(maxcover_describe(&p, NULL, NULL, needed, NULL, NULL) == MAXCOVER_ERROR_NULL);
}

int main(void) {
    forgotten_fields();
    facts();
    short_buffers();
    return 0;
}
