//! Files as R, pandas, networkx and GeoDa write them give the model that was meant, or a refusal.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::Stdio;

use crate::{Finished, Shell, header, npy, rows};

const ISING: &str = "ising --interaction 0.1";

/// Runs `words`, which end in a file's flag, on a file with this content.
fn run(words: &str, content: &str) -> Finished {
    let shell = Shell::new();
    shell.write("in", content);
    shell.write("path.csv", "from,to\n1,2\n2,3\n3,4\n");
    shell.run(&format!("sample {words} in --seed 1 -n 200 --quiet"))
}

#[track_caller]
fn assert_said(finished: &Finished, status: i32, part: &str) {
    let said = &finished.stderr;
    assert!(
        finished.status == status && said.contains(part),
        "{said}\nlacks: {part}"
    );
}

#[test]
fn graphs_have_the_nodes_that_their_files_mean() {
    let counties = "from,to\n01001,01021\n01001,01047\n01021,01047\n";
    let logical = "\"\",\"V1\",\"V2\"\n\"1\",FALSE,TRUE\n\"2\",TRUE,FALSE\n";
    let unsigned = "%%MatrixMarket matrix coordinate unsigned-integer symmetric\n%\n3 3 1\n2 1 1\n";
    for (flag, content, columns, said) in [
        (
            "--edges",
            counties,
            "01001,01021,01047",
            "3 nodes (named) and 3 edges",
        ),
        (
            "--edges",
            "0 4 areas id\n1 1\n2\n2 2\n1 3\n3 1\n2\n4 0\n\n",
            "x1,x2,x3,x4",
            "is GAL",
        ),
        (
            "--edges",
            "0 4 areas id\n1 2 0.5\n2 1 0.5\n2 3 1\n3 2 1\n",
            "x1,x2,x3,x4",
            "is GWT",
        ),
        (
            "--edges",
            "4\n1 1 2\n2 2 1 3\n3 1 2\n4 0\n",
            "x1,x2,x3,x4",
            "is INLA",
        ),
        (
            "--edges",
            "a b {}\nb c {'weight': 0.5}\n",
            "a,b,c",
            "are from 0.5 to 1",
        ),
        (
            "--edges",
            "from to weight\n1.000 2.000 0.250\n",
            "x1,x2",
            "are all 0.25",
        ),
        (
            "--edges",
            "from,to,weight\n1,1,0\n2,1,0.5\n1,2,0.5\n2,2,0\n",
            "x1,x2",
            "and 1 edge;",
        ),
        (
            "--edges",
            "from,to\n\"NA\",\"ZA\"\n",
            "NA,ZA",
            "every weight is 1",
        ),
        (
            "--weight none --edges",
            "1 2 1082040961\n",
            "x1,x2",
            "every weight is 1",
        ),
        (
            "--node-ids names --edges",
            "1,3\n",
            "1,3",
            "2 nodes (named)",
        ),
        ("--matrix", logical, "x1,x2", "2 nodes (1 to 2) and 1 edge;"),
        (
            "--matrix",
            unsigned,
            "x1,x2,x3",
            "3 nodes (1 to 3) and 1 edge;",
        ),
    ] {
        let finished = run(&format!("{ISING} {flag}"), content);
        assert_said(&finished, 0, said);
        assert_eq!(header(&finished.stdout), columns);
    }
    let times = run(
        "ising --interaction 1e-10 --edges",
        "1 2 1082040961\n2 3 1082041938\n",
    );
    assert_said(&times, 0, "column 3 are from 1082040961 to 1082041938");
}

