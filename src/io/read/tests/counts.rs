use super::*;

const CLEAN: &str = "pump,failures,hours\n1,5,94.32\n2,0,15.7\n3,14,1257.6\n";

fn read(content: impl AsRef<[u8]>) -> Loaded<Counts> {
    with_file(content, |path| read_counts(path, "failures", "hours", None))
}

fn expected() -> Counts {
    Counts {
        counts: vec![5, 0, 14],
        exposures: vec![94.32, 15.7, 1257.6],
        names: None,
    }
}

#[test]
fn layouts_give_the_same_data() {
    let line = "data.csv: read 3 units; the counts in column \"failures\" are from 0 to 14, \
                and the exposures in column \"hours\" are from 15.7 to 1257.6";
    assert_eq!(read(CLEAN).unwrap(), (expected(), vec![line.into()]));
    for text in [
        &CLEAN.replace('\n', "\r"),
        &CLEAN.replace('\n', ",\r\n"),
        &CLEAN.replace(',', "\t"),
        &CLEAN.replace(',', ",\t"),
        &CLEAN.replace(',', "   "),
        &CLEAN.replace(',', "\u{A0},,").to_uppercase(),
        &CLEAN.replace(',', ";").replace('.', ","),
        &CLEAN.replace(',', " ").replace('.', ","),
        &format!("\u{FEFF}sep=;\n{}", CLEAN.replace(',', ";")),
        &format!("Pumps, 1987\nYear,1987\n,,\n# it's 5\" wide\n{CLEAN}\n,,\n"),
        &format!("Failures and hours\n{}", CLEAN.replace(',', " ")),
        &format!("# {CLEAN}"),
        &format!("{CLEAN}Total,19,1367.62\nMean,6.3,455.9\n"),
        &CLEAN.replace("pump", "#"),
        ",failures,hours\n0,5.0,9.432e+01\n1,0.0,15.7\n2,1.4e+01,\"1,257.6\"\n",
        "\"failures\" \"hours\"\n\"1\" 5 94.32\n\"2\" 0 15.7\n\"3\" 14 1257.6\n",
        "\"failures\",\"hours\"\n\"1\",5,94.32\n\"2\",0,15.7\n\"3\",14,1257.6\n",
        "hours;failures;note\n94,32;5;\"a;\n\"\"b\"\"\"\n15,7;0\n1\u{202F}257,6;14;average\n",
        "site, failures, hours\n \"A, B\" , 5, 94.32\n#N/A, 0, 15.7\nC, 14, 1257.6",
    ] {
        assert_eq!(read(text).expect(text).0, expected(), "{text}");
    }
}

#[test]
fn encodings_give_the_same_data() {
    let text = CLEAN.replace("pump", "n°");
    for mark in ["", "\u{FEFF}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = format!("{mark}{text}")
                .encode_utf16()
                .flat_map(order)
                .collect();
            assert_eq!(read(bytes).unwrap().0, expected());
        }
    }
    let legacy = with_file(b"d\xE9c\xE8s,t\n1,2\n", |path| {
        read_counts(path, "DÉCÈS", "t", None)
    });
    assert_noted(legacy, "Windows-1252");
    assert_refused(read(b"PK\x03\x04\x14\0"), "save the sheet as CSV");
}

#[test]
fn skipped_rows_are_noted() {
    assert_noted(
        read(format!("Pumps\n\n{CLEAN}")),
        "skipped a title on line 1",
    );
    assert_noted(
        read(format!("{CLEAN}#4,1,1\n")),
        "skipped a comment on line 5",
    );
    assert_noted(read(format!("{CLEAN}TOTAL:,19,\n")), "row on line 5");
}

#[test]
fn zero_exposure_is_fine_without_events() {
    assert_eq!(read("failures,hours\n0,0\n").unwrap().0.exposures, [0.0]);
}

#[test]
fn thousands_are_read_only_where_certain() {
    let hours = |text| read(text).unwrap().0.exposures;
    assert_eq!(hours("failures,hours\n1,1.234\n2,7\n"), [1.234, 7.0]);
    assert_eq!(hours("failures;hours\n1;1,234\n2;0,5\n"), [1.234, 0.5]);
    assert_eq!(hours("failures;hours\n1;1.234\n2;0,5\n"), [1234.0, 0.5]);
    assert_eq!(hours("failures,hours\n1,\"1,234\"\n2,0.5\n"), [1234.0, 0.5]);
    for text in [
        "failures,hours\n1,\"1,234\"\n2,7\n",
        "failures;hours\n1;1,234\n2;7\n",
        "failures;hours\n1;1.234\n2;7\n",
        "failures\thours\n1\t1.234\n2\t7\n",
    ] {
        assert_refused(read(text), "can mean 1234 or 1.234");
    }
}

