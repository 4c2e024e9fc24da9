//! What statements mean, and how mistakes are shown.

use super::{Sample, arguments, gibbs, refusal, result};

/// The expected values are those of JAGS 4.3.
#[test]
fn expressions_mean_what_they_do_in_jags() {
    let data = r#"{"A": [[1, 3, 5], [2, 4, 6]], "v": [1, 2, 4]}"#;
    for (expression, expected) in [
        (
            "c(-2^2, 2^-1*3, 2^3^2, 2**3, 1/2*4, 1.e2 + .5)",
            &[-4.0, 1.5, 512.0, 8.0, 2.0, 100.5][..],
        ),
        (
            "c(1:3-1, -1:0, 2*1:2)",
            &[0.0, 1.0, 2.0, -1.0, 0.0, 2.0, 4.0],
        ),
        (
            "c(1 || 0 && 0, 2 && 3, 1 != 1, 2 >= 2, 1 + 1 > 2)",
            &[1.0, 1.0, 0.0, 1.0, 0.0],
        ),
        (
            "c(round(-2.5), round(2.5), trunc(-2.5), step(0), 0 * log(0))",
            &[-2.0, 3.0, -2.0, 1.0, 0.0],
        ),
        (
            "c(rep(c(1, 2), 2), rep(c(1, 2), c(2, 1)))",
            &[1.0, 2.0, 1.0, 2.0, 1.0, 1.0, 2.0],
        ),
        (
            "c(sd(v), max(v, 3), sum(1, v), prod(v), mean(A))",
            &[1.527_525_2, 4.0, 8.0, 8.0, 3.5],
        ),
        (
            "c(logfact(2.5), ilogit(0), phi(1), probit(0.975), icloglog(0))",
            &[1.200_973_6, 0.5, 0.841_344_7, 1.959_964, 0.632_120_6],
        ),
        (
            "c(A, dim(A), dim(A[1, ]), length(A))",
            &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 2.0, 3.0, 1.0, 3.0, 6.0],
        ),
        (
            "c(A[1, ] %*% t(A), inprod(A, t(A)), t(v) %*% v, -v %*% v)",
            &[35.0, 44.0, 86.0, 21.0, -21.0],
        ),
        ("A[, c(3, 1)]", &[5.0, 1.0, 6.0, 2.0]),
        ("ifelse(c(1, 0), c(1, 2), c(3, 4))", &[1.0, 4.0]),
    ] {
        let found = result(&format!("r <- {expression}"), data);
        let is_near = found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() < 1e-6);
        assert!(
            is_near && found.len() == expected.len(),
            "{expression} gives {found:?}"
        );
    }
    let links = "logit(r[1]) <- 0; log(r[2]) = 0 /* e^0 */ probit(r[3]) <- 0 # one half\n for (i in 5:4) { r[i] <- 9 }";
    assert_eq!(result(links, "{}"), [0.5, 1.0, 0.5]);
}

