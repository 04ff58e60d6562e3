/**
 * Programs that scripts/build-app runs to make the command start quickly. Their jar stays beside
 * the command's, because the class cache holds only for the class path that it was recorded with.
 */
package dev.memdet.build;
