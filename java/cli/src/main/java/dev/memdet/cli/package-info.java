/**
 * The memdet command. {@link dev.memdet.cli.Main} picks a subcommand, each of which is a class
 * named {@code …Command}. Classes named {@code …Flags} hold the flags that several of them share.
 * All printing goes through {@code Output}, and every way of failing through {@code Failure}.
 */
package dev.memdet.cli;
