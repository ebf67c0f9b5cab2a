//! Random options, over every legal value of each.

use std::collections::BTreeSet;

use maxcover::graph::{Decomposition, Graph};
use maxcover::{Error, Fraction, Goal, Options, Problem, SetId, Stage, Stages, solve};

use super::brute::Front;
use super::instance::Instance;
use super::judge::{AMPLE, ids, patient};
use super::rng::Rng;
use super::workspace;

/// A value at a step of the curve, next to one, or anywhere along it.
fn random_value(front: &Front, rng: &mut Rng) -> i64 {
    let (Some(first), Some(best)) = (front.0.first(), front.best()) else { return rng.between(0, 5) as i64 };
    let (step, anywhere) = (rng.pick(&front.0).value, first.value + rng.between(0, best.abs_diff(first.value)) as i64);
    rng.pick(&[step, step, step, step + 1, step + 1, step - 1, best, anywhere])
}

pub fn random_target(front: &Front, rng: &mut Rng) -> Goal {
    let near = random_value(front, rng).max(0) as u64;
    Goal::Target(if rng.percent(85) { near } else { rng.pick(&[0, 1 << 61, 1 << 63, u64::MAX]) })
}

pub fn random_goal(front: &Front, rng: &mut Rng) -> Goal {
    let target = random_target(front, rng);
    rng.pick(&[Goal::Best, Goal::Best, Goal::Cheapest, target, target])
}

pub fn random_cutoff(front: &Front, rng: &mut Rng) -> i64 {
    let near = random_value(front, rng) - 1;
    if rng.percent(85) { near } else { rng.pick(&[i64::MIN, -(1 << 61) - 1, -1, 0, 1 << 61, i64::MAX]) }
}

pub fn random_epsilon(rng: &mut Rng) -> Fraction {
    let choices = [(1, 2), (1, 5), (1, 10), (3, 100), (1, 1000), (9, 10), (1, u32::MAX), (u32::MAX - 1, u32::MAX)];
    let (numerator, denominator) = rng.pick(&choices);
    Fraction { numerator, denominator }
}

/// Any stages but branching, which ends every search. The heuristics are often among them, since an early optimum hides
/// a faulty bound.
pub fn random_skips(rng: &mut Rng) -> Stages {
    const HEURISTICS: [Stage; 6] =
        [Stage::Greedy, Stage::Rounding, Stage::Tabu, Stage::Annealing, Stage::Windows, Stage::RowWeighting];
    let (blind, chance) = (rng.percent(50), rng.pick(&[0, 15, 40]));
    let stages = Stage::ALL.iter().copied().filter(|&stage| stage != Stage::Branching);
    stages.filter(|stage| (blind && HEURISTICS.contains(stage)) || rng.percent(chance)).fold(Stages::NONE, Stages::with)
}

/// The stages to switch off, so that only these run.
pub fn all_but(kept: &[Stage]) -> Stages {
    Stage::ALL.iter().copied().filter(|stage| !kept.contains(stage)).fold(Stages::NONE, Stages::with)
}

/// A problem's own prices, which have the length that gets past any check of their shape. Empty if it needs none.
pub fn own_prices(problem: &Problem) -> Vec<u32> {
    let mut options = Options::DEFAULT;
    (options.work_limit, options.skipped) = (50_000, Stages::NONE.with(Stage::Presolve).with(Stage::Greedy));
    solve(problem, &options, &mut workspace(AMPLE)).unwrap().prices.to_vec()
}

/// Any word, drawn so that rare forms are common. A stored multiplier is an 8-bit exponent above a 24-bit mantissa, and
/// here the mantissa has any length, down to none.
pub fn any_price(rng: &mut Rng) -> u32 {
    let exponent = rng.below(256) as u32;
    let mantissa = if rng.percent(30) { 0 } else { rng.bits() as u32 >> 8 >> rng.below(24) };
    exponent << 24 | mantissa
}

/// Replaces some prices, or all, by any bits, by those of others, or by a near multiple.
pub fn scramble(prices: &mut [u32], rng: &mut Rng) {
    if rng.percent(10) {
        prices.fill(any_price(rng));
        return;
    }
    let (chance, mild) = (rng.pick(&[10, 50, 100]), rng.percent(50));
    for at in 0..prices.len() {
        let (any, other) = (rng.bits() as u32, rng.pick(prices));
        let [near, huge] = [prices[at], 1 << 31].map(|centre| centre.wrapping_add((any as i32 >> 5) as u32));
        let noise = [near, near, other, 0, huge, 1, u32::MAX, u32::MAX - 1, any, any >> 16, any_price(rng)];
        prices[at] = if rng.percent(chance) { rng.pick(if mild { &noise[..4] } else { &noise }) } else { prices[at] };
    }
}

