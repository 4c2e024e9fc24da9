use super::*;
use MatrixKind::{Graph, Rectangular, Symmetric, Transition};

const MARKET: &str = "%%MatrixMarket matrix";

fn read(text: &str, kind: MatrixKind) -> Loaded<Matrix> {
    with_file(text, |path| read_matrix(path, kind, MAX_NODES))
}

#[track_caller]
fn values(text: &str, kind: MatrixKind) -> Vec<f64> {
    let (matrix, _) = read(text, kind).expect(text);
    let mut values = vec![0.0; matrix.size().pow(2)];
    matrix
        .triplets()
        .for_each(|(i, j, value)| values[i * matrix.size() + j] = value);
    values
}

#[test]
fn layouts_without_real_names_agree() {
    for text in [
        "2,-0.5\n0,3\n",
        "2;\u{2212}0,5;\n\n0;3;\n",
        "2 -0,5\n0 3,0\n",
        "Table 1,\n,2,-1/2\n,0,3\n",
        "My matrix\n\n2 -.5\n0 3\n",
        ",1,2\n1,2,-0.5\n2,0,3\n",
        "\"\",\"V1\",\"V2\"\n\"1\",2,-0.5\n\"2\",0,3\n",
        "\"V1\" \"V2\"\n\"1\" 2 -0.5\n\"2\" 0 3\n",
        "     [,1] [,2]\n[1,]    2 -0.5\n[2,]    0  3.0\n",
        &format!("{MARKET} array real general\n% by column\n2 2\n2\n0\n-.5\n3\n"),
        &format!("{MARKET} coordinate real general\n2 2 3\n2 2 3\n1 2 -.5\n1 1 2\n"),
    ] {
        assert_eq!(values(text, Transition), [2.0, -0.5, 0.0, 3.0], "{text}");
        assert_eq!(
            read(text, Transition).unwrap().0.labels,
            Labels::numbered(2),
            "{text}"
        );
    }
}

#[test]
fn layouts_with_names_agree() {
    for text in [
        "wet day,dry\n1,2\n3,4\n",
        "wet day,1,2\ndry,3,4\n",
        "Weather\nstate,wet day,dry\nwet day,1,2\ndry,3,4\n",
        ",dry,wet.day\nwet day,2,1\ndry,4,3\n",
        "wet day,dry\nwet day,1,2\ndry,3,4\n",
        ",wet day,dry\n0,1,2\n1,3,4\n",
        ",0,1\nwet day,1,2\ndry,3,4\n",
        ",wet day,dry\nwet day,1,2\ndry,3,4\nTotal,4,6\n",
    ] {
        assert_eq!(values(text, Transition), [1.0, 2.0, 3.0, 4.0], "{text}");
        assert_eq!(
            read(text, Transition).unwrap().0.labels.names().unwrap(),
            ["wet day", "dry"]
        );
    }
    let (matrix, _) = read(",10,20\n10,1,2\n20,3,4\n", Transition).unwrap();
    assert_eq!(matrix.labels.names().unwrap(), ["10", "20"]);
    assert_eq!(values("7\n", Symmetric), [7.0]);
}

#[test]
fn symmetric_market_files_fill_both_triangles() {
    let array = format!("{MARKET} array integer symmetric\n2 2\n1\n2\n3\n");
    assert_eq!(values(&array, Symmetric), [1.0, 2.0, 2.0, 3.0]);
    let pattern = format!("{MARKET} coordinate pattern symmetric\n2 2 1\n2 1\n");
    assert_eq!(values(&pattern, Graph), [0.0, 1.0, 1.0, 0.0]);
}

#[test]
fn rounding_is_averaged_away() {
    let values = values(
        "1,0.3333333333333,1e-17\n0.3333333333334,1,0\n0,0,1\n",
        Symmetric,
    );
    assert_eq!((values[1], values[2]), (values[3], values[6]));
}

#[test]
fn lines_are_kept_for_later_errors() {
    let (dense, _) = read("a,b\n\n0,0\n1,0\n", Transition).unwrap();
    assert_eq!(
        (dense.line_of_row(0), dense.line_of_entry(1, 1)),
        (Some(3), Some(4))
    );
    let text = format!("{MARKET} coordinate real general\n2 2 1\n2 1 5\n");
    let (sparse, _) = read(&text, Transition).unwrap();
    assert_eq!(
        (sparse.line_of_row(0), sparse.line_of_row(1)),
        (None, Some(3))
    );
    assert_eq!(
        (sparse.line_of_entry(1, 0), sparse.line_of_entry(1, 1)),
        (Some(3), None)
    );
}

