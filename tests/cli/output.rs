//! What a run that succeeds writes.

use perfectsim::Sampler;
use perfectsim::gibbs::Graph;
use perfectsim::models::AutoGamma;

use crate::{MODELS, Shell, body, header, npy, rows};

#[test]
fn the_csv_holds_the_librarys_draws_to_the_last_bit() {
    let model = AutoGamma::new(&[0.5; 2], &[2.0, 3.0], &Graph::complete(2, 1.0).unwrap()).unwrap();
    let timed = Sampler::new(&model, 7).timed_batch(10..3010).unwrap();
    let expected: Vec<_> = timed
        .into_iter()
        .map(|(x, time)| vec![x[0], x[1], time as f64])
        .collect();
    let csv = Shell::new().sample("auto-gamma -n 3e3 --seed 7 --start 10 --coupling-times");
    assert_eq!(header(&csv), "x1,x2,coupling_time");
    assert_eq!(rows(&csv), expected);
}

#[test]
fn shards_joined_under_one_header_equal_one_run_byte_for_byte() {
    let shell = Shell::with_model_files();
    for (model, columns) in MODELS {
        let whole = shell.sample(&format!("{model} --seed 3 -n 600 --threads 1"));
        assert_eq!(header(&whole), *columns);
        let mut joined = format!("{columns}\n");
        for (start, count, threads) in [(0, 1, 2), (1, 349, 5), (350, 250, 2)] {
            joined += body(&shell.sample(&format!(
                "{model} --seed 3 --start {start} -n {count} --threads {threads}"
            )));
        }
        assert_eq!(joined, whole, "{model}");
    }
}

#[test]
fn npy_holds_the_same_numbers_as_csv() {
    let shell = Shell::with_model_files();
    for (model, _) in MODELS {
        for times in ["", "--coupling-times"] {
            let expected = rows(&shell.sample(&format!("{model} --seed 4 -n 200 {times}")));
            assert_eq!(
                shell.sample(&format!("{model} --seed 4 -n 200 {times} --out a.NPY")),
                ""
            );
            let (shape, values) = npy(&std::fs::read(shell.path("a.NPY")).unwrap());
            assert_eq!(shape, [expected.len(), expected[0].len()]);
            assert!(
                values
                    .iter()
                    .map(|x| x.to_bits())
                    .eq(expected.concat().iter().map(|x| x.to_bits()))
            );
        }
    }
}

#[test]
fn every_model_has_a_plot_that_changes_no_draw() {
    let shell = Shell::with_model_files();
    for (model, _) in MODELS {
        let plain = shell.sample(&format!("{model} --seed 5 -n 100"));
        assert_eq!(
            shell.sample(&format!("{model} --seed 5 -n 100 --plot p.svg")),
            plain
        );
        let svg = shell.read("p.svg");
        assert!(
            svg.starts_with("<svg") && svg.contains("Coupling time") && !svg.contains("NaN"),
            "{model}"
        );
    }
}

#[test]
fn a_fresh_seed_is_printed_and_repeats_the_run() {
    let shell = Shell::new();
    let first = shell.run("sample storage -n 5 --quiet");
    let seed = first.stderr.trim().strip_prefix("seed ").unwrap();
    let second = shell.run(&format!("sample storage -n 5 --quiet --seed {seed}"));
    assert_eq!(
        (second.stdout, second.stderr),
        (first.stdout, String::new())
    );
}

#[test]
fn the_summary_agrees_with_the_rows() {
    let finished = Shell::new().run("sample storage -n 5000 --seed 1 --coupling-times");
    let mut contents: Vec<f64> = rows(&finished.stdout).iter().map(|row| row[0]).collect();
    contents.sort_by(f64::total_cmp);
    let mean = contents.iter().sum::<f64>() / 5000.0;
    let variance = contents.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / 4999.0;
    let expected = [
        mean,
        (variance / 5000.0).sqrt(),
        contents[125],
        contents[2500],
        contents[4875],
    ];

    let line = finished
        .stderr
        .lines()
        .find_map(|line| line.trim().strip_prefix("content"))
        .unwrap();
    let printed: Vec<f64> = line
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect();
    for ((printed, expected), tolerance) in printed
        .iter()
        .zip(expected)
        .zip([1e-5, 0.06, 1e-3, 1e-3, 1e-3])
    {
        assert!((printed / expected - 1.0).abs() < tolerance, "{line}");
    }
    for word in ["seed 1", "draws a second", "look-back"] {
        assert!(finished.stderr.contains(word), "{}", finished.stderr);
    }
}

#[test]
fn epsilon_says_that_it_is_approximate() {
    assert!(
        Shell::new()
            .run("sample auto-gamma -n 1 --epsilon 0.1 --quiet")
            .stderr
            .contains("approximate")
    );
}

#[test]
fn no_draws_leave_a_header() {
    assert_eq!(
        Shell::new().sample("storage -n 0 --plot p.svg"),
        "content\n"
    );
}

#[test]
fn help_gives_each_density_and_completions_name_each_model() {
    let shell = Shell::new();
    let script = shell.run("completions bash").stdout;
    for (model, _) in MODELS {
        let name = model.split(' ').next().unwrap();
        assert!(
            shell
                .run(&format!("sample {name} --help"))
                .stdout
                .contains('∝'),
            "{name}"
        );
        assert!(script.contains(name));
    }
}
