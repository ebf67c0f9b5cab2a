// A viewpoint planner's loop. Eight cameras watch a hall through which carts roll and block the view. Each cycle has
// 5 ms to choose the viewpoints, and starts from the last cycle's plan.
#include <chrono>
#include <cinttypes>
#include <cstdio>
#include <vector>

#include <maxcover.hpp>

using namespace std::chrono_literals;

constexpr int hall_width = 90, hall_depth = 60;
constexpr int cameras = 8, range = 18, viewpoint_spacing = 3;
constexpr int cart_radius = 3;

struct Point {
    int x, y;
};

static std::uint32_t cell_at(Point point) { return static_cast<std::uint32_t>(point.y * hall_width + point.x); }

// For each cell, whether a cart stands on it. Each cart rolls along a lane of its own, a cell in each cycle.
static std::vector<bool> blocked_cells(int cycle) {
    std::vector<bool> blocked(hall_width * hall_depth);
    for (const Point start : {Point{10, 9}, {55, 19}, {30, 30}, {70, 41}, {20, 51}}) {
        for (int y = -cart_radius; y <= cart_radius; ++y) {
            for (int x = -cart_radius; x <= cart_radius; ++x) {
                blocked[cell_at({(start.x + cycle + x) % hall_width, start.y + y})] = true;
            }
        }
    }
    return blocked;
}

static bool is_in_sight(Point eye, Point target, const std::vector<bool>& blocked) {
    const int dx = target.x - eye.x, dy = target.y - eye.y;
    if (dx * dx + dy * dy > range * range) return false;
    for (int step = 0; step <= range; ++step) {
        if (blocked[cell_at({eye.x + dx * step / range, eye.y + dy * step / range})]) return false;
    }
    return true;
}

static std::vector<std::uint32_t> cells_seen_from(Point eye, const std::vector<bool>& blocked) {
    std::vector<std::uint32_t> cells;
    for (int y = 0; y < hall_depth; ++y) {
        for (int x = 0; x < hall_width; ++x) {
            if (is_in_sight(eye, {x, y}, blocked)) cells.push_back(cell_at({x, y}));
        }
    }
    return cells;
}

// A cell is an element, and a viewpoint is a set. Each keeps its index in every cycle, so an old plan keeps its meaning.
static void describe_hall(maxcover::Builder& hall, const std::vector<bool>& blocked) {
    hall.clear();
    for (int cell = 0; cell < hall_width * hall_depth; ++cell) hall.add_element();
    for (int y = 0; y < hall_depth; y += viewpoint_spacing) {
        for (int x = 0; x < hall_width; x += viewpoint_spacing) hall.add_set(1, cells_seen_from({x, y}, blocked));
    }
    hall.budget(cameras);
}

int main() {
    // These three last from cycle to cycle, and so does their memory.
    maxcover::Builder hall;
    maxcover::Workspace workspace;
    maxcover::WarmStart last;

    for (int cycle = 0; cycle < 10; ++cycle) {
        describe_hall(hall, blocked_cells(cycle));
        maxcover::Options options;
        options.warm_start(last);
        options.seed = static_cast<std::uint64_t>(cycle);  // so that each cycle tries other moves
        const auto plan = maxcover::solve(hall.problem(), workspace, options, maxcover::time_limit(5ms));
        if (!plan) {
            std::fprintf(stderr, "%s\n", plan.error().message);
            return 1;
        }
        last.keep(*plan);

        std::printf("cycle %d: %" PRIu64 " cells seen, of at most %" PRIu64 ", from viewpoints", cycle, plan->value, plan->bound);
        for (const std::uint32_t viewpoint : plan->selected()) std::printf(" %" PRIu32, viewpoint);
        std::puts("");
    }
}
