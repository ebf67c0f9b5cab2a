//! Gathers the sets that a move tries, and ranks them.
//!
//! A set that is good in some place covers most of what is left open there. So a move draws an open element or two, and tries
//! the sets that would add to them. Each member also keeps its *rivals*, the best that have been tried in its place, and hands
//! them on to its successor.

use core::mem;

use super::guide::Guide;
use super::walk::Walk;
use crate::base::arena::Arena;
use crate::base::ids::{By, SetId};
use crate::base::lists::{Lists, Stack, retain};
use crate::base::meter::{Halt, Meter};
use crate::base::random::Random;
use crate::base::ratio::Ratio;
use crate::base::tuning::{BLOCK_WINDOW, MOST_CANDIDATES, RIVALS, WORK_PER_DRAW, WORK_PER_MOVE};
use crate::primal::direct::tiles::{Entry, Spot};

/// A set that a move has tried. Its score is its gain less the toll for its load.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub set: SetId,
    pub score: i64,
}

/// The best trials of a move, by falling score: the winner, and those that become its rivals.
pub(super) type Shortlist = arrayvec::ArrayVec<Trial, { RIVALS + 1 }>;

/// What a move asks of a candidate.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    /// What a unit of load is charged.
    pub toll: Ratio,
    /// A set that could not score this, even with all that it covers, is not worth a trial.
    pub least_score: i64,
    /// Whether the budget, the count and the side rows must admit it as the selection stands.
    pub must_fit: bool,
}

pub(super) struct Candidates<'a> {
    pub guide: Guide<'a>,
    /// The tiles in each block.
    in_block: Lists<'a, u32, Entry>,
    /// A place that holds no rival holds the set itself.
    rivals: &'a mut By<SetId, [SetId; RIVALS]>,
    /// The sets that have been proposed for the current move, and the highest grade of regret that it draws.
    batch: Stack<'a, SetId>,
    highest_grade: u8,
    /// The number of the current move, which wraps around, and of the last that has tried each set.
    this_move: u32,
    tried_in: &'a mut By<SetId, u32>,
    /// Room for the tiles of a block that are looked at, and for the gains of a batch.
    window: &'a mut [Entry],
    gains: &'a mut [u64],
}

impl<'a> Candidates<'a> {
    pub fn new(walk: &Walk, arena: &mut Arena<'a>, meter: &mut Meter) -> Result<Self, Halt> {
        let Walk { layout, selection, .. } = walk;
        let set_count = selection.problem.set_count();
        let in_block = Lists::gather(arena, layout.block_count, |sink| {
            for set in selection.open_sets() {
                for (tile, &block) in layout.of(set).zip(layout.blocks_of(set)) {
                    sink.put(block, Entry { set, tile: tile as u32 });
                }
            }
        })?;
        meter.tick(4 * layout.blocks.len())?;
        let rivals: &mut By<SetId, _> = arena.table(set_count, [SetId(0); RIVALS])?;
        rivals.ids().for_each(|set| rivals[set].fill(set));
        Ok(Self {
            guide: Guide::new(set_count, arena)?,
            in_block,
            rivals,
            batch: Stack::new(MOST_CANDIDATES, arena)?,
            highest_grade: u8::MAX,
            this_move: 0,
            tried_in: arena.table(set_count, 0)?,
            window: arena.alloc(BLOCK_WINDOW, Entry::default())?,
            gains: arena.alloc(MOST_CANDIDATES, 0)?,
        })
    }

    /// Begins a move, which does not try the set that it has lifted.
    pub fn begin_move(&mut self, lifted: Option<SetId>, random: &mut Random) {
        self.batch.clear();
        self.highest_grade = Guide::draw_highest_grade(random);
        self.this_move = self.this_move.wrapping_add(1);
        if let Some(set) = lifted {
            self.tried_in[set] = self.this_move;
        }
    }

    /// Lets the current move draw sets whatever their regret.
    pub fn ignore_guide(&mut self) {
        self.highest_grade = u8::MAX;
    }

