use super::edges::{read, read_with};
use super::*;

const GAL: &str = "0 4 areas id\n1 1\n2\n2 2\n1 3\n3 1\n2\n4 0\n\n";
const GWT: &str = "0 4 areas id\n1 2 0.5\n2 1 0.5\n2 3 1\n3 2 1\n";

#[test]
fn neighbour_files_keep_their_isolated_nodes() {
    for text in [
        GAL,
        &GAL.replace("0 4 areas id", "4"),
        &GAL.replace("areas", "\"my areas\"").replace('\n', " \r\n"),
        "4\n3 0\n\n0 1\n1\n1 2\n0 2\n2 1\n1\n",
        "4\n1 1 2\n2 2 1 3\n3 1 2\n4 0\n",
        "4\n3 0\n0 1 1\n1 2 0\n 2\n2 1 1\n",
        &GWT.replace("0.5", "1"),
        "4\n1 2 1\n2 1 1\n2 3 1\n",
    ] {
        let (graph, _) = read(text).expect(text);
        assert_eq!(graph.edges, [(0, 1, 1.0), (1, 2, 1.0)], "{text}");
        assert_eq!(
            graph.labels.column_names(),
            ["x1", "x2", "x3", "x4"],
            "{text}"
        );
    }
    assert_eq!(read(GWT).unwrap().0.edges, [(0, 1, 0.5), (1, 2, 1.0)]);
    assert_eq!(read("2\n1 1 2\n2 1 1\n").unwrap().0.edges, [(0, 1, 1.0)]);
}

#[test]
fn a_comment_may_follow_the_data_of_a_line() {
    for text in [
        "3\n1 1 2 # a\n2 2 1 3\n3 1 2\n",
        "3 # nodes\n1 1 2#first\n2 2 1 3\t# 4, 5\n3 1 2 #\n",
        "0 3 map id\n1 1 # a\n2 # b\n2 2\n1 3\n3 1\n2\n",
        "0 3 map id\n1 2 1 # a\n2 3 1\n",
        "1 2 # a\n2 3\n",
        "from,to\n1,2 # a\n2,3\n",
        "1 2 {} # a\n2 3 {}\n",
    ] {
        assert_eq!(read(text).expect(text).0.edges, [(0, 1, 1.0), (1, 2, 1.0)]);
        assert_noted(read(text), "skipped a comment after the data on line");
    }
    assert_noted(
        read("2\n# a\n1 1 2\n2 1 1\n"),
        "skipped a comment on line 2",
    );
    assert_refused(
        read("3\n1 1 2 # a\n2 2 1 3\n3 2 2\n"),
        "lacks some of its neighbours",
    );
    let (graph, _) = read("from,to\nPlot # 1,Plot # 2\n").unwrap();
    assert_eq!(graph.labels.column_names(), ["Plot # 1", "Plot # 2"]);
    assert_refused(
        read("from,to,weight\na,Plot # 2,x\n"),
        "\"x\" is not a number",
    );
}

#[test]
fn area_codes_are_names_in_the_order_of_the_map() {
    let (graph, _) = read("0 3 map FIPS\n37 1\n5\n9 0\n\n5 1\n37\n").unwrap();
    assert_eq!(graph.labels.column_names(), ["37", "9", "5"]);
    assert_eq!(graph.edges, [(0, 2, 1.0)]);
    let gwt = "0 3 map FIPS\n37 5 1\n5 37 1\n";
    assert_eq!(read(gwt).unwrap().0.labels.column_names(), ["5", "37"]);
    assert_noted(read(gwt), "left out 1 node");
}

#[test]
fn a_declared_count_confirms_a_wide_range() {
    let (graph, _) = read("0 5000 map id\n1 4000 1\n4000 1 1\n").unwrap();
    assert_eq!(graph.labels, Labels::numbered(5000));
}

