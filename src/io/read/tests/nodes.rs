use super::*;

fn read(text: &str, known: KnownNodes) -> Loaded<NodeTable> {
    with_file(text, |path| {
        read_nodes(path, &["rate", "hyper-shape"], known)
    })
}

fn graph(text: &str) -> EdgeList {
    edges::read(text).unwrap().0
}

#[test]
fn layouts_give_the_same_values() {
    for text in [
        "rate\n1.5\n2.5\n3.5\n",
        "Rate\n1,5\n2,5\n3,5\n",
        "node,rate\n3,3.5\n1,1.5\n2,2.5\n",
        "id;rate\n2;3,5\n0;1,5\n1;2,5\n",
        "name,rate\nx2,2.5\nx1,1.5\nx3,3.5\n",
        ",rate\n0,1.5\n1,2.5\n2,3.5\n",
        "\"rate\"\n\"1\" 1.5\n\"2\" 2.5\n\"3\" 3.5\n",
        ",node,rate\n7,3,3.5\n4,1,1.5\n5,2,2.5\n,Total,7.5\n",
    ] {
        let three = Labels::numbered(3);
        for known in [KnownNodes::Unknown(1), KnownNodes::Exactly(&three)] {
            let (table, _) = read(text, known).expect(text);
            assert_eq!(table.column("rate").unwrap(), [1.5, 2.5, 3.5], "{text}");
            assert_eq!(
                (table.column("hyper-shape"), &table.labels),
                (None, &three),
                "{text}"
            );
        }
    }
}

#[test]
fn headings_are_loose_and_values_may_be_infinite() {
    let text = "HYPER_SHAPE,colour\n-Inf,red\n∞,blue\n";
    let (table, _) = read(text, KnownNodes::Unknown(1)).unwrap();
    assert_eq!(
        table.column("hyper-shape").unwrap(),
        [f64::NEG_INFINITY, f64::INFINITY]
    );
    assert_noted(
        read(text, KnownNodes::Unknown(1)),
        "ignored column \"colour\"",
    );
}

#[test]
fn names_match_in_any_order_and_add_isolated_nodes() {
    for heading in ["node", "", "city"] {
        let mut graph = graph("from,to\nb,c\n");
        let text = format!("{heading},rate\nc,3\na,1\nb,2\n");
        let (table, _) = read(&text, KnownNodes::Edges(&mut graph)).unwrap();
        assert_eq!(graph.labels.column_names(), ["b", "c", "a"]);
        assert_eq!(table.column("rate").unwrap(), [2.0, 3.0, 1.0]);
        assert_eq!(table.lines, [4, 2, 3]);
    }
}

#[test]
fn an_isolated_node_zero_shifts_the_edges() {
    let mut graph = graph("1,2\n");
    read(
        "node,rate\n0,1\n1,1\n2,1\n3,1\n",
        KnownNodes::Edges(&mut graph),
    )
    .unwrap();
    assert_eq!((graph.edges, graph.labels.count()), (vec![(1, 2, 1.0)], 4));
}

#[test]
fn names_without_a_graph_keep_their_order() {
    let (table, _) = read("name,rate\nb,1\na,2\n", KnownNodes::Unknown(1)).unwrap();
    assert_eq!(table.labels.column_names(), ["b", "a"]);
}

#[test]
fn bad_files_name_their_cause() {
    for (text, cause) in [
        ("node,rate\n1,1\n3,1\n", "there is none for 2"),
        (
            "node,rate\n1,1\n2,1\n1,1\n",
            "line 4: node \"1\" is already on line 2",
        ),
        ("node,rate\n0,1\n1,1\n2,1\n", "there is none for 3"),
        (
            "node,rate\n1,1\n2,1\n9,1\n",
            "line 4: there is no node \"9\"",
        ),
        ("rate\n1\n2\n", "2 rows for 3 nodes"),
        (
            "node,speed\n1,1\n",
            "no column \"rate\" or \"hyper-shape\"; the columns are \"node\"",
        ),
        (
            "rate\n1\nNaN\n2\n",
            "line 3: in column \"rate\", the value is missing",
        ),
        (",rate\n3,1\n1,1\n2,1\n", "name the column \"node\""),
    ] {
        assert_refused(
            read(text, KnownNodes::Edges(&mut graph("1,2\n2,3\n"))),
            cause,
        );
    }
}

