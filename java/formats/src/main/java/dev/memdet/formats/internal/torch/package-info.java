/** What torch.save writes, read without running any of it. */
package dev.memdet.formats.internal.torch;
