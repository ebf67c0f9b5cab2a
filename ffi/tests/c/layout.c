/* The released size of each struct and the place of its last field. Compiled programs rely on them.
 * A struct that starts with `size` may grow at its end, once its FIRST_SIZE in the library is pinned to the old size.
 * The checks are made by the compiler, so they need no machine to run on. */
#include <maxcover.h>

struct probe {
    char first;
    uint64_t aligned;
};

/* The figure for 64-bit pointers; for 32-bit ones; and for i386, which aligns a uint64_t to only 4 bytes. */
#define BY_ABI(wide, narrow, packed) \
    (sizeof(void *) == 8 ? (wide) : offsetof(struct probe, aligned) == 8 ? (narrow) : (packed))

#define RELEASED(type, size, last, offset) \
    typedef char type##_is_as_released[sizeof(type) == BY_ABI size && offsetof(type, last) == BY_ABI offset ? 1 : -1]

/* The same for a struct that has grown since, with `added` as its first new field. */
#define GROWN(type, size, last, offset, added) \
    typedef char type##_has_grown_by_##added[offsetof(type, added) == BY_ABI size && offsetof(type, last) == BY_ABI offset ? 1 : -1]

GROWN(maxcover_problem, (232, 128, 124), group_sets, (224, 124, 120), set_charges);
RELEASED(maxcover_error, (200, 200, 200), message, (72, 72, 72));
GROWN(maxcover_progress, (40, 32, 32), work, (32, 24, 24), net_value);
RELEASED(maxcover_decomposition, (72, 40, 40), stopped, (64, 36, 36));
GROWN(maxcover_options, (104, 80, 72), decomposition, (96, 72, 68), cutoff);
GROWN(maxcover_options, (152, 128, 120), max_points, (144, 120, 112), poll_interval);
RELEASED(maxcover_rule, (8, 8, 8), index, (4, 4, 4));
RELEASED(maxcover_statistics, (96, 96, 96), nodes, (48, 48, 48));
GROWN(maxcover_solution, (208, 176, 176), statistics, (112, 80, 80), net_value);
RELEASED(maxcover_point, (16, 16, 16), value, (8, 8, 8));
GROWN(maxcover_curve, (400, 384, 384), internal, (144, 128, 128), offset);
GROWN(maxcover_score, (104, 64, 64), uncoverable, (96, 60, 60), net_value);
RELEASED(maxcover_position, (16, 16, 16), y, (8, 8, 8));
RELEASED(maxcover_wall, (32, 32, 32), to, (16, 16, 16));
RELEASED(maxcover_scene, (176, 88, 88), walls, (168, 84, 84));
RELEASED(maxcover_layout, (32, 16, 16), set_headings, (24, 12, 12));
RELEASED(maxcover_graph, (32, 16, 16), edges, (24, 12, 12));
RELEASED(maxcover_graph_options, (40, 32, 28), callback_data, (32, 28, 24));
RELEASED(maxcover_width, (8, 8, 8), upper, (4, 4, 4));
RELEASED(maxcover_analysis, (96, 88, 84), table_workspace, (88, 80, 76));
RELEASED(maxcover_lifted, (64, 48, 40), dropped, (56, 40, 36));

int main(void) { return 0; }
