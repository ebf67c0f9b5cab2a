/* Links maxcover beside neighbour.rs. */
#include "check.h"

bool neighbour_survives_a_panic(void);

int main(void) {
    static unsigned char workspace[1 << 16];
    const maxcover_problem problem = ring();
    maxcover_solution solution = MAXCOVER_INIT(maxcover_solution);
    CHECK(maxcover_solve(&problem, NULL, workspace, sizeof workspace, &solution, NULL) == MAXCOVER_OK);
    CHECK(solution.value == 16 && neighbour_survives_a_panic());
    return 0;
}