#[test]
fn bad_tables_name_their_line_and_cause() {
    for (text, cause) in [
        (
            "0,1\n2,0\n",
            "line 1: the matrix is not symmetric: entry (1, 2) is 1.0, but entry (2, 1) is 2.0 on line 2",
        ),
        (
            "0,1\n1,5\n",
            "line 2: entry (2, 2) is 5.0, which is a self-loop",
        ),
        ("0,1,0\n1,0,1\n", "2 rows and 3 columns"),
        ("a,0,1,0\nb,1,0,1\n", "2 rows and 3 columns"),
        (
            "0,1/3\n1/3,0\n",
            "line 1: in column 2, \"1/3\" is not a number",
        ),
        (
            ",-1,0\n-1,0,1\n0,1,0\n",
            "line 1: in column 1, the value is missing",
        ),
        ("x,1\n1,0\n", "line 1: in column 1, \"x\" is not a number"),
        ("NA,NA\n1,0\n", "line 1: in column 1, the value is missing"),
        ("0,1,0\n1,0\n0,1,0\n", "line 2: the row has 2 cells"),
        (",a,b\na,0,1\nc,1,0\n", "line 1: column \"b\" has no row"),
        ("a,a\n0,1\n1,0\n", "used twice"),
        (
            ",a,b,Sum\na,0,1,1\nb,1,0,1\nSum,1,1,2\n",
            "delete the \"Sum\" column",
        ),
    ] {
        assert_refused(read(text, Graph), cause);
    }
}

#[test]
fn bad_market_files_name_their_line_and_cause() {
    for (text, cause) in [
        ("complex general\n1 1 0\n", "line 1: cannot read"),
        ("real general\n2 3 0\n", "line 2: the matrix is 2 by 3"),
        (
            "real general\n99999999999 99999999999 0\n",
            "must have 1 to 25000000",
        ),
        (
            "real general\n2 2 99999999999\n1 1 1\n",
            "line 2: 99999999999 entries are declared",
        ),
        (
            "real general\n2 2 1\n1 1 1\n2 2 1\n",
            "line 4: this entry is beyond",
        ),
        (
            "real general\n2 2 1\n0 1 1\n",
            "line 3: \"0\" is not an index",
        ),
        (
            "real general\n2 2 1\n1 1\n",
            "line 3: \"1 1\" is not: row column value",
        ),
        ("real general\n2 2 1\n2 1 1\n", "declare the file symmetric"),
        (
            "real symmetric\n2 2 2\n2 1 1\n1 2 1\n",
            "line 4: entry (1, 2) is already set on line 3",
        ),
    ] {
        assert_refused(
            read(&format!("{MARKET} coordinate {text}"), Symmetric),
            cause,
        );
    }
}

#[test]
fn states_keep_their_numbers() {
    for (text, states) in [
        (
            "\"\",\"0\",\"1\"\n\"0\",0.9,0.1\n\"1\",0.3,0.7\n",
            ["0", "1"],
        ),
        ("0,1\n0.9,0.1\n0.3,0.7\n", ["0", "1"]),
        (
            "\"\",\"X0\",\"X1\"\n\"0\",0.9,0.1\n\"1\",0.3,0.7\n",
            ["0", "1"],
        ),
        (",1,2\n2,0.3,0.7\n1,0.9,0.1\n", ["1", "2"]),
        (",2,1\n1,0.1,0.9\n2,0.7,0.3\n", ["1", "2"]),
        (",0,1\n1,0.3,0.7\n0,0.9,0.1\n", ["0", "1"]),
        ("row_0,0,4\n0,0.9,0.1\n4,0.3,0.7\n", ["0", "4"]),
        ("row_0,4.0,0.0\n0,0.1,0.9\n4,0.7,0.3\n", ["0", "4"]),
        ("from,0,4\n0.0,0.9,0.1\n4.0,0.3,0.7\n", ["0", "4"]),
        (",-1,1\n-1,0.9,0.1\n1,0.3,0.7\n", ["-1", "1"]),
        (
            "\"\",\"X1\",\"X.1\"\n\"-1\",0.1,0.9\n\"1\",0.7,0.3\n",
            ["-1", "1"],
        ),
        ("5,2\n0.9,0.1\n0.3,0.7\n", ["5", "2"]),
        ("5,0.9,0.1\n2,0.3,0.7\n", ["5", "2"]),
        (",no,yes\nno,0.9,0.1\nyes,0.3,0.7\n", ["no", "yes"]),
    ] {
        assert_eq!(values(text, Transition), [0.9, 0.1, 0.3, 0.7], "{text}");
        let labels = read(text, Transition).unwrap().0.labels;
        assert_eq!(
            [0, 1].map(|i| labels.describe(i).replace('"', "")),
            states,
            "{text}"
        );
    }
    assert_refused(
        read("from,0,4\nNaN,0.9,0.1\n4,0.3,0.7\n", Transition),
        "line 2: ",
    );
    let (shuffled, _) = read(",2,0,1\n2,0,1,0\n0,1,0,0\n1,0,0,0\n", Graph).unwrap();
    assert_eq!(shuffled.labels.column_names(), ["2", "0", "1"]);
    let pandas = ",0,1\n0,0,1\n1,1,0\n";
    assert_eq!(read(pandas, Graph).unwrap().0.labels, Labels::numbered(2));
    let by_row = with_file(pandas, |source| {
        read_matrix(source.assuming("row-order".parse().unwrap()), Transition, 2)
    });
    assert_eq!(by_row.unwrap().0.labels, Labels::numbered(2));
    assert_refused(
        read(",V1,V2\n2,0.3,0.7\n1,0.9,0.1\n", Transition),
        "different orders",
    );
}