#[test]
fn a_gap_in_a_single_column_is_a_missing_value() {
    assert_refused(
        read("rate\n1\n\n2\n", KnownNodes::Unknown(1)),
        "line 3: the value is missing",
    );
}

#[test]
fn a_column_that_could_be_the_key_is_never_ignored() {
    let (numbered, named) = ("1,2\n2,3\n3,4\n", "from,to\na,b\nb,c\nc,d\n");
    for (edges, keys) in [
        (numbered, ["3", "1", "4", "2"]),
        (numbered, ["2", "0", "3", "1"]),
        (numbered, ["x3", "x1", "x4", "x2"]),
        (numbered, ["3", "1", "44", "2"]),
        (named, ["C", "A", "D", "B"]),
    ] {
        let rows = keys
            .iter()
            .zip(1..)
            .map(|(key, rate)| format!("{rate},{key}\n"));
        let text = format!("rate,region\n{}", rows.collect::<String>());
        assert_refused(
            read(&text, KnownNodes::Edges(&mut graph(edges))),
            "column \"region\" can say",
        );
        let in_order = with_file(&text, |source| {
            let input = source.assuming("row-order".parse().unwrap());
            read_nodes(input, &["rate"], KnownNodes::Edges(&mut graph(edges)))
        });
        assert_eq!(
            in_order.unwrap().0.column("rate").unwrap(),
            [1.0, 2.0, 3.0, 4.0]
        );
    }
    for harmless in [
        "region,rate\n1,5\n2,6\n",
        "group,rate\n2,5\n2,6\n",
        "people,rate\n90,5\n1,6\n",
    ] {
        let (table, _) = read(harmless, KnownNodes::Edges(&mut graph("1,2\n"))).expect(harmless);
        assert_eq!(table.column("rate").unwrap(), [5.0, 6.0]);
    }
}

#[test]
fn a_file_of_the_whole_range_turns_far_numbers_back_into_numbers() {
    let keyed: String = (1..=1500).rev().map(|node| format!("{node},1\n")).collect();
    for (text, nodes) in [
        (format!("node,rate\n{keyed}"), 1500),
        (format!("rate\n{}", "1\n".repeat(1200)), 1200),
    ] {
        let (mut graph, mut notes) = edges::read("7,1200\n").unwrap();
        read(&text, KnownNodes::Edges(&mut graph)).unwrap();
        assert_eq!(
            (&graph.labels, &graph.edges[..]),
            (&Labels::numbered(nodes), &[(6, 1199, 1.0)][..])
        );
        with_file("", |source| restate_edges(&mut notes, source, &graph));
        let line =
            format!("data.csv: read {nodes} nodes (1 to {nodes}) and 1 edge; every weight is 1");
        assert_eq!(notes, [line]);
    }
    let codes: String = (1..=1500).map(|node| format!("{},1\n", 7 * node)).collect();
    let mut graph = graph("7,1190\n");
    read(
        &format!("node,rate\n{codes}"),
        KnownNodes::Edges(&mut graph),
    )
    .unwrap();
    assert_eq!(graph.labels.names().unwrap()[..3], ["7", "1190", "14"]);
}

#[test]
fn codes_match_without_their_zeros() {
    let mut graph = graph("01001,01021\n");
    let (table, _) = read(
        "fips,rate\n1021,2\n1001.0,1\n",
        KnownNodes::Edges(&mut graph),
    )
    .unwrap();
    assert_eq!(table.column("rate").unwrap(), [1.0, 2.0]);
    let (alone, _) = read("id,rate\n37009,1\n37005,2\n", KnownNodes::Unknown(1)).unwrap();
    assert_eq!(alone.labels.column_names(), ["37009", "37005"]);
}

#[test]
fn an_opening_total_is_skipped_unless_it_is_a_node() {
    let text = "node,rate\nTotal,3\na,1\nb,2\n";
    assert_eq!(
        read(text, KnownNodes::Unknown(1)).unwrap().0.labels.count(),
        2
    );
    let (table, _) = read(text, KnownNodes::Edges(&mut graph("from,to\nTotal,a\n"))).unwrap();
    assert_eq!(table.labels.count(), 3);
}
