// Dense problems: cameras on the floor of a building. A set is a viewpoint, and an element is a cell of the floor.
#pragma once

#include "instance.hpp"

enum class Worth {
    /// Every viewpoint costs 1, and every cell weighs 1.
    unit,
    /// Viewpoints cost 10 to 30, and cells weigh 1 to 20.
    weighted,
    /// Every viewpoint costs 1, and a cell counts for less from further away.
    graded,
};

struct SceneShape {
    Id viewpoints;
    /// How far a camera sees, in cells. The floor is sized for about a dozen offers to a cell.
    int range;
    Worth worth;
};

/// A scene with its cells numbered row by row, and a budget that buys about nine tenths of them.
Instance make_scene(const SceneShape& shape, Number seed);

/// The same scene with a quarter of the budget.
Instance with_tight_budget(Instance scene);

/// The same scene with its cells numbered at random, as a hash map of voxels would have them.
Instance shuffled(Instance scene, Number seed);

/// The same scene with one heading at most for each station, and a limit on power that binds.
Instance with_side_rules(Instance scene, Number seed);

/// The question of the least cost that reaches this share of what all sets together are worth.
Instance as_cover(Instance instance, Number percent);
