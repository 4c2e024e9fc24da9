use super::*;

pub fn read(text: impl AsRef<[u8]>) -> Loaded<EdgeList> {
    read_with(text, |_| {})
}

pub fn read_with<'a>(
    text: impl AsRef<[u8]>,
    choose: impl FnOnce(&mut EdgeOptions<'a>),
) -> Loaded<EdgeList> {
    let mut options = EdgeOptions::default();
    choose(&mut options);
    with_file(text, |source| read_edges(source, options))
}

#[test]
fn layouts_give_the_same_numbered_graph() {
    for text in [
        "from,to\n1,2\n2,3\n",
        "1,2\n2,3\n",
        "0 1\n1 2\n",
        "3\t2\n2\t1\n1\t2\n2\t3\n1\t2\n",
        "Target,Source,Type\n1,2,Undirected\n2,3,Undirected\n",
        "A small path\n1 2\n2 3\n",
        "Path,\nleft,right\n1.0,2.0\n2e+00,3.0\n",
        "# Nodes: 3\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n",
        ",0,1\n0,1,2\n1,2,3\n",
        "\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",2,3\n",
        "\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 2 3\n",
        "\"from\" \"to\"\n\"7\" 1 2\n\"9\" 2 3\n",
        "Unnamed: 0,i,j,w\n0,1,2,1\n1,2,3,1\n",
        ",,1,2\n,,2,3\n",
        "from,to,weight\n1,2,1\n2,3,1\nTotal,,2\n",
    ] {
        let (graph, _) = read(text).expect(text);
        assert_eq!(graph.edges, [(0, 1, 1.0), (1, 2, 1.0)], "{text}");
        assert_eq!(graph.labels.column_names(), ["x1", "x2", "x3"], "{text}");
    }
}

#[test]
fn names_are_ordered_however_the_file_is() {
    for text in [
        "from,to,weight\nn10,n2,-0.5\nn2,New York,2\n",
        "New York;n2;2\nn2;n10;\u{2212}0,5\n",
        "Roads\n\nn2,n10,-.5\nNew\u{A0}York,n2,2\n",
        "city1,city2,weight\nn2,n10,-.5\nNew York,n2,2\n",
        "V1 V2 V3\nn2 n10 -.5\n\"New York\" n2 2\n",
    ] {
        let (graph, _) = read(text).expect(text);
        assert_eq!(
            graph.labels.column_names(),
            ["n2", "n10", "New York"],
            "{text}"
        );
        assert_eq!(graph.edges, [(0, 1, -0.5), (0, 2, 2.0)], "{text}");
    }
}

#[test]
fn nodes_named_like_headings_stay_nodes() {
    assert_eq!(read("v1,v2\nv2,v3\n").unwrap().0.edges.len(), 2);
    assert_eq!(read("node1,node2\na,b\n").unwrap().0.edges.len(), 1);
}

#[test]
fn gaps_are_isolated_nodes() {
    assert_eq!(read("1,1e+02\n").unwrap().0.labels.count(), 100);
    assert_noted(read("1,4\n"), "isolated nodes: 2, 3");
}

#[test]
fn nodes_resolve_by_number_name_or_column() {
    let from_zero = read("0,1\n1,2\n").unwrap().0.labels;
    assert_eq!(
        ["0", "2", "x1", "x3"].map(|node| from_zero.resolve(node).unwrap()),
        [0, 2, 0, 2]
    );
    assert!(from_zero.resolve("3").unwrap_err().contains("0 to 2"));
    assert!(Labels::numbered(3).resolve("0").is_err());
    let named = read("b,a\na,c\n").unwrap().0.labels;
    assert_eq!(named.resolve(" b"), Ok(1));
    assert!(
        named
            .resolve("x1")
            .unwrap_err()
            .contains("\"a\", \"b\", \"c\"")
    );
}

#[test]
fn bad_edges_name_their_line_and_cause() {
    for (text, cause) in [
        ("1,2\n3,3\n", "line 2: node 3 is joined to itself"),
        (
            "1,2,1\n2,1,4\n",
            "line 2: the edge between 1 and 2 has weight 4 here but 1 on line 1",
        ),
        ("1,2\n2,2.5\n", "line 2: \"2.5\" is not a node number"),
        ("1,2\n2,-1\n", "line 2: \"-1\" is not a node number"),
        ("a,b\nb,NA\n", "line 2: in column 2, the name is missing"),
        (
            "1,2,1\n2,3,\n3,4,1\n",
            "line 2: in column 3, the value is missing",
        ),
        (
            "from,to\na,b\nfrom,to\nb,c\n",
            "line 3: the header is repeated",
        ),
        (
            "from,to\na,b,0.5\nb,c,0.5\n",
            "line 2: the rows have one cell more",
        ),
        ("from,to\n1,2,5\n2,3,5\n", "line 2: the row has 3 cells"),
        (
            "who,whom\na,b\nb,c\n",
            "line 1: \"who\" and \"whom\" occur nowhere else",
        ),
        ("5,2,3,4\n", "4 columns"),
    ] {
        assert_refused(read(text), cause);
    }
}

