//! The commands, flags, defaults and columns of release 7548940. Lines here are added, never changed.

use crate::{Shell, header, npy};

/// A command, its released defaults written out, and its columns.
const DEFAULTS: &[(&str, &str, &str)] = &[
    (
        "auto-exponential",
        "--rate 2,3 --interaction -1 --coupler fold",
        "x1,x2",
    ),
    (
        "auto-exponential --rate 1,2,3 --interaction 1",
        "--coupler shrink",
        "x1,x2,x3",
    ),
    (
        "auto-gamma",
        "--shape 0.5 --rate 2,3 --interaction 1 --coupler multiscale --dimension 2",
        "x1,x2",
    ),
    (
        "storage",
        "--arrival-rate 2 --jump-rate 2 --release 1 --outflow 0 --capacity 10 --coupler multiscale",
        "content",
    ),
    (
        "storage",
        "--start 0 --algorithm cftp --max-steps 1048576 --max-memory 256",
        "content",
    ),
    (
        "poisson-gamma --data counts.csv",
        "--count count --exposure exposure --shape 1.802 --hyper-shape 0.01 --hyper-rate 1",
        "beta,lambda1,lambda2",
    ),
    (
        "ising --interaction 0.3",
        "--field 0 --dimension 2",
        "x1,x2",
    ),
    ("ising --edges edges.csv", "--interaction 1", "x1,x2,x3"),
    (
        "auto-binomial --interaction 0.3",
        "--field 0 --trials 1",
        "x1,x2",
    ),
    ("auto-poisson --interaction -0.3", "--field 0", "x1,x2"),
    (
        "truncated-normal --precision q.csv",
        "--mean 0 --lower 0 --upper inf",
        "x1,x2",
    ),
    ("beta-binomial", "--trials 2 --alpha 2 --beta 4", "x,theta"),
    ("markov-chain --matrix p.csv", "", "state"),
    ("density --formula x --support 0,1", "", "x"),
    (
        "strauss",
        "--intensity 100 --gamma 0.5 --radius 0.05 --window 0,1,0,1",
        "draw,x,y",
    ),
];

/// The other flags, each in a command that must succeed.
const COMMANDS: &[&str] = &[
    "auto-gamma --coupler SHRINK",
    "auto-gamma --epsilon 1e-3",
    "storage --coupler shift-fold",
    "storage --capacity inf --outflow 0.5",
    "storage --algorithm read-once --threads 2 --quiet --coupling-times",
    "storage -q --out s.csv --plot s.svg",
    "ising --interaction 0.1 --fix 1=1,x2=-1 --fix 3=1 --dimension 4",
    "auto-binomial --interaction 0.1 --fix 1=1",
    "auto-poisson --interaction -0.1 --fix 1=2",
    "truncated-normal --covariance q.csv --nodes means.csv",
    "beta-binomial --algorithm fill",
    "markov-chain --matrix p.csv --algorithm Fill",
    "density --log-formula -x --support -1,1",
];

const GRAPH_MODELS: [(&str, &str); 5] = [
    ("auto-exponential --interaction 0.1", "rate"),
    ("auto-gamma", "rate"),
    ("ising --interaction 0.1", "field"),
    ("auto-binomial --interaction 0.1", "field"),
    ("auto-poisson --interaction -0.1", "field"),
];

fn shell() -> Shell {
    let shell = Shell::with_model_files();
    shell.write("counts.csv", "count,exposure\n3,1.5\n0,2\n");
    shell.write("edges.csv", "from,to,weight\n1,2,0.2\n2,3,0.1\n");
    shell.write("weights.csv", "0,0.2,0\n0.2,0,0.1\n0,0.1,0\n");
    shell.write("means.csv", "mean\n1\n2\n");
    shell
}

#[test]
fn defaults_and_columns_stay() {
    let shell = shell();
    for (command, defaults, columns) in DEFAULTS {
        let implied = shell.sample(&format!("{command} -n 50 --seed 1"));
        let explicit = shell.sample(&format!("{command} {defaults} --draws 50 --seed 1"));
        assert_eq!(header(&implied), *columns, "{command}");
        assert!(
            implied == explicit,
            "{command} has lost a default among {defaults}"
        );
    }
    shell.sample("storage --coupling-times --out s.npy");
    assert_eq!(
        npy(&std::fs::read(shell.path("s.npy")).unwrap()).0,
        [1000, 2]
    );
    assert_eq!(
        header(&shell.sample("storage --coupling-times")),
        "content,coupling_time"
    );
}

#[test]
fn flags_stay() {
    let shell = shell();
    for command in COMMANDS {
        shell.sample(&format!("{command} -n 5"));
    }
    for (model, parameter) in GRAPH_MODELS {
        shell.write("nodes.csv", format!("node,{parameter}\n3,1\n1,2\n2,1\n"));
        for graph in [
            "",
            "--lattice 1x3",
            "--lattice 3x1 --periodic",
            "--edges edges.csv",
            "--matrix weights.csv",
            "--dimension 3",
        ] {
            let draws = shell.sample(&format!("{model} {graph} --nodes nodes.csv -n 1"));
            assert_eq!(header(&draws), "x1,x2,x3", "{model} {graph}");
        }
    }
}

#[test]
fn commands_stay() {
    let shell = shell();
    let mut commands = vec![
        "--version".to_owned(),
        "help sample".to_owned(),
        "sample -n 3 --seed 1 storage".to_owned(),
        "audit storage --seed 1 --effort 0.01 --max-steps 1000".to_owned(),
    ];
    commands.extend(
        ["bash", "zsh", "fish", "powershell", "elvish"].map(|name| format!("completions {name}")),
    );
    let models = DEFAULTS
        .iter()
        .filter_map(|(command, ..)| command.split(' ').next());
    commands.extend(models.map(|model| format!("audit {model} --help")));
    for command in commands {
        let finished = shell.run(&command);
        assert_eq!(finished.status, 0, "{command}: {}", finished.stderr);
        assert!(!finished.stdout.is_empty(), "{command}");
    }
}
