//! Tables as other programs write them are read rightly, or refused with advice that leads to the right reading.

use serde_json::json;

use crate::evidence::{convert, coverage};
use crate::{Folder, Run, has};

/// The words of a message, as a shell would split them.
fn shell_words(text: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for c in text.chars() {
        match (c, quote) {
            ('"' | '\'', None) => quote = Some(c),
            _ if Some(c) == quote => quote = None,
            (' ' | '\n', None) => words.push(String::new()),
            _ => words.last_mut().unwrap().push(c),
        }
    }
    words
}

/// Each run of flags that a refusal offers, with their values.
fn advice(message: &str) -> Vec<Vec<String>> {
    let words = shell_words(&message[message.find(" give ").unwrap_or_else(|| panic!("no advice in {message}"))..]);
    let (mut offers, mut rest) = (vec![Vec::new()], &words[..]);
    while let [word, after @ ..] = rest {
        rest = after;
        if let ("--column" | "--format", [value, after @ ..]) = (&**word, after) {
            offers.last_mut().unwrap().extend([word.clone(), value.trim_end_matches([',', ';']).into()]);
            rest = after;
        } else {
            offers.push(Vec::new());
        }
    }
    offers.retain(|flags| !flags.is_empty());
    offers
}

/// Converts a table that is refused, and then again with each of the offers in the refusal.
#[track_caller]
fn follow(rows: &str, flags: &str) -> Vec<Run> {
    let folder = Folder::new();
    let arguments = format!("convert table.csv {flags}");
    let refusal = folder.write("table.csv", rows.replace('|', "\n")).run(&arguments).refused(&[]);
    let again = |offer| Run::from(folder.command(&arguments).args::<Vec<_>, _>(offer).output().unwrap());
    advice(refusal.stderr.lines().last().unwrap()).into_iter().map(again).collect()
}

/// Each item's cost and gain, as in `a:5/10`.
#[track_caller]
fn items(run: Run) -> String {
    let problem = run.ok().json();
    let sets = problem.get("items").unwrap_or(&problem["sets"]).as_array().unwrap();
    let item = |set: &serde_json::Value| format!("{}:{}/{}", set["name"].as_str().unwrap(), set["cost"], set["weight"]);
    sets.iter().map(item).collect::<Vec<_>>().join(" ")
}

/// The path 1, 2, 3, 4 under each program's headings.
const NETWORKS: &[&str] = &[
    ",name,std_type,from_bus,to_bus,length_km,r_ohm_per_km,parallel,type,in_service\
     |0,west,CU 95,1,2,2.8,0.2,1,cs,True|1,mid,CU 95,2,3,4.4,0.2,2,ol,True|2,east,AL 70,3,4,0.6,0.4,1,cs,True",
    ",name,from_bus,to_bus,length_km|0,,1,2,1.0|1,,2,3,1.5|2,,3,4,0.7",
    "name,type,bus0,bus1,x,r,s_nom|1,Al,1,2,0.1,0.2,40|2,Al,2,3,0.1,0.3,50|3,Cu,3,4,0.2,0.3,40",
    "name,from_junction,to_junction,diameter_m|a,1,2,0.1|b,2,3,0.2|c,3,4,0.1",
    "ID,Node1,Node2,Length,Diameter,Roughness,Status|1,1,2,50,12,100,Open|2,2,3,70,8,110,Open|3,3,4,9,8,100,Open",
    "fbus,tbus,r,x,b,rateA|1,2,0.02,0.06,0.03,130|2,3,0.05,0.19,0.02,130|3,4,0.06,0.17,0.02,65",
    "osmid,u,v,key,oneway,highway,length|71,1,2,0,True,primary,8.5|72,2,3,0,False,track,9.5|73,3,4,1,False,track,3",
    "OBJECTID,FNODE_,TNODE_,LPOLY_,Shape_Length|1,1,2,7,8.5|2,2,3,7,9.5|3,3,4,8,3",
    "Source,Target,Type,Id,Weight|1,2,Undirected,0,1|2,3,Undirected,1,1|3,4,Undirected,2,1",
    "from_id,to_name,from_name,to_id|1,b,a,2|2,c,b,3|3,d,c,4",
    "id,source,target,x1,y1,x2,y2|1,1,2,0,0,4,0|2,2,3,4,0,4,4|3,3,4,4,4,9,4",
    "Leitung,Kabel,von_Knoten,nach_Knoten|L1,NYY,1,2|L2,NYY,2,3|L3,NAY,3,4",
];

