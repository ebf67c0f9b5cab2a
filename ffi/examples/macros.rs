//! Prints the macros of the header that cbindgen cannot make: the version, and the least workspace.

use maxcover::Counts;

/// An argument of a workspace macro, and the count that it stands for.
type Argument = (&'static str, fn(&mut Counts) -> &mut u32);

const PLAIN: [Argument; 7] = [
    ("sets", |counts| &mut counts.sets),
    ("elements", |counts| &mut counts.elements),
    ("offers", |counts| &mut counts.incidences),
    ("weighted_offers", |counts| &mut counts.offers),
    ("conflicts", |counts| &mut counts.conflicts),
    ("groups", |counts| &mut counts.groups),
    ("group_sets", |counts| &mut counts.group_members),
];

const LINEAR: [Argument; 3] = [
    ("amounts", |counts| &mut counts.amounts),
    ("limits", |counts| &mut counts.limits),
    ("limit_entries", |counts| &mut counts.limit_entries),
];

const SATURATING: [Argument; 1] = [("return_steps", |counts| &mut counts.return_steps)];

fn names(arguments: &[Argument]) -> String {
    arguments.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ")
}

/// A least workspace in C, for counts of at least those of `corner`, where it is affine.
fn formula(least: fn(&Counts) -> u64, mut corner: Counts, arguments: &[Argument]) -> String {
    let (mut constant, mut terms) = (least(&corner), String::new());
    for (name, count) in arguments {
        let mut more = corner;
        *count(&mut more) += 1;
        let slope = least(&more) - least(&corner);
        constant -= slope * u64::from(*count(&mut corner));
        terms += &format!(" \\\n     + UINT64_C({slope}) * (uint64_t)({name})");
    }
    format!("(UINT64_C({constant}){terms})")
}

fn main() {
    let mut limited = Counts::ZERO;
    limited.limits = 1;
    let (plain_names, linear_names) = (names(&PLAIN), names(&LINEAR));
    let plain = formula(Counts::min_workspace, Counts::ZERO, &PLAIN);
    let linear = formula(Counts::min_workspace, limited, &[&PLAIN[..], &LINEAR].concat());
    let mut saturating = limited;
    saturating.probabilities = 1;
    let any = formula(Counts::min_workspace, saturating, &[&PLAIN[..], &LINEAR, &SATURATING].concat());
    let compact = formula(Counts::min_compact_workspace, Counts::ZERO, &PLAIN[..2]);
    let mut grouped = Counts::ZERO;
    grouped.groups = 1;
    let ruled = [&PLAIN[..2], &PLAIN[4..]].concat();
    let ruled_names = names(&ruled);
    let ruled_compact = formula(Counts::min_compact_workspace, grouped, &ruled);
    let heuristic = formula(Counts::min_heuristic_workspace, Counts::ZERO, &PLAIN[..2]);
    let ruled_heuristic = formula(Counts::min_heuristic_workspace, grouped, &ruled);
    let (version, major) = (env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_VERSION_MAJOR"));
    let (minor, patch) = (env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH"));
    println!(
        r#"// The version of this header: as text, in parts, and as one number that rises with each release.
#define MAXCOVER_VERSION "{version}"
#define MAXCOVER_VERSION_MAJOR {major}
#define MAXCOVER_VERSION_MINOR {minor}
#define MAXCOVER_VERSION_PATCH {patch}
#define MAXCOVER_VERSION_NUMBER \
    (MAXCOVER_VERSION_MAJOR * 1000000UL + MAXCOVER_VERSION_MINOR * 1000UL + MAXCOVER_VERSION_PATCH)

// The least workspace, in bytes, that guarantees an answer from maxcover_solve, as a constant expression.
//
// The arguments are the counts of a maxcover_problem, or upper limits on them. `weighted_offers` is the number of offers
// if the problem has `offer_weights` or `offer_costs`, and otherwise 0. It covers charges, but not amounts or limits.
#define MAXCOVER_MIN_WORKSPACE({plain_names}) \
    {plain}

// The same with amounts or limits. `amounts` is the number of offers if the problem has `offer_amounts`, and otherwise 0.
#define MAXCOVER_MIN_WORKSPACE_WITH_LIMITS({plain_names}, \
                                           {linear_names}) \
    ((amounts) == 0 && (limits) == 0 ? \
    MAXCOVER_MIN_WORKSPACE({plain_names}) : \
    {linear})

// Enough for any problem, with returns or probabilities too. maxcover_min_workspace may ask for a little less.
#define MAXCOVER_MIN_WORKSPACE_WITH_SATURATION({plain_names}, \
                                               {linear_names}, return_steps) \
    {any}

// The least workspace, in bytes, for maxcover_solve_compact on a problem with no conflicts and no groups.
#define MAXCOVER_MIN_COMPACT_WORKSPACE(sets, elements) \
    {compact}

// The same for any problem that it takes.
#define MAXCOVER_MIN_COMPACT_WORKSPACE_WITH_RULES({ruled_names}) \
    ((conflicts) == 0 && (groups) == 0 ? \
    MAXCOVER_MIN_COMPACT_WORKSPACE(sets, elements) : \
    {ruled_compact})

// The workspace, in bytes, for maxcover_solve_heuristic.
#define MAXCOVER_MIN_HEURISTIC_WORKSPACE({ruled_names}) \
    ((conflicts) == 0 && (groups) == 0 ? \
    {heuristic} : \
    {ruled_heuristic})
"#
    );
}
