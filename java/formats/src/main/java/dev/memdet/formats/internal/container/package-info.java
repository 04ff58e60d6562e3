/**
 * Files that hold arrays side by side: zip archives, npz, safetensors, and the genetics tools'
 * pairs of files.
 */
package dev.memdet.formats.internal.container;
