/**
 * Derives from a compiled model the density of some coordinates given the rest, for Gibbs updates.
 * Internal.
 */
@NullMarked
package dev.lockstep.compiler.conditional;

import org.jspecify.annotations.NullMarked;
