/**
 * The engine on an NVIDIA GPU, through cuBLAS and cuSOLVER. One tile stays on the device while
 * panels stream past it.
 */
package dev.memdet.internal.cuda;