#[test]
fn a_network_s_ends_are_found_and_its_links_are_not_taken_for_pairs() {
    let path = "1:1,2 2:2,1,3 3:3,2,4 4:4,3";
    for rows in NETWORKS {
        let [edges, _pairs] = follow(rows, "").try_into().unwrap_or_else(|_| panic!("{rows}"));
        assert_eq!(coverage(edges), path, "{rows}");
    }
    assert_eq!(coverage(follow("from,to|1,2|2,3", "").remove(1)), "1:2 2:3");
    assert_eq!(coverage(follow("from,to,length|1,2,1|2,3,5", "--radius 2").remove(0)), "1:1,2 2:2,1 3:3");
    assert_eq!(coverage(follow("name,from_bus,to_bus,length|a,0,1,1|b,0,2,1", "").remove(0)), "0:0,1,2 1:1,0 2:2,0");
    let streets = "u,v,length|1,2,400|2,3,500|3,4,300";
    assert_eq!(coverage(convert(streets, "--format edges --radius 1km")), "1:1,2,3 2:2,1,3,4 3:3,4,2,1 4:4,3,2");
    convert("u,v,length|1,2,0.4|2,3,5", "--format edges --radius 1km").refused(&["--unit km"]);
    // With no heading to go by, the ends are the columns that share names.
    assert_eq!(coverage(convert("johto,kaapeli,alku,loppu|L1,X,1,2|L2,X,2,3|L3,Y,3,4", "--format edges")), path);
    assert_eq!(coverage(convert("name,x,y,start,end|a,0,0,8,12|b,9,0,12,16", "--radius 5")), "a:a b:b");
    // Trips that go both ways, or nowhere, are pairs.
    assert_eq!(coverage(convert("from_node,to_node,minutes|1,1,0|1,2,3|2,2,0|3,3,0", "--radius 5")), "1:1,2 2:2 3:3");
}

#[test]
fn the_ends_of_pairs_are_found_among_a_gis_s_columns() {
    for header in [
        "ObjectID,Name,FacilityID,DemandID,Total_Minutes,TotalWeighted_Minutes",
        "OID_,Name,FacilityOID,DemandOID,Total_TravelTime,TotalWeighted_TravelTime",
        "ObjectID,Name,FacilityID,IncidentID,Total_Minutes,Shape_Length",
        "ObjectID,Name,StoreID,BuyerID,Total_Minutes,Shape_Length",
        "fid,label,origin_zone,destination_zone,minutes,trips",
    ] {
        let rows = format!(
            "{header}|1,Quay - Ash,1,1,3,120|2,Quay - Elm,1,2,4,90|3,Mill - Ash,2,1,9,360|4,Mill - Oak,2,3,1,20"
        );
        assert_eq!(coverage(convert(&rows, "--radius 5min --unit min")), "1:1,2 2:3", "{header}");
    }
    assert_eq!(coverage(convert("name,HubName,HubDist|p,a,1|q,a,9|r,b,2", "--radius 5")), "a:p b:r");
    for header in ["ObjectID,Name,DestinationRank,Total_Minutes", "ObjectID,Name,FacilityID,Total_Minutes"] {
        convert(&format!("{header}|1,a - p,1,2|2,a - q,2,9|3,b - q,1,2"), "--radius 5").refused(&["target=HEADING"]);
    }
    // Two sites may have one name.
    assert_eq!(coverage(convert("site_name,site_id,target|Mill,1,p|Mill,2,q", "")), "1:p 2:q");
    assert_eq!(coverage(convert("room,Sensor,Scenario|hall,a,s|hall,b,t", "")), "a:s b:t");
}

