//! Knows formats that are not read, so as to name them and say what to do.

use super::cell;
use super::error::Problem;

pub(super) const NPY: &[u8] = b"\x93NUMPY";

const REPACK: &str = "compressed, but not once with gzip; unpack it";

const BINARY: [(&[u8], &str); 14] = [
    (
        b"PK\x03\x04",
        "a workbook (.xlsx, .ods) or a zip archive (.zip, .npz); save the sheet as CSV, or a matrix as .npy or .mtx",
    ),
    (
        b"\xD0\xCF\x11\xE0",
        "an Excel workbook (.xls); save the sheet as CSV",
    ),
    (
        NPY,
        "a NumPy array, which is read only as a matrix; save a table as CSV, with numpy.savetxt",
    ),
    (
        b"X\n\0\0\0",
        "an R object (.rds); save it with write.csv, or a map as GeoJSON with sf::st_write",
    ),
    (
        b"RDX2\nX\n",
        "an R workspace; save the table with write.csv",
    ),
    (
        b"RDX3\nX\n",
        "an R workspace; save the table with write.csv",
    ),
    (
        b"PAR1\x15",
        "a Parquet file; save the table as CSV, or a map as GeoJSON",
    ),
    (
        b"SQLite format 3\0",
        "an SQLite database; save the table as CSV, or a map as GeoJSON",
    ),
    (b"\x1F\x8B", REPACK),
    (b"BZh91AY", REPACK),
    (b"\xFD7zXZ", REPACK),
    (b"\x28\xB5\x2F\xFD", REPACK),
    (b"\xFF\xFE\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "UTF-32 text; save it as UTF-8"),
];

fn map_format(bytes: &[u8]) -> Option<&'static str> {
    // An archive lists its files at its end.
    let listing = &bytes[bytes.len().saturating_sub(1 << 16)..];
    let lists = |ending: &[u8]| {
        listing
            .windows(4)
            .any(|name| name.eq_ignore_ascii_case(ending))
    };
    Some(match bytes {
        [0, 0, 0x27, 0x0A, ..] => "a shapefile",
        [3, _, 1..=12, 1..=31, _, _, _, 0, ..] => "a dBASE table, which may be part of a shapefile",
        [b'f', b'g', b'b', 3, ..] => "a FlatGeobuf file",
        [b'P', b'K', 3, 4, ..] if lists(b".shp") => "a zipped shapefile",
        [b'P', b'K', 3, 4, ..] if lists(b".kml") => "a KMZ file",
        _ if bytes.starts_with(b"SQLite format 3\0") && bytes.get(68..70) == Some(b"GP") => {
            "a GeoPackage"
        }
        _ => return None,
    })
}

fn convert_map(format: &str) -> Problem {
    Problem::new(format!(
        "this is {format}; for a region, convert the map to GeoJSON, as with ogr2ogr -f GeoJSON \
         region.geojson FILE; for a graph, save its neighbours as a GAL file; for a table, save its \
         attributes as CSV"
    ))
}

pub(super) fn refuse_binary(bytes: &[u8]) -> Result<(), Problem> {
    if let Some(format) = map_format(bytes) {
        return Err(convert_map(format));
    }
    match BINARY.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        Some((_, format)) => Err(Problem::new(format!("this is {format}"))),
        None => Ok(()),
    }
}

/// Refuses the formats of graphs and maps that have a grammar of their own.
pub(super) fn refuse_text(text: &str) -> Result<(), Problem> {
    let start = text[..text.floor_char_boundary(4096)].to_lowercase();
    let lines = cell::content_lines(&start).filter(|(_, line)| !line.starts_with('%'));
    let words: Vec<&str> = lines
        .flat_map(|(_, line)| line.split_whitespace())
        .collect();
    let first = words.first().copied().unwrap_or_default();
    let opens_graph = |pair: &[&str]| pair == ["graph", "["] || pair[0] == "graph[";
    let (format, reader) = match first {
        _ if first.starts_with('<') && start.contains("<graphml") => ("GraphML", "read_graphml"),
        _ if first.starts_with('<') && start.contains("<gexf") => ("GEXF", "read_gexf"),
        _ if first.starts_with('<') && start.contains("<kml") => {
            return Err(convert_map("a KML file"));
        }
        _ if first.starts_with('<') && start.contains("opengis.net/gml") => {
            return Err(convert_map("a map in GML"));
        }
        "*vertices" | "*network" => ("Pajek", "read_pajek"),
        "graph" | "graph[" | "creator" | "version" if words.windows(2).any(opens_graph) => {
            ("GML", "read_gml")
        }
        _ => return Ok(()),
    };
    Err(Problem::new(format!(
        "this is a {format} file; convert it to an edge list, as in Python with \
         networkx.to_pandas_edgelist(networkx.{reader}(FILE)).to_csv(\"edges.csv\")"
    )))
}

/// What follows the opening word of a Matrix Market file, if this is one.
pub(super) fn after_market_banner(text: &str) -> Option<&str> {
    const BANNER: &str = "matrixmarket";
    let start = cell::trim(text)
        .strip_prefix('%')?
        .trim_start_matches(['%', ' ']);
    let (word, rest) = start.split_at_checked(BANNER.len())?;
    word.eq_ignore_ascii_case(BANNER).then_some(rest)
}
