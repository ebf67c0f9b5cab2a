#include "networks.hpp"

#include <algorithm>

#include "random.hpp"

namespace {

/// A link joins nodes whose numbers differ by at most this, which keeps the network narrow.
constexpr Id longest_link = 12;
constexpr Number budget_for_a_node = 4;

/// For each node, itself and then its neighbours.
std::vector<Ids> draw_links(const NetworkShape& shape, Random& random) {
    std::vector<Ids> seen(shape.nodes);
    const auto link_back = [&](Id node) {
        const Id other = node - random.between(1, std::min(node, longest_link));
        if (std::count(seen[node].begin(), seen[node].end(), other) > 0) return;
        seen[node].push_back(other);
        seen[other].push_back(node);
    };
    for (Id node = 0; node < shape.nodes; ++node) seen[node].push_back(node);
    for (Id node = 1; node < shape.nodes; ++node) {
        link_back(node);
        if (random.below(100) < shape.loops_in_a_hundred) link_back(node);
    }
    return seen;
}

}  // namespace

Instance make_network(const NetworkShape& shape, Number seed) {
    Random random(seed);
    Instance network;
    network.name = (shape.is_graded ? "graded-network-" : "network-") + std::to_string(shape.nodes);
    for (Id node = 0; node < shape.nodes; ++node) network.weights.push_back(random.between(1, 100));
    for (const Ids& seen : draw_links(shape, random)) {
        for (const Id node : seen) {
            network.elements.push_back(node);
            const Id quality = node == seen.front() ? 10 : random.between(4, 9);
            if (shape.is_graded) network.grades.push_back(network.weights[node] * quality);
        }
        network.close_set(random.between(20, 60));
    }
    network.budget = budget_for_a_node * shape.nodes;
    return network;
}
