use super::compiled;

#[test]
fn statements_come_in_any_order_and_a_missing_datum_is_an_unknown() {
    let text = "model { for (i in 1:N) { y[i] ~ dnorm(mu[z + 1], 4) }
        N <- length(y); z ~ dbern(0.25); mu[1] <- 0; mu[2] ~ dexp(2); target += -z }";
    let joint = compiled(text, r#"{"y": [1, null]}"#);
    let names: Vec<_> = joint.unknowns.iter().map(|unknown| &unknown.name).collect();
    assert_eq!(names, ["z", "mu[2]", "y[2]"]);
    let normal = |gap: f64| (2.0 / std::f64::consts::PI).sqrt() * (-2.0 * gap * gap).exp();
    let expected = 0.25 * 2.0 * (-1.4_f64).exp() * normal(0.3) * normal(0.2) * (-1.0_f64).exp();
    assert!((joint.log_density(&[1.0, 0.7, 0.5].map(Into::into)) - expected.ln()).abs() < 1e-12);
}
