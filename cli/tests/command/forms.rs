//! Each form of input gives the answer that was worked out for it on paper.

use serde_json::json;

use crate::{Folder, example, has};

#[test]
fn each_form_is_recognised_and_solved() {
    let house = "--costs costs.csv --weights weights.csv --budget 2500.3";
    let cases = [
        ("pairs", format!("pairs.csv {house}"), json!(9.75), json!(["porch", "garage"])),
        ("matrix", format!("matrix.csv {house}"), json!(9.75), json!(["porch", "garage"])),
        ("lists", format!("lists.csv {house}"), json!(9.75), json!(["porch", "garage"])),
        ("distances", "distances.csv --radius 0.3 --max-selected 1".into(), json!(500), json!(["school"])),
        ("distances", "distances.csv --radius 0.3 --forbid school".into(), json!(200), json!(["clinic"])),
        ("positions", "positions.txt --radius 5 --max-selected 1".into(), json!(3), json!(["2"])),
        ("positions", "stations.csv --targets places.csv --budget 3".into(), json!(7), json!(["quay"])),
        ("positions", "stations.csv --targets places.csv --budget 2".into(), json!(6), json!(["hill"])),
        ("impact", "impact.csv --scenarios scenarios.csv --max-selected 2".into(), json!(14.2), json!(["B", "C"])),
        ("teva", "teva.impact --max-selected 1".into(), json!(320), json!(["7"])),
        ("teva", "teva.impact --nodemap teva.nodemap --max-selected 1".into(), json!(320), json!(["Tank-1"])),
        ("distances", "routes.csv --radius 1500m --max-selected 1".into(), json!(2), json!(["12"])),
        ("positions", "shapes.csv --radius 1km --budget 60".into(), json!(3), json!(["gate", "pump"])),
        ("geojson", "stations.geojson --targets places.csv --budget 3".into(), json!(7), json!(["quay"])),
        ("pairs", "detections.csv --max-selected 1".into(), json!(2), json!(["A"])),
        ("impact", "detections.csv --scenarios scenarios.csv --max-selected 2".into(), json!(14.2), json!(["B", "C"])),
        ("items", "items.csv --budget 8".into(), json!(16), json!(["tent", "rope"])),
        ("gr", "path.gr --max-selected 2".into(), json!(6), json!(["2", "5"])),
        ("orlib", "orlib.txt --budget 5".into(), json!(4), json!(["1", "2"])),
        ("bmcp", "bmcp.txt".into(), json!(9), json!(["3"])),
        ("knapsack", "knapsack.txt".into(), json!(3.75), json!(["1", "2"])),
        ("hifi", "hifi.txt".into(), json!(12), json!(["2", "3", "4"])),
        ("ampl", "ampl.dat".into(), json!(10), json!(["0", "2"])),
        ("json", "paper.json".into(), json!(16), json!(["S3", "S4"])),
        ("json", "rules.json".into(), json!(11), json!(["old", "left", "zoom", "lamp"])),
    ];
    let folder = Folder::new();
    for (format, arguments, value, selected) in cases {
        let converted = folder.run(&format!("convert {arguments}")).ok().stdout;
        let (file, flags) = arguments.split_once(' ').unwrap_or((&arguments, ""));
        assert_eq!(folder.pipe(&folder.read(file), &format!("convert - {flags}")).ok().stdout, converted);
        assert_eq!(folder.run(&format!("convert {arguments} --format {format}")).ok().stdout, converted);
        folder.write("converted.json", converted);
        for answer in [folder.solve(&arguments), folder.solve("converted.json")] {
            assert_eq!((&answer["value"], &answer["selected"]), (&value, &selected), "{arguments}");
        }
    }
}

