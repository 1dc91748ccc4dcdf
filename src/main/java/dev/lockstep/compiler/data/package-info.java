/**
 * Passes that work on the data: they do data-only work once on the host, measure and bound loops,
 * and shorten loops where the data's values allow. Internal.
 */
@NullMarked
package dev.lockstep.compiler.data;

import org.jspecify.annotations.NullMarked;
