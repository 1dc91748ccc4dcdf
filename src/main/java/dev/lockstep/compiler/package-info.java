/**
 * Turns a traced model into programs for a backend. This package holds the entry points and the
 * types of traced and compiled models; the passes are in its subpackages. Internal.
 */
@NullMarked
package dev.lockstep.compiler;

import org.jspecify.annotations.NullMarked;
