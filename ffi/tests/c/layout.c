/* The released size of each struct and the place of its last field, on 64-bit platforms. Compiled programs rely on them.
 * A struct that starts with `size` may grow at its end, once its FIRST_SIZE in the library is pinned to the old size. */
#include "check.h"

#define RELEASED(type, size, last, offset) CHECK(sizeof(type) == size && offsetof(type, last) == offset)

int main(void) {
    if (sizeof(void *) != 8) return 0;
    RELEASED(maxcover_problem, 232, group_sets, 224);
    RELEASED(maxcover_error, 200, message, 72);
    RELEASED(maxcover_progress, 40, work, 32);
    RELEASED(maxcover_decomposition, 72, stopped, 64);
    RELEASED(maxcover_options, 104, decomposition, 96);
    RELEASED(maxcover_rule, 8, index, 4);
    RELEASED(maxcover_statistics, 96, reserved, 56);
    RELEASED(maxcover_solution, 208, statistics, 112);
    RELEASED(maxcover_point, 16, value, 8);
    RELEASED(maxcover_curve, 400, internal, 144);
    RELEASED(maxcover_score, 104, uncoverable, 96);
    RELEASED(maxcover_position, 16, y, 8);
    RELEASED(maxcover_wall, 32, to, 16);
    RELEASED(maxcover_scene, 176, walls, 168);
    RELEASED(maxcover_layout, 32, set_headings, 24);
    RELEASED(maxcover_graph, 32, edges, 24);
    RELEASED(maxcover_graph_options, 40, callback_data, 32);
    RELEASED(maxcover_width, 8, upper, 4);
    RELEASED(maxcover_analysis, 96, table_workspace, 88);
    RELEASED(maxcover_lifted, 64, dropped, 56);
    return 0;
}
