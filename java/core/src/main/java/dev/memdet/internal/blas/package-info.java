/**
 * Loads BLAS and LAPACK, and makes one native call for each method. Nothing here splits work or
 * starts a thread.
 */
package dev.memdet.internal.blas;
