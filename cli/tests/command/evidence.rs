//! A table is read as the form that it gives evidence for, or refused with the flag that settles it.

use serde_json::{Value, json};

use crate::{Folder, Run, has};

/// Converts a table whose lines are written with `|` between them.
pub fn convert(rows: &str, flags: &str) -> Run {
    Folder::new().pipe(&rows.replace('|', "\n"), &format!("convert - {flags}"))
}

/// Each sensor and its targets, as in `a:p,q b:q`.
#[track_caller]
pub fn coverage(run: Run) -> String {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let set = |set: &Value| {
        format!(
            "{}:{}",
            text(&set["name"]),
            set["covers"].as_array().unwrap().iter().map(text).collect::<Vec<_>>().join(",")
        )
    };
    run.ok().json()["sets"].as_array().unwrap().iter().map(set).collect::<Vec<_>>().join(" ")
}

#[test]
fn distances_under_other_tools_headings() {
    let rows = "|1,7,8,2.5|2,7,9,12|3,6,9,3|4,6,8,5";
    for header in [
        "OBJECTID,IN_FID,NEAR_FID,NEAR_DIST",
        "fid,InputID,TargetID,Distance",
        ",from_id,to_id,travel_time_p50",
        "Nr,Von,Nach,Minuten",
        "Lfd,Von,Nach,Weg",
        "id,origin,destination,cost",
        "id,sensor,target,Weg",
    ] {
        assert_eq!(coverage(convert(&format!("{header}{rows}"), "--radius 5")), "7:8 6:9,8", "{header}");
    }
    assert_eq!(coverage(convert("7,8,2.5|7,9,12|6,9,3|6,8,5", "--radius 5")), "7:8 6:9,8");
    assert_eq!(coverage(convert("Kamera,Ziel,Weg|a,p,1|a,q,9|b,q,2", "--radius 5")), "a:p b:q");
    assert_eq!(coverage(convert("from,to,dist|p,a,1|q,a,9|q,b,2", "--radius 5 --transpose")), "a:p b:q");
}

#[test]
fn coordinates_under_other_tools_headings() {
    for header in ["Name,POINT_X,POINT_Y", "Standort,Rechtswert,Hochwert", "label,X_UTM,Y_UTM"] {
        let run = convert(&format!("{header}|a,400000,5000000|b,400300,5000400|c,409000,5000000"), "--radius 500");
        assert_eq!(coverage(run), "a:a,b b:a,b c:c", "{header}");
    }
    for (header, flags) in [
        ("stop_id,stop_lat,stop_lon", ""),
        ("site,decimalLatitude,decimalLongitude", ""),
        ("name,Y,X", "--geographic"),
        ("name,y (deg),x (deg)", ""),
        ("Ort,Breite,Länge", "--column latitude=Breite --column longitude=Länge"),
    ] {
        let run = convert(&format!("{header}|a,60,5|b,60,5.008|c,60.008,5"), &format!("--radius 500 {flags}"));
        assert_eq!(coverage(run), "a:a,b b:a,b c:c", "{header}");
    }
}

#[test]
fn a_matrix_is_no_last_resort() {
    for rows in [
        "Name,Ost,Nord|a,1,2|b,3,4|c,30,9",
        "site,abscisse,ordonnée|a,1,2|b,3,4|c,30,9|d,7,7",
        "nom,abscisse,ordonnée,hauteur|a,1,2,3|b,3,4,9|c,30,9,2",
        "name,coord1,coord2|a,1,2|b,3,4|c,30,9",
        "Nro,Mistä,Mihin,Matka|1,1,1,2.5|2,1,2,12|3,2,2,3|4,2,3,4",
        ",Mistä,Mihin,Matka|0,1,1,2.5|1,1,2,12|2,2,2,3|3,2,3,4",
        "Name,Typ,Preis|a,dome,3|b,dome,9",
        "a,1,2,3|b,3,4,9|c,30,9,2|d,4,4,4",
    ] {
        convert(rows, "--radius 5").refused(&["--column x=", "--column sensor=", "--format matrix"]);
    }
    let rows = "Mistä,Mihin,Matka,x,y|a,p,2,5,5|a,q,9,7,7|b,p,9,5,5|b,q,1,7,7";
    convert(rows, "--radius 5").refused(&["--format positions", "--format distances"]);
    assert_eq!(coverage(convert(rows, "--radius 5 --format distances")), "a:p b:q");
}

