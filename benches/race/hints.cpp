// Whether a hint slows a proof: the work with hints of each quality, over the work with none.
#include <map>

#include "allowance.hpp"
#include "changes.hpp"
#include "modes.hpp"
#include "networks.hpp"
#include "report.hpp"
#include "scenes.hpp"
#include "solve.hpp"

namespace {

/// A problem is left out unless this much work proves it with no hint.
constexpr Number most_cold_work = 30'000'000;
/// A solve with a hint is stopped at this ratio, and counts at it.
constexpr Number greatest_ratio = 30;
/// A stale plan is the best for a problem in which one weight in so many was another.
constexpr Id weights_to_a_change = 10;

std::vector<Instance> make_instances(Number seed) {
    return {
        make_network({300, 90}, seed),
        make_network({2000, 40}, seed),
        make_network({500, 40, true}, seed),
        as_cover(make_network({400, 40}, seed), 90),
        as_cover(make_network({400, 60}, seed), 100),
        make_scene({80, 10, Worth::unit}, seed),
        make_scene({80, 10, Worth::weighted}, seed),
        make_scene({80, 10, Worth::graded}, seed),
        with_side_rules(make_scene({80, 10, Worth::weighted}, seed), seed),
    };
}

/// Sets in a random order, for as long as they fit and a target is not reached.
Ids random_selection(const Instance& instance, Random& random) {
    Allowance allowance(instance);
    Ids chosen;
    for (const Id set : random.permutation(instance.set_count())) {
        if (instance.target && add_up(instance, chosen).value >= *instance.target) break;
        if (!allowance.fits(set)) continue;
        allowance.spend(set);
        chosen.push_back(set);
    }
    return chosen;
}

std::map<std::string, Plan> make_hints(const Instance& instance, const Plan& optimal, Number seed) {
    Random random(seed);
    const auto plan_after = [&](Id period) {
        Instance other = with_new_weights(instance, period, random);
        // The old weights' target may be out of reach with the new.
        if (other.target) other.target = add_up(other, optimal.selected).value;
        return solve(other, Stop::after_work(most_cold_work)).plan;
    };
    const Plan stale = plan_after(weights_to_a_change);
    const Plan poor{random_selection(instance, random), plan_after(1).prices};
    return {
        {"optimal", {optimal.selected, {}}}, {"optimal, with prices", optimal},
        {"stale", {stale.selected, {}}},     {"stale, with prices", stale},
        {"poor", {poor.selected, {}}},       {"poor, with prices", poor},
    };
}

struct Ratios {
    std::vector<double> all;
    double worst = 0;
    std::string worst_problem;

    void add(double ratio, const std::string& problem) {
        all.push_back(ratio);
        if (ratio <= worst) return;
        worst = ratio;
        worst_problem = problem;
    }
};

}  // namespace

void prove_with_hints(const Settings& settings) {
    std::map<std::string, Ratios> by_hint;
    for (Number seed = settings.seed; seed < settings.seed + settings.trials; ++seed) {
        for (const Instance& instance : make_instances(seed)) {
            if (!settings.wants(instance)) continue;
            const Outcome cold = solve(instance, Stop::after_work(most_cold_work));
            if (!cold.is_optimal) continue;
            for (const auto& [name, hint] : make_hints(instance, cold.plan, seed)) {
                const Outcome warm = solve(instance, Stop::after_work(greatest_ratio * cold.work), hint);
                check_bound(instance, warm, *cold.objective);
                if (warm.objective) check_bound(instance, cold, *warm.objective);
                const double ratio = static_cast<double>(warm.work) / static_cast<double>(cold.work);
                by_hint[name].add(ratio, instance.name + ", seed " + std::to_string(seed));
            }
        }
    }

    print_header({"hint", "problems", "median", "over 2×", "worst", "on"});
    for (const auto& [name, ratios] : by_hint) {
        const auto doubled = std::count_if(ratios.all.begin(), ratios.all.end(), [](double ratio) { return ratio > 2; });
        print_row({name, std::to_string(ratios.all.size()), text("%.2f×", median(ratios.all)), std::to_string(doubled),
                   brief(ratios.worst) + "×", ratios.worst_problem});
    }
}
