// Thins the map of a visual SLAM system: it keeps a few of the landmarks, so that every keyframe can still be located.
// A keyframe earns credit for each kept landmark that it sees, up to a quota. Landmarks with long tracks are worth a little more.
#include <algorithm>
#include <chrono>
#include <cinttypes>
#include <cstdio>
#include <random>
#include <vector>

#include <maxcover.hpp>

using namespace std::chrono_literals;

constexpr std::uint32_t keyframes = 100, landmarks = 10'000, landmarks_kept = 300;
constexpr std::uint32_t quota = 30;
constexpr std::uint64_t credit = 100;

// The keyframes that see one landmark.
using Track = std::vector<std::uint32_t>;

// Stands in for a real map. A landmark is in view for a stretch of the path, and is matched in most keyframes there.
static std::vector<Track> record_tracks() {
    std::minstd_rand random;
    std::vector<Track> tracks(landmarks);
    for (Track& track : tracks) {
        const auto first = static_cast<std::uint32_t>(random() % keyframes);
        const auto end = std::min(keyframes, first + 2 + static_cast<std::uint32_t>(random() % 12));
        for (std::uint32_t keyframe = first; keyframe < end; ++keyframe) {
            if (random() % 5 != 0) track.push_back(keyframe);
        }
    }
    return tracks;
}

int main() {
    const std::vector<Track> tracks = record_tracks();

    // A keyframe is an element, and a landmark is a set that covers its track.
    maxcover::Builder map;
    for (std::uint32_t keyframe = 0; keyframe < keyframes; ++keyframe) map.add_element_with_returns({{quota, credit}});
    for (const Track& track : tracks) map.change_set_weight(map.add_set(1, track), track.size());
    map.max_selected(landmarks_kept);

    maxcover::Workspace workspace;
    const auto kept = maxcover::solve(map.problem(), workspace, {}, maxcover::time_limit(200ms));
    if (!kept) {
        std::fprintf(stderr, "%s\n", kept.error().message);
        return 1;
    }

    std::vector<std::uint32_t> seen(keyframes);
    for (const std::uint32_t landmark : kept->selected()) {
        for (const std::uint32_t keyframe : tracks[landmark]) ++seen[keyframe];
    }
    const auto full = std::count_if(seen.begin(), seen.end(), [](std::uint32_t count) { return count >= quota; });
    std::printf("%zu of %" PRIu32 " landmarks kept, worth %" PRIu64 " of at most %" PRIu64 "\n", kept->selected().size(), landmarks,
                kept->value, kept->bound);
    std::printf("%td of %" PRIu32 " keyframes have their quota\n", full, keyframes);
}