#[test]
fn a_gis_s_joins_are_read_as_it_means_them() {
    let join = "OBJECTID,Join_Count,TARGET_FID,JOIN_FID|1,1,1,1|2,1,1,2|3,1,2,2|4,0,3,-1";
    let problem = convert(join, "").ok();
    assert_eq!(problem.json()["elements"].as_array().unwrap().len(), 3);
    assert_eq!(coverage(problem), "1:1 2:1,2");
    assert_eq!(coverage(convert("IN_FID,NEAR_FID,NEAR_DIST|1,7,3|2,-1,-1", "--radius 5")), "1:7 2:");
    let names = "OriginOID,DestinationOID,Total_Minutes,OriginName,DestinationName|1,1,2,a,p|1,2,9,a,q|2,2,1,b,q";
    assert_eq!(coverage(convert(names, "--radius 5")), "a:p b:q");
    // A layer of sites that was given its nearest neighbours in another.
    for header in ["NAME,POINT_X,POINT_Y,NEAR_FID,NEAR_DIST", "facility,x,y,client,opening_time"] {
        let readings = follow(&format!("{header}|a,0,0,7,3|b,3,4,7,9"), "--radius 5").into_iter().map(coverage);
        assert_eq!(readings.collect::<Vec<_>>(), ["a:a,b b:a,b", "a:7 b:"], "{header}");
    }
    // Origins and destinations that are each numbered from 0 are no network.
    assert_eq!(coverage(convert("from_id,to_id,travel_time|0,1,3|0,2,|1,2,2", "--radius 5")), "0:1 1:2");
}

#[test]
fn a_word_says_which_unknown_heading_is_the_sensors() {
    for rows in ["village,clinic|p1,a1|q1,a1|q1,b1", "region,clinic,village|N1,a1,p1|N1,a1,q1|N1,b1,q1"] {
        assert_eq!(coverage(convert(rows, "")), "a1:p1,q1 b1:q1", "{rows}");
    }
    assert_eq!(coverage(convert("county,hospital,zip|N,a,11|N,a,12|N,b,12|S,c,13", "")), "a:11,12 b:12 c:13");
    convert("alue,asema,numero|N,a,11|N,a,12|N,b,12|S,c,13", "").refused(&["--column sensor="]);
    convert("village,clinic|p1,a1|q1,a1", "--transpose")
        .refused(&["--column sensor=clinic", "--column sensor=village"]);
    // The links' own numbers are the same as the first nodes'.
    convert("johto,kv,alku,loppu|1,20,1,2|2,20,2,3|3,10,3,4", "--format edges").refused(&["--column sensor="]);
}

#[test]
fn a_column_that_may_change_the_pairs_is_not_dropped() {
    for rows in ["sensor,target,count|a,p,3|a,q,0|b,q,7", "sensor,target,target_2|a,p,q|a,q,|b,q,"] {
        assert_eq!(coverage(follow(rows, "").remove(0)), "a:p,q b:q", "{rows}");
    }
    let readings = |rows, flags| follow(rows, flags).into_iter().map(coverage).collect::<Vec<_>>();
    assert_eq!(readings("sensor,target|a,p;q|b,q", ""), ["a:p,q b:q", "a:p;q b:q"]);
    assert_eq!(coverage(convert("sensor,target|a,\"Salem, OR\"|b,\"Bend, OR\"", "")), "a:Salem, OR b:Bend, OR");
    convert("sensor,target,view|a,p,clear|a,q,partial|b,q,blocked|b,r,clear", "").refused(&["\"view\""]);
}

#[test]
fn a_matrix_s_odd_column_names_no_target_unless_the_user_says_so() {
    let readings = |rows, flags| follow(rows, flags).into_iter().map(coverage).collect::<Vec<_>>();
    assert_eq!(readings("sensor,p,q,active|a,1,0,yes|b,0,1,no", ""), ["a:p,active b:q", "a:p b:q"]);
    assert_eq!(readings("site,1,2,3,beds|a,1,9,4,3|b,9,2,7,8", "--radius 5"), ["a:1,3,beds b:2", "a:1,3 b:2"]);
    assert_eq!(
        coverage(convert("sensor,room1,room2,room3,hall|a,1,0,0,1|b,0,1,1,0", "")),
        "a:room1,hall b:room2,room3"
    );
    assert_eq!(coverage(convert("site,Ash,Elm,Oak,capacity|a,1,9,4,3|b,9,2,7,8", "--radius 5")), "a:Ash,Oak b:Elm");
    assert_eq!(coverage(convert("sensor,p,q,All|a,1,1,2|b,0,1,1|All,1,2,3", "")), "a:p,q b:q");
}

