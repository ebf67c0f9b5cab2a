//! The forms that a file may have.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Format {
    Json,
    /// Any of the tables below, told apart by its columns.
    #[value(alias = "tsv", alias = "table", alias = "xlsx")]
    Csv,
    Pairs,
    Matrix,
    #[value(alias = "chama")]
    Lists,
    Distances,
    #[value(alias = "geojson")]
    Positions,
    Areas,
    Edges,
    Impact,
    Items,
    Teva,
    Gr,
    #[value(alias = "scp")]
    Orlib,
    Bmcp,
    Knapsack,
    Hifi,
    Ampl,
    Marxan,
    Rail,
}

impl Format {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub(super) fn is_table(self) -> bool {
        (Self::Csv..=Self::Items).contains(&self)
    }

    /// A table of pairs cannot mention a sensor that covers nothing, or a target that nothing covers.
    pub(super) fn names_everything(self) -> bool {
        !matches!(self, Self::Pairs | Self::Lists | Self::Distances | Self::Edges | Self::Impact | Self::Teva)
    }
}
