/**
 * Cuts a matrix into tiles or slabs that fit a budget, and foretells the memory, scratch and
 * traffic that follow. Planning is pure arithmetic. Start at {@link
 * dev.memdet.internal.plan.Planner}.
 */
package dev.memdet.internal.plan;
