// Sparse problems: meters on a network. A set is a node, which sees itself and its neighbours.
#pragma once

#include "instance.hpp"

struct NetworkShape {
    Id nodes;
    /// The network is a tree, with so many short links added for each hundred nodes.
    Id loops_in_a_hundred;
    /// Whether a meter reads its neighbours less well than its own node.
    bool is_graded = false;
};

/// A network whose meters cost 20 to 60, whose nodes weigh 1 to 100, and whose budget buys about one meter in eight.
Instance make_network(const NetworkShape& shape, Number seed);
