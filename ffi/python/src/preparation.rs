//! A prepared problem, with the memory that it lies in.

use anyhow::Result;
use maxcover::Prepared;
use maxcover_io::model::Model;
use maxcover_io::scaled::Scaled;
use maxcover_io::workspace::Block;
use self_cell::{MutBorrow, self_cell};

self_cell!(
    pub struct Preparation {
        owner: MutBorrow<Block>,
        #[covariant]
        dependent: Prepared,
    }
);

impl Preparation {
    pub fn of(model: &Model) -> Result<Self> {
        let scaled = Scaled::new(model)?;
        let problem = scaled.problem()?;
        let block = MutBorrow::new(Block::new(Prepared::bytes(&problem))?);
        Ok(Self::try_new(block, |block| Prepared::new(&problem, block.borrow_mut().bytes()))?)
    }
}
