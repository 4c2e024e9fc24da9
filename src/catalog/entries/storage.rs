//! `storage`.

use super::prelude::*;
use crate::models::{Storage, StorageCoupler, UnboundedStorage};

pub(super) const ENTRY: Entry = Entry {
    name: "storage",
    law: "A store's content: density ∝ (c + b x)^(l/b - 1) exp(-m x) on (0, K), and an atom at 0 if c > 0",
    details: "Arrivals at rate l each add an exponential amount with rate m, and what exceeds the capacity K is \
        lost. With outflow c > 0 and an atom p at 0, the density is p l/(c + b x) (1 + b x/c)^(l/b) exp(-m x).",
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
            "The release b, above 0: content u drains at outflow + release * u",
        ),
        Parameter::number("outflow", "0", "The constant outflow c"),
        Parameter::number("capacity", "10", "The capacity K, or inf for none"),
        Parameter::new(
            "coupler",
            Type::Choice(&["multiscale", "shift-fold"]),
            "How a finite store's decay is coupled; the law is the same. It is multiscale unless given",
        ),
    ]],
    methods: &[Method::Paths],
    examples: &[
        &[],
        &[("coupler", "shift-fold"), ("outflow", "0.5")],
        &[("capacity", "inf"), ("outflow", "0.5")],
    ],
    build,
};

fn build(arguments: &mut Arguments, _: Option<Method>) -> Result<Model, Refusal> {
    if arguments.number("capacity") == f64::INFINITY {
        unbounded(arguments)
    } else {
        finite(arguments)
    }
}

fn rates(arguments: &Arguments) -> [f64; 4] {
    ["arrival-rate", "jump-rate", "release", "outflow"].map(|name| arguments.number(name))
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
    let runner = Runner::independent(&chain, |chain, &x| chain.log_density(x), append_one);
    Ok(Model::new(Method::Paths, schema(arguments, move |x| chain.log_density(x)), runner).advising(
        "A full store takes long to drain when arrivals far outpace the release, and shift-fold is slow at a \
         large capacity. Use --coupler multiscale, or --capacity inf if it never binds.",
    ))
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
    .advising("Paths meet when the store empties. Lower --arrival-rate, or raise --release."))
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