#[test]
fn real_matrices_are_recognised() {
    for (header, expected) in [
        ("site,h1,h2,h3", "A:h1,h3 B:h2"),
        ("Wache,1,2,3", "A:1,3 B:2"),
        ("name,Oslo,Bergen,Molde", "A:Oslo,Molde B:Bergen"),
        ("station,Long Island,Times Square,zone", "A:Long Island,zone B:Times Square"),
        ("client,h1,h2,h3", "h1:A h2:B h3:A"),
    ] {
        assert_eq!(coverage(convert(&format!("{header}|A,1,9,4|B,9,2,NA"), "--radius 5")), expected);
    }
    assert_eq!(coverage(convert("Kamera;Tor;Hof|a;WAHR;FALSCH|b;ja;ja", "")), "a:Tor b:Tor,Hof");
    convert("Wache,104,230,317|A,1,9,4|B,9,2,7", "--radius 5").refused(&["--header"]);
    let by_client = ",0,1|0,1,9|1,2,9|2,9,3";
    has(&convert(by_client, "--radius 5").stderr, &["a sensor a row", "--transpose", "3 sensors, 2 targets"]);
    assert_eq!(coverage(convert(by_client, "--radius 5 --transpose")), "0:0,1 1:2");
}

#[test]
fn a_column_that_could_decide_is_used_or_refused() {
    let table = |heading: &str, [yes, no]: [&str; 2]| {
        format!("sensor,target,{heading}|a,p,{yes}|a,q,{no}|b,q,{yes}|b,r,{no}|c,p,{no}")
    };
    for (heading, values) in [("visible", ["TRUE", "FALSE"]), ("is_detected", ["1", "0"]), ("covered", ["oui", "non"])]
    {
        assert_eq!(coverage(convert(&table(heading, values), "")), "a:p b:q c:");
    }
    for (heading, values, flag) in [
        ("blocked", ["0", "1"], "--column coverage="),
        ("ok", ["x", ""], "--column coverage="),
        ("görünür", ["evet", "hayır"], "--column coverage="),
        ("travel_time", ["1", "0"], "--radius"),
        ("Weg", ["2.5", "40"], "--radius"),
        ("eta", ["0:02:00", "1:10:00"], "--radius"),
    ] {
        convert(&table(heading, values), "").refused(&[heading, flag, "--column ignore="]);
        assert_eq!(
            coverage(convert(&table(heading, values), &format!("--column ignore={heading}"))),
            "a:p,q b:q,r c:p"
        );
    }
    assert_eq!(coverage(convert(&table("frei", ["ja", "nein"]), "--column coverage=frei")), "a:p b:q c:");
    convert("sensor,target,dist,open|a,p,1,0|a,q,2,1", "--radius 5").refused(&["\"open\"", "--column coverage="]);
    convert("sensor,covers,active|a,p;q,1|b,q,0", "").refused(&["\"active\""]);
    convert("Szenario,Sensor,Zeiten|s,a,[1]|t,a,[4]", "").refused(&["--column times="]);
    // A number that belongs to the target alone decides no pair.
    assert_eq!(coverage(convert("sensor,target,POP|a,p,5|a,q,7|b,p,5|c,q,7", "")), "a:p,q b:p c:q");
}

#[test]
fn of_two_measures_the_user_chooses() {
    let rows = "sensor,target,Total_Miles,Total_Minutes|a,p,1,9|a,q,9,2";
    convert(rows, "--radius 5").refused(&["Total_Miles", "Total_Minutes", "--column distance="]);
    for (flags, expected) in [("2km", "a:p"), ("300s", "a:q"), ("5 --column distance=Total_Minutes", "a:q")] {
        assert_eq!(coverage(convert(rows, &format!("--radius {flags}"))), expected);
    }
}

#[test]
fn a_unit_is_honoured_or_refused() {
    let sites = |header: &str, range: &str| format!("{header}|a,0,0,{range}|b,304.8,0,{range}|c,2000,0,{range}");
    for (header, range, flags) in [
        ("name,x,y,Radius (km)", "0.4", ""),
        ("name,x_m,y_m,range_ft", "1000", ""),
        ("name,x,y,range [mi]", "0.2", "--unit m"),
        ("name,x (ft),y (ft),range", "", "--radius 100m"),
        ("name,x,y,range", "", "--radius 1000ft --unit m"),
    ] {
        assert_eq!(coverage(convert(&sites(header, range), flags)), "a:a,b b:a,b c:c", "{header}");
    }
    assert_eq!(coverage(convert("name,lat,lon,Radius (km)|a,60,5,0.5|b,60,5.008,0.4", "")), "a:a,b b:b");
    convert(&sites("name,x,y,range_ft", "1000"), "").refused(&["ft", "--unit"]);
    convert(&sites("name,x,y,range_km", "400"), "").refused(&["km", "--unit"]);
    convert(&sites("name,x,y,range (chains)", "20"), "").refused(&["chains", "not known"]);
    convert("name,lat,lon,range_min|a,60,5,10", "").refused(&["min", "are in m"]);
    convert("sensor,target,travel_time|a,p,3000", "--radius 2km").refused(&["km", "travel_time"]);
    assert_eq!(coverage(convert("site (km),h1,h2|a,0.3048,0.3049", "--radius 1000ft")), "a:h1");

    let folder = Folder::new();
    folder
        .write("m.csv", "name,x_m,y_m,fov (rad),heading\nm,0,0,1,90\n")
        .write("km.csv", "name,x_km,y_km\nin,1,0.5\nwide,1,0.6\nfar,3,0\n");
    assert_eq!(coverage(folder.run("convert m.csv --targets km.csv --radius 2km")), "m:in");
}

