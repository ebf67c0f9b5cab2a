//! Families on which theory promises polynomial time.

use super::{Element, Instance, Rng, Set};

/// A chain of sets, each with an element of its own and one that it shares with the next, and each worth about what
/// it costs. Costs lie just above 1, 2 or 3 times `scale`, and the budget between two multiples of it, so prices leave a
/// gap. Each scale rounds the same random numbers, so only the number of distinct sums grows with it.
pub fn chain(count: usize, scale: u64, rng: &mut Rng) -> Instance {
    let mut draw = |low, high, times: u64| (rng.real(low, high) * (times * scale) as f64) as u64;
    let mut elements: Vec<_> = (0..=count).map(|_| Element::new(draw(0.0, 0.004, 1))).collect();
    let mut sets = vec![];
    for set in 0..count {
        let own = draw(1.0, 1.01, 1 + set as u64 % 3);
        sets.push(Set::covering(own + elements[set].weight + elements[set + 1].weight, [set, set + 1, elements.len()]));
        elements.push(Element::new(own));
    }
    Instance { budget: scale * 139 / 10, sets, elements, ..Instance::default() }
}

/// The edges of a weakly chordal graph, or of its complement, which is one too. Every such graph arises by adding edges
/// that are not the middle of a chordless path of four vertices (Hayward, 1996).
pub fn weakly_chordal(count: usize, rng: &mut Rng) -> Vec<[usize; 2]> {
    let (mut joined, bipartite, complement) = (vec![vec![false; count]; count], rng.percent(30), rng.percent(50));
    for _ in 0..count * count * rng.pick(&[1, 2, 8]) / 2 {
        let [a, b] = [0; 2].map(|_| rng.between(0, count as u64 - 1) as usize);
        let alone = |own: usize, other: usize| -> Vec<usize> {
            (0..count).filter(|&at| at != other && joined[own][at] && !joined[other][at]).collect()
        };
        let (left, right) = (alone(a, b), alone(b, a));
        if a != b && (!bipartite || a % 2 != b % 2) && left.iter().all(|&x| right.iter().all(|&y| joined[x][y])) {
            (joined[a][b], joined[b][a]) = (true, true);
        }
    }
    pairs(count).filter(|&[a, b]| joined[a][b] != complement).collect()
}

/// The edges of a random permutation graph: weakly chordal, and of a width that grows as its vertices do.
pub fn permutation(count: usize, rng: &mut Rng) -> Vec<[usize; 2]> {
    let mut places = [0; 2].map(|_| Vec::from_iter(0..count));
    places.iter_mut().for_each(|places| rng.shuffle(places));
    pairs(count).filter(|&[a, b]| (places[0][a] < places[0][b]) != (places[1][a] < places[1][b])).collect()
}

fn pairs(count: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..count).flat_map(|second| (0..second).map(move |first| [first, second]))
}
