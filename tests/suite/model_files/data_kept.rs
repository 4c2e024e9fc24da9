//! No datum is lost in silence. Each form must give the draws of the same data in plain JSON.

use perfectsim::catalog::Arguments;
use perfectsim::io::{self, read::Source};

const TREND: &str =
    "model { for (i in 1:length(y)) { y[i] ~ dnorm(mu * i, 1) }; mu ~ dnorm(0, 0.01) }";
const SLOPE: &str =
    "model { for (i in 1:length(x)) { y[i] ~ dnorm(mu * x[i], 1) }; mu ~ dnorm(0, 0.01) }";
const MATRIX: &str = "model { for (i in 1:2) { for (j in 1:3) { y[i, j] ~ dnorm(mu * i * j^2, 1) } }; mu ~ dnorm(0, 1) }";
const GROUPS: &str = "model { for (i in 1:length(y)) { y[i] ~ dnorm(a[g[i]], 1) }
    for (j in 1:max(g)) { a[j] ~ dnorm(0, 1); b[j] <- 2 * a[j] } }";

#[derive(Debug)]
struct Run {
    columns: Vec<String>,
    draws: Vec<Vec<f64>>,
    notes: String,
}

fn try_run(model: &str, files: &[&str]) -> Result<Run, String> {
    try_run_with(model, files, None)
}

fn try_run_with(model: &str, files: &[&str], set: Option<&str>) -> Result<Run, String> {
    let mut arguments = Arguments::new("model")
        .and_then(|new| new.with("text", model)?.with("method", "gibbs"))
        .unwrap();
    if let Some(set) = set {
        arguments = arguments.with("set", set).unwrap();
    }
    let files = files.iter().map(|text| {
        (
            "data",
            Source::Text {
                name: "file",
                bytes: text.as_bytes(),
            },
        )
    });
    let notes = io::load(&mut arguments, &Vec::from_iter(files)).map_err(|error| match error {
        io::LoadError::File(_, error) => error.to_string(),
        io::LoadError::Refused(refusal) => refusal.to_string(),
    })?;
    let model = arguments.build().map_err(|refusal| refusal.to_string())?;
    Ok(Run {
        columns: model.columns(),
        draws: model.sample(1, 0..3).unwrap(),
        notes: [&notes, model.notes()].concat().join("\n"),
    })
}

#[track_caller]
fn run(model: &str, data: &str) -> Run {
    try_run(model, &[data]).unwrap_or_else(|cause| panic!("{data}: {cause}"))
}

#[track_caller]
fn assert_all_are(model: &str, json: &str, forms: &[&str]) {
    let right = run(model, json);
    for form in forms {
        let other = run(model, form);
        assert_eq!(
            (&other.columns, &other.draws),
            (&right.columns, &right.draws),
            "{form}"
        );
        assert!(!other.notes.contains("warning"), "{form}: {}", other.notes);
    }
}

#[track_caller]
fn assert_refused(model: &str, files: &[&str], cause: &str) {
    let refusal = try_run(model, files).unwrap_err();
    assert!(refusal.contains(cause), "{refusal}");
}

