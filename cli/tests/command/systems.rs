//! Coordinate systems: ranges on the ground, files that disagree, and the system of the output.

use serde_json::{Value, json};

use super::{Folder, has};

/// A site, two targets 998 m from it, and two 1,002 m from it, in that order. PROJ placed them, along geodesics of
/// WGS 84 that start to the north, the east, the south-west and the south.
const RINGS: [(u32, [[f64; 2]; 5]); 12] = [
    // US survey feet.
    (
        2263,
        [[989791.5, 212522.5], [989790.7, 215796.8], [993065.7, 212523.3], [987467.5, 210197.5], [989792.2, 209235.1]],
    ),
    // Web Mercator in Oslo, and across the antimeridian.
    (
        3857,
        [
            [1191118.6, 8377507.6],
            [1191118.6, 8379496.2],
            [1193103.5, 8377507.3],
            [1189709.6, 8376095.9],
            [1191118.6, 8375511.5],
        ],
    ),
    (
        3857,
        [
            [20037397.0, -1920825.0],
            [20037397.0, -1919775.3],
            [-20036576.4, -1920825.0],
            [20036656.3, -1921570.3],
            [20037397.0, -1921879.0],
        ],
    ),
    // Near the pole.
    (
        3413,
        [[47235.5, -539904.4], [47151.0, -538938.3], [48201.6, -539819.8], [46609.7, -540650.2], [47320.4, -540874.3]],
    ),
    // Scales that differ with the direction.
    (
        4087,
        [
            [2782987.3, 7235766.9],
            [2782987.3, 7236763.4],
            [2785342.2, 7235766.7],
            [2781315.8, 7235059.4],
            [2782987.3, 7234766.5],
        ],
    ),
    (
        5070,
        [
            [-1786745.6, 3004984.3],
            [-1786498.3, 3005942.7],
            [-1785771.2, 3004732.8],
            [-1787612.9, 3004482.4],
            [-1786993.9, 3004022.0],
        ],
    ),
    (
        3035,
        [
            [2768434.5, 1952688.9],
            [2768646.0, 1953661.6],
            [2769407.2, 1952453.2],
            [2767593.9, 1952165.7],
            [2768222.3, 1951712.3],
        ],
    ),
    (
        27700,
        [[318760.6, 176374.5], [318776.6, 177371.9], [319758.1, 176358.5], [318041.2, 175677.6], [318744.6, 175373.0]],
    ),
    // A projection among the codes of the geographic systems.
    (
        4647,
        [
            [32500000.0, 5761038.2],
            [32500000.0, 5762035.8],
            [32500997.6, 5761038.2],
            [32499291.8, 5760330.0],
            [32500000.0, 5760036.6],
        ],
    ),
    // Clarke's feet; axes to the west and the south; an oblique cone.
    (
        2314,
        [[295771.9, 235668.5], [295771.6, 238942.6], [299046.3, 235668.8], [293447.6, 233343.8], [295772.3, 232381.3]],
    ),
    (
        2053,
        [
            [100120.9, 2877217.6],
            [100128.5, 2876219.5],
            [99122.8, 2877210.0],
            [100824.0, 2877931.6],
            [100113.2, 2878219.7],
        ],
    ),
    (
        5514,
        [
            [-744215.1, -1041500.1],
            [-744078.8, -1040511.6],
            [-743226.7, -1041636.3],
            [-745013.6, -1042105.1],
            [-744351.9, -1042492.5],
        ],
    ),
];
const FEET: [[f64; 2]; 5] = RINGS[0].1;
const OSLO: [[f64; 2]; 5] = RINGS[1].1;

/// GeoJSON points named `p0`, `p1` and so on, as GDAL writes them. An empty `crs` is left out.
fn layer(crs: &str, points: &[[f64; 2]]) -> String {
    let feature = |(at, point): (usize, _)| json!({"type": "Feature", "properties": {"name": format!("p{at}")}, "geometry": {"type": "Point", "coordinates": point}});
    let mut layer =
        json!({"type": "FeatureCollection", "features": points.iter().enumerate().map(feature).collect::<Vec<_>>()});
    if !crs.is_empty() {
        layer["crs"] =
            json!({"type": "name", "properties": {"name": format!("urn:ogc:def:crs:{}", crs.replace(':', "::"))}});
    }
    layer.to_string()
}

/// The same as CSV. `row` writes the cells after the name.
fn table(header: &str, points: &[[f64; 2]], row: impl Fn(f64, f64) -> String) -> String {
    let rows = points.iter().enumerate().map(|(at, &[x, y])| format!("p{at},{}\n", row(x, y)));
    format!("name,{header}\n{}", rows.collect::<String>())
}