#[test]
fn each_refusal_names_a_flag_that_works() {
    let units = "area,count,exposure\nScotland,20,226.4\nA,5,94.3\nB,1,15.7\nC,14,116.4\n";
    let (edges, nodes) = (
        format!("{ISING} --edges"),
        format!("{ISING} --edges path.csv --nodes"),
    );
    for (words, content, flag, said) in [
        (
            &*edges,
            "0,1,2\n1.0,2.0,0.25\n2.0,3.0,0.5\n",
            "--header yes",
            "read 3 nodes",
        ),
        (
            &*edges,
            "5 7\n1 2\n1 3\n2 3\n2 4\n3 4\n3 5\n4 5\n",
            "--header yes",
            "read 5 nodes",
        ),
        (
            &*edges,
            "5 7\n1 2\n1 3\n2 3\n2 4\n3 4\n3 5\n4 5\n",
            "--header no",
            "read 7 nodes",
        ),
        (
            &*edges,
            "0,3,4\n1,4,5\n2,5,1\n3,1,2\n",
            "--weight 3",
            "read 6 nodes",
        ),
        (
            &*nodes,
            "region,field\n3,2\n1,-2\n4,0\n2,0.5\n",
            "--assume row-order",
            "order of the rows",
        ),
        (
            "poisson-gamma --data",
            units,
            "--assume no-totals",
            "read 4 units",
        ),
    ] {
        assert_said(&run(words, content), 2, flag);
        assert_said(
            &run(&words.replacen(' ', &format!(" {flag} "), 1), content),
            0,
            said,
        );
    }
    assert_said(
        &run("poisson-gamma --assume all --data", units),
        2,
        "\"all\" is not",
    );
}

#[test]
fn names_may_start_with_a_hash() {
    let pumps = "pump,count,exposure\n#1,5,94.3\n#2,1,15.7\nP3,5,62.9\nP4,14,126\n";
    let named = run("poisson-gamma --names pump --data", pumps);
    assert_eq!(
        header(&named.stdout),
        "beta,\"lambda[#1]\",\"lambda[#2]\",lambda[P3],lambda[P4]"
    );
    assert_said(
        &run("poisson-gamma --assume comments --data", pumps),
        0,
        "read 2 units",
    );
}

#[test]
fn a_list_or_a_node_file_confirms_a_range_of_numbers() {
    let shell = Shell::new();
    shell.write("far.csv", "7,1200\n");
    shell.write("nodes.csv", format!("field\n{}", "0\n".repeat(1200)));
    let list = format!("--field {}", ["0"; 1200].join(","));
    for (flag, nodes) in [
        ("", 2),
        ("--nodes nodes.csv", 1200),
        (&list, 1200),
        ("--node-ids numbers", 1200),
    ] {
        let finished = shell.run(&format!("sample {ISING} --edges far.csv {flag} -n 1"));
        assert_said(&finished, 0, &format!("far.csv: read {nodes} nodes"));
        assert_eq!(rows(&finished.stdout)[0].len(), nodes);
    }
}

#[test]
fn states_keep_their_numbers_in_csv_and_npy() {
    // The first row of each chain is a state that it never returns to.
    for (content, flag, states) in [
        (
            "\"\",\"0\",\"1\",\"2\"\n\"0\",0,1,0\n\"1\",0,0.5,0.5\n\"2\",0,1,0\n",
            "",
            [1, 2],
        ),
        (
            ",0,1,2\n0,0,1,0\n1,0,0.5,0.5\n2,0,1,0\n",
            "--assume row-order",
            [2, 3],
        ),
        ("row_0,0,2,4\n0,0,1,0\n2,0,0.5,0.5\n4,0,1,0\n", "", [2, 4]),
        (",1,2,3\n2,1,0,0\n1,0.5,0,0.5\n3,1,0,0\n", "", [1, 3]),
        (",5,-1,1\n5,0,1,0\n-1,0,0.5,0.5\n1,0,1,0\n", "", [-1, 1]),
    ] {
        let shell = Shell::new();
        shell.write("p.csv", content);
        let words = format!("markov-chain --matrix p.csv {flag} -n 200 --seed 1");
        let drawn = rows(&shell.sample(&words)).concat();
        shell.sample(&format!("{words} --out draws.npy"));
        assert_eq!(
            npy(&std::fs::read(shell.path("draws.npy")).unwrap()).1,
            drawn
        );
        let seen = BTreeSet::from_iter(drawn.iter().map(|&state| state as i32));
        assert_eq!(seen, states.into(), "{content}");
    }
}

#[test]
fn a_dash_reads_standard_input() {
    let shell = Shell::new();
    let mut command = shell.command(&format!("sample {ISING} --edges - -n 1"));
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(b"a b\nb c\n")
        .unwrap();
    let finished: Finished = child.wait_with_output().unwrap().into();
    assert_said(&finished, 0, "standard input: read 3 nodes");
    assert_eq!(header(&finished.stdout), "a,b,c");
}