#[test]
fn truth_values_and_unsigned_integers_are_entries() {
    for text in [
        "\"\",\"V1\",\"V2\"\n\"1\",FALSE,TRUE\n\"2\",TRUE,FALSE\n",
        "False True\nTrue False\n",
        ",0,1\n0,False,True\n1,True,False\n",
        &format!("{MARKET} coordinate unsigned-integer symmetric\n%\n2 2 1\n2 1 1\n"),
    ] {
        assert_eq!(values(text, Graph), [0.0, 1.0, 1.0, 0.0], "{text}");
    }
}

#[test]
fn rectangular_layouts_agree() {
    for (text, named) in [
        ("0,1,2\n1,-1,0\n", false),
        (",0,1,2\n0,0,1,2\n1,1,-1,0\n", false),
        ("\"V1\" \"V2\" \"V3\"\n\"1\" 0 1 2\n\"2\" 1 -1 0\n", false),
        ("low,0,1,2\nhigh,1,-1,0\n", false),
        ("a,b,c\n0,1,2\n1,-1,0\n", true),
        ("rule,a,b,c\nlow,0,1,2\nhigh,1,-1,0\n", true),
        (
            &format!("{MARKET} array real general\n2 3\n0\n1\n1\n-1\n2\n0\n"),
            false,
        ),
    ] {
        let (matrix, _) = read(text, Rectangular).expect(text);
        let entries: Vec<_> = matrix.triplets().collect();
        assert_eq!(
            entries,
            [(0, 1, 1.0), (0, 2, 2.0), (1, 0, 1.0), (1, 1, -1.0)],
            "{text}"
        );
        assert_eq!((matrix.size(), matrix.columns()), (2, 3), "{text}");
        assert_eq!(
            matrix.column_names.map(|names| names.concat()),
            named.then(|| "abc".into()),
            "{text}"
        );
    }
    assert_refused(read("0,1\n1.0,-1.0\n", Rectangular), "a row, or the header");
}

#[test]
fn files_and_the_library_agree_on_symmetry() {
    use crate::{gibbs, models::MultivariateTruncatedNormal as Normal};
    use nalgebra::dmatrix;
    for (mirror, accepted) in [(0.5 + 4e-9, true), (0.5 + 2e-8, false)] {
        assert_eq!(
            read(&format!("0,0.5\n{mirror},0\n"), Graph).is_ok(),
            accepted
        );
        assert_eq!(
            gibbs::Graph::from_matrix(&dmatrix![0.0, 0.5; mirror, 0.0]).is_ok(),
            accepted
        );
    }
    for (mirror, accepted) in [(9e-9, true), (2e-8, false)] {
        assert_eq!(
            read(&format!("1,0\n{mirror},1\n"), Symmetric).is_ok(),
            accepted
        );
        let normal = Normal::from_precision(
            &[0.0; 2],
            &dmatrix![1.0, 0.0; mirror, 1.0],
            &[0.0; 2],
            &[1.0; 2],
        );
        assert_eq!(normal.is_ok(), accepted);
    }
}
