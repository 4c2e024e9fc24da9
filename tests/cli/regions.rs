//! Regions as people save them, and the output of patterns with types.

use crate::{Shell, header, npy, rows};

const RUN: &str = "strauss --intensity 2 --radius 0.3 -n 3 --seed 1";

#[test]
fn a_region_gives_the_same_draws_in_every_format() {
    let (outer, hole, islet) = (
        "[0,0],[4,0],[4.5,3],[0,3.5]",
        "[1,1],[2,1],[1,2]",
        "[6,0],[7,0],[6,1]",
    );
    let shell = Shell::new();
    let draws = |content: &str| {
        shell.write("region", content);
        let run = shell.run(&format!("sample {RUN} --region region"));
        assert!(
            run.stderr
                .contains("read 2 polygons with 1 hole and 10 vertices, of area 13.875"),
            "{content}: {}",
            run.stderr
        );
        assert!(!run.stderr.contains("degrees"));
        run.stdout
    };
    let expected = draws(&format!(
        r#"{{"type":"MultiPolygon","coordinates":[[[{outer}],[{hole}]],[[{islet}]]]}}"#
    ));
    let feature = |kind, rings| {
        format!(r#"{{"type":"Feature","geometry":{{"type":"{kind}","coordinates":{rings}}}}}"#)
    };
    let features = [
        feature("Polygon", format!("[[{outer},[0,0]],[{hole}]]")),
        feature("Point", "[1,1]".into()),
        feature("Polygon", format!("[[{islet}]]")),
    ];
    for content in [
        &format!(
            "\u{feff}{{\"type\":\"FeatureCollection\",\r\n\"features\":[{}]}}",
            features.join(",")
        ),
        "MULTIPOLYGON (((0 0, 4 0, 4.5 3, 0 3.5, 0 0), (1 1, 2 1, 1 2, 1 1)), ((6 0, 7 0, 6 1, 6 0)))",
        "SRID=32633;MultiPolygon Z(((0 3.5 9,4.5 3 9,4 0 9,0 0 9),(1 2 9,2 1 9,1 1 9)),((7 0 9,6 1 9,6 0 9)))",
        "WKT,name\n\"POLYGON ((0 0,4 0,4.5 3,0 3.5),(1 1,2 1,1 2))\",main\n\"POLYGON ((6 0,7 0,6 1))\",islet\n",
        "Polygon (plot 7)\n\nX;Y;Ring\n1;1;a\n2;1;a\n1;2;a\n0;0;b\n4;0;b\n4,5;3;b\n0;3,5;b\n6;0;c\n7;0;c\n6;1;c\n",
        "# POLYGON ((8 8,9 8,9 9))\nMULTIPOLYGON (((0 0,4 0,4.5 3,0 3.5),(1 1,2 1,1 2)),((6 0,7 0,6 1)))",
        "#1;POLYGON ((0 0,4 0,4.5 3,0 3.5),(1 1,2 1,1 2))\n#2;POLYGON ((6 0,7 0,6 1))",
        "0 0\n4 0\n4.5 3\n\n0 3.5\n0 0\n\n1 1\n2 1\n1 2\n1 1\n\n6 0\n7 0\n6 1\n",
        "0 0\n4 0\n4.5 3\n0 3.5\n0 0\n1 1\n2 1\n1 2\n1 1\n6 0\n7 0\n6 1\n",
    ] {
        assert_eq!(draws(content), expected, "{content}");
    }
}

#[test]
fn a_bad_region_is_refused_with_the_place() {
    let shell = Shell::new();
    for (content, words) in [
        ("x,y\n0,0\n2,2\n2,0\n0,2\n", "(1.0, 1.0)"),
        ("x,y\n0,0\n2,NA\n2,0\n", "line 3"),
        ("a,b\n0,0\n2,2\n2,0\n", "no column \"x\""),
        ("0 0\n9 0\n9 9\n\n2 12\n-2 12\n-2 8\n", "line 5: the gap"),
        (
            "x,y,plot\n0,0,a\n9,0,a\n9,9,a\n2,12,b\n-2,12,b\n-2,8,b\n",
            "line 5: column \"plot\"",
        ),
        (
            "x,y,order\n0,0,1\n9,0,2\n5,2,4\n9,9,3\n0,9,5\n",
            "sort the rows",
        ),
        ("0,1\n0.5,0.5\n9.5,0.5\n9.5,9.5\n", "pandas"),
        ("0,1\n2,2\n9,2\n9,9\n2,2\n", "pandas"),
        ("POLYGON((0 0, 1 0,\n1,1))", "line 2"),
        ("POLYGON((0 0, 1 0, 1 1)", "the text ends"),
        ("POLYGON EMPTY", "no polygon"),
        ("LINESTRING (0 0, 1 0, 1 1)", "no area"),
        (
            r#"{"type":"LineString","coordinates":[[0,0],[1,1]]}"#,
            "only LineString",
        ),
        (
            r#"{"type":"Polygon","coordinates":[[0,0],[1,1],[1,0]]}"#,
            "a position [x, y]",
        ),
        (&"{\"a\":".repeat(100_000), "not valid JSON"),
    ] {
        shell.write("region", content);
        let run = shell.run(&format!("sample {RUN} --region region"));
        assert!(
            run.status == 2 && run.stderr.contains(words),
            "{content:.80}: {}",
            run.stderr
        );
    }
    shell.write("region", "lon,lat\n-86.9,32.3\n-86.4,32.3\n-86.4,32.7\n");
    assert!(
        shell
            .run(&format!("sample {RUN} --region region -q"))
            .stderr
            .contains("degrees")
    );
    for flag in ["--periodic", "--window 0,1,0,1"] {
        assert_eq!(
            shell
                .run(&format!("sample {RUN} --region region {flag}"))
                .status,
            2
        );
    }
}

#[test]
fn types_are_a_column_and_the_plot_shows_them() {
    let (shell, run) = (
        Shell::new(),
        "multitype-strauss --intensity 1,2 --gamma 0.5 --radius 0.2 -n 300 --seed 1",
    );
    let csv = shell.sample(&format!("{run} --plot p.svg"));
    let table = rows(&csv);
    assert!(header(&csv) == "draw,x,y,type" && csv.contains(",,,\n"));
    assert!(
        table
            .iter()
            .all(|row| row[1].is_nan() || row[3] == 1.0 || row[3] == 2.0)
    );
    shell.sample(&format!("{run} --out a.npy"));
    let (shape, values) = npy(&std::fs::read(shell.path("a.npy")).unwrap());
    assert!(
        shape == [table.len(), 4]
            && values
                .iter()
                .zip(table.concat())
                .all(|(a, b)| a.total_cmp(&b).is_eq())
    );
    let svg = shell.read("p.svg");
    assert!(
        ["type 2", "Mean pair correlation", "within 0.2"]
            .iter()
            .all(|words| svg.contains(words))
    );
}