#[test]
fn a_year_is_no_weight_and_a_count_may_be() {
    let folder = Folder::new();
    folder.write("main.csv", "sensor,target\na,p\n");
    let run = |rows: &str| folder.write("side.csv", rows).run("solve main.csv --weights side.csv --json");
    assert_eq!(run("target,year,count\np,2019,7\n").ok().json()["value"], 7);
    run("target,zip,count\np,10019,7\n").refused(&["--column weight=zip", "--column weight=count"]);
    run("target,year\np,2019\n").refused(&["--column weight="]);
}

#[test]
fn two_columns_that_stand_level_are_refused_and_either_can_be_chosen() {
    for (rows, flags, readings) in [
        ("camera,room,zone|a,p,N|a,q,S|b,r,N", "", ["a:N,S b:N", "a:p,q b:r"]),
        ("camera,client,room|a,X,p|a,X,q|b,Y,r", "", ["a:X,X b:Y", "a:p,q b:r"]),
        ("Name,FacilityID,Kunde Nr|Q-A,1,7|Q-B,1,8|M-A,2,7", "--format pairs", ["1:Q-A,Q-B 2:M-A", "1:7,8 2:7"]),
        ("sensor,target,car time,$walk time|a,p,1,9|a,q,9,2", "--radius 5", ["a:p", "a:q"]),
        ("sensor,seen1,seen2|a,[1],[2]|b,[3],[1]", "", ["a:1 b:3", "a:2 b:1"]),
    ] {
        assert_eq!(follow(rows, flags).into_iter().map(coverage).collect::<Vec<_>>(), readings, "{rows}");
    }
}

#[test]
fn a_verdict_can_be_read_either_way_or_dropped() {
    for [yes, no] in [["1", "0"], ["x", ""], ["evet", "hayır"], ["Open", "Closed"], ["t", "f"], ["seen", "not_seen"]] {
        let rows = format!("sensor,target,line state|a,p,{yes}|a,q,{no}|b,q,{yes}|c,r,{no}");
        let readings: Vec<String> = follow(&rows, "").into_iter().map(coverage).collect();
        assert_eq!(readings, ["a:p b:q c:", "a:q b: c:r", "a:p,q b:q c:r"], "{rows}");
    }
}

#[test]
fn only_signs_of_a_distance_stop_a_table_of_pairs() {
    let run = convert("sensor,target,year,score|a,p,2019,0.5|a,q,2020,0.7|b,r,2021,0.1", "");
    has(&run.stderr, &["ignored the columns \"year\", \"score\"", "--column distance=score"]);
    assert_eq!(coverage(run), "a:p,q b:r");
    for rows in [
        "sensor,target,Total Miles,Total Minutes|a,p,1,2|a,q,7,9|b,r,3,3",
        "sensor,target,matka (km)|a,p,1|a,q,7|b,r,3",
        "sensor,target,matka|a,p,1 km|a,q,7 km|b,r,3 km",
        "a,p,1|a,q,7|b,r,3",
    ] {
        assert_eq!(coverage(follow(rows, "").remove(0)), "a:p,q b:r", "{rows}");
    }
    convert("sensor,target,matka|a,p,1|a,q,7|b,p,3|b,q,2", "").refused(&["\"matka\"", "--radius"]);
    convert("sensor,target,year|a,p,2019|a,q,2020", "--radius 5").refused(&["--column distance="]);
    convert("sensor,target,year|a,p,2019", "--column ignore=year,flor").refused(&["no column is headed \"flor\""]);
}