#[test]
fn a_gap_is_a_missing_value_in_its_place() {
    let gapped = [
        "y\n3.0\n\"\"\n5.0\n8.0\n",
        "y\r\n3\r\n\r\n5\r\n8\r\n\r\n",
        "id,y\na,3\n,\nc,5\nd,8\n,\n",
        "id\ty\na\t3\n\t\nc\t5\n\nd\t8\n",
    ];
    assert_all_are(TREND, r#"{"y": [3, null, 5, 8]}"#, &gapped);
    assert_all_are(TREND, r#"{"y": [null, 3, null]}"#, &["y\n\"\"\n3\n\"\"\n"]);
    assert_all_are(
        TREND,
        r#"{"y": [3, 5]}"#,
        &["y\n\n3\n\n5\n", "y,note\n3,\"a\n,\nb\"\n5,\n"],
    );
    // Without its covariate the row is no case, and its place matters only if the model counts rows.
    let parted = "x,y\n1,3\n,\n2,5\n";
    assert_all_are(SLOPE, r#"{"x": [1, 2], "y": [3, 5]}"#, &[parted]);
    assert!(
        run(SLOPE, parted)
            .notes
            .contains("skipped an empty row on line 3")
    );
    assert_refused(
        &SLOPE.replace("mu * x", "i + mu * x"),
        &[parted],
        "x[2] is missing",
    );
}

#[test]
fn no_later_cell_chooses_the_header_and_unused_columns_hold_anything() {
    assert_all_are(
        TREND,
        r#"{"y": [10, 2, 3]}"#,
        &[
            "y,outlier\n10,y\n2,\n3,\n",
            "y,i,in,for\n10,mu,y,y\n2,y,#REF!,\n3,y,,\n",
            "Values of, y\nid,y\na,10\nb,2\nc,3\n",
            "y\nid,y\na,10\nb,2\nc,3\n",
            "# y flag\n10 y\n2 n\n3 n\n",
            r#"{"y": {"a": 10, "b": 2, "c": 3}}"#,
            "Trial\ny,2019\n10,1\n2,1\n3,1\n",
            r#"{"\u0079": [10, 2, 3], "meta": {"a": 1, "mu": 2}, "ragged": [[1], [2, {}]], "runs": [{"mu": 1}]}"#,
        ],
    );
    assert_all_are(TREND, r#"{"y": [null, 2]}"#, &["y,flag\n,y\n2,n\n"]);
    assert_refused(
        TREND,
        &["response,flag\n10,y\n2,3\n"],
        "the columns are \"response\"",
    );
    assert_refused(
        SLOPE,
        &["X,Y\n1,2\n"],
        "letter case matters, and the model has \"x\", \"y\"",
    );
    assert_refused(
        TREND,
        &["Y <- 1"],
        "letter case matters, so did you mean Y?",
    );
    assert_refused(SLOPE, &["X,y\n1,2\n"], "did you mean X?");
    assert!(try_run(TREND, &[r#"{"y": [1], "id": 1}"#, "id <- 2"]).is_ok());
}

#[test]
fn a_row_of_totals_is_no_observation() {
    let rows = "a,1,3\nb,1,4\nc,1,5\nd,1,8\n";
    assert_all_are(
        SLOPE,
        r#"{"x": [1, 1, 1, 1], "y": [3, 4, 5, 8]}"#,
        &[
            &format!("id,x,y\n{rows}All,4,20\n"),
            &format!("id,x,y\n{rows},,\nTotal (n=4),1,20\n"),
            &format!("id,x,y\nAll sites,4,20\n{rows}"),
            "id,x,y\na,1,3\nb,1,4\nNorth total,2,7\nc,1,5\nd,1,8\nSouth total,2,13\nOverall,4,20\n",
            "id,x,y\na,1,3\nb,1,4\nc,1,5\nAll Saints,1,8\n",
        ],
    );
    for label in ["", "Yhteensä"] {
        assert_refused(
            SLOPE,
            &[&format!("id,x,y\n{rows}{label},4,20\n")],
            "line 6: this row is the sum",
        );
    }
    assert!(
        run(TREND, "y\n1\n2\n3\n6\n")
            .notes
            .contains("warning: the last row")
    );
    let records = r#"[{"id": "a", "y": 3}, {"id": "b", "y": 4}, {"id": "All", "y": 7}]"#;
    assert!(run(TREND, records).notes.contains("warning: row 3"));
}

#[test]
fn a_row_that_happens_to_be_a_sum_is_data() {
    let right = run(TREND, "y <- c(12, 25, 31, 68)").draws;
    for [a, b, c, d] in [
        ["a", "b", "c", "d"],
        ["s 7", "s 8", "s 9", "s 10"],
        ["ctl", "new", "ctl", "new"],
    ] {
        let kept = run(TREND, &format!("id,y\n{a},12\n{b},25\n{c},31\n{d},68\n"));
        assert_eq!(kept.draws, right);
        assert!(kept.notes.contains("warning: the last row"));
    }
    assert_all_are(
        TREND,
        "y <- c(1, 2, 3, 7)",
        &["type,y\nAML,1\nCML,2\nALL,3\nCLL,7\n"],
    );
}

#[test]
fn a_stated_number_of_rows_settles_a_doubtful_row() {
    let mean = "model { for (i in 1:N) { y[i] ~ dnorm(mu, 1) }; mu ~ dnorm(0, 0.01) }";
    let sum = "id,y\nAue,12\nUlm,25\nHof,31\nJena,68\n";
    for (table, set, values) in [
        (sum, "N=4", "12, 25, 31, 68"),
        (sum, "N=3", "12, 25, 31"),
        ("y\n2\n\n5\n8\n", "N=3", "2, 5, 8"),
        ("y,id\n2,a\n,\n5,b\n8,c\n", "N=3", "2, 5, 8"),
        ("y\n2\n\n5\n8\n", "N=4", "2, NA, 5, 8"),
    ] {
        let draws = |data: &str| try_run_with(mean, &[data], Some(set)).unwrap().draws;
        assert_eq!(draws(table), draws(&format!("y <- c({values})")), "{table}");
    }
}

#[test]
fn data_frames_are_read_from_r_json_and_winbugs() {
    let columns = "x = c(1.5, -2, 1e-05), y = c(3L, NA, 5L)";
    let frame =
        format!("structure(list({columns}), class = \"data.frame\", row.names = c(NA, \n-3L))");
    assert_all_are(
        SLOPE,
        r#"{"x": [1.5, -2, 0.00001], "y": [3, null, 5]}"#,
        &[
            &frame,
            &format!(
                "N <-\n3\nD <-\n{frame}\ntruth <- list(mu = 2)\ninits <- list(y = c(NA, 1, NA))"
            ),
            &format!("given <- list({columns})"),
            &format!("list(N = 3, D = {frame})"),
            &format!(
                "structure(list({columns}), class = c(\"data.table\", \"data.frame\"), .internal.selfref = <pointer: 0x55d0>, \
                 formula = y ~ x | g, FUN = function (x) max(x, \")\"))"
            ),
            "structure(list(c(1.5, -2, 1e-05), c(3, NA, 5)), .Names = c(\"x\", \"y\"), class = \"data.frame\")",
            r#"{"x": {"0": 1.5, "1": -2.0, "2": 0.00001}, "y": {"0": 3.0, "1": null, "2": 5.0}}"#,
            r#"{"x": {"b": 1.5, "a": -2.0, "c": 0.00001}, "y": {"b": 3.0, "a": null, "c": 5.0}}"#,
            r#"{"x": {"1": 1.5, "10": 0.00001, "2": -2}, "y": {"1": 3, "10": 5, "2": null}}"#,
            r#"[{"x": 1.5, "y": 3}, {"x": -2}, {"y": 5, "x": 0.00001, "tags": [1, {}]}]"#,
            "{\"x\": 1.5, \"y\": 3}\n{\"x\": -2, \"y\": null}\n{\"x\": 0.00001, \"y\": 5}\n",
            r#"{"0": {"x": 1.5, "y": 3}, "1": {"x": -2, "y": null}, "2": {"x": 0.00001, "y": 5}}"#,
            r#"{"mu": {"x": 1.5, "y": 3}, "b": {"x": -2, "y": null}, "a": {"x": 0.00001, "y": 5}}"#,
            r#"[{"x": "1.5", "y": "3"}, {"x": "-2", "y": ""}, {"x": "1e-5", "y": "5"}]"#,
            r#"{"columns": ["x", "y"], "index": [0, 1, 2], "data": [[1.5, 3], [-2, null], [0.00001, 5]]}"#,
            r#"{"N": 3, "D": {"x": [1.5, -2, 0.00001], "y": [3, null, 5]}}"#,
            "```json\n{\"x\": [\"1.5\", -2, \"1e-5\"], \"y\": [\"3\", null, \"5\"]}\n```",
            "x[] y[]\n1.5 3\n-2 NA\n1.0E-5 5\nEND\n",
            "Data\nlist(x = c(1.5, -2, 1e-5))\ny[]\n3\nNA\n5\nEND\nInits\nlist(mu = 0)",
        ],
    );
    assert_refused(
        SLOPE,
        &[&format!("a <- {frame}\nb <- {}", frame.replace("5L", "6L"))],
        "given twice",
    );
    assert_refused(
        SLOPE,
        &["x[] y[]\n1 3\n2\n3 4\n5\nEND"],
        "line 3: this row does not have 2 values",
    );
    assert_refused(
        SLOPE,
        &[r#"{"x": {"0": 1, "1": 2}, "y": {"1": 3, "2": 4}}"#],
        "other rows",
    );
    let shadowed = run(SLOPE, &format!("y <- 1:3\nD <- {frame}"));
    assert!(shadowed.notes.contains("ignored \"D$y\""), "{shadowed:?}");
}

#[test]
fn a_matrix_is_filled_in_its_writers_order() {
    let json = r#"{"y": [[1, 2, 3], [4, 5, 6]]}"#;
    assert_all_are(
        MATRIX,
        json,
        &[
            "y <- structure(.Dim = c(2, 3), .Data = c(1, 4, 2, 5, 3, 6))",
            "list(y = structure(c(1, 4, 2, 5, 3, 6), dim = c(2L, 3L\n)))",
            "list(y = structure(c(1, 4, 2, 5, 3, 6), .Dim = 2:3))",
            "y[,1] y[,3] y[,2]\n1 3 2\n4 6 5\nEND",
        ],
    );
    let list = "list(y = structure(.Data = c(1, 2, 3, 4, 5, 6), .Dim = c(2, 3)))";
    let under = try_run(&format!("{MATRIX}\n{list}"), &[]).unwrap();
    assert_eq!(under.draws, run(MATRIX, json).draws);
    assert_refused(MATRIX, &[list], "WinBUGS fills by rows");
    assert_refused(MATRIX, &["y[,99999999999]\n1\nEND"], "limit");
}

#[test]
fn lists_under_the_model_are_data_unless_they_are_initial_values() {
    let json = r#"{"x": [1, 2], "y": [3, 5]}"#;
    let right = run(SLOPE, json).draws;
    for (under, files) in [
        (
            "Data\nlist(x = c(1, 2), y = c(3, 5))\n\nInits\nlist(mu = 0)\nlist(mu = 1)",
            &[][..],
        ),
        (
            "# Initial values for the data's model\nlist(mu = 0)\nDATA: list(x = c(1, 2), y = c(3, 5))",
            &[],
        ),
        (
            "list(x = c(1, 2), y = c(3, 5))\nlist(mu = 0)\nIt's from Smith (1990).",
            &[],
        ),
        ("list(x = c(1, 2))\ny[]\n3\n5\nEND", &[]),
        ("list(mu = 0)", &[json]),
        ("/* } */ # nothing", &[json]),
    ] {
        let both = try_run(&format!("{SLOPE}\n{under}"), files).unwrap();
        assert_eq!(both.draws, right, "{under}");
        assert_eq!(
            both.notes.contains("skipped the initial values"),
            under.contains("mu")
        );
    }
    assert_refused(
        &format!("{SLOPE}\nlist(y = c(3, 5), mu = 0)"),
        &[],
        "write Data or Inits",
    );
    for stray in ["}", "z ~ dexp(1)", "words", "list(x = 1)\nz <- 2"] {
        assert_refused(&format!("{SLOPE}\n{stray}"), &[json], "nothing may follow");
    }
}

#[test]
fn text_is_an_index_whose_sorted_levels_label_the_columns() {
    let right = run(GROUPS, r#"{"y": [1, 5, 9], "g": [2, 1, 2]}"#).draws;
    let factor = "structure(c(2L, 1L, 2L), levels = c(\"low\", \"high\"), class = \"factor\")";
    for (data, [first, second]) in [
        ("y,g\n1,West\n5,east\n9,West\n", ["east", "West"]),
        ("y,g\n1,yes\n5,no\n9,yes\n", ["no", "yes"]),
        ("y,g\n1,None\n5,\"NA\"\n9,None\n", ["NA", "None"]),
        (
            r#"{"y": [1, 5, 9], "g": ["n10", "n2", "n10"]}"#,
            ["n2", "n10"],
        ),
        (
            r#"{"y": [1, 5, 9], "g": ["\ud83d\ude00", "Z\u00fcrich", "😀"]}"#,
            ["Zürich", "😀"],
        ),
        (
            &format!("data.frame(y = c(1, 5, 9), g = {factor})"),
            ["low", "high"],
        ),
        (&format!("y <- c(1, 5, 9)\ng <- {factor}"), ["1", "2"]),
    ] {
        let labelled = run(GROUPS, data);
        let columns =
            ["a", "b"].map(|name| [first, second].map(|level| format!("{name}[{level}]")));
        assert_eq!(
            (labelled.columns, &labelled.draws),
            (columns.concat(), &right),
            "{data}"
        );
    }
    assert_refused(GROUPS, &["y,g\n1,1\n5,2x\n9,2\n"], "\"2x\" is not a number");
    let notes = run(GROUPS, "y,g\n1,Bern\n2,bern.\n").notes;
    assert!(notes.contains("warning: \"Bern\" and \"bern.\" are two levels"));
    assert_refused(GROUPS, &["y,g\n1,0\n5,1\n"], "whole numbers from 1");
    assert_refused(
        SLOPE,
        &[&format!("data.frame(y = 1:3, x = {factor})")],
        "is a factor",
    );
    assert_refused(SLOPE, &[r#"{"y": [1], "x": ["a"]}"#], "holds text");
}

#[test]
fn text_that_indexes_one_axis_shares_its_levels() {
    let text = "model { for (i in 1:2) { r[i] <- s[home[i], 2] - s[away[i], 2] }
        for (k in 1:3) { for (j in 1:2) { s[k, j] ~ dnorm(10 * k, 1e30) } } }";
    let data = r#"{"home": ["Ulm", "Bad Ems"], "away": ["Aue", "Ulm"]}"#;
    let build = || {
        Arguments::new("model")?
            .with("text", text)?
            .with("data", data)?
            .with("monitor", "r,s[Bad Ems,],s[1,2]")?
            .build()
    };
    let model = build().unwrap();
    assert_eq!(
        model.columns(),
        ["r[1]", "r[2]", "s[Bad Ems,1]", "s[Bad Ems,2]", "s[Aue,2]"]
    );
    let draw = Vec::from_iter(
        model.sample(1, 0..1).unwrap()[0]
            .iter()
            .map(|value| value.round()),
    );
    assert_eq!(draw, [20.0, -10.0, 20.0, 20.0, 10.0]);
}

#[test]
fn what_is_left_out_is_named() {
    let warning = "warning: nothing is observed, so the draws are from the prior: the data give no value of y";
    for (data, rest) in [
        (
            "x,response\n1,3\n",
            ", and the model does not use \"response\"",
        ),
        (
            "x,Y\n1,3\n",
            ", and the model does not use \"Y\"; letter case matters",
        ),
        (
            "x <- 1; D <- data.frame(z = 2)",
            ", and the model does not use \"D$z\"",
        ),
        ("x,y\n1,NA\n", ""),
    ] {
        let notes = run(SLOPE, data).notes;
        assert!(notes.ends_with(&format!("{warning}{rest}")), "{notes}");
    }
    let short = TREND.replace("length(y)", "2");
    assert_eq!(try_run(&short, &[]).unwrap().notes, "");
    let notes = run(&short, "id,y\na,1\nb,5\nc,2\n").notes;
    assert!(notes.contains("no statement observes 1 value of y in the data, starting with y[3]"));
    assert!(notes.contains("ignored \"id\""));
    assert!(
        !run("model { x ~ dnorm(0, 1); target += -(x - y)^2 }", "y <- 1")
            .notes
            .contains("warning")
    );
}

#[test]
fn a_repeated_argument_adds_to_the_first_as_a_repeated_flag_does() {
    let build = |pairs: &[(&str, &str)]| {
        let start = Arguments::new("model")?
            .with("text", SLOPE)?
            .with("method", "gibbs")?;
        pairs
            .iter()
            .try_fold(start, |given, &(name, value)| given.with(name, value))?
            .build()
    };
    let right = run(SLOPE, "x <- 2; y <- 3").draws;
    for pairs in [
        [("data", "y <- 3"), ("data", "x <- 2")],
        [("set", "y=3,x=1"), ("set", "x=2")],
    ] {
        assert_eq!(build(&pairs).unwrap().sample(1, 0..3).unwrap(), right);
    }
    let twice = build(&[("data", "x <- 2; y <- 3"), ("data", "y <- 4")]);
    assert!(twice.unwrap_err().to_string().contains("given twice"));
    let misspelt = build(&[("data", "x <- 2; Y <- 3")]).unwrap();
    assert!(misspelt.notes()[0].ends_with("did you mean y?"));
}
