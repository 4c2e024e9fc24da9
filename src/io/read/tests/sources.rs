use std::io::Write;

use flate2::{Compression, write::GzEncoder};

use super::*;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

/// A version 1 file, by NumPy's description of the format.
fn npy(descr: &str, fortran: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': '{descr}', 'fortran_order': {fortran}, 'shape': {shape}, }}\n");
    let length = (header.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\0", &length[..], header.as_bytes(), data].concat()
}

fn read(bytes: &[u8]) -> Loaded<Matrix> {
    with_file(bytes, |source| {
        read_matrix(source, MatrixKind::Transition, 100)
    })
}

#[test]
fn gzip_is_unpacked_whole_and_within_the_limit() {
    let joined = [gzip(b"1,2\n"), gzip(b"2,3\n")].concat();
    assert_eq!(edges::read(&joined).unwrap().0.edges.len(), 2);
    assert_refused(edges::read(&joined[..joined.len() - 3]), "cut short");
    assert_refused(edges::read(gzip(&joined)), "unpack it");
    let packed = gzip(&[b'0'; 5000]);
    let unpack = |most| with_file(&packed, |source| bytes::read_at_most(source, most));
    assert_eq!(unpack(5000).unwrap().len(), 5000);
    assert!(unpack(4999).unwrap_err().to_string().contains("unpacked"));
}

#[test]
fn npy_types_and_orders_agree() {
    let doubles = [2.0, -1.0, 0.0, 3.0].map(f64::to_le_bytes).concat();
    for bytes in [
        npy("<f8", "False", "(2, 2)", &doubles),
        gzip(&npy("<f8", "False", "(2, 2)", &doubles)),
        npy(
            ">f4",
            "True",
            "(2, 2)",
            &[2.0, 0.0, -1.0, 3.0].map(f32::to_be_bytes).concat(),
        ),
        npy(
            "<f2",
            "False",
            "(2, 2)",
            &[0x4000, 0xBC00, 0, 0x4200].map(u16::to_le_bytes).concat(),
        ),
        npy(
            "<i8",
            "False",
            "(2L, 2L)",
            &[2, -1, 0, 3].map(i64::to_le_bytes).concat(),
        ),
        npy("|i1", "False", "(2, 2)", &[2, 255, 0, 3]),
    ] {
        let entries: Vec<_> = read(&bytes).unwrap().0.triplets().collect();
        assert_eq!(entries, [(0, 0, 2.0), (0, 1, -1.0), (1, 1, 3.0)]);
    }
    let unsigned = read(&npy("|u1", "False", "(1, 1)", &[255])).unwrap().0;
    assert_eq!(unsigned.triplets().next(), Some((0, 0, 255.0)));
}

#[test]
fn bad_npy_files_name_their_cause() {
    for (bytes, cause) in [
        (npy("<c16", "False", "(1, 1)", &[0; 16]), "type is \"<c16\""),
        (npy("|O", "False", "(1, 1)", &[]), "astype(float)"),
        (npy("|b1", "False", "(2,)", &[0, 1]), "two sides"),
        (npy("|b1", "False", "(2, 2)", &[0, 1]), "needs 4 bytes"),
        (
            npy("<f8", "False", "(101, 101)", &[]),
            "101 rows, but must have 1 to 100",
        ),
        (
            npy("<f8", "False", "(1, 1)", &f64::NAN.to_le_bytes()),
            "entry (1, 1) is NaN",
        ),
        (b"\x93NUMPY\x01\0\xFF\xFF{".to_vec(), "damaged"),
    ] {
        assert_refused(read(&bytes), cause);
    }
}

#[test]
fn a_limit_is_refused_before_the_entries_are_read() {
    // Each file has a fault further down, which would be reported if it were reached.
    let dense = format!("{}\"", format!("{}1\n", "1,".repeat(199)).repeat(200));
    assert_refused(
        read(dense.as_bytes()),
        "200 numbers, but the matrix may have at most 100",
    );
    let sparse = b"%%MatrixMarket matrix coordinate real general\n200 200 1\nx\n";
    assert_refused(read(sparse), "line 2: the matrix has 200 rows");
}

#[test]
fn columns_come_in_the_order_asked_with_truth_values_as_numbers() {
    let text = "id,y,x\na,TRUE,0.5\n\nb,no,-2\n";
    let read = |names| with_file(text, |source| read_columns(source, names));
    let (columns, notes) = read(&["x", "y"]).unwrap();
    assert_eq!(columns.values, [[0.5, -2.0], [1.0, 0.0]]);
    assert_eq!(columns.lines, [2, 4]);
    assert_eq!(notes, ["data.csv: read 2 rows of \"x\", \"y\""]);
    assert_refused(read(&["x", "z"]), "no column \"z\"");
    assert_refused(
        read(&["id"]),
        "line 2: in column \"id\", \"a\" is not a number",
    );
}

#[test]
fn reading_can_be_cancelled() {
    let cancel = crate::Cancel::new();
    cancel.cancel();
    assert_refused(
        cancel.watching(|| edges::read("1,2\n".repeat(1000))),
        "cancelled",
    );
}
