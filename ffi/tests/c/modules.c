/* Scoring, geometry, decompositions, the analysis and the reduction. */
#include "check.h"

static unsigned char first[1 << 18], second[1 << 18], third[1 << 18];
static maxcover_solution solution = MAXCOVER_INIT(maxcover_solution);
static maxcover_error error;

#define IN(workspace) workspace, sizeof workspace
#define OK(call) CHECK((call) == MAXCOVER_OK)

static void score(void) {
    static const uint32_t sets[] = {2, 1, 2}, last[] = {3};
    uint32_t offers[] = {5, MAXCOVER_UNSERVED, 3, MAXCOVER_UNSERVED};
    maxcover_problem p = ring();
    maxcover_score found = MAXCOVER_INIT(maxcover_score);
    p.forbidden_set_count = 1, p.forbidden_sets = last;

    OK(maxcover_score_selection(&p, sets, 2, NULL, first, maxcover_score_min_workspace(&p), &found, NULL));
    CHECK(found.feasible && found.value == 11 && found.cost == 7 && found.element_count == 4 && found.offers[0] == 5);
    CHECK(found.selected_count == 2 && found.contributions[0] == 2 && found.contributions[1] == 3);
    CHECK(found.uncovered_count == 1 && found.uncovered[0] == 3 && found.uncoverable[0] == 3);

    OK(maxcover_score_selection(&p, sets, 2, offers, IN(first), &found, NULL));
    CHECK(found.value == 8 && found.uncovered_count == 2 && found.uncoverable_count == 1);
    OK(maxcover_score_selection(&p, last, 1, NULL, IN(first), &found, NULL));
    CHECK(!found.feasible && found.broken.kind == MAXCOVER_RULE_FORBIDDEN && found.broken.index == 3);

    CHECK(maxcover_score_selection(&p, sets, 3, NULL, IN(first), &found, &error) == MAXCOVER_ERROR_REPEATED);
    CHECK(error.index == 2);
    offers[1] = 1;
    CHECK(maxcover_score_selection(&p, sets, 2, offers, IN(first), &found, &error) == MAXCOVER_ERROR_ASSIGNMENT);
    CHECK(error.index == 1);
}

/* One mast that faces east or west. The far target lies exactly at its range, and a wall hides the last. */
static void geometry(void) {
    static const maxcover_position mast[] = {{0, 0}}, targets[] = {{-5, 0}, {10, 0}, {0, 5}, {4, -2}};
    static const maxcover_wall wall[] = {{{2, -3}, {2, -0.5}}};
    static const double heading = 90, view = 90, falloff = 0.5;
    static const uint64_t cost = 7, weights[] = {40, 100, 1000, 1000};
    static const uint32_t orientations = 2;
    double range = 10;
    maxcover_scene scene = {
        .size = sizeof scene,
        .sensor_count = 1,        .sensors = mast,
        .range_count = 1,         .ranges = &range,
        .cost_count = 1,          .costs = &cost,
        .heading_count = 1,       .headings = &heading,
        .field_of_view_count = 1, .fields_of_view = &view,
        .orientation_count = 1,   .orientations = &orientations,
        .falloff_count = 1,       .falloffs = &falloff,
        .target_count = 4,        .targets = targets,
        .weight_count = 4,        .weights = weights,
        .wall_count = 1,          .walls = wall,
    };
    maxcover_problem p = MAXCOVER_INIT(maxcover_problem);
    maxcover_layout layout = MAXCOVER_INIT(maxcover_layout);

    CHECK(maxcover_build_problem(&scene, NULL, 0, &p, NULL, &error) == MAXCOVER_ERROR_WORKSPACE);
    CHECK(error.needed == maxcover_scene_min_workspace(&scene));
    OK(maxcover_build_problem(&scene, IN(first), &p, &layout, NULL));
    CHECK(layout.set_count == 2 && layout.set_sensors[1] == 0 && layout.set_headings[1] == 270);
    CHECK(maxcover_solve(&p, NULL, IN(first), &solution, NULL) == MAXCOVER_ERROR_OVERLAP);
    OK(maxcover_solve(&p, NULL, IN(second), &solution, NULL));
    CHECK(solution.value == 50 && solution.cost == 7 && solution.selected_count == 1 && solution.selected[0] == 0);

    scene.space = MAXCOVER_SPACE_GEOGRAPHIC; /* now the targets are hundreds of kilometres away */
    OK(maxcover_build_problem(&scene, IN(first), &p, NULL, NULL));
    CHECK(p.offer_count == 0);
    range = -1;
    CHECK(maxcover_build_problem(&scene, IN(first), &p, NULL, &error) == MAXCOVER_ERROR_RANGE);
    CHECK(strcmp(error.field, "ranges") == 0 && error.index == 0);
    scene.space = 2;
    CHECK(maxcover_build_problem(&scene, IN(first), &p, NULL, NULL) == MAXCOVER_ERROR_UNSUPPORTED);
}

