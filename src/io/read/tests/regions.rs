use super::*;

const SQUARE: &str = "WKT,id\n\"POLYGON ((0 0,400 0,400 400,0 400,0 0))\",1\n";
const TRIANGLE: &str = "(500 0,600 0,600 100,500 0)";

fn read(content: impl AsRef<[u8]>) -> Loaded<Region> {
    with_file(content, |source| read_region(source))
}

/// The square, and on line 3 this cell with the triangle in the place of its `@`.
fn beside_the_square(cell: &str) -> Loaded<Region> {
    read(format!("{SQUARE}\"{}\",2\n", cell.replace('@', TRIANGLE)))
}

#[test]
fn every_geometry_with_straight_edges_and_an_area_is_read() {
    for cell in [
        "MULTISURFACE ((@))",
        "MultiSurfaceZ (Polygon Z (@))",
        "MULTISURFACE (CURVEPOLYGON (@))",
        "CURVEPOLYGON (@)",
        "TRIANGLE (@)",
        "TIN ((@))",
        "POLYHEDRALSURFACE M ((@))",
        "GEOMETRYCOLLECTION (\nPOLYGON (@)\n)",
        "Triangle (north), BOX(0 0, 1 1), Sandy Point (3 trees), POLYGON (@)",
    ] {
        let (region, notes) = beside_the_square(cell).expect(cell);
        assert_eq!((region.area(), notes.len()), (165_000.0, 1), "{notes:?}");
    }
}

#[test]
fn a_mistyped_geometry_is_refused_with_its_line() {
    for (cell, cause) in [
        ("POLYGN (@)", "line 3: the vertices at \"POLYGN"),
        ("POLYGON @", "line 3: the vertices at \"POLYGON"),
        ("(@)", "line 3: the vertices"),
        ("POLYGON (@), (1 1,2 1,2 2))", "line 3: the vertices"),
        ("MULTI POLYGON ((@))", "line 3: a vertex"),
        (
            "MULTISURFACE (CURVEPOLYGON (CIRCULARSTRING @))",
            "line 3: curves",
        ),
        ("CURVEPOLYGON (@, COMPOUNDCURVE (@))", "line 3: curves"),
    ] {
        assert_refused(beside_the_square(cell), cause);
    }
    assert_refused(read("POLYGN ((0 0,1 0,1 1))"), "line 1: the vertices");
}

#[test]
fn a_row_without_an_area_is_noted() {
    for cell in [
        "",
        "NA",
        "POLYGON EMPTY",
        "0103000000",
        "POLYGON 5 5,6 5,6 6",
    ] {
        assert_noted(beside_the_square(cell), "found no polygon on line 3");
    }
    for cell in [
        "POINT (1 2)",
        "LINESTRING Z @",
        "MULTILINESTRING (@,@)",
        "LINEARRING @",
    ] {
        assert_noted(beside_the_square(cell), "has no area on line 3");
    }
    let first_is_bare = SQUARE.replacen('\n', "\n,0\n", 1);
    assert_noted(read(first_is_bare), "found no polygon on line 2");
    assert_noted(
        read(format!("{SQUARE}# POLYGON ({TRIANGLE})")),
        "a comment on line 3",
    );
}

#[test]
fn a_feature_without_an_area_is_noted() {
    let polygon = r#"{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1]]]}"#;
    let beside = |members: &str| {
        read(format!(
            r#"{{"type":"FeatureCollection","features":[
                {{"type":"Feature","geometry":{polygon}}},{{"type":"Feature",{members}}}]}}"#
        ))
    };
    for members in [r#""geometry":null"#, &format!(r#""geometery":{polygon}"#)] {
        assert_noted(beside(members), "no \"geometry\": counting from 1, 2");
    }
    for kind in ["Polygon", "MultiPolygon"] {
        let members = format!(r#""geometry":{{"type":"{kind}","coordinates":[]}}"#);
        assert_noted(beside(&members), "skipped 1 empty polygon");
    }
    assert_refused(
        beside(&format!(r#""geometry":null,"geometry":{polygon}"#)),
        "twice",
    );
}

#[test]
fn geojson_may_have_comments_and_a_column_of_geometries_needs_a_polygon() {
    let polygon = r#"{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1]]]}"#;
    let pasted = format!("```json\n// plot\n{polygon}\n```");
    assert_noted(read(pasted), "skipped a comment on lines 1, 2, 4");
    assert_refused(read("WKT,id\n,1\n"), "nor does any cell hold a POLYGON");
}

#[test]
fn longitude_is_x_however_it_is_spelt() {
    for header in [
        "lat,lng",
        "Latitude,Lng",
        "LAT,Longitude",
        "POINT_Y,POINT_X",
    ] {
        let (region, _) = read(format!("{header}\n0,0\n0,2\n1,2\n1,0\n")).expect(header);
        assert_eq!(region.window().edges(), [0.0, 2.0, 0.0, 1.0]);
    }
}

#[test]
fn a_map_in_another_format_is_named_with_a_way_to_convert_it() {
    let package = [&b"SQLite format 3\0"[..], &[0; 52], b"GPKG"].concat();
    for (bytes, format) in [
        (&b"\0\0\x27\x0A\0\0\0\0"[..], "a shapefile"),
        (&package, "a GeoPackage"),
        (b"PK\x03\x04\0\0counties.SHP\0", "a zipped shapefile"),
        (b"\x03\x7C\x05\x11\x02\0\0\0", "part of a shapefile"),
        (b"<?xml version=\"1.0\"?>\n<kml>", "a KML file"),
    ] {
        assert_refused(read(bytes), format);
        assert_refused(read(bytes), "ogr2ogr -f GeoJSON");
    }
}

const PIECES: [&str; 16] = [
    "(",
    "((",
    ")",
    "))",
    ",",
    " ",
    "\n",
    "é",
    "#",
    "1 2",
    "0 0,4 0,4 4",
    "polygon",
    "multisurface",
    "point",
    "empty",
    "z",
];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_text_beside_a_polygon_takes_its_area_away(
        pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..12),
    ) {
        if let Ok((region, _)) = read(format!("{}\nPOLYGON ({TRIANGLE})", pieces.concat())) {
            prop_assert!(region.area() >= 5000.0);
        }
    }
}
