//! Polygons, as the areas that sites serve and as walls.

use serde_json::{Value, json};

use super::{Folder, has};

/// Each set's name, and then those of what it covers.
#[track_caller]
fn coverage(folder: &Folder, arguments: &str) -> String {
    let problem = folder.run(&format!("convert {arguments}")).ok().json();
    let text = |name: &Value| name.as_str().unwrap().to_owned();
    let set = |set: &Value| {
        let covers: Vec<String> = set["covers"].as_array().unwrap().iter().map(text).collect();
        format!("{}:{}", text(&set["name"]), covers.join(","))
    };
    problem["sets"].as_array().unwrap().iter().map(set).collect::<Vec<_>>().join(" ")
}

fn square(west: i32, south: i32, side: i32) -> Value {
    json!([[west, south], [west + side, south], [west + side, south + side], [west, south + side], [west, south]])
}

fn layer(features: impl IntoIterator<Item = (Value, &'static str, Value)>) -> String {
    let feature = |(properties, kind, coordinates)| json!({"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}});
    json!({"type": "FeatureCollection", "features": features.into_iter().map(feature).collect::<Vec<_>>()}).to_string()
}

/// A ring round a lake, and a pair of islands of which one is in the lake.
fn region() -> Folder {
    let folder = Folder::new();
    let ring = (json!({"name": "ring", "cost": 3}), "Polygon", json!([square(0, 0, 9), square(2, 2, 5)]));
    let isles = (json!({"name": "isles", "cost": 2}), "MultiPolygon", json!([[square(4, 4, 1)], [square(20, 0, 2)]]));
    folder.write("areas.geojson", layer([ring, isles]));
    folder.write(
        "homes.csv",
        "name,lon,lat,weight\nbank,1,1,5\nedge,9,3,1\nlake,3,3,9\nisle,4.5,4.5,2\nfar,21,1,2\nsea,15,1,9\n",
    );
    folder
}

const REGION: &str = "ring:bank,edge isles:isle,far";

#[test]
fn a_site_covers_the_targets_in_its_area() {
    let folder = region();
    assert_eq!(coverage(&folder, "areas.geojson --targets homes.csv"), REGION);
    assert_eq!(folder.solve("areas.geojson --targets homes.csv --budget 3")["value"], 6);
    assert_eq!(folder.solve("areas.geojson --targets homes.csv --budget 2")["selected"], json!(["isles"]));

    let ring = "\"POLYGON Z ((0 0 1,9 0 1,9 9 1,0 9 1,0 0 1),(2 2 1,2 7 1,7 7 1,7 2 1,2 2 1))\"";
    let isles = "\"multipolygon (((4 4,5 4,5 5,4 5)),((20 0,22 0,22 2,20 2,20 0)))\"";
    folder.write("wkt.csv", format!("WKT,name\n{ring},ring\n{isles},isles\n"));
    folder.run("convert wkt.csv --targets homes.csv").refused(&["--geographic"]);
    assert_eq!(coverage(&folder, "wkt.csv --targets homes.csv --geographic"), REGION);

    folder.write("placed.csv", format!("name,lat,lon,shape\nring,8,1,{ring}\nisles,1,21,{isles}\n"));
    folder.write("depots.csv", "name,lat,lon\nisles,1,21\nring,8,1\n");
    for files in ["placed.csv", "areas.geojson --sites depots.csv"] {
        let arguments = format!("{files} --targets homes.csv");
        assert_eq!(coverage(&folder, &arguments), REGION);
        let place = &folder.run(&format!("convert {arguments}")).json()["sets"][0]["map"];
        assert_eq!((&place["x"], &place["y"]), (&json!(1), &json!(8)));
    }
    // With a range, the columns are the positions and the polygons are only carried along.
    assert_eq!(coverage(&folder, "placed.csv --targets homes.csv --radius 1km"), "ring: isles:far");
}

#[test]
fn areas_are_drawn_and_survive_conversion() {
    let folder = region();
    folder.write("a.json", folder.run("convert areas.geojson --targets homes.csv").ok().stdout);
    folder.run("solve areas.geojson --targets homes.csv --plot first.svg").ok();
    folder.run("solve a.json --plot second.svg").ok();
    let picture = folder.read("first.svg");
    assert_eq!(picture, folder.read("second.svg"));
    let document = roxmltree::Document::parse(&picture).unwrap();
    let areas = document.descendants().filter(|node| node.attribute("fill-rule") == Some("evenodd"));
    let mut rings: Vec<usize> = areas.map(|node| node.attribute("d").unwrap().matches('M').count()).collect();
    rings.sort_unstable();
    assert_eq!(rings, [1, 1, 2]);
    has(&picture, &["area served"]);
}

#[test]
fn rows_of_one_name_are_joined_only_when_the_user_says_so() {
    let folder = region();
    let band = |site: u32, minutes: u32, rings| (json!({"FacilityID": site, "limit": minutes}), "Polygon", rings);
    let bands = [
        band(7, 5, json!([square(2, 2, 2)])),
        band(7, 10, json!([square(0, 0, 6), square(2, 2, 2)])),
        band(8, 10, json!([square(20, 0, 2)])),
    ];
    folder.write("bands.geojson", layer(bands));
    let files = "bands.geojson --targets homes.csv";
    folder.run(&format!("convert {files}")).refused(&["main:sensor=\"FacilityID\"", "main:ignore=\"FacilityID\""]);
    assert_eq!(coverage(&folder, &format!("{files} --column main:ignore=FacilityID")), "1:lake 2:bank,isle 3:far");
    let joined = format!("{files} --column main:sensor=FacilityID");
    assert_eq!(coverage(&folder, &joined), "7:bank,lake,isle 8:far");
    folder.run(&format!("convert {joined} --radius 5")).refused(&["--column distance=HEADING", "centroids"]);
    for radius in ["5", "300s --unit min"] {
        assert_eq!(coverage(&folder, &format!("{joined} --column distance=limit --radius {radius}")), "7:lake 8:");
    }
}

#[test]
fn a_routing_tool_s_bands_are_not_taken_for_sites() {
    let folder = region();
    let rings = [json!([square(2, 2, 2)]), json!([square(0, 0, 6), square(2, 2, 2)]), json!([square(20, 0, 2)])];
    let write = |properties: fn(u32, u32) -> Value| {
        let bands = [(7, 5), (7, 10), (8, 10)].into_iter().zip(rings.clone());
        folder.write("a.geojson", layer(bands.map(|((site, end), rings)| (properties(site, end), "Polygon", rings))));
    };
    let files = "a.geojson --targets homes.csv";
    let tools: [fn(u32, u32) -> Value; 4] = [
        |site, end| json!({"FacilityID": site, "FromBreak": end - 5, "ToBreak": end}),
        |site, end| json!({"Name": format!("{site} : {} - {end}", end - 5), "ToBreak": end}),
        |site, end| json!({"group_index": site, "value": end}),
        |site, end| json!({"ID": site, "AA_MINS": end, "AA_MODE": "foot-walking"}),
    ];
    for properties in tools {
        write(properties);
        folder.run(&format!("convert {files}")).refused(&["bands", "--radius", "--column ignore="]);
        assert_eq!(coverage(&folder, &format!("{files} --radius 5")), "7:lake 8:");
        assert_eq!(coverage(&folder, &format!("{files} --radius 10")), "7:bank,lake,isle 8:far");
    }
    write(|_, end| json!({"contour": end}));
    folder.run(&format!("convert {files} --radius 10")).refused(&["several bands", "main:sensor=HEADING"]);
    assert_eq!(coverage(&folder, &format!("{files} --column ignore=contour")), "1:lake 2:bank,isle 3:far");
    // Each site may have a break of its own.
    write(|site, end| json!({"name": format!("s{}", site + end), "ToBreak": end}));
    assert_eq!(coverage(&folder, files), "s12:lake s17:bank,isle s18:far");
}

#[test]
fn longitudes_may_count_from_either_meridian() {
    let folder = Folder::new();
    folder.write("homes.csv", "name,lon,lat\nwest,179,1\neast,-179,1\nmeridian,0,1\n");
    folder.write("a.geojson", layer([(json!({"name": "fiji"}), "Polygon", json!([square(178, 0, 4)]))]));
    assert_eq!(coverage(&folder, "a.geojson --targets homes.csv"), "fiji:west,east");
    folder.write("a.geojson", folder.read("a.geojson").replace("182", "-178"));
    folder.run("convert a.geojson --targets homes.csv").refused(&["180 degrees", "antimeridian"]);
}

#[test]
fn what_is_no_area_is_refused() {
    let folder = region();
    folder.run("solve areas.geojson").refused(&["--targets", "centroids"]);
    folder.run("solve homes.csv --radius 5 --targets areas.geojson").refused(&["a polygon, not a point", "centroids"]);
    folder.run("solve areas.geojson --targets homes.csv --fov 90").refused(&["--fov", "areas"]);
    for (shape, cause) in [
        ("POINT (1 1)", "not a point"),
        ("POLYGON EMPTY", "empty"),
        ("", "missing"),
        ("POLYGON ((0 0,1 1,0 0))", "three corners"),
        ("POLYGON ((0 0,1 1,0", "is not a point, a line or a polygon"),
        ("POLYGON ((0 0,1 95,2 0,0 0))", "latitude"),
        ("GEOMETRYCOLLECTION (POINT (1 1))", "split it"),
    ] {
        folder.write("a.csv", format!("name,wkt\na,\"POLYGON ((0 0,1 0,0 1,0 0))\"\nb,\"{shape}\"\n"));
        folder.run("solve a.csv --targets homes.csv --geographic").refused(&["line 3", cause]);
    }
}

#[test]
fn lines_and_outlines_block_sight() {
    let folder = Folder::new();
    folder.write("masts.csv", "name,x,y\nstreet,0,5\ncourt,14,5\n");
    folder.write("doors.csv", "name,x,y\nfront,10,5\nroom,11,5\nwell,15,5\nback,25,5\npark,0,9\n");
    let block = "\"POLYGON ((10 0,20 0,20 10,10 10,10 0),(13 3,17 3,17 7,13 7,13 3))\"";
    folder.write("walls.csv", format!("WKT,kind\n{block},flats\n\"LINESTRING (-3 6,-1 7,1 7)\",fence\n"));
    let block = (json!({}), "MultiPolygon", json!([[square(10, 0, 10), square(13, 3, 4)]]));
    folder.write("walls.geojson", layer([block, (json!({}), "MultiLineString", json!([[[-3, 6], [-1, 7], [1, 7]]]))]));
    for walls in ["walls.csv", "walls.geojson --crs local"] {
        let arguments = format!("masts.csv --targets doors.csv --radius 30 --walls {walls}");
        assert_eq!(coverage(&folder, &arguments), "street:front court:well");
        let run = folder.run(&format!("solve {arguments} --plot a.svg")).ok();
        has(&run.stderr, &["2 walls and 1 outline", "the outlines hold 2 targets"]);
        has(&folder.read("a.svg"), &["building", "evenodd"]);
    }
    folder.run("solve masts.csv --radius 30 --walls walls.geojson").refused(&["EPSG:4326", "--crs local"]);
    folder.run("solve masts.csv --radius 30 --walls shapes.csv").refused(&["line 2", "a line or a polygon"]);
}