#[test]
fn bad_rows_name_their_line_and_cause() {
    for (row, cause) in [
        ("4,-1,2", "in column \"failures\", \"-1\" is negative"),
        (
            "4,1.5,2",
            "in column \"failures\", \"1.5\" is not a whole number",
        ),
        ("4,1e30,2", "in column \"failures\", \"1e30\" is too large"),
        (
            "4,1,\u{2212}2",
            "in column \"hours\", \"\u{2212}2\" is negative",
        ),
        ("4,1,", "in column \"hours\", the value is missing"),
        (
            "4,NA,1",
            "in column \"failures\", the value is missing (\"NA\")",
        ),
        ("4,1,inf", "in column \"hours\", \"inf\" is not finite"),
        ("4,1,0", "a count of 1 is impossible"),
        ("4,1,2,5", "the row has 4 cells"),
        ("4,1", "the row has 2 cells"),
        ("\"4,1,2\n5,1,2", "a quote"),
        (",19,1367.62", "the count and the exposure are the sums"),
        (
            "Subtotal,19,1367.62\n4,1,1",
            "\"Subtotal\" is among the data",
        ),
    ] {
        assert_refused(read(format!("{CLEAN}{row}\n")), &format!("line 5: {cause}"));
    }
}

#[test]
fn bad_tables_name_their_cause() {
    for (text, cause) in [
        ("", "empty"),
        ("failures,hours\n", "no data rows"),
        (
            "Pumps\nfailures,time\n1,2\n",
            "no column \"hours\"; the columns are \"failures\", \"time\"",
        ),
        ("1,2\n3,4\n", "add a header"),
        ("failures,hours,hours\n1,2,3\n", "2 columns are named"),
        ("1,2\nfailures,hours\n3,4\n", "line 1: this looks like data"),
        (
            "pump,failures,hours\n1,5,94,32\n2,1,15,72\n",
            "line 2: the row has 4 cells",
        ),
    ] {
        assert_refused(read(text), cause);
    }
}

fn read_assuming(text: &str, assume: &str) -> Loaded<Counts> {
    with_file(text, |source| {
        read_counts(
            source.assuming(assume.parse().unwrap()),
            "failures",
            "hours",
            None,
        )
    })
}

#[test]
fn a_hash_starts_a_name_that_would_stand_out_without_it() {
    let text = "pump,failures,hours\n#1,5,94.3\n#2,1,15.7\nP3,5,62.9\n#P4,14,126\n#5 is old\n";
    assert_eq!(read(text).unwrap().0.counts, [5, 1, 5]);
    assert_refused(read(text.replace("94.3", "NA")), "line 2: ");
    assert_noted(read(text), "put its name in quotes) on line 5");
    assert_eq!(read_assuming(text, "comments").unwrap().0.counts, [5]);
    assert_eq!(
        read("pump,failures,hours\n#a,5,1\n#b,1,1\n")
            .unwrap()
            .0
            .counts,
        [5, 1]
    );
}

#[test]
fn a_total_is_no_unit_wherever_it_stands() {
    let units = ["A,5,94.3\n", "B,1,15.7\n", "C,14,116.4\n", "D,0,3\n"];
    let with = |row: &str, at| {
        format!(
            "area,failures,hours\n{}{row}\n{}",
            units[..at].concat(),
            units[at..].concat()
        )
    };
    for at in 0..=4 {
        let text = with("Scotland,20,229.5", at);
        assert_refused(
            read(&text),
            &format!("line {}: the count and the exposure are the sums", at + 2),
        );
        assert_eq!(read_assuming(&text, "no-totals").unwrap().0.counts.len(), 5);
    }
    assert_refused(
        read("area,failures,hours\nAll,6,3\nA,5,1\nB,1,2\n"),
        "line 2: the count",
    );
    assert_eq!(
        read(with("Total,20,229.4", 0)).unwrap().0.counts,
        [5, 1, 14, 0]
    );
    assert_eq!(
        read("failures,hours\n1,1\n3,3\n2,2\n").unwrap().0.counts,
        [1, 3, 2]
    );
}

#[test]
fn units_have_distinct_names_if_asked() {
    let read = |text: &str| with_file(text, |source| read_counts(source, "y", "t", Some("area")));
    let names = read("area,y,t\n01001,1,1\n\"NA\",1,2\n").unwrap().0.names;
    assert_eq!(names.unwrap(), ["01001", "NA"]);
    assert_refused(
        read("area,y,t\na,1,1\na,1,2\n"),
        "line 3: the name \"a\" is already on line 2",
    );
    assert_refused(read("area,y,t\n,1,1\n"), "the name is missing");
}