#[test]
fn a_malformed_first_row_is_no_title() {
    for first in [
        "1", "1,", ",2", "1,x", "x,2", "1;2", "1 2", "NA,NA", "1x,2x", "#N/A,2",
    ] {
        assert_refused(read(format!("{first}\n2,3\n3,4\n4,5\n")), "line 1");
    }
    for first in ["a", "a,", "a b"] {
        assert_refused(read(format!("{first}\nb,c\nc,d\n")), "line 1");
    }
}

#[test]
fn an_accent_is_the_same_however_it_is_stored() {
    let mixed = b"from,to\n\xC3\xA9,a\ne\xCC\x81,b\n\xE9,c\n";
    let labels = read(mixed).unwrap().0.labels;
    assert_eq!(labels.column_names(), ["a", "b", "c", "é"]);
    assert_eq!(labels.resolve("e\u{301}"), Ok(3));
    assert_noted(read("from,to\nBern,a\nBERN,b\n"), "\"BERN\" and \"Bern\"");
}

fn names(text: &str) -> Vec<String> {
    read(text).expect(text).0.labels.column_names()
}

#[test]
fn codes_are_names() {
    let counties = "from,to\n01001,01021\n01001,01047\n01021,01047\n";
    assert_eq!(names(counties), ["01001", "01021", "01047"]);
    assert_eq!(names("from,to\n01,2A\n02,01\n"), ["01", "02", "2A"]);
    assert_eq!(
        names("37009,9001.0\n9001,1e+05\n"),
        ["9001", "37009", "100000"]
    );
    assert_eq!(
        names("7,123456789012345678901\n")[1],
        "123456789012345678901"
    );
    let as_numbers = read_with(counties, |options| options.node_ids = NodeIds::Numbers);
    assert_eq!(as_numbers.unwrap().0.labels, Labels::numbered(1047));
    let as_names = read_with("5,2\n", |options| options.node_ids = NodeIds::Names);
    assert_eq!(as_names.unwrap().0.labels.column_names(), ["2", "5"]);
    assert_refused(read("01001,1021\n01021,1047\n"), "can be one node or two");
    let too_far = read_with("1,2\n2,99999999999\n", |options| {
        options.node_ids = NodeIds::Numbers
    });
    assert_refused(
        too_far,
        "line 2: node number 99999999999 is above the limit",
    );
}

#[test]
fn numbers_are_names_only_beyond_both_thresholds() {
    assert_eq!(names("1,1000\n").len(), 1000);
    assert_eq!(names("1,1001\n").len(), 2);
    let star = |hub: usize| (1..200).map(|i| format!("{i},{hub}\n")).collect::<String>();
    assert_eq!(names(&star(2000)).len(), 2000);
    assert_eq!(names(&star(2001)).len(), 200);
}

#[test]
fn a_first_row_with_two_readings_is_refused_until_a_flag_decides() {
    for (text, nodes_if_header, nodes_if_edge) in [
        ("0,1,2\n1.0,2.0,0.25\n2.0,3.0,0.5\n", 3, 4),
        ("0,1,2\n1,2,5\n3,2,5\n", 3, 4),
        ("0,1,2\n0,2,0.25\n2,3,0.5\n", 4, 4),
        ("0 1\n1.0 2.0\n", 2, 3),
        ("0,1\na,b\nb,c\n", 3, 5),
        ("0,1\n37009,37005\n", 2, 4),
        ("5 7\n1 2\n1 3\n2 3\n2 4\n3 4\n3 5\n4 5\n", 5, 7),
        ("6\t3\n0\t1\n1\t2\n2\t3\n", 6, 7),
        ("9 1\n2 3\n3 2\n", 9, 9),
        ("who,whom\na,b\nb,c\n", 3, 5),
    ] {
        assert_refused(read(text), "line 1: ");
        for (header, flag, nodes) in [
            (Header::Yes, "--header yes", nodes_if_header),
            (Header::No, "--header no", nodes_if_edge),
        ] {
            assert_refused(read(text), flag);
            let (graph, _) = read_with(text, |options| options.header = header).expect(text);
            assert_eq!(graph.labels.count(), nodes, "{text}");
        }
    }
}