#[test]
fn a_knapsack_s_weight_is_its_cost_beside_a_value() {
    for header in ["item,weight,value", "name,Weight (kg),Profit", "item,weight_kg,value_usd", "thing,size,benefit"] {
        for flags in ["", "--format items"] {
            assert_eq!(items(convert(&format!("{header}|a,5,10|b,4,7"), flags)), "a:5/10 b:4/7", "{header}");
        }
    }
    let readings = |rows, flags| follow(rows, flags).into_iter().map(items).collect::<Vec<_>>();
    assert_eq!(readings("item,cost,weight,value|a,2,5,10", ""), ["a:2/5", "a:2/10", "a:5/10"]);
    assert_eq!(readings("item,weight,price|a,5,10", ""), ["a:10/5", "a:5/10"]);
    assert_eq!(readings("item,hours,value|a,5,10", "--format items"), ["a:5/10", "a:1/10"]);
    assert_eq!(readings("item,weight,calories|a,5,10", "--format items"), ["a:10/5", "a:5/10", "a:1/5"]);
    assert_eq!(readings("tavara,paino,arvo|a,5,10", "--format items"), ["a:5/10", "a:10/5"]);
    assert_eq!(readings("a,5,10|b,4,7", "--format items --column main:weight=3")[0], "a:5/10 b:4/7");
    assert_eq!(items(convert("Weights,Values|5,10|4,7", "")), "1:5/10 2:4/7");
    assert_eq!(items(convert("name,room,weight,value|a,hall,5,10|b,hall,4,7", "")), "a:5/10 b:4/7");
    let [matrix, knapsack] = follow("name,cost,weight,p,q|a,5,10,1,0|b,4,7,1,1", "").try_into().ok().unwrap();
    assert_eq!((coverage(matrix), items(knapsack)), ("a:p b:p,q".into(), "a:5/10 b:4/7".into()));
    assert_eq!(readings("item,mass,volume,value|a,5,3,10", ""), ["a:5/10", "a:3/10"]);
    let folder = Folder::new();
    folder.write("kit.csv", "item,cost,weight,value\na,2,5,10\nb,2,1,4\nc,2,1,3\n");
    assert_eq!(folder.solve("kit.csv --budget 4 --limit weight=5")["value"], 10);
}

#[test]
fn coordinates_are_found_under_twin_headings() {
    for axes in
        ["INTPTLAT\tINTPTLONG   ", "INTPTLAT20\tINTPTLON20", "dec_lat_va\tdec_long_va", "GPSLatitude\tGPSLongitude"]
    {
        let rows =
            format!("USPS\tGEOID\t{axes}|AL\t01\t+60.0000\t-005.0000|AL\t02\t+60.0000\t-005.0080|AL\t03\t60.0080\t-5");
        assert_eq!(coverage(convert(&rows, "--radius 500")), "01:01,02 02:01,02 03:03", "{axes}");
    }
}

#[test]
fn a_row_s_number_is_not_taken_for_its_name() {
    let folder = Folder::new();
    folder.write("main.csv", "sensor,target\n1,p\n2,q\n").write("prices.csv", "fid,Nummer,cost\n1,2,5\n2,1,9\n");
    let arguments = "main.csv --costs prices.csv --budget 5";
    let refusal = folder.run(&format!("solve {arguments}")).refused(&["\"fid\"", "\"Nummer\""]);
    assert_eq!(
        folder.solve(&format!("{arguments} {}", advice(&refusal.stderr)[1].join(" ")))["selected"],
        json!(["2"])
    );
}

