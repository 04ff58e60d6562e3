/**
 * Fits a scaling law to a kernel's leading log-determinants, and extrapolates it. Start at {@link
 * dev.memdet.internal.estimate.flodance.FittedLaw}.
 */
package dev.memdet.internal.estimate.flodance;