fn xy(points: &[[f64; 2]]) -> String {
    table("x,y", points, |x, y| format!("{x},{y}"))
}

/// What the first sensor covers.
#[track_caller]
fn seen(folder: &Folder, arguments: &str) -> Value {
    folder.run(&format!("convert {arguments}")).ok().json()["sets"][0]["covers"].clone()
}

fn near() -> Value {
    json!(["p0", "p1", "p2"])
}

#[test]
fn a_range_with_a_unit_is_a_distance_on_the_ground() {
    let folder = Folder::new();
    for (code, points) in RINGS {
        folder.write("a.geojson", layer(&format!("EPSG:{code}"), &points));
        assert_eq!(seen(&folder, "a.geojson --radius 1km"), near(), "{code}");
    }
}

#[test]
fn a_system_counts_wherever_it_is_stated() {
    let folder = Folder::new();
    folder.write("plain.csv", xy(&OSLO)).write("unnamed.geojson", layer("", &OSLO));
    folder.write("named.geojson", layer("ESRI:102100", &OSLO));
    folder.write("postgis.csv", table("geom", &OSLO, |x, y| format!("SRID=3857;POINT({x} {y})")));
    folder.write("ranges.csv", table("x,y,range_km", &OSLO, |x, y| format!("{x},{y},1")));
    for arguments in [
        "plain.csv --crs EPSG:3857 --radius 1km",
        "unnamed.geojson --crs 3857 --radius 3281ft",
        "postgis.csv --radius 1000m",
        "plain.csv --targets named.geojson --radius 1km",
        "named.geojson --targets postgis.csv --crs epsg:3857 --radius 1km",
        "ranges.csv --crs EPSG:3857",
    ] {
        assert_eq!(seen(&folder, arguments), near(), "{arguments}");
    }
    folder.run("convert unnamed.geojson --radius 1km").refused(&["no \"crs\"", "--crs EPSG:CODE"]);
}

#[test]
fn any_geographic_system_is_on_the_globe() {
    // At 50 grads, which are 45 degrees, 0.01 grad north is 1,001 m. As degrees it would be 1,112 m.
    let folder = Folder::new();
    let points = [[1.0, 50.0], [1.0, 50.01], [1.01, 50.0], [1.0, 50.011]];
    for (crs, radius) in
        [("EPSG:7844", "1150m"), ("EPSG:6318", "1150"), ("OGC:CRS84", "1.15km"), ("EPSG:4807", "1050m")]
    {
        folder.write("a.geojson", layer(crs, &points));
        assert_eq!(seen(&folder, &format!("a.geojson --radius {radius}")), near(), "{crs}");
    }
    folder.write("a.geojson", layer("EPSG:4978", &points)).run("convert a.geojson --radius 1").refused(&["centre"]);
}

#[test]
fn a_bare_range_is_in_the_file_s_unit_and_a_note_says_how_long_that_is() {
    let folder = Folder::new();
    for (crs, points, length) in [("EPSG:2263", FEET, "is 305 m"), ("EPSG:3857", OSLO, "to 503 m")] {
        folder.write("a.geojson", layer(crs, &points));
        assert_eq!(seen(&folder, "a.geojson --radius 1000"), json!(["p0"]));
        has(&folder.run("convert a.geojson --radius 1000").stderr, &[crs, length, "as in 1000m"]);
        assert_eq!(seen(&folder, "a.geojson --radius 1000m"), near());
    }
    // UTM's metres are those of the ground to a part in a thousand, so a grid's neighbours stay in range.
    folder.write(
        "a.geojson",
        layer("EPSG:25832", &[[5e5, 57e5], [500300.0, 5700400.0], [500500.0, 57e5], [500501.0, 57e5]]),
    );
    for radius in ["500", "0.5km"] {
        assert_eq!(seen(&folder, &format!("a.geojson --radius {radius}")), near());
        assert_eq!(folder.run(&format!("convert a.geojson --radius {radius}")).stderr.lines().count(), 1);
    }
    folder.write(
        "a.csv",
        table("x,y,range", &OSLO[..2], |x, y| format!("{x},{y},{}", if y == OSLO[0][1] { "9" } else { "" })),
    );
    folder.run("convert a.csv --crs EPSG:3857 --radius 1km").refused(&["all ranges should have a unit"]);
}

