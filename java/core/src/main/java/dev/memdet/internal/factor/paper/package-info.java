/**
 * The paper's right-looking schedule, which holds three or four blocks and overwrites the others in
 * scratch. It is here for comparison.
 */
package dev.memdet.internal.factor.paper;
