//! Learns where to branch: how far fixing each variable has lowered the bound, for each unit of change (Bénichou and
//! others, 1971). A variable that has not been tried is judged by its size.

use crate::base::arena::{Arena, Full};
use crate::base::ids::Id;
use crate::base::ratio::Ratio;
use crate::bound::WHOLE;
use crate::model::{ByVar, VarId};

/// A running mean forgets at this many samples.
const MEMORY: u32 = 8;

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Record {
    /// The mean fall of the bound for each value, and the number of its samples.
    falls: [u64; 2],
    samples: [u32; 2],
    /// The variable's size when it was last chosen.
    size: u64,
}

pub(super) struct PseudoCosts<'a> {
    /// Empty if nothing is learned.
    records: &'a mut ByVar<Record>,
    /// Running sums of the falls for each value, and of the sizes of their variables.
    falls: [u64; 2],
    sizes: [u64; 2],
}

impl<'a> PseudoCosts<'a> {
    /// What a variable takes.
    pub const BYTES: usize = size_of::<Record>();

    pub fn new(vars: usize, arena: &mut Arena<'a>) -> Result<Self, Full> {
        Ok(Self { records: arena.table(vars, Record::default())?, falls: [1; 2], sizes: [8; 2] })
    }

    /// How much branching on a variable at this fraction promises: the product of the two expected falls.
    pub fn score(&self, var: VarId, fraction: i32, size: u64) -> Ratio {
        let record = self.records.get(var).copied().unwrap_or_default();
        let [down, up] = [0, 1].map(|value| {
            let prior = Ratio::new(self.falls[value], self.sizes[value]).times(size);
            let samples = u64::from(record.samples[value]);
            let fall = record.falls[value].saturating_mul(2 * samples).saturating_add(prior) / (2 * samples + 1);
            Ratio::new(change(fraction, value) + 1, WHOLE as u64).times(fall).saturating_add(1)
        });
        Ratio::new(down, 1).scaled(up)
    }

    /// Notes the size of a variable that is about to be branched on.
    pub fn choose(&mut self, var: VarId, size: u64) {
        self.records.get_mut(var).into_iter().for_each(|record| record.size = size);
    }

    /// Learns that fixing a variable from a fraction to a value lowered the bound by `fall`.
    pub fn learn(&mut self, var: VarId, fraction: i32, value: u8, fall: u64) {
        let (value, Some(record)) = (u32::from(value).index(), self.records.get_mut(var)) else { return };
        let fall =
            Ratio::new(WHOLE as u64, change(fraction, value).max(WHOLE as u64 / 16)).times(fall).min(u64::MAX >> 8);
        record.samples[value] = (record.samples[value] + 1).min(MEMORY);
        let samples = u64::from(record.samples[value]);
        record.falls[value] = (record.falls[value] * (samples - 1) + fall) / samples;
        self.falls[value] = self.falls[value] - self.falls[value] / 64 + fall;
        self.sizes[value] = self.sizes[value] - self.sizes[value] / 64 + record.size.min(u64::MAX >> 8);
    }
}

/// How far a fraction is from a value, as a part of `WHOLE`.
fn change(fraction: i32, value: usize) -> u64 {
    (if value == 1 { WHOLE - fraction } else { fraction }) as u64
}