#[test]
fn headings_walls_and_falloff_hold_on_the_ground() {
    let folder = Folder::new();
    let [x, y] = OSLO[0];
    folder.write("a.geojson", layer("EPSG:3857", &OSLO));
    folder.write("wall.csv", format!("x1,y1,x2,y2\n{},{},{},{}\n", x + 50.0, y - 9.0, x + 50.0, y + 9.0));
    assert_eq!(seen(&folder, "a.geojson --radius 1km --heading 90 --fov 60"), json!(["p0", "p2"]));
    assert_eq!(seen(&folder, "a.geojson --radius 1km --walls wall.csv"), json!(["p0", "p1"]));
    let weight = seen(&folder, "a.geojson --radius 2km --falloff 1")[1]["weight"].as_f64().unwrap();
    assert!((weight - 0.501).abs() < 1e-4, "{weight}");
}

#[test]
fn files_in_two_systems_are_refused() {
    let folder = Folder::new();
    let (utm, degrees) = ([[5e5, 57e5]], [[-3.17, 51.48]]);
    for code in [25832, 25833, 27700] {
        folder.write(&format!("{code}.geojson"), layer(&format!("EPSG:{code}"), &utm));
    }
    folder.write("wgs.geojson", layer("", &degrees)).write("nad27.geojson", layer("EPSG:4267", &degrees));
    folder.write("paris.geojson", layer("EPSG:4807", &degrees));
    folder.write("lonlat.csv", table("lon,lat", &degrees, |x, y| format!("{x},{y}")));
    folder.write("degrees.csv", xy(&degrees)).write("grid.csv", xy(&utm)).write("pair.csv", "sensor,target\np0,p0\n");
    folder.write("wall.csv", "wkt\n\"SRID=25833;LINESTRING(0 0,1 1)\"\n");
    for (files, first, second) in [
        ("25832.geojson --targets 25833.geojson", "EPSG:25832", "EPSG:25833"),
        ("grid.csv --targets 25832.geojson --walls wall.csv", "EPSG:25832", "EPSG:25833"),
        ("wgs.geojson --targets nad27.geojson", "EPSG:4326", "EPSG:4267"),
        ("lonlat.csv --targets 27700.geojson", "longitude and latitude", "EPSG:27700"),
        ("lonlat.csv --targets paris.geojson", "longitude and latitude", "EPSG:4807"),
        ("degrees.csv --targets 27700.geojson", "look like degrees", "EPSG:27700"),
        ("grid.csv --targets wgs.geojson", "x and y", "EPSG:4326"),
    ] {
        let run = folder.run(&format!("solve {files} --radius 1km")).refused(&[first, second, "convert one"]);
        assert!(!run.stderr.contains("--geographic"), "{}", run.stderr);
    }
    folder.run("solve pair.csv --sites 25832.geojson --targets 25833.geojson").refused(&["EPSG:25832", "EPSG:25833"]);
    folder.run("solve 27700.geojson --radius 1 --geographic").refused(&["EPSG:27700", "leave out --geographic"]);
    folder.run("solve 27700.geojson --radius 1 --unit ft").refused(&["EPSG:27700", "in m", "says ft"]);
    folder.write("mixed.csv", "name,geom\na,SRID=25832;POINT(1 2)\nb,SRID=25833;POINT(1 2)\n");
    folder.run("solve mixed.csv --radius 1").refused(&["line 3", "25832", "25833"]);
    assert_eq!(seen(&folder, "lonlat.csv --targets nad27.geojson --radius 1"), json!(["p0"]));
}

#[test]
fn advice_on_units_and_systems_leads_to_the_answer() {
    let folder = Folder::new();
    folder.write("feet.csv", xy(&FEET)).write("esri.geojson", layer("ESRI:102718", &FEET));
    let run = folder.run("convert feet.csv --radius 0.6214mi").refused(&["--unit ft", "--crs"]);
    assert!(!run.stderr.contains("--unit mi"));
    folder.run("convert esri.geojson --radius 1km").refused(&["ESRI:102718", "not known", "--unit ft"]);
    for arguments in ["feet.csv --unit ft", "feet.csv --crs EPSG:2263", "esri.geojson --unit ft"] {
        assert_eq!(seen(&folder, &format!("{arguments} --radius 0.6214mi")), near());
    }
    let degrees = [[5.0, 60.0], [5.008, 60.0], [5.0, 60.008], [5.0, 60.02]];
    folder.write("degrees.csv", xy(&degrees)).write("wgs.geojson", layer("", &degrees));
    for arguments in ["degrees.csv --radius 1mi", "degrees.csv --targets wgs.geojson --radius 1mi"] {
        folder.run(&format!("convert {arguments}")).refused(&["--geographic"]);
        assert_eq!(seen(&folder, &format!("{arguments} --geographic")), near());
    }
    folder.run("convert degrees.csv --radius 0.01 --crs EPSG:4326").refused(&["metres", "a unit"]);
    assert_eq!(seen(&folder, "degrees.csv --radius 1km --crs EPSG:4326"), near());
    assert_eq!(seen(&folder, "wgs.geojson --radius 0.01 --crs local"), near());
    folder.run("convert feet.csv --radius 5min").refused(&["no travel times"]);

    folder.write("survey.csv", table("x,y,range", &FEET, |x, y| format!("{x},{y},3")));
    has(
        &folder.run("convert survey.csv --radius 3280").ok().stderr,
        &["overrides --radius", "--column ignore=\"range\""],
    );
    assert_eq!(seen(&folder, "survey.csv --radius 3280 --column ignore=range"), near());
}