#[test]
fn an_array_named_whole_takes_the_shape_of_its_value() {
    assert_eq!(
        result("total <- sum(r); r <- 2 * v", r#"{"v": [1, 2, 4]}"#),
        [14.0, 2.0, 4.0, 8.0]
    );
}

#[test]
fn observations_may_be_read_by_later_ones_by_indices_and_by_loops() {
    let statements = "for (i in 2:n) { y[i] ~ dpois(rate[y[i]] * y[i - 1]) }; y[1] ~ dpois(1)
        n <- sum(y) - 2; for (j in 1:2) { rate[j] ~ dexp(1) }";
    let model = gibbs(statements, r#"{"y": [2, 1, 2]}"#);
    assert_eq!(model.columns(), ["n", "rate[1]", "rate[2]"]);
}

#[test]
fn a_long_chain_of_statements_in_reverse_order_needs_no_deep_stack() {
    let chain = "for (i in 1:20000) { s[i] <- s[i + 1] + x }; s[20001] <- 0; x ~ dbern(0.5)";
    let model = arguments(chain, "{}")
        .unwrap()
        .with("monitor", "s[1], x")
        .unwrap()
        .build()
        .unwrap();
    assert!(
        model
            .sample(1, 0..8)
            .unwrap()
            .iter()
            .all(|draw| draw[0] == 20000.0 * draw[1])
    );
}

#[test]
fn columns_are_the_monitored_names_or_else_all_that_is_drawn() {
    let statements = "for (i in 1:2) { for (j in 1:2) { y[i, j] ~ dnorm(mu, 1) } }; mu ~ dnorm(0, 1); twice <- 2 * mu";
    let data = r#"{"y": [[1, null], [null, 4]]}"#;
    assert_eq!(
        gibbs(statements, data).columns(),
        ["y[1,2]", "y[2,1]", "mu", "twice"]
    );
    let monitor = |names| {
        arguments(statements, data)
            .unwrap()
            .with("monitor", names)
            .unwrap()
            .build()
    };
    let sample = Sample::of(&monitor("twice,y[2, 2],mu").unwrap(), 3);
    assert_eq!(sample.columns, ["twice", "y[2,2]", "mu"]);
    assert!(
        sample
            .draws
            .iter()
            .all(|draw| draw[0] == 2.0 * draw[2] && draw[1] == 4.0)
    );
    assert_eq!(monitor("y[2,]").unwrap().columns(), ["y[2,1]", "y[2,2]"]);
    assert_eq!(monitor("y[1:2,1]").unwrap().columns(), ["y[1,1]", "y[2,1]"]);
    for (names, cause) in [
        ("y[0:1,1]", "no such element"),
        ("twise", "did you mean twice?"),
        ("y[3,1]", "no such element"),
        ("y,y[1,1]", "twice"),
    ] {
        assert!(
            monitor(names).unwrap_err().to_string().contains(cause),
            "{names}"
        );
    }
}

#[test]
fn a_mistake_is_marked_in_its_line() {
    assert_eq!(
        refusal("\n\tx ~ dnorm(Mean, 1)\n", r#"{"mean": 2}"#),
        "text, line 2: Mean is neither in the data nor defined in the model; did you mean mean?\n   x ~ dnorm(Mean, 1)\n             ^"
    );
    let data = r#"{"y": [1, -2.5], "gap": [1, null], "site": ["a", "b"]}"#;
    let deep = format!("x <- {}1", "-".repeat(100));
    for (statements, marked, cause) in [
        (
            "for (i in 1:3) { y[i] ~ dnorm(0, 1) }",
            "i]",
            "it is 3 at i = 3, and y is a vector of 2",
        ),
        ("x ~ dnorm(y[0], 1)", "0]", "whole numbers from 1"),
        ("z ~ dcat(c(1, 1, 1)); x ~ dnorm(y[z], 1)", "z]", "can be 3"),
        ("z ~ dunif(1, 2); x ~ dnorm(y[z], 1)", "z]", "whole number"),
        (
            "a ~ dnorm(b, 1); b <- c + 1; c ~ dnorm(a, 1)",
            "a ~",
            "a depends on itself through b, c",
        ),
        (
            "for (i in 1:2) { y[i] ~ dpois(m) }; m ~ dexp(1)",
            "y[i]",
            "y[2] is -2.5 in the data, outside the support",
        ),
        (
            "y[1] ~ dnorm(r * y[2], 1); y[2] ~ dnorm(r * y[1], 1); r ~ dunif(0, 1)",
            "y[1] ~",
            "y[1] depends on itself through y[2]",
        ),
        (
            "m ~ dnorm(mean(y), 1); for (i in 1:2) { y[i] ~ dnorm(m, 1) }",
            "m ~",
            "m depends on itself through y[1]",
        ),
        ("x ~ dnorm(mean = 0, 1)", "= 0", "arguments have no names"),
        ("x ~ dexp(1); z <- x * (1:9e6)", ":9e6", "limit of 2000000"),
        ("x ~ dnorm(0, 0)", "0)", "improper"),
        ("x ~ dgamma(1, -1)", "-1", "the rate of x is -1"),
        ("x ~ dnorm(0, 1) T(2, 1)", "dnorm", "no values"),
        ("x ~ dnorm(gap[2], 1)", "gap", "gap[2] is missing"),
        ("x ~ dnorm(site[1], 1)", "site", "holds text"),
        ("x ~ dexp(1); x ~ dexp(2)", "x ~ dexp(2", "defined twice"),
        ("y[1] <- 2", "y[1]", "the data may not give it"),
        (
            "n ~ dpois(2); for (i in 1:n) { x[i] ~ dexp(1) }",
            "n)",
            "must follow from the data",
        ),
        ("x ~ dnrom(0, 1)", "dnrom", "did you mean dnorm?"),
        ("x[1:2] ~ ddirch(y)", "ddirch", "ddirch is not supported"),
        ("x[1:2] ~ dmulti(c(1, 1), 3)", "x[", "only for data"),
        ("x ~ dnorm(0, 1) I(0, )", "I(", "write T(,)"),
        ("x <- inverse(y)", "inverse", "inverse is not supported"),
        ("x <- pnorm(1, 0, 1)", "pnorm", "pnorm is not supported"),
        ("x ~ dnorm(0)", "dnorm", "dnorm(mean, precision)"),
        ("x ~ dnorm(0, 1\n", "(0", "never closed"),
        ("x <- 1 < 2 < 3", "< 3", "do not chain"),
        (
            "for (i in 1:1e9) { x[i] ~ dexp(1) }",
            "1:",
            "limit of 2000000 nodes",
        ),
        ("x[1e6, 1e6] ~ dexp(1)", "x[", "limit of 2000000 nodes"),
        ("x <- sum(rep(1, 1e12))", "rep", "operations"),
        (&deep, "-", "levels of nesting"),
        (
            "x ~ dexp(1); z ~ dexp(1); target += x * z",
            "x ~",
            "may be improper",
        ),
        (
            "a ~ dexp(1); y[1] ~ dgamma(a, 1)",
            "y[1]",
            "a has no conjugate law, since it enters the law of y[1] through a gamma function",
        ),
        (
            "m ~ dnorm(0, 1); y[1] ~ dnorm(m, 1) T(0, )",
            "y[1]",
            "a truncation whose probability depends on unknowns",
        ),
        (
            "s ~ dnorm(1, 1); y[1] ~ dnorm(0, s)",
            "y[1]",
            "may leave its range",
        ),
    ] {
        let message = refusal(statements, data);
        let lines: Vec<&str> = message.lines().collect();
        let from_mark: String = lines[1].chars().skip(lines[2].len() - 1).collect();
        assert!(
            lines[0].contains(cause) && from_mark.starts_with(marked),
            "{message}"
        );
    }
}

#[test]
fn the_blocks_that_jags_has_beside_the_model_are_refused_by_name() {
    for (text, cause) in [
        ("var x[2]; model {}", "var declarations"),
        ("data { n <- 2 } model {}", "a data block"),
    ] {
        let model = arguments("", "{}")
            .unwrap()
            .with("text", text)
            .unwrap()
            .build();
        assert!(model.unwrap_err().to_string().contains(cause));
    }
}
