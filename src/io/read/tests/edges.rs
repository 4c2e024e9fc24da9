use super::*;

pub fn read(text: impl AsRef<[u8]>) -> Loaded<EdgeList> {
    with_file(text, |source| read_edges(source, EdgeOptions::default()))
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
    assert_eq!(read("1,1e+05\n").unwrap().0.labels.count(), 100_000);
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
        ("1,2\n2,99999999999\n", "line 2: in column 2, node number"),
        (
            "1,2\n2,2.5\n",
            "line 2: in column 2, \"2.5\" is not a node number",
        ),
        (
            "1,2\n2,-1\n",
            "line 2: in column 2, \"-1\" is not a node number",
        ),
        ("a,b\nb,NA\n", "line 2: in column 2, the node is missing"),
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
        ("0 1 {}\n", "braces"),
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
