/**
 * What the estimators share, and the pseudo-NTK. Each of the others has a package below this one.
 */
package dev.memdet.internal.estimate;
