//! Prints the macros of the header that cbindgen cannot make: the version, and the least workspace.

use maxcover::Counts;

/// The bytes that one more of something adds to the least workspace, which is affine in the counts.
fn slope(field: fn(&mut Counts) -> &mut u32) -> u64 {
    let mut counts = Counts::ZERO;
    *field(&mut counts) = 1;
    counts.min_workspace() - Counts::ZERO.min_workspace()
}

fn main() {
    let terms = [
        ("sets", slope(|counts| &mut counts.sets)),
        ("elements", slope(|counts| &mut counts.elements)),
        ("offers", slope(|counts| &mut counts.incidences)),
        ("weighted_offers", slope(|counts| &mut counts.offers)),
        ("conflicts", slope(|counts| &mut counts.conflicts)),
        ("groups", slope(|counts| &mut counts.groups)),
        ("group_sets", slope(|counts| &mut counts.group_members)),
    ];
    let names = terms.map(|(name, _)| name).join(", ");
    let sum = terms.map(|(name, bytes)| format!(" \\\n     + UINT64_C({bytes}) * (uint64_t)({name})")).concat();
    let base = Counts::ZERO.min_workspace();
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
// if the problem has `offer_weights` or `offer_costs`, and otherwise 0.
#define MAXCOVER_MIN_WORKSPACE({names}) \
    (UINT64_C({base}){sum})
"#
    );
}
