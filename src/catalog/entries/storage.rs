//! `storage`.

use super::prelude::*;
use crate::models::{Storage, StorageCoupler, UnboundedStorage, Workload};

pub(super) const ENTRY: Entry = Entry {
    name: "storage",
    law: "A store's content: density ∝ (c + b x)^(l/b - 1) exp(-m x) on (0, K), and an atom at 0 if c > 0",
    details: "Arrivals at rate l each add an exponential amount with rate m, and what exceeds the capacity K is \
        lost. With outflow c > 0 and an atom p at 0, the density is p l/(c + b x) (1 + b x/c)^(l/b) exp(-m x). \
        With --release 0 the content is the workload of a single-server queue, with density p l/c exp((l/c - m) x), \
        and the method is direct. With no capacity, its load l/(m c) must be below 1.",
    columns: "content",
    parameters: &[&[
        Parameter::number("arrival-rate", "2", "The rate l of arrivals"),
        Parameter::number(
            "jump-rate",
            "2",
            "The rate m of the exponential amount that each arrival adds",
        ),
        Parameter::number(
            "release",
            "1",
            "The release b: content u drains at outflow + release * u. It may be 0 if there is an outflow",
        ),
        Parameter::number("outflow", "0", "The constant outflow c"),
        Parameter::number("capacity", "10", "The capacity K, or inf for none"),
        Parameter::new(
            "coupler",
            Type::Choice(&["multiscale", "shift-fold"]),
            "How a finite store's decay is coupled; the law is the same. It is multiscale unless given",
        ),
    ]],
    methods: &[Method::Paths, Method::Direct],
    examples: &[
        &[],
        &[("coupler", "shift-fold"), ("outflow", "0.5")],
        &[("capacity", "inf"), ("outflow", "0.5")],
        &[("release", "0"), ("outflow", "1.5"), ("capacity", "inf")],
        &[("release", "0"), ("outflow", "0.8")],
    ],
    build,
};

fn build(arguments: &mut Arguments, method: Option<Method>) -> Result<Model, Refusal> {
    let is_queue = arguments.number("release") == 0.0;
    match method {
        Some(Method::Paths) if is_queue => Err(Refusal::of(
            "release",
            "--release 0 has the method direct alone, so it takes no --method paths, --coupler or --algorithm",
        )),
        Some(Method::Direct) if !is_queue => Err(Refusal::of(
            "method",
            "direct needs --release 0; a store with a release has the method paths",
        )),
        _ if is_queue => queue(arguments),
        _ if arguments.number("capacity") == f64::INFINITY => unbounded(arguments),
        _ => finite(arguments),
    }
}

fn rates(arguments: &Arguments) -> [f64; 4] {
    ["arrival-rate", "jump-rate", "release", "outflow"].map(|name| arguments.number(name))
}

fn queue(arguments: &Arguments) -> Result<Model, Refusal> {
    let [arrival_rate, jump_rate, _, outflow] = rates(arguments);
    let chain = Arc::new(Workload::new(
        arrival_rate,
        jump_rate,
        outflow,
        arguments.number("capacity"),
    )?);
    let runner = Runner::independent(&chain, |chain, &x| chain.log_density(x), append_one);
    let schema = schema(arguments, move |x| chain.log_density(x));
    Ok(Model::new(Method::Direct, schema, runner))
}

fn finite(arguments: &mut Arguments) -> Result<Model, Refusal> {
    arguments.settle("coupler", "multiscale");
    let coupler = match arguments.text("coupler") {
        Some("shift-fold") => StorageCoupler::ShiftFold,
        _ => StorageCoupler::Multiscale,
    };
    let [arrival_rate, jump_rate, release, outflow] = rates(arguments);
    let chain = Storage::new(
        arrival_rate,
        jump_rate,
        release,
        arguments.number("capacity"),
    )?;
    let chain = Arc::new(chain.with_outflow(outflow)?.with_coupler(coupler)?);
    let runner =
        Runner::independent(&chain, |chain, &x| chain.log_density(x), append_one).of_coordinates();
    let schema = schema(arguments, move |x| chain.log_density(x));
    Ok(Model::new(Method::Paths, schema, runner).advising(match coupler {
        StorageCoupler::ShiftFold => "Shift-fold is slow at a large capacity. Use --coupler multiscale.",
        _ => {
            "Paths meet once a full store has drained or an empty one has filled, which takes many arrivals when \
             they far outpace the release. Lower --capacity. If it never binds and there is no outflow, \
             --capacity inf needs no steps; if the release is negligible beside the outflow, nor does --release 0."
        }
    }))
}

fn unbounded(arguments: &Arguments) -> Result<Model, Refusal> {
    const REASON: &str =
        "with --capacity inf, every path must share the jumps and waits of a dominating store";
    if arguments.is_given("coupler") {
        return Err(Refusal::of(
            "coupler",
            format!("--coupler does not apply here: {REASON}"),
        ));
    }
    let [arrival_rate, jump_rate, release, outflow] = rates(arguments);
    let chain =
        Arc::new(UnboundedStorage::new(arrival_rate, jump_rate, release)?.with_outflow(outflow)?);
    let runner = Runner::dominated(&chain, |chain, &x| chain.log_density(x), append_one, REASON)
        .audited_with(|chain, audit| audit.forward_noise(|rng| chain.forward_noise(rng)));
    Ok(Model::new(
        Method::Paths,
        schema(arguments, move |x| chain.log_density(x)),
        runner,
    )
    .advising(
        "Paths meet when the store empties, which takes many arrivals when they far outpace the release. A finite \
         --capacity that never binds lets them meet without emptying. If the release is negligible beside the \
         outflow, --release 0 needs no steps.",
    ))
}

fn schema(
    arguments: &Arguments,
    log_density: impl Fn(f64) -> f64 + Send + Sync + 'static,
) -> Schema {
    let law = Marginal {
        has_atom_at_zero: arguments.number("outflow") > 0.0,
        ..Marginal::new(log_density, (0.0, arguments.number("capacity")))
    };
    Schema::of_blocks([Block::single("content", Kind::Real).with_law(law)])
}
