//! The forms that data come in.

use super::{arguments, refusal, result};

const READER: &str = "r[1:4] <- c(A[1, 2], A[2, 1], v[2], n)";

#[test]
fn json_runs_along_rows_and_a_dump_down_columns() {
    for data in [
        r#"{"A": [[1, 3, 5], [2, 4, 6]], "v": [NaN, 8, "NA"], "n": [true], "note": "text"}"#,
        "A <-\nstructure(1:6, dim = 2:3)\nv <-\nc(NA, 8L)\nn <-\nTRUE\nnote <- c(\"a\", NA)",
        "\"A\" <- structure(c(1, 2, 3, 4, 5, 6), .Dim = as.integer(c(2, 3)), .Dimnames = list(NULL, c(\"x\", \"y\", \"z\")))\n`v` = c(a = 9, b = 8); n<-1 # one",
    ] {
        assert_eq!(result(READER, data), [3.0, 2.0, 8.0, 1.0], "{data}");
    }
    let cube = "B <- structure(1:24, dim = c(2L, 3L, 4L))";
    assert_eq!(result("r <- B[2, 1, 3]", cube), [14.0]);
    assert_eq!(result("r <- n + v[2]", "list(n = 2, v = 5:3)"), [6.0]);
}

#[test]
fn faulty_data_are_refused_with_their_line() {
    for (data, cause) in [
        (
            "{\"A\": [[1, 2],\n [3]]}",
            "line 2: this row differs in size",
        ),
        (r#"{"n": 1, "n": 2}"#, "given twice"),
        (r#"{"n": 1e999}"#, "too large"),
        ("A <- structure(1:5, dim = 2:3)", "whose product is 5"),
        ("v <- 1:1e12", "limit"),
        ("v <- rnorm(3)", "not a value"),
        ("list(A = structure(.Data = 1:6, .Dim = 2:3))", "WinBUGS"),
    ] {
        assert!(
            refusal(READER, data).contains(cause),
            "{}",
            refusal(READER, data)
        );
    }
}

#[test]
fn a_setting_replaces_a_datum_and_must_be_a_name_of_the_model() {
    let set = |settings| {
        arguments("x ~ dbern(chance)", r#"{"chance": 0}"#)?
            .with("set", settings)?
            .build()
    };
    assert_eq!(set("chance=1").unwrap().sample(1, 0..1).unwrap(), [[1.0]]);
    assert!(
        set("chanse=1")
            .unwrap_err()
            .to_string()
            .contains("did you mean chance?")
    );
}

#[test]
fn tables_and_other_files_are_joined() {
    use perfectsim::catalog::Arguments;
    use perfectsim::io::{self, read::Source};

    let load = |files: &[&'static str]| {
        let text = "model { for (i in 1:n) { y[i] ~ dnorm(x[i], 1e30) } }";
        let mut arguments = Arguments::new("model")
            .unwrap()
            .with("text", text)
            .unwrap()
            .with("monitor", "y")
            .unwrap();
        let source = |text: &&'static str| {
            (
                "data",
                Source::Text {
                    name: "file",
                    bytes: text.as_bytes(),
                },
            )
        };
        io::load(&mut arguments, &Vec::from_iter(files.iter().map(source)))
            .map(|_| arguments.build().unwrap())
    };
    let table = "site;x;y\nnorth;1,5;1,5\nsouth;2,5;NA\n";
    let draw = &load(&[table, "n <- 2"]).unwrap().sample(1, 0..1).unwrap()[0];
    assert!(draw[0] == 1.5 && (draw[1] - 2.5).abs() < 1e-12);
    let misspelt = Source::Text {
        name: "file",
        bytes: b"// Two sites\n{\"n\": 1, \"x\": [1], \"Y\": [2]}",
    };
    let arguments = Arguments::new("model").unwrap();
    let mut arguments = arguments.with("text", "model { y ~ dexp(x) }").unwrap();
    let notes = io::load(&mut arguments, &[("data", misspelt)]).unwrap();
    assert!(notes[1].ends_with("does not use \"Y\"; did you mean y?"));
    assert!(
        format!("{:?}", load(&[table, r#"{"n": 2, "x": [0, 0]}"#]))
            .contains("other values in an earlier file")
    );
}