#[test]
fn a_size_line_that_cannot_be_an_edge_is_read() {
    for text in [
        "4 2\n1 2 1\n2 3 1\n",
        "4 4 2\n1 2 1\n2 3 1\n",
        "4 4 2\n1 2\n2 3\n",
    ] {
        let (graph, _) = read(text).expect(text);
        assert_eq!((graph.labels.count(), graph.edges.len()), (4, 2), "{text}");
    }
}

#[test]
fn a_first_column_that_may_be_an_index_is_refused_until_named() {
    let text = "0,3,4\n1,4,5\n2,5,1\n3,1,2\n";
    assert_refused(read(text), "from,to,weight or index,from,to");
    assert_eq!(names(&format!("index,from,to\n{text}")).len(), 5);
    let (weighted, _) = read_with(text, |options| options.weight = Some("3")).unwrap();
    assert_eq!(
        (weighted.labels.count(), weighted.edges[0]),
        (6, (0, 3, 4.0))
    );
    assert_eq!(names("0,a,b\n1,b,c\n"), ["a", "b", "c"]);
}

#[test]
fn ordinary_weighted_graphs_raise_no_doubt() {
    for text in [
        "1,2,1\n2,3,5\n3,4,2\n4,1,3\n",
        "1,5,1\n2,5,1\n3,5,1\n4,5,1\n",
        "1,3,2.0\n2,4,1.0\n3,4,5.0\n4,5,1.0\n",
        "2,3\n0,2\n1,2\n0,1\n",
        "0,1,2,3\n1,2,3,2\n2,3,4,2\n3,4,1,2\n",
        "0 1 2\n1 2 7\n2 3 1\n3 0 4\n",
        "0,1,2\n0,2,7\n2,3,1\n3,1,4\n",
    ] {
        assert_eq!(read(text).expect(text).0.edges.len(), 4, "{text}");
    }
    assert_noted(read("0,1\n1,2\n"), "took 0,1 for an edge");
}

#[test]
fn the_weight_is_announced_and_can_be_chosen() {
    let times = "1 2 1082040961\n2 3 1082045846\n";
    assert_eq!(
        read(times).unwrap().1,
        ["data.csv: read 3 nodes (1 to 3) and 2 edges; \
          the weights in column 3 are from 1082040961 to 1082045846"]
    );
    for (text, column, weight) in [
        (times, "none", 1.0),
        ("from,to,weight,km\n1,2,5,7\n", "KM", 7.0),
        ("from,to,weight\n1,2,NA\n", "none", 1.0),
        ("km,a,b\n7,1,2\n", "km", 7.0),
        ("2 1 5 7\n", "4", 7.0),
    ] {
        let (graph, _) = read_with(text, |options| options.weight = Some(column)).expect(text);
        assert_eq!(graph.edges[0], (0, 1, weight), "{text}");
    }
    let choose = |column| read_with("from,to\n1,2\n", |options| options.weight = Some(column));
    assert_refused(choose("km"), "no column \"km\"");
    assert_refused(choose("to"), "holds nodes");
}

#[test]
fn what_r_and_numpy_write_is_read() {
    let floats = "from to weight\n1.000 2.000 0.250\n2.000 3.000 0.500\n";
    assert_eq!(read(floats).unwrap().0.edges, [(0, 1, 0.25), (1, 2, 0.5)]);
    assert_refused(read("1.000,2\n999,2\n"), "\"1.000\" is not a node number");
    let (melted, _) = read("from,to,weight\n1,1,0\n2,1,0.5\n1,2,0.5\n3,3,0\n").unwrap();
    assert_eq!(
        (melted.labels.count(), melted.edges),
        (3, vec![(0, 1, 0.5)])
    );
    assert_eq!(
        names("from,to\n\"NA\",\"ZA\"\n\"BW\",\"NA\"\n"),
        ["BW", "NA", "ZA"]
    );
    assert_refused(read("from,to\n\"NA\",\"ZA\"\n\"BW\",NA\n"), "line 3: ");
}

#[test]
fn a_hash_starts_a_name_where_the_file_shows_it() {
    assert_eq!(names("from,to\na,#b\n#b,c\n"), ["#b", "a", "c"]);
    assert_eq!(names("from,to\n#a,#b\n"), ["#a", "#b"]);
    assert_eq!(names("from,to\na,b\n#b,c\n"), ["a", "b"]);
    assert_eq!(names("1,2\n#2,3\n").len(), 2);
}
