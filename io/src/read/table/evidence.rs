//! All that a heading can be evidence for. Words are in lower case and without punctuation, with spaces between them.
//!
//! A reader gives a role to the column with the strongest evidence for it, and refuses two that stand level.

use std::sync::LazyLock;

use foldhash::HashSet;

use super::Role;
use crate::unit::Dimension;

/// How strong the evidence for a column's role is, the strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// `--column` says so.
    Flag,
    /// The heading is the role's own name.
    Own,
    /// The heading is a synonym.
    Synonym,
    /// The heading is a synonym that as often means something else, as `zone` does.
    Vague,
    /// One word of the heading suggests it, and the cells agree.
    Word,
}

pub struct Evidence {
    pub role: Role,
    /// Whole headings: the role's own name, then its synonyms. A vague one ends in `?`.
    pub headings: &'static str,
    /// Words that suggest the role at the end of a heading, as in `stop_lat`.
    pub last_words: &'static str,
}

const fn role(role: Role, headings: &'static str, last_words: &'static str) -> Evidence {
    Evidence { role, headings, last_words }
}

pub const ROLES: &[Evidence] = &[
    role(
        Role::Sensor,
        "sensor set camera facility site? station? mast? detector monitor candidate store? mote item? origin source? \
         from input infid",
        "",
    ),
    role(
        Role::Target,
        "target element entity destination client customer demandpoint zone? tract? room? asset? point? to dest \
         nearfid demandid demandoid demandname",
        "",
    ),
    role(Role::Scenario, "scenario incident event?", ""),
    role(Role::Name, "name id label node location objectid fid oid gid nr geoid geoid10 geoid20 groupindex", ""),
    role(
        Role::Coverage,
        "coverage covers covered targets? elements? entities? sees",
        "visible visibility seen detected reachable",
    ),
    role(Role::Times, "detectiontimes", ""),
    role(Role::Existing, "existing", "existing installed"),
    role(Role::Required, "required", ""),
    role(Role::Forbidden, "forbidden", ""),
    role(Role::Cost, "cost costs price sensorcost unitcost", ""),
    role(Role::Weight, "weight weights demand value population profit importance targetweight", ""),
    role(Role::Needs, "needs", ""),
    role(Role::Distance, "distance dist", ""),
    role(Role::Impact, "impact", ""),
    role(Role::Undetected, "undetected undetectedimpact", ""),
    role(Role::Probability, "probability prob", ""),
    role(Role::X, "x x1 xlocation xloc xcoord xcoordinate xpos xposition easting", "x easting rechtswert ostwert"),
    role(Role::Y, "y y1 ylocation yloc ycoord ycoordinate ypos yposition northing", "y northing hochwert nordwert"),
    role(Role::Longitude, "longitude lon lng long lon1", "longitude lon lng long longitud longitudine längengrad"),
    role(Role::Latitude, "latitude lat lat1", "latitude lat latitud latitudine breitengrad"),
    role(Role::Range, "range radius", "radius reichweite portée rayon alcance raggio"),
    role(Role::Heading, "heading bearing azimuth", ""),
    role(Role::Fov, "fov fieldofview", ""),
    role(Role::Orientations, "orientations", ""),
    role(Role::Falloff, "falloff", ""),
    role(Role::X2, "x2 lon2", ""),
    role(Role::Y2, "y2 lat2", ""),
];

/// These may follow the heading of a name, as in `OriginOID`.
pub const NAME_SUFFIXES: &str = "name id oid fid";

/// A currency may end the heading of a number as a unit may, as in `cost_usd`.
pub const CURRENCIES: &str = "usd eur gbp";

/// Words that mark a distance or a time anywhere in a heading, as in `Total_TravelTime`.
pub const MEASURES: &[(Dimension, &str)] = &[
    (
        Dimension::Length,
        "distance distances dist length entfernung distanz abstand weg strecke distancia distância distanza afstand \
         avstand avstånd",
    ),
    (
        Dimension::Time,
        "time times traveltime drivetime walktime duration eta zeit fahrzeit reisezeit dauer durée temps tiempo",
    ),
];

/// Units that count anywhere in the heading of a distance or a coordinate, as in `miles_driven`. Others, such as `min`
/// and `m`, count only at its end.
pub const PLAIN_UNITS: &str = "km kilometres kilometers metres meters ft feet miles yards seconds minutes hours";

/// Words that say which foot is meant, as in `US survey ft`.
pub const FOOT_QUALIFIERS: &str = "us survey international intl";

/// The headings of columns whose cells state the unit of a table's lengths, its coordinate system, and its UTM zone.
pub const UNIT_COLUMNS: &str = "unit units uom distanceunit distanceunits lengthunit lengthunits";
pub const SYSTEM_COLUMNS: &str = "epsg epsgcode srid wkid crs srs";
pub const ZONE_COLUMNS: &str = "utmzone zoneutm zonenumber";

/// With one of these, a heading's measure or unit is only a factor, as in `TotalWeighted_Minutes` or `ohm_per_km`.
pub const PRODUCTS: &str = "weighted per";

