#include "scenes.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "random.hpp"

namespace {

/// A station has this many viewpoints, which look in evenly spaced directions.
constexpr Id headings = 4;
constexpr double full_turn = 6.283185307179586;
constexpr double field_of_view = full_turn / 3;
/// About what share of a square of the range a viewpoint sees, after the walls.
constexpr double seen_share = 0.6;
constexpr double offers_to_a_cell = 12;
/// The budget buys one viewpoint in so many.
constexpr Id viewpoints_to_a_pick = 16;
constexpr Id cells_to_a_pillar = 300;

struct Cell {
    int x, y;
};

/// A square of rooms with doorways and pillars.
class Floor {
public:
    Floor(int side, int widest_room, Random& random) : side_(side), widest_room_(widest_room), solid_(cell_count()) {
        divide({0, 0}, {side, side}, random);
        for (Id pillar = 0; pillar < cell_count() / cells_to_a_pillar; ++pillar) solid_[random.below(cell_count())] = true;
    }

    Id cell_count() const { return static_cast<Id>(side_ * side_); }
    Id index(Cell cell) const { return static_cast<Id>(cell.y * side_ + cell.x); }
    bool is_open(Cell cell) const {
        return std::min(cell.x, cell.y) >= 0 && std::max(cell.x, cell.y) < side_ && !solid_[index(cell)];
    }

    Cell any_open_cell(Random& random) const {
        for (;;) {
            const int drawn = static_cast<int>(random.below(cell_count()));
            const Cell cell{drawn % side_, drawn / side_};
            if (is_open(cell)) return cell;
        }
    }

private:
    /// Puts a wall across the longer side of a room. A quarter of the wall is left open.
    void divide(Cell low, Cell high, Random& random) {
        const bool is_wide = high.x - low.x > high.y - low.y;
        const auto across = is_wide ? &Cell::x : &Cell::y;
        const auto along = is_wide ? &Cell::y : &Cell::x;
        const int width = high.*across - low.*across;
        const int length = high.*along - low.*along;
        if (width <= widest_room_) return;

        Cell wall = low;
        wall.*across += static_cast<int>(random.between(width / 3, 2 * width / 3));
        const int doorway = static_cast<int>(random.below(length - length / 4));
        for (int step = 0; step < length; ++step) {
            wall.*along = low.*along + step;
            solid_[index(wall)] = step < doorway || step >= doorway + length / 4;
        }
        Cell first_high = high, second_low = low;
        first_high.*across = wall.*across;
        second_low.*across = wall.*across + 1;
        divide(low, first_high, random);
        divide(second_low, high, random);
    }

    int side_, widest_room_;
    std::vector<bool> solid_;
};

/// Whether every cell on the straight line from a station to an offset from it is open.
bool is_in_sight(const Floor& floor, Cell station, Cell offset) {
    const int steps = std::max(std::abs(offset.x), std::abs(offset.y));
    const auto nearest = [&](int start, int distance, int step) {
        return (2 * (start * steps + distance * step) + steps) / (2 * steps);
    };
    if (!floor.is_open({station.x + offset.x, station.y + offset.y})) return false;
    for (int step = 1; step < steps; ++step) {
        if (!floor.is_open({nearest(station.x, offset.x, step), nearest(station.y, offset.y, step)})) return false;
    }
    return true;
}

void add_offers(Instance& scene, const SceneShape& shape, const Floor& floor, Cell station, double heading) {
    const Cell ahead{static_cast<int>(1000 * std::cos(heading)), static_cast<int>(1000 * std::sin(heading))};
    const double least_cosine = std::cos(field_of_view / 2);
    for (int y = -shape.range; y <= shape.range; ++y) {
        for (int x = -shape.range; x <= shape.range; ++x) {
            const double distance = std::sqrt(x * x + y * y);
            const bool is_in_view = distance <= shape.range && x * ahead.x + y * ahead.y >= 1000 * distance * least_cosine;
            if (!is_in_view || !is_in_sight(floor, station, {x, y})) continue;
            scene.elements.push_back(floor.index({station.x + x, station.y + y}));
            const double falloff = 1 + 2 * distance / shape.range;
            if (shape.worth == Worth::graded) scene.grades.push_back(static_cast<Number>(60 / falloff));
        }
    }
}

}  // namespace

Instance make_scene(const SceneShape& shape, Number seed) {
    Random random(seed);
    const bool is_weighted = shape.worth == Worth::weighted;
    const double side = shape.range * std::sqrt(shape.viewpoints * seen_share / offers_to_a_cell);
    const Floor floor(static_cast<int>(side), 3 * shape.range, random);

    Instance scene;
    scene.name = is_weighted ? "weighted-" : shape.worth == Worth::graded ? "graded-" : "unit-";
    scene.name += std::to_string(shape.viewpoints);
    for (Id cell = 0; cell < floor.cell_count(); ++cell) scene.weights.push_back(is_weighted ? random.between(1, 20) : 1);
    while (scene.set_count() < shape.viewpoints) {
        const Cell station = floor.any_open_cell(random);
        const double first_heading = full_turn * random.below(360) / 360;
        for (Id turn = 0; turn < headings; ++turn) {
            add_offers(scene, shape, floor, station, first_heading + full_turn * turn / headings);
            scene.close_set(is_weighted ? random.between(10, 30) : 1);
        }
    }
    scene.budget = shape.viewpoints / viewpoints_to_a_pick * (is_weighted ? 15 : 1);
    return scene;
}

Instance with_tight_budget(Instance scene) {
    scene.budget /= 4;
    scene.name += "-tight";
    return scene;
}

Instance shuffled(Instance scene, Number seed) {
    const Ids renumbered = Random(seed).permutation(scene.element_count());
    const Numbers weights = scene.weights;
    for (Id cell = 0; cell < scene.element_count(); ++cell) scene.weights[renumbered[cell]] = weights[cell];
    for (Id& cell : scene.elements) cell = renumbered[cell];
    scene.name += "-shuffled";
    return scene;
}

Instance with_side_rules(Instance scene, Number seed) {
    Random random(seed);
    scene.group_size = headings;
    for (Id set = 0; set < scene.set_count(); ++set) scene.power.push_back(random.between(2, 8));
    scene.max_power = 4 * (scene.set_count() / viewpoints_to_a_pick);
    scene.name += "-rules";
    return scene;
}

Instance as_cover(Instance instance, Number percent) {
    Ids all(instance.set_count());
    std::iota(all.begin(), all.end(), 0);
    instance.target = add_up(instance, all).value * percent / 100;
    instance.budget = UINT64_MAX;
    instance.name += "-cover" + std::to_string(percent);
    return instance;
}