    pub fn propose(&mut self, set: SetId) {
        if self.batch.room() > 0 {
            self.batch.push(set);
        }
    }

    pub fn propose_rivals_of(&mut self, set: SetId) {
        self.rivals[set].into_iter().for_each(|rival| self.propose(rival));
    }

    pub fn propose_any(&mut self, random: &mut Random) {
        self.propose(SetId(random.below(self.rivals.len()) as u32));
    }

    /// Proposes the sets that would add to an open element: one of a set that is not chosen, or else one from anywhere.
    pub fn propose_at_open_spot(&mut self, of: Option<SetId>, walk: &mut Walk, random: &mut Random) {
        let (spot, work) = walk.cover.open_spot(of, random);
        walk.work += work + WORK_PER_MOVE;
        if let Some(spot) = spot {
            self.propose_at(spot, walk, random);
        }
    }

    fn propose_at(&mut self, spot: Spot, walk: &mut Walk, random: &mut Random) {
        let entries = self.in_block.get(spot.block);
        let len = entries.len().min(self.window.len());
        let first = random.below(entries.len()).min(entries.len() - len);
        // It has no branch on whether a set passes, which could not be predicted.
        let mut count = 0;
        for &entry in &entries[first..first + len] {
            self.window[count] = entry;
            count += usize::from(self.guide.grades[entry.set] <= self.highest_grade);
        }
        walk.work += len + 2 * count;
        let adding = walk.cover.retain_adding(spot, &mut self.window[..count]);
        for entry in &self.window[..adding.min(self.batch.room())] {
            self.batch.push(entry.set);
        }
    }

    /// Keeps only the proposals that pass a test.
    pub fn retain(&mut self, keep: impl FnMut(SetId) -> bool) {
        self.batch.retain(keep);
    }

    /// Evaluates the open sets that have been proposed, and returns the best.
    pub fn rank(&mut self, terms: Terms, walk: &mut Walk) -> Shortlist {
        walk.work += WORK_PER_MOVE + WORK_PER_DRAW * self.batch.len();
        let count = self.drop_hopeless(terms, walk);
        let batch = &self.batch[..count];
        walk.cover.gains(batch, self.gains);

        let mut best = Shortlist::new();
        for (&set, &gain) in batch.iter().zip(&*self.gains) {
            let score = walk.note_gain(set, gain).saturating_sub_unsigned(terms.toll.times(walk.loads[set]));
            let is_good = !best.is_full() || score > best[RIVALS].score;
            if is_good && (!terms.must_fit || walk.selection.rows.all_hold_with(set)) {
                walk.work += walk.selection.rows.terms(set).len();
                best.truncate(RIVALS);
                best.push(Trial { set, score });
                let mut at = best.len() - 1;
                while at > 0 && best[at - 1].score < score {
                    best.swap(at - 1, at);
                    at -= 1;
                }
            }
        }
        best
    }

    /// Moves to the front the proposals that are open, new to this move and might win. Returns their number.
    #[inline(never)] // Inlined, its loop would be short of registers.
    fn drop_hopeless(&mut self, terms: Terms, walk: &Walk) -> usize {
        let (tried_in, this_move) = (&mut *self.tried_in, self.this_move);
        let has_room_for = walk.selection.room_test();
        // It has no branch on whether a set passes, which could not be predicted.
        retain(&mut self.batch, |set| {
            let is_new = mem::replace(&mut tried_in[set], this_move) != this_move;
            let most_score = walk.gains[set].most.saturating_sub_unsigned(terms.toll.times(walk.loads[set]));
            let is_admitted = if terms.must_fit { has_room_for(set) } else { walk.selection.is_open(set) };
            is_new & is_admitted & (most_score >= terms.least_score)
        })
    }

    /// The sets become the rivals of the one that holds a place.
    pub fn set_rivals(&mut self, holder: SetId, sets: impl Iterator<Item = SetId>) {
        let mut others = sets.filter(|&set| set != holder);
        self.rivals[holder].fill_with(|| others.next().unwrap_or(holder));
    }
}
