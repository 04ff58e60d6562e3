package dev.memdet;

/**
 * How well a factor matches its input.
 *
 * @param backwardError the largest ‖b − A·x‖/(‖A‖·‖x‖ + ‖b‖) over the probes, in the Frobenius norm
 * @param condition an estimate of ‖A‖·‖A⁻¹‖ in that norm
 * @param passed whether the error is below 30·m times the arithmetic's roundoff, as in LAPACK's
 *     tests
 */
public record Verification(double backwardError, double condition, boolean passed) {}
