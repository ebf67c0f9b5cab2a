/* The problem, and the choices that `run` makes for the examples. */
#include "problem.h" /* from `maxcover export --c` */

#if defined HEURISTIC
#define SOLVE maxcover_solve_heuristic
#define LEAST_WORKSPACE PROBLEM_MIN_HEURISTIC_WORKSPACE
#elif defined COMPACT
#define SOLVE maxcover_solve_compact
#define START maxcover_start_compact
#define LEAST_WORKSPACE PROBLEM_MIN_COMPACT_WORKSPACE
#else
#define SOLVE maxcover_solve
#define START maxcover_start
#define LEAST_WORKSPACE PROBLEM_MIN_WORKSPACE
#endif

#ifndef WORKSPACE_BYTES
#define WORKSPACE_BYTES (LEAST_WORKSPACE + MAXCOVER_SOLVER_BYTES > 65536 ? LEAST_WORKSPACE + MAXCOVER_SOLVER_BYTES : 65536)
#endif
#ifdef TARGET
#define GOAL MAXCOVER_GOAL_TARGET
#else
#define GOAL MAXCOVER_GOAL_BEST
#define TARGET 0
#endif
#ifndef WORK_LIMIT
#define WORK_LIMIT 0
#endif