#[test]
fn a_missing_distance_is_no_route() {
    for cell in ["", "NA", "null"] {
        let run = convert(&format!("from_id,to_id,minutes|a,p,3|a,q,{cell}|b,q,4"), "--radius 5");
        has(&run.stderr, &["1 cell", "line 3", "no route"]);
        assert_eq!(coverage(run), "a:p b:q");
    }
}

#[test]
fn blanks_in_a_square_matrix_are_not_always_missing_routes() {
    assert_eq!(coverage(convert(",a,b,c|a,-,2,9|b,2,,4|c,9,4,-", "--radius 5")), "a:a,b b:a,b,c c:b,c");
    for half in [",a,b,c|a,0,2,9|b,,0,4|c,,,0", ",a,b,c|a,0,,|b,2,0,|c,9,4,0"] {
        convert(half, "--radius 5").refused(&["half of the matrix"]);
    }
}

#[test]
fn a_word_in_a_name_or_a_heading_does_not_make_its_role() {
    let rows = "name,x,y,crown_radius|Point (north end),0,0,1|oak,3,4,1";
    assert_eq!(
        coverage(convert(rows, "--radius 5")),
        "Point (north end):Point (north end),oak oak:Point (north end),oak"
    );
}

#[test]
fn results_that_smell_get_a_note() {
    for (rows, radius, phrase) in [
        ("name,X,Y|a,5.3,60.1|b,5.4,60.2", "500", "--geographic"),
        ("name,X,Y|a,5.3,60.1|b,5.4,60.2|c,5.9,60.2", "0.2", "--geographic"),
        ("name,x,y|a,0,0|b,30,40", "500", "every sensor covers every target"),
        ("name,x,y|a,0,0|b,30,40", "1", "no sensor covers any site but its own"),
        ("sensor,target,distance|a,p,700|b,p,900", "2", "no sensor covers any target"),
        ("origin,destination,length|1,2,1|2,3,1", "2", "--format edges"),
    ] {
        has(&convert(rows, &format!("--radius {radius}")).ok().stderr, &[phrase]);
    }
    assert_eq!(convert("name,x,y|a,0.5,0|b,3,4|c,30,40", "--radius 5").ok().stderr.lines().count(), 1);
}

#[test]
fn names_that_repeat_give_way_to_an_id_or_the_row_number() {
    let run = convert("id,name,x,y|7,Mill,0,0|8,Mill,50,0", "--radius 5");
    has(&run.stderr, &["\"name\" has repeats", "\"id\""]);
    assert_eq!(coverage(run), "7:7 8:8");
    assert_eq!(coverage(convert(",kind,x,y|1,theft,0,0|2,theft,0,0", "--radius 5")), "1:1,2 2:1,2");
    convert("name,x,y|Mill,0,0|Mill,0,0", "--radius 5").refused(&["line 3", "two rows"]);
    convert("id,name,x,y|7,Mill,0,0|8,Mill,50,0", "--radius 5 --column sensor=name").refused(&["two rows"]);
}

#[test]
fn a_column_flag_finds_its_file() {
    let folder = Folder::new();
    folder.write("people.csv", "ID,NAME,POP,AREA\n1,01.10,5,1\n2,01.1,7,1\n3,02.00,1,1\n");
    let solve = "distances.csv --radius 0.3 --max-selected 1 --weights people.csv --column weight=POP";
    for flags in ["", "--column target=NAME", "--column weights:target=NAME", "--column people.csv:target=name"] {
        let answer = folder.solve(&format!("{solve} {flags}"));
        assert_eq!((&answer["value"], &answer["selected"]), (&json!(7), &json!(["school"])), "{flags}");
    }
    folder.run(&format!("solve {solve} --column cost=AERA")).refused(&["\"AERA\"", "did you mean \"AREA\""]);
    folder.run(&format!("solve {solve} --column costs:cost=AREA")).refused(&["no table \"costs\"", "main, weights"]);
}
