/* What the C and C++ tests share. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <maxcover.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define CHECK(...)                                                            \
    do {                                                                      \
        if (!(__VA_ARGS__)) {                                                 \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #__VA_ARGS__); \
            exit(1);                                                          \
        }                                                                     \
    } while (0)

/* A ring of three sets and three elements, and a fourth set with an element to itself.
 * By budget, the best values are 5 from 2, 9 from 3, 11 from 5, 12 from 7, 16 from 8 and 18 from 10. */
static const uint64_t ring_costs[] = {2, 3, 4, 5};
static const uint64_t ring_weights[] = {2, 3, 6, 7};
static const uint32_t ring_starts[] = {0, 2, 4, 6, 7};
static const uint32_t ring_elements[] = {0, 1, 1, 2, 2, 0, 3};

/* With a budget of 8, sets 1 and 3 are best. */
static inline maxcover_problem ring(void) {
    maxcover_problem problem = MAXCOVER_INIT(maxcover_problem);
    problem.budget = 8;
    problem.set_count = COUNT(ring_costs);
    problem.set_costs = ring_costs;
    problem.element_count = COUNT(ring_weights);
    problem.element_weights = ring_weights;
    problem.offer_count = COUNT(ring_elements);
    problem.offer_starts = ring_starts;
    problem.offer_elements = ring_elements;
    return problem;
}

/* A number below `limit`, from a seeded generator. */
static inline uint32_t below(uint64_t *state, uint32_t limit) {
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(*state >> 33) % limit;
}

/* A problem that takes some work, for limits and warm starts. */
static inline maxcover_problem corridor(void) {
    enum { N = 60, SEEN = 4 };
    static uint64_t costs[N], weights[N];
    static uint32_t starts[N + 1], elements[N * SEEN];
    maxcover_problem problem = MAXCOVER_INIT(maxcover_problem);
    uint64_t state = 1;
    for (uint32_t set = 0; set < N; set++) {
        costs[set] = 20 + below(&state, 20), weights[set] = 1 + below(&state, 50), starts[set + 1] = (set + 1) * SEEN;
        for (uint32_t i = 0; i < SEEN; i++) elements[set * SEEN + i] = (set + below(&state, 9)) % N;
    }
    problem.budget = 300;
    problem.set_count = problem.element_count = N;
    problem.set_costs = costs, problem.element_weights = weights;
    problem.offer_count = N * SEEN, problem.offer_starts = starts, problem.offer_elements = elements;
    return problem;
}

#endif