/// Words before `range` that leave it a sensor's, as `price` does not.
pub const RANGE_QUALIFIERS: &str = "max sensor sensing detection coverage service";

/// Two headings that differ only in these parts are a latitude and a longitude, as `INTPTLAT` and `INTPTLONG` are.
pub const AXIS_TWINS: &[[&str; 2]] = &[["latitude", "longitude"], ["lat", "long"], ["lat", "lon"], ["lat", "lng"]];

/// What two headings say when they differ only in a pair of marks at their start or their end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Twinning {
    /// They are a sensor and a target.
    Trip,
    /// They are a sensor and a target, or the ends of a network's link.
    Arrow,
    /// They are the ends of a link, if they are nodes as in `bus0` and `bus1`, or the table is said to hold links.
    Numbering,
}

pub const END_TWINS: &[(Twinning, &str)] = &[
    (Twinning::Trip, "origin/destination origin/dest orig/dest origen/destino facility/demand supply/demand"),
    (
        Twinning::Arrow,
        "from/to fr/to source/target source/sink src/dst src/dest start/end begin/end tail/head init/term u/v \
         start/stop upstream/downstream inlet/outlet sending/receiving von/nach van/naar fra/til desde/hasta",
    ),
    (Twinning::Numbering, "0/1 1/2 a/b i/j f/t us/ds hv/lv"),
];

/// The rest of twin headings that name the nodes of a network, as in `from_bus`.
pub const NODES: &str = "node bus junction vertex manhole knoten nodo noeud";

/// The rest of twin headings that name places of another kind.
pub const PLACES: &str = "id name stop station zone taz tract city place location point";

/// Where no heading gives an end its role, a first word from these says which end is which.
pub const SENSOR_WORDS: &str = "\
    hub depot warehouse supply provider gateway tower antenna viewpoint observer kamera clinic hospital pharmacy school \
    shelter hydrant charger ambulance";
pub const TARGET_WORDS: &str = "demand voxel landmark household patient ziel village home house address student";

/// The last word of the headings under which ArcGIS writes -1 for a row that has no match, as in `JOIN_FID`.
pub const FEATURE_IDS: &str = "fid oid";

/// The headings of numbers that deny a pair where they are 0.
pub const TALLIES: &str = "count probability prob";

/// What routing tools call the upper end of a polygon's band of time or distance, without its unit. openrouteservice
/// calls it `value`, beside a `group_index`.
pub const BANDS: &str = "tobreak traveltimeend traveldistanceend contour isochrone cutoff aa";

/// In a knapsack, the first words of what an item gains, and of what it takes up.
pub const GAINS: &str =
    "value values profit profits benefit utility worth gain revenue importance npv payoff val wert valeur valor valore";
pub const LOADS: &str = "weight weights wt mass size volume gewicht poids peso";

/// A heading that is one of these, or ends in one, is an aside: it describes a row, and neither names nor measures it.
const ASIDES: &str = "\
    year yr month day week date timestamp created updated modified lastseen timezone valid version revision \
    note notes comment comments remark remarks description desc source event url tags \
    type kind category class status model make maker manufacturer vendor brand material colour color owner \
    operator author surveyor floor storey level height elevation elev altitude depth width diameter capacity \
    voltage kv speed lanes age count rank sequence key parallel oneway directed reversed indoor outdoor \
    shapelength shapeleng shapearea \
    jahr baujahr datum bemerkung kommentar typ farbe etage année remarque étage año fecha tipo";

/// A heading that starts with one of these is an aside too, as `year_installed` is.
const ASIDE_OPENINGS: &str = "year date created updated modified valid";

/// Asides that are no cost and no weight, as a count or a capacity may be.
pub const CALENDAR: &str = "year yr month day week date timestamp jahr baujahr datum année año fecha";

/// Asides that no place is called, as one may be called "floor".
pub const QUANTITIES: &str = "capacity year age height elevation elev altitude";

pub fn is_aside(words: &[String]) -> bool {
    static WORDS: LazyLock<HashSet<&str>> = LazyLock::new(|| ASIDES.split_whitespace().collect());
    let ends_so = words.last().is_some_and(|word| WORDS.contains(&**word));
    let opens_so = words.first().is_some_and(|word| among(ASIDE_OPENINGS, word));
    ends_so || opens_so || WORDS.contains(&*words.concat())
}

/// Weighs one more piece of evidence: keeps the candidates that pass a test, if any does.
pub fn prefer<T>(all: &mut Vec<T>, test: impl Fn(&T) -> bool) {
    if all.len() > 1 && all.iter().any(&test) {
        all.retain(test);
    }
}

pub fn among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_word_is_evidence_for_two_roles() {
        let lists: [fn(&Evidence) -> &'static str; 2] = [|role| role.headings, |role| role.last_words];
        for list in lists {
            let words = ROLES.iter().flat_map(|role| list(role).split_whitespace());
            let mut words: Vec<&str> = words.map(|word| word.trim_end_matches('?')).collect();
            words.sort_unstable();
            assert_eq!(words.windows(2).find(|pair| pair[0] == pair[1]), None);
        }
    }
}