#[test]
fn impact_inputs_report_the_mean_impact() {
    let folder = Folder::new();
    // S1 and S4 go undetected: 0.2 * 10 + 0.5 * 3 + 0.2 * 1.5 + 0.1 * 5.
    let chama = "impact.csv --scenarios scenarios.csv --max-selected 2";
    assert_eq!(folder.solve(chama)["mean_impact"], 4.3);
    has(&folder.run(&format!("solve {chama}")).stdout, &["Mean impact  4.3, down from 18.5"]);
    folder.run("convert teva.impact -o teva.json").ok();
    assert_eq!(folder.solve("teva.json --max-selected 1")["mean_impact"], 93.3333333333333);
}

#[test]
fn a_matrix_may_be_transposed_or_marked_or_hold_distances() {
    let folder = Folder::new();
    let plain = folder.pipe("sensor,room,hall\na,1,0\nb,1,1\n", "convert -").ok().stdout;
    for (text, flags) in [
        ("target,a,b\nroom,1,1\nhall,0,1\n", ""),
        (",room,hall\na,x,\nb,X,x\n", ""),
        (",sensor,room,hall\n0,a,True,False\n1,b,True,True\n", ""),
        ("sensor,room,hall\na,1.0,\nb,1.0,1.0\n", ""),
        ("sensor,room,hall\na,2.5,7\nb,0,3\n", "--radius 3"),
    ] {
        assert_eq!(folder.pipe(text, &format!("convert - {flags}")).ok().stdout, plain, "{text}");
    }
}

#[test]
fn pairs_are_not_mistaken_for_a_matrix_or_a_header() {
    let folder = Folder::new();
    for (text, flags, covers) in [
        ("sensor,target,remarks\na,x,ok\na,y,ok\n", "", json!(["x", "y"])),
        ("1,1\n1,2\n1,3\n", "", json!(["1", "2", "3"])),
        ("cam1,door\ncam2,hall\n", "", json!(["door"])),
        ("sensor,target,covered\na,p,1\na,q,0\n", "", json!(["p"])),
        ("Ziel,Kamera\ntor,nord\n", "--column sensor=Kamera --column target=Ziel", json!(["tor"])),
        ("nord,tor\nsued,hof\n", "--header no", json!(["tor"])),
    ] {
        assert_eq!(folder.pipe(text, &format!("convert - {flags}")).ok().json()["sets"][0]["covers"], covers, "{text}");
    }
}

#[test]
fn geometry_flags_shape_what_a_sensor_sees() {
    let folder = Folder::new();
    folder.write("mast.csv", "name,x,y\nm,0,0\n").write("wall.csv", "x1,y1,x2,y2\n-1,2,1,2\n");
    folder.write("around.csv", "name,x,y,weight\nnorth,0,5,8\neast,10,0,3\nwest,-2.5,0,2\nfar,0,-10.001,50\n");
    let solve = |flags: &str| folder.solve(&format!("mast.csv --targets around.csv --radius 10 {flags}"));
    assert_eq!(solve("")["value"], 13);
    assert_eq!(solve("")["uncoverable"], json!(["far"]));
    assert_eq!(solve("--walls wall.csv")["value"], 5);
    assert_eq!(solve("--fov 60 --heading -90")["value"], 2);
    assert_eq!(solve("--fov 60 --orientations 4")["selected"], json!(["m@0"]));
    assert_eq!(solve("--fov 60 --orientations 4 --forbid m@0")["selected"], json!(["m@90"]));
    assert_eq!(solve("--fov 60 --orientations 4 --forbid m")["value"], 0);
    assert_eq!(solve("--falloff 1")["value"], 5.5);
}

#[test]
fn a_sensor_on_a_network_sees_along_its_links() {
    let folder = Folder::new();
    let covers = |flags: &str| {
        folder.run(&format!("convert links.csv --format edges {flags}")).ok().json()["sets"][1]["covers"].take()
    };
    assert_eq!(covers(""), json!(["tank", "well", "fork"]));
    assert_eq!(covers("--radius 350.5"), json!(["tank", "fork", "school"]));
    assert_eq!(covers("--radius 0.6km"), json!(["tank", "fork", "school", "well", "clinic"]));
    for links in
        ["1 2\n2 3\n3 4\n", "ID,Node1,Node2,Length\n10,1,2,5\n11,2,3,5\n12,3,4,5\n", "u,v,key\n1,2,0\n2,3,0\n3,4,0\n"]
    {
        assert_eq!(
            folder.pipe(links, "convert - --format edges").ok().json()["sets"][1]["covers"],
            json!(["2", "1", "3"]),
            "{links}"
        );
    }
    folder.pipe("pipe,a,b\n1,2,3\n2,3,4\n3,4,5\n", "convert - --format edges").refused(&["--column sensor="]);
}