static void decomposition(void) {
    static const uint32_t starts[] = {0, 8}, all[] = {0, 1, 2, 3, 4, 5, 6, 7}, flawed[] = {0, 1, 2, 3, 4, 5, 6, 6};
    const maxcover_problem p = ring();
    const maxcover_graph_options quick = {.size = sizeof quick, .has_effort = 1};
    maxcover_graph graph = MAXCOVER_INIT(maxcover_graph);
    maxcover_decomposition tree = MAXCOVER_INIT(maxcover_decomposition);
    maxcover_decomposition own = {.size = sizeof own, .bag_count = 1, .bag_starts = starts, .bag_vertex_count = 8};
    maxcover_options options = {.size = sizeof options, .decomposition = &tree};
    uint32_t bound = 0;

    const size_t least = maxcover_incidence_graph_min_workspace(&p);
    CHECK(maxcover_incidence_graph(&p, first, least / 2, &graph, NULL) == MAXCOVER_ERROR_WORKSPACE);
    OK(maxcover_incidence_graph(&p, first, least, &graph, NULL));
    CHECK(graph.vertex_count == 8 && graph.edge_count == 7);
    CHECK(maxcover_graph_ample_workspace(&graph) >= maxcover_graph_min_workspace(&graph));
    OK(maxcover_width_bound(&graph, IN(second), &bound, NULL));
    OK(maxcover_decompose(&graph, &quick, second, maxcover_graph_min_workspace(&graph), &tree, NULL));
    OK(maxcover_decompose(&graph, NULL, IN(second), &tree, NULL));
    CHECK(bound == 2 && tree.width == 2 && tree.lower_bound == 2 && !tree.stopped);
    const size_t to_validate = maxcover_validate_decomposition_min_workspace(&graph, &tree);
    CHECK(maxcover_validate_decomposition(&graph, &tree, third, to_validate / 2, NULL) == MAXCOVER_ERROR_WORKSPACE);
    OK(maxcover_validate_decomposition(&graph, &tree, third, to_validate, NULL));
    CHECK(maxcover_incidence_graph_min_workspace(NULL) == 0);
    CHECK(maxcover_validate_decomposition_min_workspace(&graph, NULL) == 0);
    OK(maxcover_solve(&p, &options, IN(third), &solution, NULL));
    CHECK(solution.status == MAXCOVER_STATUS_OPTIMAL && solution.value == 16);

    own.bag_vertices = all;
    OK(maxcover_validate_decomposition(&graph, &own, IN(third), NULL));
    own.bag_vertices = flawed;
    CHECK(maxcover_validate_decomposition(&graph, &own, IN(third), &error) == MAXCOVER_ERROR_DECOMPOSITION);
    CHECK(error.flaw == MAXCOVER_FLAW_REPEATED_VERTEX && error.index == 0 && error.second_index == 6);
    options.decomposition = &own;
    CHECK(maxcover_solve(&p, &options, IN(third), &solution, NULL) == MAXCOVER_ERROR_DECOMPOSITION);
}

static void analysis(void) {
    const maxcover_problem p = ring();
    maxcover_analysis found = MAXCOVER_INIT(maxcover_analysis);
    CHECK(maxcover_analysis_ample_workspace(&p) >= maxcover_analysis_min_workspace(&p));
    OK(maxcover_analyze(&p, NULL, IN(first), &found, NULL));
    CHECK(found.components == 2 && found.largest_component == 3 && found.max_frequency == 2 && !found.stopped);
    CHECK(found.incidence_width.lower == 2 && found.incidence_width.upper == 2 && found.reduced_width.upper >= 2);
    CHECK(found.reduced_vertices == 15 && found.reduced_edges == 14);
    CHECK(found.guarantee == MAXCOVER_GUARANTEE_BOUNDED_WIDTH);
    CHECK(strcmp(maxcover_guarantee_text(found.guarantee), "bounded_width") == 0);
    CHECK(strcmp(maxcover_guarantee_text(99), "unknown") == 0);
    CHECK(found.weakly_chordal == MAXCOVER_VERDICT_NO && found.cycle_length == 6);
    for (size_t i = 0; i < 6; i++) {
        CHECK(found.cycle[i] % 4 < 3 && (found.cycle[i] < 4) != (found.cycle[(i + 1) % 6] < 4));
    }
    CHECK(found.min_workspace == maxcover_min_workspace(&p) && found.table_workspace >= found.min_workspace);
}

static void reduction(void) {
    static const uint32_t clash[] = {1, 5};
    const maxcover_problem p = ring();
    maxcover_problem items = MAXCOVER_INIT(maxcover_problem);
    maxcover_lifted lifted = MAXCOVER_INIT(maxcover_lifted);
    uint64_t offset = 0;

    CHECK(maxcover_reduction_ample_workspace(&p) >= maxcover_reduction_min_workspace(&p));
    OK(maxcover_reduce(&p, IN(first), &items, &offset, NULL));
    CHECK(items.set_count == 15 && items.conflict_count == 14 && items.budget == 8);
    OK(maxcover_solve(&items, NULL, IN(second), &solution, NULL));
    CHECK(offset > 0 && solution.value == offset + 16);
    const size_t least = maxcover_lift_min_workspace(&p);
    CHECK(maxcover_lift(&p, NULL, 0, third, least / 2, &lifted, NULL) == MAXCOVER_ERROR_WORKSPACE);
    CHECK(maxcover_lift_min_workspace(NULL) == 0);
    OK(maxcover_lift(&p, solution.selected, solution.selected_count, third, least, &lifted, NULL));
    CHECK(lifted.value == 16 && lifted.cost == 8 && lifted.selected_count == 2 && lifted.selected[1] == 3);
    CHECK(lifted.element_count == 4 && lifted.offers[3] == 6 && lifted.dropped == 0);
    CHECK(maxcover_lift(&p, clash, 2, IN(third), &lifted, &error) == MAXCOVER_ERROR_CLASH);
    CHECK(error.index == 1 && error.second_index == 5);
}

int main(void) {
    score();
    geometry();
    decomposition();
    analysis();
    reduction();
    return 0;
}