#[test]
fn one_way_neighbours_are_noted_and_unequal_weights_refused() {
    assert_noted(read("2\n1 1\n2\n2 0\n"), "1 edge listed from one end only");
    let standardised = "0 3 map id\n1 2 1\n2 1 0.5\n2 3 0.5\n3 2 1\n";
    assert_refused(read(standardised), "--weight none");
    let (graph, _) = read_with(standardised, |options| options.weight = Some("none")).unwrap();
    assert_eq!(graph.edges, [(0, 1, 1.0), (1, 2, 1.0)]);
}

#[test]
fn bad_neighbour_files_name_their_line_and_cause() {
    for (text, cause) in [
        (
            "3\n1 1\n2\n2 1\n1\n",
            "line 1: 3 nodes are declared, but the file has 2",
        ),
        (
            "2\n1 2\n2\n2 1\n1\n",
            "line 3: node \"1\" has 1 neighbour, but line 2 declares 2",
        ),
        ("2\n1 1\n7\n2 1\n1\n", "line 3: there is no node \"7\""),
        ("2\n1 0\n1 0\n", "line 3: node \"1\" is already on line 2"),
        (
            "3\n1 1 2 3\n2 1 1\n3 1 1\n",
            "line 2: \"3\" is beyond the neighbours",
        ),
        (
            "2\n1 1 2\n2 99999999999 1 1\n",
            "line 3: node \"2\" lacks some",
        ),
        (
            "0 2 map id\n1 2 1\n2 3 1\n",
            "2 nodes are declared, but the edges join 3",
        ),
        ("0 99999999999 map id\n1 2 1\n", "more than the limit"),
        (
            "0 2 map id\n1 2 1\n2 1\n",
            "line 3: \"2 1\" is not a node, a neighbour and a weight",
        ),
        (
            "4\n1 2 1\n2 3 1\n3 1 1\n2 1 1\n",
            "can count the nodes or the edges",
        ),
        ("3\n1 2\n2 3\n", "pass --header yes"),
    ] {
        assert_refused(read(text), cause);
    }
}

#[test]
fn networkx_attributes_give_the_weights() {
    for text in [
        "a b {}\nc b {'weight': 0.5}\n",
        "a,b,{}\nb,c,{'label': \"it's, {\", 'weight': np.float64(0.5)}\n",
        "# made today\na\tb\t{'weight': 1}\nb\tc\t{'at': {'x': 1, 'weight': 9}, 'weight': 5e-01}\n",
    ] {
        let (graph, _) = read(text).expect(text);
        assert_eq!(graph.labels.column_names(), ["a", "b", "c"], "{text}");
        assert_eq!(graph.edges, [(0, 1, 1.0), (1, 2, 0.5)], "{text}");
    }
    let grid = read("(0, 0) (0, 1) {}\n").unwrap().0;
    assert_eq!(grid.labels.column_names(), ["(0, 0)", "(0, 1)"]);
    let lengths = "0 1 {'length': 3}\n";
    assert_noted(read(lengths), "ignored \"length\"");
    let chosen = read_with(lengths, |options| options.weight = Some("length"));
    assert_eq!(chosen.unwrap().0.edges, [(0, 1, 3.0)]);
    assert_refused(
        read("New York Bern {}\n"),
        "line 1: \"New York Bern {}\" is not two nodes",
    );
    assert_refused(read("a b {'weight': None}\n"), "the value is missing");
}

#[test]
fn other_graph_formats_are_named_with_a_way_out() {
    for (text, cause) in [
        ("<?xml version='1.0'?>\n<graphml xmlns=\"x\">\n", "GraphML"),
        ("graph [\n  node [\n", "GML"),
        ("Creator \"igraph\"\nVersion 1\ngraph\n[\n", "GML"),
        ("*Vertices 2\n*Edges\n1 2\n", "Pajek"),
    ] {
        assert_refused(read(text), &format!("this is a {cause} file; convert it"));
    }
    assert_eq!(read("graph tree\ntree node\n").unwrap().0.edges.len(), 2);
}