#[test]
fn quality_falls_off_along_a_table_s_distances() {
    let folder = Folder::new();
    folder.write("people.csv", "target,weight\n21,8\n22,4\n23,2\n");
    let answer = folder.solve("routes.csv --radius 3 --falloff 0.5 --weights people.csv --forbid 11");
    // 4 * (1 - 0.5 * 1.5 / 3) + 2 * (1 - 0.5 * 0.25 / 3), with the quality to six places.
    assert_eq!(answer["value"], 4.916666);
}

#[test]
fn positions_go_beside_a_table_of_distances() {
    let folder = Folder::new();
    let convert = "convert distances.csv --radius 0.3 --sites sites.csv --targets tracts.csv";
    let problem = folder.run(convert).ok().json();
    assert_eq!(problem["elements"][1], json!({"name": "01.1", "weight": 500, "map": {"x": 3, "y": 3}}));
    assert_eq!(problem["sets"][1]["covers"], json!(["01.1"]));
    folder.run("convert distances.csv --radius 0.3 --targets tracts.csv").refused(&["--sites"]);
    folder.write("sites.csv", "name,x,y\nclinic,0,0\n").run(convert).refused(&["no position", "\"school\""]);
}

#[test]
fn shapes_must_be_points_in_a_known_frame() {
    let folder = Folder::new();
    let layer = folder.read("stations.geojson");
    let projected = layer.replacen('{', r#"{"crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}, "#, 1);
    assert_eq!(folder.pipe(&layer, "convert -").ok().json()["map"]["geographic"], true);
    assert_eq!(folder.pipe(&projected, "convert -").ok().json()["map"].get("geographic"), None);
    let line = layer.replacen(
        r#""Point", "coordinates": [10.7, 59.9]"#,
        r#""LineString", "coordinates": [[1, 2], [3, 4]]"#,
        1,
    );
    folder.pipe(&line, "convert -").refused(&["line 2", "a line", "centroids"]);
    folder.pipe("name,geom\na,\"POLYGON ((0 0, 1 0, 0 1, 0 0))\"\n", "convert - --radius 1").refused(&["centroids"]);
    folder.run("convert shapes.csv --radius 1 --geographic").refused(&["line 2", "longitude"]);
}

#[test]
fn teva_s_sensors_are_indices_without_a_node_map() {
    let folder = Folder::new();
    has(&folder.run("solve teva.impact").ok().stderr, &["indices", "--nodemap"]);
    folder.write("short", "4 J-12\n").run("solve teva.impact --nodemap short").refused(&["short", "no index \"7\""]);
}

#[test]
fn the_example_is_what_its_tables_convert_to() {
    let folder = Folder::new();
    for name in ["masts.csv", "targets.csv", "walls.csv"] {
        folder.write(name, std::fs::read(example("depot").join(name)).unwrap());
    }
    let converted = folder.run("convert masts.csv --targets targets.csv --walls walls.csv --budget 9000").ok();
    assert_eq!(converted.stdout, std::fs::read_to_string(example("depot.json")).unwrap());
    assert_eq!(converted.stderr.lines().count(), 3);
    has(&converted.stderr, &["masts.csv: read as positions in x and y: 24 sensors", "78 targets", "16 walls"]);
}

#[test]
fn a_matrix_is_transposed_even_if_its_targets_read_as_yes() {
    let problem = Folder::new().pipe("target,a,b\nx,1,0\ny,1,1\n", "convert -").ok().json();
    assert_eq!(problem["sets"][1], json!({"name": "b", "cost": 1, "covers": ["y"]}));
}