#[test]
fn degrees_under_x_and_y_are_not_taken_for_metres() {
    let folder = Folder::new();
    let degrees = [[5.0, 60.0], [5.008, 60.0], [5.0, 60.008], [5.0, 60.02]];
    folder.write("degrees.csv", xy(&degrees)).write("grid.csv", xy(&[[5e5, 57e5]]));
    for flags in ["--radius 1000m", "--radius 1000 --crs EPSG:27700"] {
        folder.run(&format!("convert degrees.csv {flags}")).refused(&["look like degrees", "give --geographic"]);
    }
    assert_eq!(seen(&folder, "degrees.csv --radius 1000m --geographic"), near());
    assert_eq!(seen(&folder, "degrees.csv --radius 1000m --unit m"), json!(["p0", "p1", "p2", "p3"]));
    folder.run("convert degrees.csv --targets grid.csv --radius 1000").refused(&["look like degrees", "convert one"]);
    // A realisation of WGS 84 that the definitions lack.
    folder.write("newer.geojson", layer("EPSG:9057", &degrees));
    assert_eq!(seen(&folder, "newer.geojson --radius 1km"), near());
    folder.run("convert degrees.csv --radius 1km --crs EPSG:9057").refused(&["not known", "give --geographic"]);
    assert_eq!(seen(&folder, "degrees.csv --radius 1km --crs EPSG:9057 --geographic"), near());
}

#[test]
fn output_keeps_the_input_s_system() {
    let folder = Folder::new();
    folder.write("a.geojson", layer("EPSG:3857", &OSLO));
    folder.write("a.json", folder.run("convert a.geojson --radius 1km").ok().stdout);
    for problem in ["a.geojson --radius 1km", "a.json"] {
        let run = folder.run(&format!("solve {problem} --require p0 --max-selected 1 --geojson - --plot a.svg")).ok();
        let layer = run.json();
        assert_eq!(layer["crs"]["properties"]["name"], "EPSG:3857");
        assert_eq!(layer["features"][0]["geometry"]["coordinates"], json!(OSLO[0]));
        let distance = layer["features"][3]["properties"]["distance"].as_f64().unwrap();
        assert!((distance - 998.0).abs() < 0.1 && !run.stderr.contains("--crs"), "{distance} {}", run.stderr);
        has(&folder.read("a.svg"), &[">200 m<"]);
        folder.run(&format!("solve {problem} --geojson - --crs EPSG:27700")).refused(&["EPSG:3857", "EPSG:27700"]);
    }
    folder.write("globe.json", folder.run("convert stations.geojson").ok().stdout);
    for problem in ["stations.geojson", "stations.csv --radius 1km", "globe.json"] {
        folder
            .run(&format!("solve {problem} --geojson - --crs EPSG:27700"))
            .refused(&["EPSG:27700", "leave out --crs"]);
        assert_eq!(folder.run(&format!("solve {problem} --geojson -")).ok().json().get("crs"), None);
    }
}

#[test]
fn a_syntax_error_in_geojson_is_what_is_reported() {
    let folder = Folder::new();
    let layer = folder.read("stations.geojson");
    for (broken, place) in
        [(layer.replace("\"cost\": 2", "\"cost\": NaN"), "line 4"), (layer.replace("]}}]}", "]}}"), "line")]
    {
        folder.write("a.geojson", broken);
        for files in ["a.geojson", "stations.geojson --targets a.geojson"] {
            folder.run(&format!("solve {files} --radius 500")).refused(&["a.geojson", place, "invalid JSON"]);
        }
    }
}