#[test]
fn a_layer_that_is_not_geojson_is_refused_for_that() {
    let folder = Folder::new();
    folder.write("nan.geojson", folder.read("stations.geojson").replacen("1.2", "NaN", 1));
    folder.write("esri.json", r#"{"features": [{"attributes": {}, "geometry": {"x": 1, "y": 2}}]}"#);
    for (file, phrases) in [("nan.geojson", ["line 2", "NaN"]), ("esri.json", ["not a GeoJSON", "export"])] {
        folder.run(&format!("solve {file} --radius 5")).refused(&phrases);
        folder.run(&format!("solve stations.csv --targets {file}")).refused(&phrases);
    }
}

#[test]
fn a_gis_s_own_files_are_refused_with_the_way_to_export_them() {
    let folder = Folder::new();
    for (start, kind) in
        [(&b"SQLite format 3\0"[..], "GeoPackage"), (b"\0\0\x27\x0a", "shapefile"), (b"<?xml v", "KML")]
    {
        folder.write("layer", start).run("solve layer --radius 5").refused(&[kind, "GeoJSON or CSV"]);
    }
}

#[test]
fn a_unit_counts_wherever_a_table_states_it() {
    for heading in ["miles_driven", "distmiles", "Dist_Miles_2020", "distance (international miles)"] {
        assert_eq!(coverage(convert(&format!("sensor,target,{heading}|a,p,0.2|a,q,0.9"), "--radius 500m")), "a:p");
    }
    assert_eq!(coverage(convert("sensor,target,distance,unit|a,p,0.2,km|a,q,0.9,km", "--radius 500m")), "a:p");
    let mixed = "sensor,target,distance,unit|a,p,3,km|a,q,900,m";
    convert(mixed, "--radius 500").refused(&["\"km\"", "\"m\""]);
    assert_eq!(coverage(follow(mixed, "--radius 500").remove(0)), "a:p");
    assert_eq!(coverage(convert("name,lat,lon,range,unit|a,60,5,2,km|b,60.01,5,1,km", "")), "a:a,b b:b");
    assert_eq!(
        coverage(convert("site,Ft Worth,Waco,Tyler|a,400,900,2000|b,900,100,9", "--radius 500m")),
        "a:Ft Worth b:Waco,Tyler"
    );
    for axes in ["Easting (US survey ft),Northing (US survey ft)", "X (ftUS),Y (ftUS)", "x_ft_nad83,y_ft_nad83"] {
        assert_eq!(coverage(convert(&format!("name,{axes}|a,0,0|b,1000,0"), "--radius 500m")), "a:a,b b:a,b", "{axes}");
    }
}

#[test]
fn a_column_may_state_the_coordinate_system() {
    let feet = |heading: &str, first: &str, second: &str| {
        convert(&format!("name,x,y,{heading}|a,1000000,200000,{first}|b,1001000,200000,{second}"), "--radius 500m")
    };
    assert_eq!(coverage(feet("epsg", "2263", "2263")), "a:a,b b:a,b");
    feet("crs", "EPSG:2263", "EPSG:32118").refused(&["EPSG:2263", "EPSG:32118"]);
    feet("utm_zone", "32", "33").refused(&["UTM zone", "\"32\"", "\"33\""]);
    // British railway stations have a code that is called so too.
    assert_eq!(coverage(feet("crs", "KGX", "STP")), "a:a b:b");
    assert_eq!(coverage(feet("zone", "1A", "2A")), "a:a b:b");
    let zones = |second| convert(&format!("name,easting,northing,zone|a,5,0,32U|b,9,0,{second}"), "--radius 5");
    assert_eq!(coverage(zones("32V")), "a:a,b b:a,b");
    zones("33U").refused(&["UTM zone"]);
}

#[test]
fn a_row_that_groups_the_headings_is_a_title() {
    assert_eq!(coverage(convert(",North,North,South|sensor,p,q,r|a,1,0,0|b,0,1,1", "")), "a:p b:q,r");
    // pandas' pivot without `values`, either way round.
    for rows in ["target,p,q,r|sensor,,,|a,1,9,|b,9,2,3", "sensor,a,b,c|target,,,|p,1,9,|q,9,2,|r,,3,"] {
        let read = coverage(convert(&format!(",distance,distance,distance|{rows}"), "--radius 5"));
        assert_eq!(read.trim_end_matches(" c:"), "a:p b:q,r", "{rows}");
    }
}

#[test]
fn an_index_with_no_heading_may_come_last() {
    for rows in ["sensor,target,|a,p,0|a,q,1|b,q,2", "sensor,target,|a,p,1|a,q,2|b,q,3"] {
        assert_eq!(coverage(convert(rows, "")), "a:p,q b:q", "{rows}");
    }
    convert("sensor,target,|a,p,1|a,q,5|b,q,3", "").refused(&["3 fields, not 2"]);
}

#[test]
fn a_result_is_no_problem() {
    Folder::new().run("solve result.json").refused(&["a result, not a problem"]);
}

#[test]
fn one_of_marxan_s_files_leads_to_their_folder() {
    convert("species,pu,amount|1,1,4|1,2,2|2,2,1|1,3,9", "").refused(&["Marxan's files", "their folder"]);
}

#[test]
fn or_library_s_rail_files_have_a_set_a_line() {
    let rail = "4 3|2 2 1 2|1 3 2 3 4|1 1 4";
    for flags in ["", "--format orlib", "--format rail"] {
        assert_eq!(coverage(convert(rail, flags)), "1:1,2 2:2,3,4 3:4");
        convert(&rail.replace("4 3", "4 9"), flags).refused(&["line 4", "the cost of set 4 of 9"]);
    }
    let readings: Vec<String> = follow("2 2|1 1 1|1 1 2", "").into_iter().map(coverage).collect();
    assert_eq!(readings, ["1:1 2:2", "1:1 2:2"]);
    convert("60000000 1|1 1 1", "--format rail").refused(&["too short"]);
}