/// A tree decomposition's arrays.
#[derive(Default)]
struct Bags {
    starts: Vec<u32>,
    vertices: Vec<u32>,
    edges: Vec<[u32; 2]>,
}

impl Bags {
    /// Eliminates the incidence graph's vertices by their degree, with much noise or little.
    fn random(problem: &Problem, rng: &mut Rng) -> Self {
        let mut block = workspace(Graph::incidence_workspace(problem));
        let graph = Graph::incidence(problem, &mut block).unwrap();
        let mut neighbours = vec![BTreeSet::new(); graph.vertex_count()];
        for (from, to) in graph.edges().iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
            neighbours[from as usize].insert(to);
        }
        let (mut left, mut order): (Vec<u32>, _) = ((0..neighbours.len() as u32).collect(), vec![]);
        let (mut bags, noise) = (Self { starts: vec![0], ..Self::default() }, rng.pick(&[1, 3, 30]));
        while let Some(at) = (0..left.len()).min_by_key(|&at| neighbours[left[at] as usize].len() + rng.below(noise)) {
            let vertex = left.swap_remove(at);
            let later = neighbours[vertex as usize].clone();
            for &other in &later {
                neighbours[other as usize].extend(&later);
                neighbours[other as usize].retain(|&third| third != vertex && third != other);
            }
            bags.vertices.extend(later.iter().chain([&vertex]));
            bags.starts.push(bags.vertices.len() as u32);
            order.push(vertex);
        }
        for bag in 1..order.len() {
            let parent = (bag..order.len()).find(|&later| neighbours[order[bag - 1] as usize].contains(&order[later]));
            bags.edges.push([bag as u32 - 1, parent.unwrap_or(bag) as u32]);
        }
        bags
    }
}

/// Options, with the arrays that they borrow.
pub struct Request {
    pub settings: Options<'static>,
    hint: Vec<SetId>,
    prices: Vec<u32>,
    bags: Option<Bags>,
}

impl Request {
    /// Sets each option with some chance, but for the method and the work limit.
    pub fn random(instance: &Instance, front: &Front, rng: &mut Rng) -> Self {
        let (arrays, mut settings) = (instance.arrays(), patient(random_goal(front, rng)));
        let (problem, sets) = (arrays.problem(), instance.sets.len());
        settings.seed = rng.bits();
        settings.cutoff = rng.percent(30).then(|| random_cutoff(front, rng));
        settings.stop_at_first = rng.percent(10);
        for epsilon in [&mut settings.epsilon, &mut settings.cost_epsilon] {
            *epsilon = if rng.percent(20) { random_epsilon(rng) } else { Fraction::ZERO };
        }
        settings.skipped = if rng.percent(60) { random_skips(rng) } else { Stages::NONE };
        let hinted = if rng.percent(25) { rng.below(sets + 3) } else { 0 };
        let hint = ids((0..hinted).map(|_| if rng.percent(5) { u32::MAX } else { rng.below(sets + 1) as u32 }));
        let mut prices = if rng.percent(30) { own_prices(&problem) } else { vec![] };
        if rng.percent(3) {
            prices.resize(rng.below(40), 1);
        }
        scramble(&mut prices, rng);
        Self { settings, hint, prices, bags: rng.percent(15).then(|| Bags::random(&problem, rng)) }
    }

    pub fn options(&self) -> Options<'_> {
        let mut options = self.settings;
        (options.hint, options.prices) = (&self.hint, &self.prices);
        options.decomposition =
            self.bags.as_ref().map(|x| Decomposition::new(&x.starts, &x.vertices, &x.edges).unwrap());
        options
    }

    /// The size that a solve asks for, until it accepts one.
    pub fn least_workspace(&self, instance: &Instance) -> u64 {
        let (arrays, mut options, mut bytes) = (instance.arrays(), self.options(), 0);
        options.work_limit = 0;
        while let Err(error) = solve(&arrays.problem(), &options, &mut workspace(bytes)) {
            match error {
                Error::Workspace { needed } if needed > bytes => bytes = needed,
                _ => panic!("{error}, in {bytes} bytes"),
            }
        }
        bytes
    }

    /// The least workspace, an ample one, or one between.
    pub fn random_workspace(&self, instance: &Instance, rng: &mut Rng) -> usize {
        let least = self.least_workspace(instance);
        let between = least + (rng.between(0, 32 * least) >> rng.below(6));
        rng.pick(&[least, between.min(AMPLE), AMPLE]) as usize
    }
}
